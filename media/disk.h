/* A CP/M volume as a block device of 128-byte records. Every drive is one of these: images, host
 * folders, capsules, RAM disks. Records count from the start of track 0. */
#ifndef MEDIA_DISK_H
#define MEDIA_DISK_H

#include "base/archive.h"
#include "base/error.h"
#include "media/cpm.h"

enum disk_status {
    DISK_OK,
    DISK_READ_ERROR,
    DISK_WRITE_ERROR,
    DISK_PROTECTED,
};

struct disk;

/* Only `read` is required. */
struct disk_ops {
    enum disk_status (*read)(struct disk *disk, uint32_t record, uint8_t *data);
    enum disk_status (*write)(struct disk *disk, uint32_t record, const uint8_t *data);

    /* Writes are held in memory until this puts them on the host. It is called after every close,
     * so it costs next to nothing when there are none. On failure they stay held, and the host
     * has lost nothing. */
    bool (*flush)(struct disk *disk, struct error *error);

    /* A warm boot: no file is open, so what the host has changed may now show. */
    void (*refresh)(struct disk *disk);

    /* What a guest in mid-run relies on and the host does not hold. A load happens on a disk that
     * is open and flushed, and never writes to the host. */
    void (*archive)(struct disk *disk, struct archive *archive);

    /* Frees the disk without a flush. */
    void (*close)(struct disk *disk);
};

struct disk {
    const struct disk_ops *ops;
    struct dpb dpb;
    bool read_only;
    bool is_folder; /* names match in any letter case, and no two files can share one */
    /* Set by the disk when its directory is not the one that the guest has read, as if another
     * floppy had been put in. The BDOS clears it. */
    bool changed;
    uint32_t sectors; /* of a RomWBW image, which has no DPB of its own */

    /* For going back in time. `witness`, if it is set, notes each answer, or gives it again in
     * place of the disk. `edition` counts up whenever the guest could see a difference. */
    struct archive *witness;
    uint64_t edition;
    bool barred; /* the guest remembers an earlier edition, so it may not write for now */
};

/* What stands in for a disk while a witness gives its answers: no more than its description. */
extern const struct disk_ops disk_stand_in;
void disk_describe(struct disk *disk, struct archive *archive);

/* The operations, for a disk that may be witnessed. The last two take NULL too. */
enum disk_status disk_read(struct disk *disk, uint32_t record, uint8_t data[static RECORD_SIZE]);
enum disk_status disk_write(struct disk *disk, uint32_t record,
                            const uint8_t data[static RECORD_SIZE]);
bool disk_flush(struct disk *disk, struct error *error);
void disk_refresh(struct disk *disk);

static inline void disk_close(struct disk *disk) {
    if (disk && disk->ops->close) {
        disk->ops->close(disk);
    }
}

#endif

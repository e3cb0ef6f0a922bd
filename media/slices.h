/* RomWBW's media: its floppies, the slices of a hard disk, and the boot tracks. */
#ifndef MEDIA_SLICES_H
#define MEDIA_SLICES_H

#include "media/disk.h"

enum {
    SECTOR_SIZE = 512,
    RECORDS_PER_SECTOR = SECTOR_SIZE / RECORD_SIZE,
    MOST_SLICES = 256,
    PARTITION_TABLE = 0x1BE, /* in the first sector, to its end */
    HD512_SECTORS = 16640,
    HD1K_SECTORS = 16384,
    HD1K_PREFIX_SECTORS = 2048,
    BOOT_INFO_SECTOR = 2, /* of a slice; the system follows it */
    BOOT_LABEL_SIZE = 16,
};

/* HBIOS's media ids */
enum {
    MEDIA_NONE = 0,
    MEDIA_ROM = 1,
    MEDIA_RAM = 2,
    MEDIA_HD512 = 4,
    MEDIA_FD720 = 5,
    MEDIA_FD144 = 6,
    MEDIA_FD360 = 7,
    MEDIA_FD120 = 8,
    MEDIA_FD111 = 9,
    MEDIA_HD1K = 10,
};

struct media_format {
    const char *name;
    uint8_t media, heads, sectors_per_track;
    uint8_t attributes; /* as DIODEVICE gives them */
    uint32_t sectors;   /* of a floppy, or of a slice */
    struct dpb dpb;
};

/* Of a floppy or a kind of slice; NULL for any other id. */
const struct media_format *slices_format(uint8_t media);

/* A floppy's, if there is one of this size; or else hd512's. */
const struct media_format *slices_format_of_size(uint64_t bytes);

struct slices {
    uint8_t media;
    uint32_t first;    /* the sector at which slice 0 starts */
    uint32_t count;    /* that the layout has room for, which may reach past the image's end */
    uint32_t sectors;  /* of the image */
    const char *fault; /* what is wrong with the partition table, or NULL */
};

/* A floppy has one slice. False if the first sector cannot be read. */
bool slices_read(struct disk *disk, uint32_t sectors, struct slices *slices);
uint32_t slices_start(const struct slices *slices, uint32_t slice);

/* Whether the image holds the whole of a slice. */
bool slices_check(const struct slices *slices, uint32_t slice, struct error *error);

bool slices_has_table(const uint8_t sector[static SECTOR_SIZE]);

/* Makes the first sector of an hd1k disk. */
void slices_write_table(uint8_t sector[static SECTOR_SIZE], uint32_t count);

bool slices_read_sector(struct disk *disk, uint32_t sector, uint8_t data[static SECTOR_SIZE]);

struct boot_info {
    uint16_t load, end, entry;
    char label[BOOT_LABEL_SIZE + 1]; /* printable ASCII */
};

/* False if the sector has no signature. */
bool slices_boot_info(const uint8_t sector[static SECTOR_SIZE], struct boot_info *info);

#endif

#include "media/disk.h"

#include <string.h>

enum {
    MOST_BLOCK_SHIFT = 7
};

static enum disk_status read_nothing(struct disk *disk, uint32_t record, uint8_t *data) {
    (void)disk;
    (void)record;
    memset(data, ERASED, RECORD_SIZE);
    return DISK_READ_ERROR;
}

const struct disk_ops disk_stand_in = {.read = read_nothing};

void disk_describe(struct disk *disk, struct archive *archive) {
    uint8_t dpb[DPB_SIZE];
    dpb_encode(&disk->dpb, dpb);
    archive_bytes(archive, dpb, sizeof dpb);
    disk->dpb = archive_loading(archive) ? dpb_decode(dpb) : disk->dpb;
    archive->failed |= disk->dpb.bsh > MOST_BLOCK_SHIFT;
    disk->dpb.bsh %= MOST_BLOCK_SHIFT + 1;
    archive_bool(archive, &disk->read_only);
    archive_bool(archive, &disk->is_folder);
    archive_bool(archive, &disk->changed);
    archive_bool(archive, &disk->barred);
    archive_u32(archive, &disk->sectors);
    archive_u64(archive, &disk->edition);
}

static enum disk_status witnessed(struct disk *disk, enum disk_status status) {
    uint32_t answer = status;
    disk->edition += disk->changed;
    if (disk->witness) {
        archive_below(disk->witness, &answer, DISK_PROTECTED + 1);
        disk_describe(disk, disk->witness);
    }
    return (enum disk_status)answer;
}

enum disk_status disk_read(struct disk *disk, uint32_t record, uint8_t data[static RECORD_SIZE]) {
    enum disk_status status = witnessed(disk, disk->ops->read(disk, record, data));
    if (disk->witness) {
        archive_bytes(disk->witness, data, RECORD_SIZE);
    }
    return status;
}

enum disk_status disk_write(struct disk *disk, uint32_t record,
                            const uint8_t data[static RECORD_SIZE]) {
    if (disk->read_only || disk->barred || !disk->ops->write) {
        return witnessed(disk, DISK_PROTECTED);
    }
    disk->edition++;
    return witnessed(disk, disk->ops->write(disk, record, data));
}

bool disk_flush(struct disk *disk, struct error *error) {
    bool flushed = !disk || !disk->ops->flush || disk->ops->flush(disk, error);
    if (!disk || witnessed(disk, flushed ? DISK_OK : DISK_WRITE_ERROR) == DISK_OK) {
        return true;
    }
    return flushed && error_set(error, "a disk could not be written when this was recorded");
}

/* What the guest relies on is what a saved state holds. */
static struct buffer relied_on(struct disk *disk) {
    struct buffer bytes = {0};
    if (disk->witness && disk->ops->archive) {
        disk->ops->archive(disk, &(struct archive){.out = &bytes});
    }
    return bytes;
}

void disk_refresh(struct disk *disk) {
    if (!disk) {
        return;
    }
    struct buffer before = relied_on(disk);
    if (disk->ops->refresh) {
        disk->ops->refresh(disk);
    }
    struct buffer after = relied_on(disk);
    disk->edition += !buffer_equal(&before, &after);
    disk->barred = false;
    buffer_free(&before);
    buffer_free(&after);
    witnessed(disk, DISK_OK);
}

/* One slice of a RomWBW hard disk, or one of its floppies. The whole file is held in memory, so
 * that a change replaces it whole or not at all. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "machine/image.h"
#include "media/host_file.h"
#include "media/slices.h"

enum {
    FILE_LIMIT = 1 << 30,
};

struct slice_disk {
    struct disk disk;
    struct buffer file;
    const char *path; /* the image's */
    struct slices slices;
    uint32_t slice;
    size_t start, size; /* of what the disk shows, in bytes */
};

static uint8_t *record_in(struct disk *disk, uint32_t record) {
    struct slice_disk *slice = (struct slice_disk *)disk;
    return record < slice->size / RECORD_SIZE
               ? slice->file.data + slice->start + (size_t)record * RECORD_SIZE
               : NULL;
}

static enum disk_status read_record(struct disk *disk, uint32_t record, uint8_t *data) {
    const uint8_t *bytes = record_in(disk, record);
    if (bytes) {
        memcpy(data, bytes, RECORD_SIZE);
    }
    return bytes ? DISK_OK : DISK_READ_ERROR;
}

static enum disk_status write_record(struct disk *disk, uint32_t record, const uint8_t *data) {
    uint8_t *bytes = record_in(disk, record);
    if (bytes) {
        memcpy(bytes, data, RECORD_SIZE);
    }
    return bytes ? DISK_OK : DISK_WRITE_ERROR;
}

static bool flush(struct disk *disk, struct error *error) {
    const struct slice_disk *slice = (struct slice_disk *)disk;
    return host_file_replace(slice->path, slice->file.data, slice->file.size, error);
}

static void close_slice(struct disk *disk) {
    buffer_free(&((struct slice_disk *)disk)->file);
    free(disk);
}

static const struct disk_ops ops = {
    .read = read_record, .write = write_record, .flush = flush, .close = close_slice};

static struct slice_disk *slice_of(const struct pxemu_image *image) {
    struct disk *disk = image->files.disk;
    return disk && disk->ops == &ops ? (struct slice_disk *)disk : NULL;
}

static struct slice_disk *begin(struct pxemu_image *image, struct error *error) {
    struct slice_disk *slice = calloc(1, sizeof *slice);
    if (!slice) {
        error_set(error, "out of memory");
        return NULL;
    }
    slice->disk.ops = &ops;
    slice->path = image->path;
    image->files.disk = &slice->disk;
    return slice;
}

static bool choose(struct slice_disk *slice, uint32_t number, struct error *error) {
    slice->size = slice->file.size;
    slices_read(&slice->disk, (uint32_t)(slice->size / SECTOR_SIZE), &slice->slices);
    if (!slices_check(&slice->slices, number, error)) {
        return error_prefix(error, slice->path);
    }
    const struct media_format *format = slices_format(slice->slices.media);
    slice->slice = number;
    slice->start = (size_t)slices_start(&slice->slices, number) * SECTOR_SIZE;
    slice->size = (size_t)format->sectors * SECTOR_SIZE;
    slice->disk.dpb = format->dpb;
    return true;
}

bool image_slice_open(struct pxemu_image *image, uint32_t number, struct error *error) {
    struct slice_disk *slice = begin(image, error);
    return slice && host_file_read(image->path, FILE_LIMIT, &slice->file, error) &&
           choose(slice, number, error);
}

uint8_t image_slice_kind(const char *name) {
    static const char *const names[] = {
        [MEDIA_HD512] = "hd512", [MEDIA_FD720] = "fd720", [MEDIA_FD144] = "fd144",
        [MEDIA_FD360] = "fd360", [MEDIA_FD120] = "fd120", [MEDIA_FD111] = "fd111",
        [MEDIA_HD1K] = "hd1k"};
    for (size_t media = MEDIA_HD512; media < COUNT_OF(names); media++) {
        if (strcasecmp(name, names[media]) == 0) {
            return (uint8_t)media;
        }
    }
    return MEDIA_NONE;
}

bool image_slice_new(struct pxemu_image *image, uint8_t media, uint32_t count,
                     struct error *error) {
    uint32_t most = media == MEDIA_HD512 || media == MEDIA_HD1K ? PXEMU_MOST_NEW_SLICES : 1;
    if (count == 0 || count > most) {
        return error_set(error, "%s: that kind of image is made with 1 to %u slices", image->path,
                         most);
    }
    struct slice_disk *slice = begin(image, error);
    size_t prefix = media == MEDIA_HD1K ? (size_t)HD1K_PREFIX_SECTORS * SECTOR_SIZE : 0;
    size_t size = (size_t)count * slices_format(media)->sectors * SECTOR_SIZE;
    uint8_t *bytes = slice ? buffer_extend(&slice->file, prefix + size) : NULL;
    if (!bytes) {
        return error_set(error, "out of memory");
    }
    memset(bytes + prefix, ERASED, size);
    if (prefix > 0) {
        slices_write_table(bytes, count);
    }
    return choose(slice, 0, error);
}

bool image_slice_describe(const struct pxemu_image *image, struct error *description,
                          const struct notices *faults, uint32_t *fault_count) {
    const struct slice_disk *slice = slice_of(image);
    if (!slice) {
        return false;
    }
    const struct slices *slices = &slice->slices;
    const struct media_format *format = slices_format(slices->media);
    uint32_t whole = (slices->sectors - slices->first) / format->sectors;
    struct boot_info info;
    struct error fault;
    bool boots =
        slices_boot_info(slice->file.data + slice->start + BOOT_INFO_SECTOR * SECTOR_SIZE, &info);
    error_set(description, "RomWBW %s, slice %u of 0 to %u, %s%s", format->name, slice->slice,
              (whole < slices->count ? whole : slices->count) - 1,
              boots ? "with a system: " : "with no system", boots ? info.label : "");
    if (whole < slices->count && slices_start(slices, whole) < slices->sectors &&
        !slices_check(slices, whole, &fault)) {
        notice(faults, "%s", fault.text);
        ++*fault_count;
    }
    return true;
}

/* The first slice of an hd512 disk shares its first sector with the partition table. */
bool pxemu_image_put_system(struct pxemu_image *image, const struct buffer *system,
                            struct error *error) {
    struct slice_disk *slice = slice_of(image);
    struct boot_info info;
    size_t prefix = (size_t)(BOOT_INFO_SECTOR + 1) * SECTOR_SIZE;
    if (!slice) {
        return error_set(error, "%s: only RomWBW's disks take a system", image->path);
    }
    size_t room = (size_t)dpb_block_record(&slice->disk.dpb, 0) * RECORD_SIZE;
    if (system->size <= prefix || !slices_boot_info(system->data + prefix - SECTOR_SIZE, &info)) {
        return error_set(error, "this is no RomWBW system file, such as CPM.SYS: its third sector "
                                "lacks the signature");
    }
    if (system->size > room) {
        return error_set(error, "the system has %zu bytes, and the boot tracks hold %zu",
                         system->size, room);
    }
    uint8_t *tracks = slice->file.data + slice->start;
    uint8_t table[SECTOR_SIZE - PARTITION_TABLE];
    bool keeps_table = slice->start == 0 && slices_has_table(tracks);
    memcpy(table, tracks + PARTITION_TABLE, sizeof table);
    memcpy(tracks, system->data, system->size);
    if (keeps_table) {
        memcpy(tracks + PARTITION_TABLE, table, sizeof table);
    }
    return true;
}

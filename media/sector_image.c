#include "media/sector_image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/host_file.h"

static const off_t size_limit = (off_t)4 << 30;

struct sector_image {
    struct disk disk;
    int fd;
    bool is_dirty, has_failed;
    struct notices notices;
    char path[];
};

/* Only the first is told, since a guest tries again and again. */
static enum disk_status fail(struct sector_image *image, enum disk_status fault,
                             const char *cause) {
    if (!image->has_failed) {
        notice(&image->notices, "%s: cannot %s a sector: %s", image->path,
               fault == DISK_READ_ERROR ? "read" : "write", cause);
    }
    image->has_failed = true;
    return fault;
}

static enum disk_status outcome(struct sector_image *image, ssize_t moved, enum disk_status fault) {
    return moved == RECORD_SIZE
               ? DISK_OK
               : fail(image, fault, moved < 0 ? strerror(errno) : "the file is cut short");
}

static enum disk_status read_record(struct disk *disk, uint32_t record, uint8_t *data) {
    struct sector_image *image = (struct sector_image *)disk;
    return record / RECORDS_PER_SECTOR < image->disk.sectors
               ? outcome(image, pread(image->fd, data, RECORD_SIZE, (off_t)record * RECORD_SIZE),
                         DISK_READ_ERROR)
               : DISK_READ_ERROR;
}

static enum disk_status write_record(struct disk *disk, uint32_t record, const uint8_t *data) {
    struct sector_image *image = (struct sector_image *)disk;
    const char *loss = host_file_loss(image->fd, image->path);
    image->is_dirty = true;
    if (loss) {
        return fail(image, DISK_WRITE_ERROR, loss);
    }
    return record / RECORDS_PER_SECTOR < image->disk.sectors
               ? outcome(image, pwrite(image->fd, data, RECORD_SIZE, (off_t)record * RECORD_SIZE),
                         DISK_WRITE_ERROR)
               : DISK_WRITE_ERROR;
}

/* A loss is told once, or the disk could never be taken out. */
static bool flush(struct disk *disk, struct error *error) {
    struct sector_image *image = (struct sector_image *)disk;
    if (!image->is_dirty) {
        return true;
    }
    image->is_dirty = fdatasync(image->fd) != 0;
    const char *cause = image->is_dirty ? strerror(errno) : host_file_loss(image->fd, image->path);
    return !cause || error_set(error, "%s: cannot write: %s", image->path, cause);
}

static void archive_stamp(struct disk *disk, struct archive *archive) {
    struct stat status = {0};
    fstat(((struct sector_image *)disk)->fd, &status);
    const uint64_t now[] = {(uint64_t)status.st_size, (uint64_t)status.st_mtim.tv_sec,
                            (uint64_t)status.st_mtim.tv_nsec};
    archive_bool(archive, &disk->changed);
    for (size_t i = 0; i < COUNT_OF(now); i++) {
        uint64_t saved = now[i];
        archive_u64(archive, &saved);
        disk->changed |= saved != now[i];
    }
}

static void close_image(struct disk *disk) {
    close(((struct sector_image *)disk)->fd);
    free(disk);
}

static const struct disk_ops ops = {.read = read_record,
                                    .write = write_record,
                                    .flush = flush,
                                    .archive = archive_stamp,
                                    .close = close_image};

/* A blank one is told from an Epson floppy by its size. */
static bool looks_right(struct disk *disk) {
    struct slices slices;
    struct boot_info info;
    uint8_t sector[SECTOR_SIZE];
    uint32_t sectors = disk->sectors;
    return slices_read(disk, sectors, &slices) &&
           (slices.media != MEDIA_HD512 || sectors >= HD1K_SECTORS / 2 ||
            (slices_read_sector(disk, BOOT_INFO_SECTOR, sector) &&
             (slices_boot_info(sector, &info) ||
              (sectors > slices_format(MEDIA_FD360)->sectors && le32_get(sector) == 0xE5E5E5E5))));
}

static bool check_file(struct sector_image *image, struct error *error) {
    struct stat status;
    if (image->fd < 0 || fstat(image->fd, &status) != 0) {
        return error_set(error, "%s: %s", image->path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return error_set(error, "%s: not an ordinary file; pxemu media new makes a disk of files",
                         image->path);
    }
    image->disk.sectors =
        status.st_size <= size_limit ? (uint32_t)(status.st_size / SECTOR_SIZE) : 0;
    if (image->disk.sectors == 0 ||
        (status.st_size % SECTOR_SIZE != 0 && !looks_right(&image->disk))) {
        return error_set(
            error,
            "%s: its %jd bytes are no disk image, which is whole sectors of 512 bytes, "
            "up to 4 GB; is it too short, or still packed?",
            image->path, (intmax_t)status.st_size);
    }
    return image->disk.read_only || flock(image->fd, LOCK_EX | LOCK_NB) == 0 ||
           errno != EWOULDBLOCK ||
           error_set(error, "%s: the image is in use; close the other user, or add ,ro to its name",
                     image->path);
}

struct disk *sector_image_open(const char *path, bool read_only, const struct notices *notices,
                               struct error *error) {
    struct sector_image *image = calloc(1, sizeof *image + strlen(path) + 1);
    if (!image) {
        error_set(error, "out of memory");
        return NULL;
    }
    memcpy(image->path, path, strlen(path) + 1);
    image->notices = *notices;
    image->fd = read_only ? -1 : open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    image->disk = (struct disk){.ops = &ops, .read_only = image->fd < 0};
    image->fd = image->fd < 0 ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : image->fd;
    if (!check_file(image, error)) {
        close_image(&image->disk);
        return NULL;
    }
    if (!read_only && image->disk.read_only) {
        notice(notices, "%s is write-protected, as the file is read-only", path);
    }
    return &image->disk;
}

bool sector_image_resembles(const char *path) {
    struct error ignored;
    struct disk *disk = sector_image_open(path, true, &(struct notices){0}, &ignored);
    bool resembles = disk && looks_right(disk);
    disk_close(disk);
    return resembles;
}

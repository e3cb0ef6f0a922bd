#include "media/floppy.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "media/host_file.h"

static const char in_use[] = "another drive or process has it open for writing";

/* The host file at one moment. */
struct version {
    struct buffer bytes;
    struct floppy_layout layout;
    int lock;               /* a descriptor that holds the flock, or -1 */
    const char *protection; /* why it may not be written, or NULL */
};

struct floppy {
    struct disk disk;
    char *path; /* as the user gave it */
    char *name; /* of the real file in `folder` */
    int folder;
    bool mounted_read_only;
    bool is_new; /* the file is yet to be made */
    bool dirty;
    struct version host; /* as last read or written */
    /* A digest of every version since the last change by someone else. A saved machine that knew
     * one of them is only behind this mount, and has not had its disk swapped. */
    struct buffer history;
    uint8_t contents[FLOPPY_SIZE];
};

static void close_if_open(int *fd) {
    if (*fd >= 0) {
        close(*fd);
    }
    *fd = -1;
}

static void version_free(struct version *version) {
    buffer_free(&version->bytes);
    close_if_open(&version->lock);
}

static uint64_t digest_of(const struct buffer *bytes) {
    return (uint64_t)crc32_z(0, bytes->data, bytes->size) << 32 |
           adler32_z(1, bytes->data, bytes->size);
}

static void history_add(struct floppy *floppy) {
    uint64_t digest = digest_of(&floppy->host.bytes);
    buffer_append(&floppy->history, &digest, sizeof digest);
}

static bool history_has(const struct floppy *floppy, uint64_t digest) {
    for (size_t at = 0; at < floppy->history.size; at += sizeof digest) {
        if (memcmp(floppy->history.data + at, &digest, sizeof digest) == 0) {
            return true;
        }
    }
    return false;
}

static bool name_is_taken(const struct floppy *floppy, const char *name) {
    struct stat status;
    return fstatat(floppy->folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0;
}

static const char *protection_of(const struct floppy *floppy, const struct stat *status) {
    if (floppy->mounted_read_only) {
        return "it is mounted read-only";
    }
    if ((status->st_mode & 0222) == 0 || faccessat(floppy->folder, floppy->name, W_OK, 0) != 0) {
        return "the file has no write permission";
    }
    if (faccessat(floppy->folder, ".", W_OK, 0) != 0) {
        return "its folder has no write permission";
    }
    return NULL;
}

/* Returns a descriptor at the start of the file, or -1 with errno set. The holder of the lock may
 * replace the file between our open and our flock, which then locks a file that has no name. */
static int open_locked(const struct floppy *floppy, bool *locked) {
    if (host_file_is_at(floppy->host.lock, floppy->folder, floppy->name)) {
        *locked = true;
        lseek(floppy->host.lock, 0, SEEK_SET);
        return fcntl(floppy->host.lock, F_DUPFD_CLOEXEC, 0);
    }
    for (int attempt = 1;; attempt++) {
        int fd = openat(floppy->folder, floppy->name, O_RDWR | O_CLOEXEC);
        *locked = fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) == 0;
        if (!*locked || host_file_is_at(fd, floppy->folder, floppy->name)) {
            return fd;
        }
        if (attempt == 100) {
            *locked = false;
            flock(fd, LOCK_UN);
            return fd;
        }
        close(fd);
    }
}

/* Our own last write is not judged again: a guest may leave any bytes in its directory. */
static bool find_layout(const struct floppy *floppy, struct version *now, struct error *error) {
    if (now->bytes.size > 0 && buffer_equal(&now->bytes, &floppy->host.bytes)) {
        now->layout = floppy->host.layout;
        return true;
    }
    return floppy_parse(&now->bytes, &now->layout, error) || error_prefix(error, floppy->path);
}

/* Reads the file as it is now, and locks it if it can be written. */
static bool version_read(const struct floppy *floppy, struct version *now, struct error *error) {
    *now = (struct version){.lock = -1};
    struct stat status;
    if (fstatat(floppy->folder, floppy->name, &status, 0) != 0) {
        return error_set(error, "%s: %s", floppy->path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return error_set(error, "%s: a floppy image must be an ordinary file", floppy->path);
    }
    bool locked = false;
    now->protection = protection_of(floppy, &status);
    now->lock = now->protection ? openat(floppy->folder, floppy->name, O_RDONLY | O_CLOEXEC)
                                : open_locked(floppy, &locked);
    if (now->lock < 0) {
        return error_set(error, "%s: %s", floppy->path, strerror(errno));
    }
    if (!host_file_read_from(now->lock, floppy->path, FLOPPY_FILE_LIMIT, &now->bytes, error) ||
        !find_layout(floppy, now, error)) {
        version_free(now);
        return false;
    }
    if (!now->protection && (now->layout.write_protected || !locked)) {
        now->protection = now->layout.write_protected ? "its write-protect flag is set" : in_use;
    }
    if (now->protection) {
        close_if_open(&now->lock);
    }
    return true;
}

static void set_protection(struct floppy *floppy, const char *protection) {
    floppy->host.protection = protection;
    floppy->disk.read_only = protection != NULL;
}

static void show_host_contents(struct floppy *floppy) {
    floppy_unpack(&floppy->host.bytes, &floppy->host.layout, floppy->contents);
    floppy->dirty = false;
}

/* Takes over `now`. If its bytes are new, they replace what the guest sees. */
static void adopt(struct floppy *floppy, const struct version *now) {
    bool same = buffer_equal(&now->bytes, &floppy->host.bytes);
    version_free(&floppy->host);
    floppy->host = *now;
    set_protection(floppy, now->protection);
    if (!same) {
        show_host_contents(floppy);
        buffer_free(&floppy->history);
        history_add(floppy);
        floppy->disk.changed = true;
    }
}

static bool has_sector_for(const struct floppy *floppy, uint32_t record) {
    return floppy->host.layout.offsets[record * RECORD_SIZE / FLOPPY_SECTOR_SIZE] !=
           FLOPPY_NO_SECTOR;
}

/* The tracks that a .vfd leaves out read as formatted; a sector that a .d88 lacks is a bad one. */
static bool is_readable(const struct floppy *floppy, uint32_t record) {
    return record < FLOPPY_SIZE / RECORD_SIZE &&
           (has_sector_for(floppy, record) || floppy->host.layout.kind == FLOPPY_VFD);
}

static enum disk_status floppy_read(struct disk *disk, uint32_t record, uint8_t *data) {
    const struct floppy *floppy = (struct floppy *)disk;
    if (!is_readable(floppy, record)) {
        return DISK_READ_ERROR;
    }
    memcpy(data, floppy->contents + record * RECORD_SIZE, RECORD_SIZE);
    return DISK_OK;
}

static enum disk_status floppy_write(struct disk *disk, uint32_t record, const uint8_t *data) {
    struct floppy *floppy = (struct floppy *)disk;
    if (disk->read_only) {
        return DISK_PROTECTED;
    }
    if (!is_readable(floppy, record)) {
        return DISK_WRITE_ERROR;
    }
    uint8_t *held = floppy->contents + record * RECORD_SIZE;
    if (memcmp(held, data, RECORD_SIZE) == 0) {
        return DISK_OK;
    }
    if (!has_sector_for(floppy, record)) {
        return DISK_WRITE_ERROR;
    }
    memcpy(held, data, RECORD_SIZE);
    floppy->dirty = true;
    return DISK_OK;
}

/* On success `image` has gone to the mount. */
static bool write_image(struct floppy *floppy, struct buffer *image, struct error *error) {
    int lock = -1;
    int cause = host_file_replace_at(floppy->folder, floppy->name, image->data, image->size, &lock);
    if (cause != 0) {
        return error_set(error, "%s: cannot write: %s", floppy->path, strerror(cause));
    }
    version_free(&floppy->host);
    floppy->host.bytes = *image;
    floppy->host.lock = lock;
    *image = (struct buffer){0};
    floppy->dirty = floppy->is_new = false;
    history_add(floppy);
    return true;
}

/* DISK.IMG gives DISK.guest-1.IMG. The result is whether it was written; `error` is always set. */
static bool write_beside(const struct floppy *floppy, const struct buffer *image,
                         const char *reason, struct error *error) {
    const char *dot = strrchr(floppy->name, '.');
    size_t stem = dot ? (size_t)(dot - floppy->name) : strlen(floppy->name);
    char name[NAME_MAX + 1];
    uint32_t number = 1;
    do {
        snprintf(name, sizeof name, "%.*s.guest-%u%.20s", stem < 200 ? (int)stem : 200,
                 floppy->name, number++, floppy->name + stem);
    } while (name_is_taken(floppy, name));
    int cause = host_file_replace_at(floppy->folder, name, image->data, image->size, NULL);
    if (cause != 0) {
        return error_set(error, "%s: not written, since %s; nor can %s be written beside it: %s",
                         floppy->path, reason, name, strerror(cause));
    }
    error_set(error, "%s: not written, since %s; the guest's version is beside it as %s",
              floppy->path, reason, name);
    return true;
}

static bool write_unless_changed(struct floppy *floppy, struct buffer *image, struct error *error) {
    struct version now;
    if (!version_read(floppy, &now, error)) {
        const char *gone = "the file is gone or is no longer a readable floppy image";
        if (write_beside(floppy, image, gone, error)) {
            show_host_contents(floppy);
            set_protection(floppy, gone);
            floppy->disk.changed = true;
        }
        return false;
    }
    bool same = buffer_equal(&now.bytes, &floppy->host.bytes);
    if (same && !now.protection) {
        adopt(floppy, &now);
        return write_image(floppy, image, error);
    }
    if (write_beside(floppy, image, same ? now.protection : "another program changed it", error)) {
        adopt(floppy, &now);
        show_host_contents(floppy);
        floppy->disk.changed = true;
    } else {
        version_free(&now);
    }
    return false;
}

static bool check_name_is_free(const struct floppy *floppy, struct error *error) {
    return !name_is_taken(floppy, floppy->name) ||
           error_set(error, "%s: already exists; remove it or choose another name", floppy->path);
}

/* Whether `image` has only what `old` has, or the blank sectors that a short raw image implies. */
static bool adds_nothing(const struct buffer *image, const struct buffer *old) {
    size_t at = old->size;
    while (at < image->size && image->data[at] == ERASED) {
        at++;
    }
    return at == image->size && memcmp(image->data, old->data, old->size) == 0;
}

static bool floppy_flush(struct disk *disk, struct error *error) {
    struct floppy *floppy = (struct floppy *)disk;
    if (!floppy->dirty) {
        return true;
    }
    struct buffer image = {0};
    bool ok = buffer_append(&image, floppy->host.bytes.data, floppy->host.bytes.size) &&
              floppy_pack(&image, &floppy->host.layout, floppy->contents);
    if (!ok) {
        error_set(error, "%s: out of memory", floppy->path);
    } else if (floppy->is_new) {
        ok = check_name_is_free(floppy, error) && write_image(floppy, &image, error);
    } else if (adds_nothing(&image, &floppy->host.bytes)) {
        floppy->dirty = false;
    } else {
        ok = write_unless_changed(floppy, &image, error);
    }
    buffer_free(&image);
    return ok;
}

/* A file that does not open now may be half copied: the guest keeps what it has. */
static void floppy_refresh(struct disk *disk) {
    struct floppy *floppy = (struct floppy *)disk;
    struct version now;
    struct error ignored;
    if (!floppy->dirty && version_read(floppy, &now, &ignored)) {
        adopt(floppy, &now);
    }
}

struct saved_floppy {
    uint64_t host_digest;
    bool dirty;
    bool changed;
    struct buffer contents;
};

static void restore(struct floppy *floppy, const struct saved_floppy *saved) {
    floppy_refresh(&floppy->disk);
    show_host_contents(floppy);
    floppy->disk.changed = saved->changed;
    if (memcmp(floppy->contents, saved->contents.data, FLOPPY_SIZE) == 0) {
        return;
    }
    if (history_has(floppy, saved->host_digest) && !(saved->dirty && floppy->disk.read_only)) {
        memcpy(floppy->contents, saved->contents.data, FLOPPY_SIZE);
        floppy->dirty = saved->dirty;
    } else {
        floppy->disk.changed = true;
    }
}

static void floppy_archive(struct disk *disk, struct archive *archive) {
    struct floppy *floppy = (struct floppy *)disk;
    struct saved_floppy saved = {digest_of(&floppy->host.bytes), floppy->dirty, disk->changed, {0}};
    archive->failed |= !buffer_append(&saved.contents, floppy->contents, FLOPPY_SIZE);
    archive_u64(archive, &saved.host_digest);
    archive_bool(archive, &saved.dirty);
    archive_bool(archive, &saved.changed);
    archive_buffer(archive, &saved.contents);
    archive->failed |= saved.contents.size != FLOPPY_SIZE;
    if (archive_loading(archive) && !archive->failed) {
        restore(floppy, &saved);
    }
    buffer_free(&saved.contents);
}

static void floppy_close(struct disk *disk) {
    struct floppy *floppy = (struct floppy *)disk;
    version_free(&floppy->host);
    buffer_free(&floppy->history);
    close_if_open(&floppy->folder);
    free(floppy->path);
    free(floppy->name);
    free(floppy);
}

static const struct disk_ops floppy_ops = {
    floppy_read, floppy_write, floppy_flush, floppy_refresh, floppy_archive, floppy_close,
};

static bool open_folder_of(struct floppy *floppy, const char *place) {
    floppy->name = strdup(basename(place));
    floppy->folder = host_file_open_folder(place);
    return floppy->name && floppy->folder >= 0;
}

/* A mount with no contents yet. A link is followed, or a replace would put a file in its place. */
static struct floppy *floppy_at(const char *path, struct error *error) {
    struct floppy *floppy = calloc(1, sizeof *floppy);
    if (!floppy) {
        error_set(error, "%s: out of memory", path);
        return NULL;
    }
    floppy->disk = (struct disk){.ops = &floppy_ops, .dpb = floppy_dpb};
    floppy->host.lock = -1;
    floppy->path = strdup(path);
    char *real = realpath(path, NULL);
    if (!open_folder_of(floppy, real ? real : path) || !floppy->path) {
        error_set(error, "%s: %s", path, strerror(errno));
        floppy_close(&floppy->disk);
        floppy = NULL;
    }
    free(real);
    return floppy;
}

static struct disk *finish_opening(struct floppy *floppy, bool ok) {
    if (!ok) {
        floppy_close(&floppy->disk);
        return NULL;
    }
    set_protection(floppy, floppy->host.protection);
    show_host_contents(floppy);
    history_add(floppy);
    floppy->dirty = floppy->is_new;
    return &floppy->disk;
}

struct disk *floppy_open(const char *path, bool read_only, struct error *error) {
    struct floppy *floppy = floppy_at(path, error);
    if (!floppy) {
        return NULL;
    }
    floppy->mounted_read_only = read_only;
    struct version first;
    bool ok = version_read(floppy, &first, error);
    floppy->host = first;
    if (ok && floppy->host.protection == in_use) {
        ok = error_set(error, "%s: %s; close that, or add ,ro to mount it read-only", path, in_use);
    }
    return finish_opening(floppy, ok);
}

struct disk *floppy_open_new(const char *path, const struct buffer *image, struct error *error) {
    struct floppy *floppy = floppy_at(path, error);
    if (!floppy) {
        return NULL;
    }
    floppy->is_new = true;
    bool ok = check_name_is_free(floppy, error) &&
              (floppy_parse(image, &floppy->host.layout, error) || error_prefix(error, path)) &&
              (buffer_append(&floppy->host.bytes, image->data, image->size) ||
               error_set(error, "%s: out of memory", path));
    return finish_opening(floppy, ok);
}

void floppy_describe(const struct disk *disk, char *text, size_t size) {
    const struct floppy_layout *layout = &((const struct floppy *)disk)->host.layout;
    snprintf(text, size, "320K floppy, %s image%s", floppy_kind_name(layout->kind),
             layout->write_protected ? ", write-protected" : "");
}

const char *floppy_protection(const struct disk *disk) {
    return ((const struct floppy *)disk)->host.protection;
}

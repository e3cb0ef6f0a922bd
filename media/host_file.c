#include "media/host_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

static bool too_large(const char *name, size_t limit, struct error *error) {
    return error_set(error, "%s: too large; the limit is %zu bytes", name, limit);
}

bool host_file_read_from(int fd, const char *name, size_t limit, struct buffer *data,
                         struct error *error) {
    struct stat status;
    uint64_t size =
        fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    if (size > limit) {
        return too_large(name, limit, error);
    }
    /* Room for all of it at once spares copying it each time the buffer doubles. */
    if (buffer_extend(data, (size_t)size)) {
        data->size -= (size_t)size;
    }
    for (size_t total = 0; total <= limit;) {
        uint8_t chunk[16384];
        ssize_t got = read(fd, chunk, sizeof chunk);
        if (got < 0 && errno == EINTR) {
            continue;
        }
        if (got < 0 || !buffer_append(data, chunk, (size_t)got)) {
            return error_set(error, "%s: %s", name, strerror(errno));
        }
        if (got == 0) {
            return true;
        }
        total += (size_t)got;
    }
    return too_large(name, limit, error);
}

bool host_file_read(const char *path, size_t limit, struct buffer *data, struct error *error) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return error_set(error, "%s: %s", path, strerror(errno));
    }
    bool ok = host_file_read_from(fd, path, limit, data, error);
    close(fd);
    return ok;
}

bool host_file_read_text(const char *path, size_t limit, struct buffer *text, struct error *error) {
    struct buffer data = {0};
    bool ok = host_file_read(path, limit, &data, error) &&
              (text_decode(data.data, data.size, text, error) || error_prefix(error, path));
    buffer_free(&data);
    return ok;
}

static bool write_all(int fd, const uint8_t *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(fd, data + done, size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static int create_temporary(int folder, char *name, size_t size) {
    for (uint32_t attempt = 0;; attempt++) {
        snprintf(name, size, ".pxemu-%ld-%u.tmp", (long)getpid(), attempt);
        int fd = openat(folder, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0 || errno != EEXIST) {
            return fd;
        }
    }
}

/* Best effort: FAT has no modes, and only root can give a file away. */
static void copy_permissions(int folder, const char *name, int fd) {
    struct stat old;
    if (fstatat(folder, name, &old, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG(old.st_mode)) {
        int ignored = fchown(fd, old.st_uid, old.st_gid);
        (void)ignored;
        fchmod(fd, old.st_mode & 0777);
    }
}

int host_file_replace_at(int folder, const char *name, const void *data, size_t size, int *locked) {
    char temporary[64];
    int fd = create_temporary(folder, temporary, sizeof temporary);
    if (fd < 0) {
        return errno;
    }
    copy_permissions(folder, name, fd);
    if (!write_all(fd, data, size) || fsync(fd) != 0 || (locked && flock(fd, LOCK_EX) != 0) ||
        renameat(folder, temporary, folder, name) != 0) {
        int cause = errno;
        unlinkat(folder, temporary, 0);
        close(fd);
        return cause;
    }
    if (locked) {
        *locked = fd;
    } else {
        close(fd);
    }
    return 0;
}

static int write_in_place(const char *path, const void *data, size_t size) {
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    int cause = write_all(fd, data, size) ? 0 : errno;
    close(fd);
    return cause;
}

int host_file_open_folder(const char *path) {
    size_t length = (size_t)(basename(path) - path);
    char *parent = length > 0 ? strndup(path, length) : strdup(".");
    int folder = parent ? open(parent, O_PATH | O_DIRECTORY | O_CLOEXEC) : -1;
    int cause = errno;
    free(parent);
    errno = cause;
    return folder;
}

static int replace_in_its_folder(const char *path, const void *data, size_t size) {
    int folder = host_file_open_folder(path);
    if (folder < 0) {
        return errno;
    }
    int cause = host_file_replace_at(folder, basename(path), data, size, NULL);
    close(folder);
    return cause;
}

bool host_file_replace(const char *path, const void *data, size_t size, struct error *error) {
    struct stat status;
    int cause = 0;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        cause = write_in_place(path, data, size);
    } else if (exists && ((status.st_mode & 0222) == 0 || access(path, W_OK) != 0)) {
        cause = EACCES; /* a rename would go round the file's protection */
    } else {
        char *real = realpath(path, NULL);
        cause = replace_in_its_folder(real ? real : path, data, size);
        free(real);
    }
    return cause == 0 || error_set(error, "%s: cannot write: %s", path, strerror(cause));
}

bool host_file_is_at(int fd, int folder, const char *name) {
    struct stat held;
    struct stat named;
    return fstat(fd, &held) == 0 && fstatat(folder, name, &named, 0) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

/* A path such as /dev/fd/1 still leads to a file that has no name. */
const char *host_file_loss(int fd, const char *path) {
    struct stat held;
    bool is_lost = fstat(fd, &held) == 0 && S_ISREG(held.st_mode) && held.st_nlink == 0 &&
                   !host_file_is_at(fd, AT_FDCWD, path);
    return is_lost ? "another program removed or replaced it" : NULL;
}

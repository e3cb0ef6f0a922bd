/* The scratch folder, and the guard that keeps a target inside it. A state or a recording names
 * host paths, so the linker sends the calls by which the library opens or changes a path through
 * here. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "media/host_file.h"

typedef int entry_filter(const struct dirent *);
typedef int entry_order(const struct dirent **, const struct dirent **);

WRAPPED(open);
WRAPPED(openat);
WRAPPED(renameat);
WRAPPED(unlinkat);
WRAPPED(scandir);

static char root[PATH_MAX]; /* empty while the guard is off */

void scratch_confine(bool on) {
    root[0] = '\0';
    require(!on || getcwd(root, sizeof root));
}

/* Only a guest's trial has symbolic links, and those stay within the scratch folder. */
static bool is_refused(const char *path) {
    size_t length = strlen(root);
    bool starts_inside = path[0] != '/' || (strncmp(path, root, length) == 0 &&
                                            (path[length] == '/' || path[length] == '\0'));
    if (length == 0 || (starts_inside && !strstr(path, ".."))) {
        return false;
    }
    errno = EACCES;
    return true;
}

int wrapped_open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return is_refused(path) ? -1 : real_open(path, flags, mode);
}

/* Within an open folder the library uses only plain names, so any other is a finding. */
static const char *plain(const char *name) {
    require(!root[0] || (!strchr(name, '/') && strcmp(name, "..") != 0));
    return name;
}

int wrapped_openat(int folder, const char *name, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return real_openat(folder, plain(name), flags, mode);
}

int wrapped_renameat(int folder, const char *name, int new_folder, const char *new_name) {
    return real_renameat(folder, plain(name), new_folder, plain(new_name));
}

int wrapped_unlinkat(int folder, const char *name, int flags) {
    return real_unlinkat(folder, plain(name), flags);
}

int wrapped_scandir(const char *path, struct dirent ***entries, entry_filter *filter,
                    entry_order *order) {
    return is_refused(path) ? -1 : real_scandir(path, entries, filter, order);
}

void scratch_write(const char *path, const struct buffer *data) {
    unlink(path);
    FILE *file = fopen(path, "wb");
    require(file && (data->size == 0 || fwrite(data->data, data->size, 1, file) == 1));
    require(fclose(file) == 0);
}

struct buffer scratch_read(const char *path) {
    struct buffer data = {0};
    struct error error;
    require(host_file_read(path, 64 << 20, &data, &error));
    return data;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind;
    return place->level > 0 ? remove(path) : 0;
}

void scratch_clear(void) {
    require(nftw(".", remove_one, 16, FTW_DEPTH | FTW_PHYS) == 0);
}

static uint64_t stamp;

static int stamp_one(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)path, (void)kind, (void)place;
    stamp = stamp * 31 + status->st_ino + (uint64_t)status->st_size +
            (uint64_t)status->st_ctim.tv_sec * 1000000000 + (uint64_t)status->st_ctim.tv_nsec;
    return 0;
}

uint64_t scratch_stamp(const char *folder) {
    stamp = 0;
    require(nftw(folder, stamp_one, 16, FTW_PHYS) == 0);
    return stamp;
}

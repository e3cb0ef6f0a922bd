/* A capsule from a host path: a dump, or one made on the spot from a folder or a program. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "media/capsule_layout.h"
#include "media/entry_name.h"
#include "media/host_file.h"
#include "media/identify.h"

enum {
    FILE_LIMIT = 4 << 20, /* above 32K as Intel HEX of one byte a line, in UTF-32 */
};

/* A folder's files. Those past a limit are only counted, so a huge folder is not read. */
struct gathering {
    struct capsule_file files[CAPSULE_MOST_SLOTS - 1];
    struct buffer contents[CAPSULE_MOST_SLOTS - 1];
    size_t kept;
    size_t count;
    uintmax_t bytes;
};

static bool is_too_much(const struct gathering *gathering) {
    return gathering->count > COUNT_OF(gathering->files) || gathering->bytes > CAPSULE_LIMIT;
}

static bool build_named(const char *path, const struct capsule_file *files, size_t count,
                        struct capsule *capsule, struct error *error) {
    char *real = realpath(path, NULL);
    const char *name = basename(real ? real : path);
    char title[TITLE_SIZE + 1];
    snprintf(title, sizeof title, "%.*s", (int)strcspn(name, "."), name);
    free(real);
    return capsule_build(title, files, count, capsule, error) || error_prefix(error, path);
}

/* Why a host file stays out of the capsule; NULL if it does not, and then `file` has its name. */
static const char *objection_to(const struct gathering *gathering, const char *path,
                                struct capsule_file *file) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return strerror(errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return "it is not an ordinary file";
    }
    if (!entry_name_parse(basename(path), file->name)) {
        return "its name is not a CP/M name (8.3)";
    }
    for (size_t i = 0; i < gathering->kept; i++) {
        if (entry_name_equal(gathering->files[i].name, file->name)) {
            return "another file has its name in other letter case";
        }
    }
    file->size = (size_t)status.st_size;
    return NULL;
}

static bool gather(struct gathering *gathering, const char *path, const struct notices *notices,
                   struct error *error) {
    struct capsule_file file = {0};
    const char *objection = objection_to(gathering, path, &file);
    if (objection) {
        notice(notices, "%s: left out of the capsule: %s", path, objection);
        return true;
    }
    gathering->count++;
    gathering->bytes += file.size;
    if (is_too_much(gathering)) {
        return true;
    }
    struct buffer *contents = &gathering->contents[gathering->kept];
    bool ok = host_file_read(path, CAPSULE_LIMIT, contents, error);
    file.data = contents->data;
    file.size = contents->size;
    gathering->files[gathering->kept++] = file;
    return ok;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

/* Not alphasort, whose order depends on the locale. */
static int by_name(const struct dirent **one, const struct dirent **other) {
    return strcmp((*one)->d_name, (*other)->d_name);
}

static bool gather_folder(struct gathering *gathering, const char *folder,
                          const struct notices *notices, struct error *error) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, by_name);
    bool ok = count >= 0 || error_set(error, "%s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 1];
        snprintf(path, sizeof path, "%s%s%s", folder, *basename(folder) ? "/" : "",
                 entries[i]->d_name);
        ok = ok && gather(gathering, path, notices, error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static bool load_folder(const char *path, struct capsule *capsule, const struct notices *notices,
                        struct error *error) {
    struct gathering gathering = {0};
    bool ok = gather_folder(&gathering, path, notices, error);
    if (ok && is_too_much(&gathering)) {
        ok = error_set(error,
                       "%s: too much for a capsule: %ju bytes in %zu files, and the largest "
                       "holds %d bytes and %zu files; mount it as a drive",
                       path, gathering.bytes, gathering.count, CAPSULE_LIMIT - RECORD_SIZE,
                       COUNT_OF(gathering.files));
    }
    ok = ok && build_named(path, gathering.files, gathering.kept, capsule, error);
    for (size_t i = 0; i < gathering.kept; i++) {
        buffer_free(&gathering.contents[i]);
    }
    return ok;
}

static bool load_program(const char *path, const struct buffer *program, struct capsule *capsule,
                         struct error *error) {
    struct capsule_file file = {.data = program->data, .size = program->size};
    if (!entry_name_parse(basename(path), file.name) || !entry_name_is_program(file.name)) {
        return error_set(error,
                         "%s: a program needs a CP/M name; rename it to up to 8 letters or "
                         "digits and .COM",
                         path);
    }
    return build_named(path, &file, 1, capsule, error);
}

static bool load_file(const char *path, const struct buffer *file, struct capsule *capsule,
                      struct error *error) {
    enum medium medium = MEDIUM_CAPSULE;
    identify_contents(path, file, &medium);
    switch (medium) {
    case MEDIUM_PROGRAM:
    case MEDIUM_ROM_PROGRAM: return load_program(path, file, capsule, error);
    case MEDIUM_FLOPPY:
        return error_set(error, "%s: a floppy image, not a capsule; mount it as a drive", path);
    default: return capsule_decode(file, NULL, capsule, error) || error_prefix(error, path);
    }
}

bool capsule_load(const char *path, struct capsule *capsule, const struct notices *notices,
                  struct error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return load_folder(path, capsule, notices, error);
    }
    struct buffer file = {0};
    bool ok =
        host_file_read(path, FILE_LIMIT, &file, error) && load_file(path, &file, capsule, error);
    buffer_free(&file);
    return ok;
}

bool capsule_load_second(const char *path, const struct capsule *first, struct capsule *second,
                         struct error *error) {
    struct buffer file = {0};
    bool ok = host_file_read(path, FILE_LIMIT, &file, error) &&
              (capsule_decode(&file, first, second, error) || error_prefix(error, path));
    buffer_free(&file);
    return ok;
}

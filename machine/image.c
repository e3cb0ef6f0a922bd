/* Opening, making and changing images. */
#include "machine/image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/check.h"
#include "media/entry_name.h"
#include "media/floppy.h"
#include "media/host_file.h"
#include "media/identify.h"
#include "media/sector_image.h"

static struct pxemu_image *image_at(const char *path, struct error *error) {
    struct pxemu_image *image = calloc(1, sizeof *image);
    if (image && (image->path = strdup(path))) {
        image->lock = -1;
        return image;
    }
    free(image);
    error_set(error, "out of memory");
    return NULL;
}

static struct pxemu_image *kept_if(bool sound, struct pxemu_image *image) {
    if (sound && image->is_capsule) {
        capsule_disk_init(&image->view, &image->capsule, NULL);
        image->files.disk = &image->view.disk;
    } else if (!sound) {
        pxemu_image_close(image);
    }
    return sound ? image : NULL;
}

static struct capsule_file *unpacked_files(const struct pxemu_image *image, size_t *count) {
    *count = image->unpacked.size / sizeof(struct capsule_file);
    return (struct capsule_file *)image->unpacked.data;
}

void pxemu_image_close(struct pxemu_image *image) {
    if (!image) {
        return;
    }
    size_t count = 0;
    struct capsule_file *files = unpacked_files(image, &count);
    for (size_t i = 0; i < count; i++) {
        free((void *)files[i].data);
    }
    if (image->lock >= 0) {
        close(image->lock);
    }
    image_tape_close(image->tape);
    buffer_free(&image->unpacked);
    disk_close(image->files.disk);
    free(image->path);
    free(image);
}

/* Opening */

/* Another writer may have replaced the file between the open and the lock. */
static bool lock_file(struct pxemu_image *image, struct error *error) {
    image->lock = open(image->path, O_RDONLY | O_CLOEXEC);
    bool is_ours = image->lock >= 0 &&
                   (flock(image->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
                   host_file_is_at(image->lock, AT_FDCWD, image->path);
    return is_ours ||
           error_set(error, "%s: another process is changing the image; try again", image->path);
}

static bool open_floppy(struct pxemu_image *image, bool writable, struct error *error) {
    image->files.disk = floppy_open(image->path, !writable, error);
    const char *protection =
        image->files.disk && writable ? floppy_protection(image->files.disk) : NULL;
    return image->files.disk && (!protection || error_set(error, "%s: cannot be changed, as %s",
                                                          image->path, protection));
}

struct pxemu_image *pxemu_image_open(const char *path, bool writable, struct error *error) {
    return pxemu_image_open_slice(path, 0, writable, error);
}

struct pxemu_image *pxemu_image_open_slice(const char *path, uint32_t slice, bool writable,
                                           struct error *error) {
    enum medium medium = MEDIUM_FLOPPY;
    bool is_known = identify(path, &medium, error);
    if (medium == MEDIUM_FLOPPY && sector_image_resembles(path)) {
        struct pxemu_image *disk = image_at(path, error);
        return disk ? kept_if((!writable || lock_file(disk, error)) &&
                                  image_slice_open(disk, slice, error),
                              disk)
                    : NULL;
    }
    if (!is_known) {
        return NULL;
    }
    if (slice > 0) {
        error_set(error, "%s: only RomWBW's hard disks have slices", path);
        return NULL;
    }
    if (medium != MEDIUM_FLOPPY && medium != MEDIUM_CAPSULE && medium != MEDIUM_TAPE) {
        error_set(error, "%s: this is a %s, not a floppy, capsule or tape image", path,
                  medium == MEDIUM_FOLDER ? "folder" : "program");
        return NULL;
    }
    struct pxemu_image *image = image_at(path, error);
    if (!image) {
        return NULL;
    }
    if (medium == MEDIUM_TAPE) {
        return kept_if(image_tape_open(image, false, writable, error), image);
    }
    image->is_capsule = medium == MEDIUM_CAPSULE;
    return kept_if(image->is_capsule
                       ? (!writable || lock_file(image, error)) &&
                             capsule_load(path, &image->capsule, &(struct notices){0}, error)
                       : open_floppy(image, writable, error),
                   image);
}

/* The capsule's title is the file's name. */
static bool make_capsule(struct pxemu_image *image, bool hex, struct error *error) {
    const char *name = basename(image->path);
    char title[16];
    snprintf(title, sizeof title, "%.*s", (int)strcspn(name, "."), name);
    image->is_capsule = image->is_unpacked = true;
    bool made = capsule_build(title, NULL, 0, &image->capsule, error);
    image->capsule.form.hex = hex;
    return made;
}

static bool make_floppy(struct pxemu_image *image, enum floppy_kind kind, struct error *error) {
    struct buffer blank = {0};
    image->files.disk = floppy_blank(kind, &blank) || error_set(error, "out of memory")
                            ? floppy_open_new(image->path, &blank, error)
                            : NULL;
    buffer_free(&blank);
    return image->files.disk != NULL;
}

struct pxemu_image *pxemu_image_new(const char *path, const char *kind, struct error *error) {
    return pxemu_image_new_slices(path, kind, 1, error);
}

struct pxemu_image *pxemu_image_new_slices(const char *path, const char *kind, uint32_t count,
                                           struct error *error) {
    enum {
        CAPSULE = -1,
        HEX = -2,
        TAPE = -3
    };
    static const struct {
        const char *name;
        int32_t kind;
    } kinds[] = {{"d88", FLOPPY_D88},  {"img", FLOPPY_RAW}, {"raw", FLOPPY_RAW},
                 {"vfd", FLOPPY_VFD},  {"rom", CAPSULE},    {"bin", CAPSULE},
                 {"capsule", CAPSULE}, {"hex", HEX},        {"wav", TAPE},
                 {"tape", TAPE}};
    const char *dot = strrchr(path, '.');
    const char *name = kind ? kind : dot ? dot + 1 : "";
    struct stat status;
    size_t i = 0;
    while (i < COUNT_OF(kinds) && strcasecmp(name, kinds[i].name) != 0) {
        i++;
    }
    uint8_t media = image_slice_kind(name);
    if (!media && count != 1) {
        error_set(error, "%s: only the kinds hd1k and hd512 have slices", path);
        return NULL;
    }
    if (!media && i == COUNT_OF(kinds)) {
        error_set(
            error,
            "%s: \"%s\" is no kind of image; the name's ending or --kind can be d88, img, vfd, rom, hex or wav; or RomWBW's hd1k, hd512, fd144, fd720, fd360, fd120 or fd111",
            path, name);
        return NULL;
    }
    if (lstat(path, &status) == 0) {
        error_set(error, "%s: the file exists; remove it first, or choose another name", path);
        return NULL;
    }
    struct pxemu_image *image = image_at(path, error);
    if (image && media) {
        return kept_if(image_slice_new(image, media, count, error), image);
    }
    if (image && kinds[i].kind == TAPE) {
        return kept_if(image_tape_open(image, true, true, error), image);
    }
    return image ? kept_if(kinds[i].kind < 0
                               ? make_capsule(image, kinds[i].kind == HEX, error)
                               : make_floppy(image, (enum floppy_kind)kinds[i].kind, error),
                           image)
                 : NULL;
}

/* Changing */

/* Takes `data` over. */
static bool add_unpacked(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                         struct buffer *data, struct error *error) {
    struct capsule_file file = {.user = user, .data = data->data, .size = data->size};
    memcpy(file.name, name, NAME_SIZE);
    if (!data->failed && buffer_append(&image->unpacked, &file, sizeof file)) {
        return true;
    }
    buffer_free(data);
    return error_set(error, "out of memory");
}

static bool unpack(struct pxemu_image *image, struct error *error) {
    struct buffer list = {0};
    bool unpacked = image->is_unpacked || pxemu_image_list(image, &list, error);
    for (size_t at = 0; unpacked && at < list.size; at += sizeof(struct pxemu_file)) {
        const struct pxemu_file *file = (const struct pxemu_file *)(list.data + at);
        struct buffer data = {0};
        unpacked = pxemu_image_get(image, file, &data, error);
        unpacked = add_unpacked(image, file->user, file->key, &data, error) && unpacked;
    }
    buffer_free(&list);
    image->is_unpacked = true;
    return unpacked;
}

static bool erase(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                  struct error *error) {
    if (!image->is_capsule) {
        return (image->tape ? image_tape_erase : image_erase)(image, user, name, error);
    }
    if (!unpack(image, error)) {
        return false;
    }
    size_t count = 0;
    struct capsule_file *files = unpacked_files(image, &count);
    for (size_t i = 0; i < count; i++) {
        if (files[i].user == user && entry_name_equal(files[i].name, name)) {
            free((void *)files[i].data);
            memmove(files + i, files + i + 1, (count - i - 1) * sizeof *files);
            image->unpacked.size -= sizeof *files;
            break;
        }
    }
    return true;
}

bool pxemu_image_remove(struct pxemu_image *image, const struct pxemu_file *file,
                        struct error *error) {
    return erase(image, file->user, file->key, error);
}

bool pxemu_image_put(struct pxemu_image *image, uint8_t user, const char *name,
                     const struct buffer *data, struct error *error) {
    uint8_t key[NAME_SIZE];
    struct buffer copy = {0};
    if (!entry_name_parse(name, key) || user >= USERS) {
        return error_set(error, "%s: not a CP/M name, which is up to 8 characters, a dot and 3",
                         name);
    }
    if (!erase(image, user, key, error)) {
        return false;
    }
    if (!image->is_capsule) {
        return (image->tape ? image_tape_put : image_write)(image, user, key, data, error);
    }
    buffer_append(&copy, data->data, data->size);
    return add_unpacked(image, user, key, &copy, error);
}

bool pxemu_image_commit(struct pxemu_image *image, struct error *error) {
    if (image->tape) {
        return image_tape_commit(image, error);
    }
    if (!image->is_capsule || !image->is_unpacked) {
        return disk_flush(image->files.disk, error);
    }
    size_t count = 0;
    const struct capsule_file *files = unpacked_files(image, &count);
    struct buffer bytes = {0};
    bool committed =
        (capsule_rebuild(&image->capsule, files, count, error) ||
         error_prefix(error, image->path)) &&
        (capsule_encode(&image->capsule, &bytes) || error_set(error, "out of memory")) &&
        host_file_replace(image->path, bytes.data, bytes.size, error);
    buffer_free(&bytes);
    return committed;
}

/* Checking */

static void add_line(void *report, const char *text) {
    buffer_print(report, "%s\n", text);
}

bool pxemu_image_check(struct pxemu_image *image, struct buffer *report, uint32_t *faults,
                       struct error *error) {
    const struct notices lines = {add_line, report};
    struct buffer found = {0};
    struct check_totals totals;
    struct error description;
    uint32_t layout_faults = 0;
    if (image->tape) {
        *faults = image_tape_check(image->tape, &lines);
        return true;
    }
    if (image->is_capsule) {
        capsule_describe(&image->capsule, description.text);
    } else if (!image_slice_describe(image, &description, &(struct notices){add_line, &found},
                                     &layout_faults)) {
        floppy_describe(image->files.disk, description.text, sizeof description.text);
    }
    bool checked =
        check_disk(image->files.disk, &(struct notices){add_line, &found}, &totals, error);
    if (checked) {
        notice(&lines, "%s: %s", image->path, description.text);
        notice(&lines, "%u files in %u bytes; %u bytes and %u directory entries are free",
               totals.files, totals.used_bytes, totals.free_bytes, totals.free_entries);
        buffer_append(report, found.data, found.size);
        *faults = totals.faults + layout_faults;
    }
    buffer_free(&found);
    return checked;
}

/* The files of an image, through the same file system that the guest uses. */
#include <stdlib.h>
#include <string.h>

#include "machine/image.h"
#include "media/check.h"
#include "media/entry_name.h"

_Static_assert(sizeof((struct pxemu_file){0}).name == NAME_TEXT_SIZE, "a name fits");

static struct file_call *aim(struct pxemu_image *image, uint8_t user, const uint8_t *name) {
    struct file_call *call = &image->files.call;
    memset(call->fcb, 0, sizeof call->fcb);
    memcpy(call->fcb + ENTRY_NAME, name, NAME_SIZE);
    call->user = user;
    call->literal = true;
    call->last_record_bytes = 0;
    return call;
}

static bool perform(struct pxemu_image *image, enum bdos_function function, struct error *error) {
    const struct file_call *call = &image->files.call;
    char name[NAME_TEXT_SIZE];
    if (direct_call(&image->files, function)) {
        return true;
    }
    entry_name_text(call->fcb + ENTRY_NAME, name);
    switch (call->error) {
    case ERROR_READ_ONLY_FILE:
        return error_set(error, "%s: %s is read-only; STAT %s $R/W in the machine frees it",
                         image->path, name, name);
    case ERROR_READ_ONLY_DISK: return error_set(error, "%s: the disk is read-only", image->path);
    default:
        return error_set(
            error, "%s: a sector of %s is missing from the image; pxemu media check says more",
            image->path, call->fcb[FCB_DRIVE] == '?' ? "the directory" : name);
    }
}

/* Listing */

static int compare_files(const void *left, const void *right) {
    const struct pxemu_file *one = left;
    const struct pxemu_file *other = right;
    return one->user != other->user ? one->user - other->user : strcmp(one->name, other->name);
}

static struct pxemu_file *file_of(struct buffer *files, size_t first, const uint8_t *entry) {
    for (size_t at = first; at < files->size; at += sizeof(struct pxemu_file)) {
        struct pxemu_file *file = (struct pxemu_file *)(files->data + at);
        if (file->user == entry[ENTRY_USER] && entry_name_equal(file->key, entry + ENTRY_NAME)) {
            return file;
        }
    }
    struct pxemu_file *file = (struct pxemu_file *)buffer_extend(files, sizeof *file);
    if (file) {
        *file = (struct pxemu_file){.user = entry[ENTRY_USER],
                                    .read_only = entry[ENTRY_READ_ONLY] & ATTRIBUTE,
                                    .system = entry[ENTRY_SYSTEM] & ATTRIBUTE,
                                    .archived = entry[ENTRY_ARCHIVED] & ATTRIBUTE};
        memcpy(file->key, entry + ENTRY_NAME, NAME_SIZE);
        entry_name_text(file->key, file->name);
    }
    return file;
}

static void add_entry(struct pxemu_file *file, const uint8_t *entry) {
    uint32_t unused = entry_end(entry) > 0 && entry[ENTRY_S1] < RECORD_SIZE
                          ? (RECORD_SIZE - entry[ENTRY_S1]) % (uint32_t)RECORD_SIZE
                          : 0;
    uint32_t size = entry_end(entry) * RECORD_SIZE - unused;
    file->size = size > file->size ? size : file->size;
    file->fault = file->fault ? file->fault : check_entry(entry);
}

static bool list_disk(struct pxemu_image *image, struct buffer *files, struct error *error) {
    struct file_call *call = aim(image, 0, (const uint8_t *)"???????????");
    size_t first = files->size;
    call->fcb[FCB_DRIVE] = '?';
    for (enum bdos_function search = BDOS_SEARCH_FIRST;; search = BDOS_SEARCH_NEXT) {
        if (!perform(image, search, error)) {
            return false;
        }
        if (call->result == NOT_FOUND) {
            return true;
        }
        const uint8_t *entry = call->dma + call->result * ENTRY_SIZE;
        struct pxemu_file *file = entry[ENTRY_USER] < USERS ? file_of(files, first, entry) : NULL;
        if (file) {
            add_entry(file, entry);
        }
    }
}

bool pxemu_image_list(struct pxemu_image *image, struct buffer *files, struct error *error) {
    size_t first = files->size;
    if (image->tape) {
        image_tape_list(image->tape, files);
    } else if (!list_disk(image, files, error)) {
        return false;
    }
    if (files->size > first) {
        qsort(files->data + first, (files->size - first) / sizeof(struct pxemu_file),
              sizeof(struct pxemu_file), compare_files);
    }
    return !files->failed || error_set(error, "out of memory");
}

/* Reading and writing */

/* A hole reads as zeros. */
bool pxemu_image_get(struct pxemu_image *image, const struct pxemu_file *file, struct buffer *data,
                     struct error *error) {
    if (image->tape) {
        return image_tape_get(image->tape, file, data, error);
    }
    struct file_call *call = aim(image, file->user, file->key);
    uint8_t *bytes = buffer_extend(data, file->size);
    if (!bytes) {
        return error_set(error, "out of memory");
    }
    if (!perform(image, BDOS_OPEN, error)) {
        return false;
    }
    for (uint32_t at = 0; at < file->size; at += RECORD_SIZE) {
        files_set_random(call->fcb, at / RECORD_SIZE);
        if (!perform(image, BDOS_READ_RANDOM, error)) {
            return false;
        }
        if (call->result == 0) {
            memcpy(bytes + at, call->dma,
                   file->size - at < RECORD_SIZE ? file->size - at : RECORD_SIZE);
        }
    }
    return true;
}

bool image_erase(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                 struct error *error) {
    aim(image, user, name);
    return perform(image, BDOS_DELETE, error);
}

static bool explain_full(const struct pxemu_image *image, const uint8_t *name, size_t size,
                         struct error *error) {
    char text[NAME_TEXT_SIZE];
    return error_set(error, "%s: %s (%zu bytes) does not fit, as the %s is full", image->path,
                     entry_name_text(name, text), size,
                     image->files.call.result == DISK_FULL ? "disk" : "directory");
}

/* Random writes, since a sequential one that fills an extent takes an entry for the next. */
bool image_write(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                 const struct buffer *data, struct error *error) {
    struct file_call *call = aim(image, user, name);
    if (!perform(image, BDOS_MAKE, error)) {
        return false;
    }
    bool fits = call->result != NOT_FOUND;
    for (size_t at = 0; fits && at < data->size; at += RECORD_SIZE) {
        memset(call->dma, END_OF_TEXT, RECORD_SIZE);
        memcpy(call->dma, data->data + at,
               data->size - at < RECORD_SIZE ? data->size - at : RECORD_SIZE);
        files_set_random(call->fcb, (uint32_t)(at / RECORD_SIZE));
        if (!perform(image, BDOS_WRITE_RANDOM, error)) {
            return false;
        }
        fits = call->result == 0;
    }
    call->last_record_bytes = data->size % RECORD_SIZE;
    return fits ? perform(image, BDOS_CLOSE, error) : explain_full(image, name, data->size, error);
}

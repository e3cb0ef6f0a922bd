/* Inside libpxemu: an image that is open for `pxemu media`. */
#ifndef MACHINE_IMAGE_H
#define MACHINE_IMAGE_H

#include "bdos/direct.h"
#include "machine/pxemu.h"
#include "media/capsule.h"
#include "media/tape_volume.h"

struct pxemu_image {
    char *path;
    struct direct files;

    /* A capsule cannot be written in place, so it is built again from a list of its files. */
    bool is_capsule, is_unpacked;
    struct capsule capsule;
    struct capsule_disk view;
    struct buffer unpacked; /* of struct capsule_file, each with data of its own */
    int lock;

    struct image_tape *tape; /* if it is one */
    struct tape_watcher watcher;
};

/* image_files.c: changes the disk itself, by the BDOS's calls. */
bool image_erase(struct pxemu_image *image, uint8_t user, const uint8_t *name, struct error *error);
bool image_write(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                 const struct buffer *data, struct error *error);

/* image_slice.c: RomWBW's disks. A kind is a media id, or MEDIA_NONE. */
uint8_t image_slice_kind(const char *name);
bool image_slice_open(struct pxemu_image *image, uint32_t number, struct error *error);
bool image_slice_new(struct pxemu_image *image, uint8_t media, uint32_t count, struct error *error);

/* False if the image is of another kind. */
bool image_slice_describe(const struct pxemu_image *image, struct error *description,
                          const struct notices *faults, uint32_t *fault_count);

/* image_tape.c: the files of a tape. */
bool image_tape_open(struct pxemu_image *image, bool is_new, bool writable, struct error *error);
void image_tape_close(struct image_tape *tape);
void image_tape_list(const struct image_tape *tape, struct buffer *files);
bool image_tape_get(const struct image_tape *tape, const struct pxemu_file *wanted,
                    struct buffer *data, struct error *error);
bool image_tape_erase(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                      struct error *error);
bool image_tape_put(struct pxemu_image *image, uint8_t user, const uint8_t *name,
                    const struct buffer *data, struct error *error);
bool image_tape_commit(struct pxemu_image *image, struct error *error);

/* Counts the faults. */
uint32_t image_tape_check(const struct image_tape *tape, const struct notices *lines);

#endif

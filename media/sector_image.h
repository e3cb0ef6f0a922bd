/* A raw image of 512-byte sectors: a RomWBW hard disk, floppy or ROM disk. It can be far larger
 * than a floppy, so it is read and written in place, as a real disk is. A writable one is locked.
 *
 * A saved state notes the file's size and time, and a load sets `changed` if they differ. */
#ifndef MEDIA_SECTOR_IMAGE_H
#define MEDIA_SECTOR_IMAGE_H

#include "media/slices.h"

/* A file that may not be written opens read-only, with a notice. */
struct disk *sector_image_open(const char *path, bool read_only, const struct notices *notices,
                               struct error *error);

/* Whether a file has the size of one of RomWBW's floppies, or starts as its hard disks do. */
bool sector_image_resembles(const char *path);

#endif

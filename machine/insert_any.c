/* Finding a file's slot by its content. */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "machine/machine.h"
#include "media/identify.h"

enum {
    FLOPPY_DRIVES = 4
};

/* The drive that has it already, or else the first free one. */
static bool insert_disk(struct pxemu *machine, const char *path, enum pxemu_slot *slot,
                        struct error *error) {
    enum pxemu_slot free_drive = PXEMU_SLOTS;
    uint32_t first = machine->wbw ? PXEMU_FIRST_DISK : (uint32_t)DRIVE_FLOPPY;
    uint32_t last = machine->wbw ? PXEMU_LAST_DISK : (uint32_t)DRIVE_FLOPPY + FLOPPY_DRIVES - 1;
    for (*slot = last; *slot >= first; --*slot) {
        if (slots_holds(machine, *slot, path)) {
            return true;
        }
        free_drive = machine->slots[*slot].path ? free_drive : *slot;
    }
    *slot = free_drive;
    return *slot == PXEMU_SLOTS ? error_set(error, "%s: %s are all in use", path,
                                            machine->wbw ? "disks 2 to 6" : "drives D: to G:")
                                : pxemu_insert(machine, *slot, path, false, error);
}

/* Socket 2's utilities make way for a second capsule. */
static bool insert_capsule(struct pxemu *machine, const char *path, enum pxemu_slot *slot,
                           struct error *error) {
    const char *first = machine->slots[PXEMU_CAPSULE_1].path;
    const char *second = machine->slots[PXEMU_CAPSULE_2].path;
    bool in_first = slots_holds(machine, PXEMU_CAPSULE_1, path);
    bool in_second = slots_holds(machine, PXEMU_CAPSULE_2, path);
    *slot = !in_second && (in_first || !first) ? PXEMU_CAPSULE_1 : PXEMU_CAPSULE_2;
    if (*slot == PXEMU_CAPSULE_2 && second && *second && !in_second) {
        return error_set(error, "%s: both capsule sockets are in use", path);
    }
    return pxemu_insert(machine, *slot, path, true, error);
}

static bool insert_program(struct pxemu *machine, const char *path, enum pxemu_slot *slot,
                           struct error *error) {
    char *copy = strdup(path);
    bool inserted =
        copy ? insert_disk(machine, dirname(copy), slot, error) : error_set(error, "out of memory");
    free(copy);
    return inserted &&
           pxemu_launch(machine, &(struct pxemu_launch){(char)('A' + *slot), path, true, "", false},
                        error);
}

bool pxemu_insert_any(struct pxemu *machine, const char *path, enum pxemu_slot *slot,
                      struct error *error) {
    enum medium medium = MEDIUM_CAPSULE;
    history_before_media(machine);
    bool awaits_second =
        capsule_continues(&machine->board.capsules[0]) && !machine->slots[PXEMU_CAPSULE_2].chosen;
    if (machine->wbw) {
        return insert_disk(machine, path, slot, error);
    }
    bool is_known = identify(path, &medium, error);
    if ((!is_known || medium == MEDIUM_FLOPPY) && sector_image_resembles(path)) {
        return error_set(error, "%s: this is a RomWBW disk, which needs --model wbw", path);
    }
    if (!is_known && !awaits_second) {
        return false;
    }
    switch (medium) {
    case MEDIUM_CAPSULE: return insert_capsule(machine, path, slot, error);
    case MEDIUM_TAPE:
        *slot = PXEMU_TAPE;
        return slots_holds(machine, *slot, path) ||
               pxemu_insert(machine, *slot, path, false, error);
    case MEDIUM_PROGRAM: return insert_program(machine, path, slot, error);
    case MEDIUM_ROM_PROGRAM:
        *slot = PXEMU_CAPSULE_1;
        return pxemu_launch(machine, &(struct pxemu_launch){'A', path, true, "", false}, error);
    default: return insert_disk(machine, path, slot, error);
    }
}

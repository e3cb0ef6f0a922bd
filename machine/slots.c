/* What is in the drives, the sockets and the cartridge. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "bios/drives.h"
#include "machine/workbench/history.h"
#include "media/entry_name.h"
#include "media/floppy.h"
#include "media/folder.h"
#include "media/identify.h"

enum {
    MOST_UTILITIES = 31
};

_Static_assert((int)PXEMU_CAPSULE_1 == DRIVES, "a drive's slot is its number");

static const char *const slot_names[PXEMU_SLOTS] = {
    "A:", "B:", "C:", "D:",       "E:",       "F:",         "G:",        "H:",
    "I:", "J:", "K:", "capsule1", "capsule2", "cartridge1", "cartridge2"};

const char *pxemu_slot_name(enum pxemu_slot slot) {
    return slot_names[slot];
}

bool pxemu_slot_named(const char *name, enum pxemu_slot *slot) {
    if (strncasecmp(name, "disk", 4) == 0) {
        *slot = (enum pxemu_slot)(name[4] - '0');
        return *slot >= PXEMU_ROM_DISK && *slot <= PXEMU_LAST_DISK && !name[5];
    }
    name = strcasecmp(name, "tape") == 0 ? slot_names[PXEMU_TAPE] : name;
    for (*slot = 0; *slot < PXEMU_SLOTS; ++*slot) {
        bool is_letter =
            *slot < PXEMU_CAPSULE_1 && toupper((uint8_t)name[0]) == 'A' + (int)*slot && !name[1];
        if (is_letter || strcasecmp(name, slot_names[*slot]) == 0) {
            return true;
        }
    }
    return false;
}

struct capsule *slots_chip(struct pxemu *machine, enum pxemu_slot slot) {
    return slot >= PXEMU_CARTRIDGE_1 ? &machine->board.cartridge.roms[slot - PXEMU_CARTRIDGE_1]
           : slot >= PXEMU_CAPSULE_1 ? &machine->board.capsules[slot - PXEMU_CAPSULE_1]
                                     : NULL;
}

bool slots_holds(const struct pxemu *machine, enum pxemu_slot slot, const char *path) {
    char *absolute = realpath(path, NULL);
    const char *held = machine->slots[slot].path;
    bool is_same = held && absolute && strcmp(held, absolute) == 0;
    free(absolute);
    return is_same;
}

static uint32_t drive_of(const struct pxemu *machine, enum pxemu_slot slot) {
    return slot >= PXEMU_CAPSULE_1 ? drives_of_rom(&machine->bios, slot - PXEMU_CAPSULE_1) : slot;
}

/* The drives of ROMs stand for the chips that they show. */
static enum pxemu_slot chip_slot_behind(const struct pxemu *machine, enum pxemu_slot drive) {
    for (enum pxemu_slot slot = PXEMU_CAPSULE_1; !machine->wbw && slot < PXEMU_SLOTS; slot++) {
        if (drive_of(machine, slot) == drive) {
            return slot;
        }
    }
    return drive;
}

void slots_settle(struct pxemu *machine, bool tell_guest) {
    board_map(&machine->board);
    if (machine->wbw) {
        wbw_model_settle(machine);
    } else if (tell_guest && !machine->foreign_rom) {
        drives_check(&machine->bios);
    } else {
        drives_attach(&machine->bios);
    }
}

/* Takes `path` over. */
static void label(struct pxemu *machine, enum pxemu_slot slot, char *path, bool read_only) {
    free(machine->slots[slot].path);
    machine->slots[slot] = (struct slot){NULL, read_only, !machine->has_run};
    machine->slots[slot].path = path;
    machine->bios.swapped[drive_of(machine, slot)] = true;
}

static void empty(struct pxemu *machine, enum pxemu_slot slot) {
    if (slot < PXEMU_CAPSULE_1) {
        disk_close(machine->bios.mounted[slot]);
        machine->bios.mounted[slot] = NULL;
    } else {
        memset(slots_chip(machine, slot), 0, sizeof(struct capsule));
    }
    label(machine, slot, NULL, false);
}

void slots_close(struct pxemu *machine) {
    tape_close(machine->board.deck.tape);
    for (enum pxemu_slot slot = 0; slot < PXEMU_CAPSULE_1; slot++) {
        disk_close(machine->bios.mounted[slot]);
    }
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        free(machine->slots[slot].path);
    }
}

bool slots_insert_utilities(struct pxemu *machine, struct error *error) {
    struct capsule_file files[MOST_UTILITIES] = {0};
    size_t count = 0;
    for (const struct firmware_file *file = machine->model->firmware->utilities; file->name;
         file++, count++) {
        files[count] = (struct capsule_file){.data = file->data, .size = file->size};
        entry_name_parse(file->name, files[count].name);
    }
    if (!capsule_build("UTILITIES", files, count, slots_chip(machine, PXEMU_CAPSULE_2), error)) {
        return error_prefix(error, "the utility capsule");
    }
    machine->slots[PXEMU_CAPSULE_2].path = strdup("");
    slots_settle(machine, false);
    return true;
}

/* Inserting */

static bool load_chip(struct pxemu *machine, enum pxemu_slot slot, const char *path,
                      struct error *error) {
    struct capsule *chip = slots_chip(machine, slot);
    bool is_second = slot == PXEMU_CAPSULE_2 || slot == PXEMU_CARTRIDGE_2;
    if (slot >= PXEMU_CARTRIDGE_1 && machine->board.cartridge.ram_size > 0) {
        return error_set(error, "%s: the cartridge slot already holds a RAM cartridge", path);
    }
    if (slot >= PXEMU_CARTRIDGE_1 && machine->model->has_cartridge_slot &&
        machine->board.deck.tape) {
        return error_set(error, "%s: the cartridge slot already holds the tape deck", path);
    }
    if (slot == PXEMU_CARTRIDGE_2 && !machine->model->has_cartridge_slot) {
        return error_set(error, "%s: the %s's extension unit has one socket, which is I:", path,
                         machine->model->name);
    }
    return is_second && capsule_continues(chip - 1)
               ? capsule_load_second(path, chip - 1, chip, error)
               : capsule_load(path, chip, &machine->hbios.notices, error);
}

static struct disk *open_disk(struct pxemu *machine, const char *path, bool read_only,
                              struct error *error) {
    enum medium medium = MEDIUM_FLOPPY;
    if (machine->wbw) {
        return sector_image_open(path, read_only, &machine->hbios.notices, error);
    }
    if (!identify(path, &medium, error)) {
        return NULL;
    }
    if (medium == MEDIUM_FOLDER) {
        return folder_open(path, read_only, &machine->hbios.notices, error);
    }
    if (medium == MEDIUM_FLOPPY) {
        struct disk *floppy = floppy_open(path, read_only, error);
        if (floppy && !read_only && floppy_protection(floppy)) {
            notice(&machine->hbios.notices, "%s is write-protected, as %s", path,
                   floppy_protection(floppy));
        }
        return floppy;
    }
    error_set(error, "%s: a drive takes a folder or a floppy image, and this is a %s", path,
              medium == MEDIUM_CAPSULE ? "capsule: put it in a socket"
              : medium == MEDIUM_TAPE  ? "tape: put it in the deck, with --tape"
                                       : "program: use its folder");
    return NULL;
}

/* An image that goes back into its own drive must let go of its lock first. */
static bool mount(struct pxemu *machine, enum pxemu_slot slot, const char *path,
                  const char *absolute, bool read_only, struct error *error) {
    const char *old = machine->slots[slot].path;
    if (!disk_flush(machine->bios.mounted[slot], error)) {
        return false;
    }
    bool is_same = old && absolute && strcmp(old, absolute) == 0;
    bool was_read_only = machine->slots[slot].read_only;
    if (is_same) {
        empty(machine, slot);
    }
    struct disk *disk = open_disk(machine, path, read_only, error);
    if (!disk && is_same) {
        struct error ignored;
        machine->bios.mounted[slot] = open_disk(machine, path, was_read_only, &ignored);
        label(machine, slot, machine->bios.mounted[slot] ? strdup(absolute) : NULL, was_read_only);
    }
    if (disk) {
        disk_close(machine->bios.mounted[slot]);
        machine->bios.mounted[slot] = disk;
    }
    return disk != NULL;
}

static bool is_capsule(const char *path) {
    enum medium medium = MEDIUM_FOLDER;
    struct error ignored;
    return identify(path, &medium, &ignored) &&
           (medium == MEDIUM_CAPSULE || medium == MEDIUM_ROM_PROGRAM);
}

bool pxemu_insert(struct pxemu *machine, enum pxemu_slot slot, const char *path, bool read_only,
                  struct error *error) {
    if (machine->wbw && !wbw_check_image(machine->wbw, (uint8_t)slot, path, error)) {
        return false;
    }
    history_before_media(machine);
    read_only |= machine->wbw && slot == PXEMU_ROM_DISK;
    if (slot == PXEMU_TAPE) {
        return tape_slot_insert(machine, path, read_only, error);
    }
    char *absolute = realpath(path, NULL);
    if (chip_slot_behind(machine, slot) != slot && is_capsule(path)) {
        slot = chip_slot_behind(machine, slot);
    }
    bool inserted = slot < PXEMU_CAPSULE_1 ? mount(machine, slot, path, absolute, read_only, error)
                                           : load_chip(machine, slot, path, error);
    if (inserted) {
        label(machine, slot, absolute ? absolute : strdup(path), read_only);
    } else {
        free(absolute);
    }
    slots_settle(machine, machine->has_run);
    return inserted;
}

bool pxemu_eject(struct pxemu *machine, enum pxemu_slot slot, struct error *error) {
    history_before_media(machine);
    if (slot == PXEMU_TAPE) {
        return tape_slot_eject(machine, error);
    }
    slot = machine->slots[slot].path ? slot : chip_slot_behind(machine, slot);
    if (slot < PXEMU_CAPSULE_1 && !disk_flush(machine->bios.mounted[slot], error)) {
        return false;
    }
    if (machine->slots[slot].path || !machine->has_run) {
        empty(machine, slot);
        slots_settle(machine, machine->has_run);
    }
    return true;
}

struct pxemu_medium pxemu_medium(const struct pxemu *machine, enum pxemu_slot slot) {
    const struct disk *disk = slot < PXEMU_CAPSULE_1 ? machine->bios.mounted[slot] : NULL;
    return (struct pxemu_medium){
        .path = machine->slots[slot].path,
        .is_folder = disk && disk->is_folder,
        .read_only = slot >= PXEMU_CAPSULE_1 || (disk && disk->read_only) ||
                     (slot == PXEMU_TAPE && deck_is_protected(&machine->board.deck)),
        .transfers = machine->bios.transfers[drive_of(machine, slot)]};
}

bool pxemu_flush(struct pxemu *machine, struct error *error) {
    struct disk *const *disks = history_real_disks(machine);
    bool flushed = true;
    if (!pxemu_history(machine).is_past) {
        history_before_input(machine);
        flushed = tape_slot_flush(machine, error);
    }
    for (size_t drive = 0; drive < DRIVES; drive++) {
        struct error cause;
        if (disk_flush(disks[drive], &cause)) {
            continue;
        }
        if (flushed) {
            *error = cause;
        } else {
            notice(&machine->hbios.notices, "%s", cause.text);
        }
        flushed = false;
    }
    return flushed;
}

/* Saved state */

static void archive_disk(struct disk *disk, struct archive *archive) {
    struct buffer part = {0};
    struct archive inner = {.out = &part};
    if (archive_loading(archive)) {
        archive_buffer(archive, &part);
        inner = (struct archive){.in = part.data, .left = part.size};
    }
    if (disk && disk->ops->archive) {
        disk->ops->archive(disk, &inner);
        disk->changed |= inner.failed;
    }
    if (!archive_loading(archive)) {
        archive->failed |= inner.failed;
        archive_buffer(archive, &part);
    }
    buffer_free(&part);
}

static void restore_drive(struct pxemu *machine, enum pxemu_slot slot, const char *path,
                          bool read_only, bool is_folder, struct archive *archive) {
    struct slot *now = &machine->slots[slot];
    struct disk **disk = &machine->bios.mounted[slot];
    struct error error;
    bool swapped = machine->bios.swapped[slot];
    if (!now->chosen && path && !*disk) {
        *disk = open_disk(machine, path, read_only, &error);
        label(machine, slot, *disk ? strdup(path) : NULL, read_only);
        now->chosen = false;
        if (!*disk) {
            notice(&machine->hbios.notices, "%s is left empty: %s",
                   machine->wbw ? "a disk unit" : slot_names[slot], error.text);
        }
    }
    bool alike = (*disk != NULL) == (path != NULL) && (!*disk || (*disk)->is_folder == is_folder);
    archive_disk(alike ? *disk : NULL, archive);
    machine->bios.swapped[slot] = swapped || !alike;
}

/* The utilities are always this build's. */
static void restore_chip(struct pxemu *machine, enum pxemu_slot slot, const char *path,
                         struct archive *archive) {
    struct slot *now = &machine->slots[slot];
    struct capsule *chip = slots_chip(machine, slot);
    struct capsule saved = {0};
    bool swapped = machine->bios.swapped[drive_of(machine, slot)];
    bool same_utilities = path && now->path && !*path && !*now->path;
    capsule_archive(&saved, archive);
    if (!now->chosen && !same_utilities) {
        *chip = saved;
        label(machine, slot, path ? strdup(path) : NULL, true);
        now->chosen = false;
    }
    machine->bios.swapped[drive_of(machine, slot)] =
        swapped || chip->size != saved.size || memcmp(chip->bytes, saved.bytes, saved.size) != 0;
}

struct saved_slot {
    bool filled, read_only, is_folder;
    struct buffer path;
};

static const char *archive_label(struct saved_slot *saved, struct archive *archive) {
    archive_bool(archive, &saved->filled);
    archive_bool(archive, &saved->read_only);
    archive_bool(archive, &saved->is_folder);
    archive_buffer(archive, &saved->path);
    return !saved->filled ? NULL : saved->path.size > 0 ? (const char *)saved->path.data : "";
}

void slots_make_way(struct pxemu *machine, enum pxemu_slot slot, struct archive archive) {
    const struct slot *now = &machine->slots[slot];
    struct saved_slot saved = {0};
    const char *path = archive_label(&saved, &archive);
    bool stays = now->chosen || !now->path ||
                 (path && strcmp(path, now->path) == 0 && saved.read_only == now->read_only);
    if (slot < PXEMU_CAPSULE_1 && slot != PXEMU_TAPE && !stays) {
        empty(machine, slot);
        machine->slots[slot].chosen = false;
    }
    buffer_free(&saved.path);
}

void slots_archive(struct pxemu *machine, enum pxemu_slot slot, struct archive *archive) {
    const struct slot *now = &machine->slots[slot];
    struct saved_slot saved = {
        now->path != NULL, now->read_only, pxemu_medium(machine, slot).is_folder, {0}};
    if (now->path) {
        buffer_append(&saved.path, now->path, strlen(now->path));
    }
    const char *path = archive_label(&saved, archive);
    if (slot == PXEMU_TAPE && archive_loading(archive)) {
        tape_slot_restore(machine, path, saved.read_only, archive);
    } else if (slot == PXEMU_TAPE) {
        tape_slot_save(machine, archive);
    } else if (archive_loading(archive) && slot < PXEMU_CAPSULE_1) {
        restore_drive(machine, slot, path, saved.read_only, saved.is_folder, archive);
    } else if (archive_loading(archive)) {
        restore_chip(machine, slot, path, archive);
    } else if (slot < PXEMU_CAPSULE_1) {
        archive_disk(machine->bios.mounted[slot], archive);
    } else {
        capsule_archive(slots_chip(machine, slot), archive);
    }
    buffer_free(&saved.path);
}

/* What is in the tape deck. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "machine/machine.h"

static const enum pxemu_slot slot = PXEMU_TAPE;

_Static_assert((int)PXEMU_TAPE == DRIVE_TAPE && (int)PXEMU_MOST_TAPE_MINUTES == TAPE_MOST_MINUTES,
               "the API has the tape's own numbers");

/* A PX-4's deck is a cartridge, which is fitted with its first tape. */
void tape_slot_init(struct pxemu *machine, uint32_t minutes) {
    struct deck *deck = &machine->board.deck;
    deck->notices = &machine->hbios.notices;
    deck->fitted = !machine->model->has_cartridge_slot;
    deck->minutes = minutes < TAPE_MOST_MINUTES ? minutes : TAPE_MOST_MINUTES;
}

static void load(struct pxemu *machine, struct tape *tape, bool read_only) {
    deck_load(&machine->board.deck, tape);
    free(machine->slots[slot].path);
    machine->slots[slot] =
        (struct slot){tape ? strdup(tape_path(tape)) : NULL, read_only, !machine->has_run};
}

static void forget(struct pxemu *machine) {
    if (machine_runs_bios(machine)) {
        mtos_forget(&machine->bdos);
    }
}

void tape_slot_start_afresh(struct pxemu *machine) {
    struct deck *deck = &machine->board.deck;
    struct tape *tape = deck->tape;
    deck->tape = NULL;
    deck_load(deck, tape);
    forget(machine);
}

bool tape_slot_flush(struct pxemu *machine, struct error *error) {
    struct deck *deck = &machine->board.deck;
    deck_settle(deck);
    return !deck->tape || (mtos_flush(&machine->bdos, error) && tape_sync(deck->tape, error));
}

bool tape_slot_eject(struct pxemu *machine, struct error *error) {
    if (!tape_slot_flush(machine, error)) {
        return false;
    }
    load(machine, NULL, false);
    forget(machine);
    return true;
}

static bool has_cartridge(const struct pxemu *machine) {
    const struct cartridge *cartridge = &machine->board.cartridge;
    return machine->model->has_cartridge_slot &&
           (machine->board.jacks[PXEMU_CARTRIDGE_SERIAL].is_plugged || cartridge->ram_size ||
            cartridge->roms[0].size || cartridge->roms[1].size);
}

/* By its absolute path, which is what a state keeps. */
static struct tape *open_tape(const char *path, bool read_only, struct error *error) {
    struct stat status;
    if (!read_only && lstat(path, &status) != 0 && errno == ENOENT) {
        struct tape *blank = tape_create(path, error);
        if (!blank) {
            return NULL;
        }
        tape_close(blank);
    }
    char *absolute = realpath(path, NULL);
    struct tape *tape = tape_open(absolute ? absolute : path, read_only, error);
    free(absolute);
    return tape;
}

/* A tape that goes back into the deck must let go of its lock first. */
bool tape_slot_insert(struct pxemu *machine, const char *path, bool read_only,
                      struct error *error) {
    bool is_same = slots_holds(machine, slot, path);
    if (has_cartridge(machine)) {
        return error_set(
            error, "%s: the tape deck needs the cartridge slot, which holds another cartridge",
            path);
    }
    struct tape *tape = (is_same ? tape_slot_eject : tape_slot_flush)(machine, error)
                            ? open_tape(path, read_only, error)
                            : NULL;
    if (!tape) {
        return false;
    }
    if (!read_only && tape_protection(tape)) {
        notice(&machine->hbios.notices, "%s is write-protected, as %s", path,
               tape_protection(tape));
    }
    load(machine, tape, read_only);
    forget(machine);
    return true;
}

struct pxemu_deck pxemu_deck(const struct pxemu *machine) {
    const struct deck *deck = &machine->board.deck;
    enum deck_motion motion = deck_motion(deck);
    return (struct pxemu_deck){.is_cartridge = machine->model->has_cartridge_slot,
                               .has_tape = deck->tape != NULL,
                               .moves = motion != DECK_STOPPED,
                               .records = motion == DECK_RECORDS,
                               .in_use =
                                   motion != DECK_STOPPED || machine->bdos.mtos.request.active,
                               .counter = deck_counter(deck),
                               .position = deck_position(deck),
                               .length = deck_length(deck)};
}

/* Saved state */

/* What tells that the file is no longer the tape that MTOS had mounted. */
struct marks {
    uint32_t directory, recorded;
};

static struct marks marks_of(struct pxemu *machine) {
    const struct tape *tape = machine->board.deck.tape;
    return (struct marks){mtos_fingerprint(&machine->bdos), tape ? tape_recorded(tape) : 0};
}

static void archive_parts(struct pxemu *machine, struct marks *marks, struct archive *archive) {
    archive_u32(archive, &marks->directory);
    archive_u32(archive, &marks->recorded);
    deck_archive(&machine->board.deck, archive);
    mtos_archive(&machine->bdos.mtos, archive);
}

void tape_slot_save(struct pxemu *machine, struct archive *archive) {
    struct error error;
    if (!tape_slot_flush(machine, &error)) {
        notice(&machine->hbios.notices, "%s", error.text);
    }
    struct marks marks = marks_of(machine);
    archive_parts(machine, &marks, archive);
}

static void reopen(struct pxemu *machine, const char *path, bool read_only) {
    const struct slot *now = &machine->slots[slot];
    struct error error;
    if (now->chosen ||
        (path && now->path && strcmp(path, now->path) == 0 && read_only == now->read_only)) {
        return;
    }
    load(machine, NULL, false);
    load(machine, path ? tape_open(path, read_only, &error) : NULL, read_only);
    machine->slots[slot].chosen = false;
    if (path && !now->path) {
        notice(&machine->hbios.notices, "the tape deck is left empty: %s", error.text);
    }
}

void tape_slot_restore(struct pxemu *machine, const char *path, bool read_only,
                       struct archive *archive) {
    struct deck *deck = &machine->board.deck;
    uint32_t minutes = deck->minutes;
    struct marks saved = {0};
    deck->erases = false; /* the clock is the state's by now */
    reopen(machine, path, read_only);
    archive_parts(machine, &saved, archive);
    deck->fitted |= deck->tape || !machine->model->has_cartridge_slot;
    deck->minutes = minutes ? minutes : deck->minutes;
    if (archive->failed) {
        machine->bdos.mtos = (struct mtos){0};
    }
    struct marks now = marks_of(machine);
    bool is_same = path && deck->tape
                       ? now.directory == saved.directory && now.recorded >= saved.recorded
                       : !path && !deck->tape;
    /* An erase must not go on in a file that it was not started in. */
    deck->erases &= is_same && path && strcmp(path, tape_path(deck->tape)) == 0;
    if (!is_same || archive->failed) {
        tape_slot_start_afresh(machine);
    }
}

/* What a checkpoint holds beyond a state file's parts, and the media's stand-ins in the past. */
#include <stdlib.h>
#include <string.h>

#include "bios/drives.h"
#include "machine/workbench/history.h"

struct disk *const *history_real_disks(const struct pxemu *machine) {
    return pxemu_history(machine).is_past ? machine->history->real.disks : machine->bios.mounted;
}

/* Outside a run, what is asked of a medium is the host's business. */
void stand_ins_set_witness(struct pxemu *machine) {
    struct archive *witness = machine->is_running ? &machine->history->witness : NULL;
    for (size_t drive = 0; drive < DRIVES; drive++) {
        if (machine->bios.mounted[drive]) {
            machine->bios.mounted[drive]->witness = witness;
        }
    }
    if (machine->board.deck.tape) {
        machine->board.deck.tape->witness = witness;
    }
}

void stand_ins_take_over(struct pxemu *machine) {
    struct history *history = machine->history;
    for (size_t drive = 0; drive < DRIVES; drive++) {
        history->real.disks[drive] = machine->bios.mounted[drive];
        history->real.slots[drive] = machine->slots[drive];
        machine->bios.mounted[drive] = NULL;
        machine->slots[drive].path = NULL;
    }
    history->real.tape = machine->board.deck.tape;
    machine->board.deck.tape = NULL;
}

/* False if the guest has known another edition. */
static bool give_disk_back(struct pxemu *machine, enum pxemu_slot drive) {
    const struct disk *known = machine->bios.mounted[drive];
    struct disk *real = machine->bios.mounted[drive] = machine->history->real.disks[drive];
    bool is_same = known && real ? known->edition == real->edition : known == real;
    free(machine->slots[drive].path);
    machine->slots[drive] = machine->history->real.slots[drive];
    machine->bios.swapped[drive] |= !is_same;
    if (real && !is_same) {
        *(machine->wbw ? &real->changed : &real->barred) = true;
    } else if (real) {
        real->changed = known->changed;
        real->barred = known->barred;
    }
    if (!is_same && (known || !machine->history->is_recording)) {
        notice(&machine->hbios.notices, "%s%s %s", machine->wbw ? "the disk unit " : "",
               machine->wbw ? (char[]){(char)('0' + drive), '\0'} : pxemu_slot_name(drive),
               real ? "is not as it was at this moment, and counts as a changed disk"
                    : "is empty from here on");
    }
    return is_same;
}

void stand_ins_give_back(struct pxemu *machine) {
    struct deck *deck = &machine->board.deck;
    const struct tape *known = deck->tape;
    bool are_same = true;
    machine->has_printer = machine->listeners.printer != NULL;
    listeners_connect(machine, HEARS_ALL);
    for (enum pxemu_slot drive = 0; drive < PXEMU_CAPSULE_1; drive++) {
        are_same &= give_disk_back(machine, drive);
    }
    deck->tape = machine->history->real.tape;
    if (known && deck->tape ? known->edition != deck->tape->edition : known != deck->tape) {
        deck->erases = false;
        tape_slot_start_afresh(machine);
        notice(&machine->hbios.notices,
               "the tape is not as it was at this moment, and is unmounted");
    }
    slots_settle(machine, !are_same);
    for (enum jack_id id = 0; id < JACKS; id++) {
        machine->board.jacks[id].line_changed(&machine->board, id);
    }
}

/* Checkpoints */

static void number_editions(struct history *history, uint64_t *edition) {
    if (*edition >> 32 == 0) {
        *edition = (uint64_t)++history->media_count << 32;
    }
}

static void archive_label(struct slot *slot, struct archive *archive) {
    struct buffer path = {0};
    bool is_filled = slot->path != NULL;
    buffer_append(&path, slot->path, is_filled ? strlen(slot->path) : 0);
    archive_bool(archive, &is_filled);
    archive_bool(archive, &slot->read_only);
    archive_buffer(archive, &path);
    if (archive_loading(archive)) {
        free(slot->path);
        slot->path = is_filled && path.data ? strdup((const char *)path.data) : NULL;
    }
    buffer_free(&path);
}

static void archive_tape(struct pxemu *machine, struct archive *archive) {
    struct tape **tape = &machine->board.deck.tape;
    bool is_in = *tape != NULL;
    archive_bool(archive, &is_in);
    if (archive_loading(archive)) {
        *tape = is_in ? &machine->history->tape : NULL;
    } else if (*tape) {
        number_editions(machine->history, &(*tape)->edition);
    }
    if (is_in) {
        tape_archive(*tape, archive);
    }
}

static void archive_disk(struct history *history, struct disk **disk, size_t drive,
                         struct archive *archive) {
    bool is_in = *disk != NULL;
    archive_bool(archive, &is_in);
    if (archive_loading(archive)) {
        history->disks[drive].ops = &disk_stand_in;
        *disk = is_in ? &history->disks[drive] : NULL;
    } else if (*disk) {
        number_editions(history, &(*disk)->edition);
    }
    if (*disk) {
        disk_describe(*disk, archive);
    }
}

static void archive_media(struct pxemu *machine, struct archive *archive) {
    archive_tape(machine, archive);
    for (size_t drive = 0; drive < DRIVES; drive++) {
        archive_disk(machine->history, &machine->bios.mounted[drive], drive, archive);
    }
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        archive_label(&machine->slots[slot], archive);
    }
}

static void archive_deck(struct pxemu *machine, struct archive *archive) {
    deck_archive(&machine->board.deck, archive);
    mtos_archive(&machine->bdos.mtos, archive);
}

static void archive_chips(struct pxemu *machine, struct archive *archive) {
    for (enum pxemu_slot slot = PXEMU_CAPSULE_1; slot < PXEMU_SLOTS; slot++) {
        capsule_archive(slots_chip(machine, slot), archive);
    }
    if (machine->wbw) {
        wbw_archive_units(machine->wbw, archive);
    }
}

static void archive_launch(struct shell *shell, struct archive *archive) {
    uint32_t stage = shell->stage;
    archive_below(archive, &stage, LAUNCH_OVER + 1);
    archive_bool(archive, &shell->batch);
    archive_bool(archive, &shell->has_program);
    archive_u8(archive, &shell->drive);
    archive_bytes(archive, shell->line, sizeof shell->line - 1);
    archive_buffer(archive, &shell->program);
    archive->failed |= shell->drive >= LOGICAL_DRIVES || shell->program.size > MEMORY_SIZE;
    shell->stage = stage;
}

/* What the host has set up, which a loaded state would leave as it is. */
static void archive_host(struct pxemu *machine, struct archive *archive) {
    uint32_t wait = machine->bios.wait;
    for (struct jack *jack = machine->board.jacks; jack < machine->board.jacks + JACKS; jack++) {
        archive_bool(archive, &jack->is_plugged);
        archive_bool(archive, &jack->is_loop);
        archive_bool(archive, &jack->is_live);
        archive_bool(archive, &jack->is_stalled);
        archive_u8(archive, &jack->signals);
    }
    if (machine->wbw) {
        archive_bool(archive, &machine->wbw->loader.has_choice);
        archive_u8(archive, &machine->wbw->loader.unit);
        archive_u8(archive, &machine->wbw->loader.slice);
    }
    archive_bool(archive, &machine->has_printer);
    archive_bool(archive, &machine->hbios.transcript.muted);
    archive_below(archive, &wait, WAIT_FOR_CABLE + 1);
    archive_launch(&machine->bdos.shell, archive);
    machine->bios.wait = wait;
}

/* They load before a state file's parts, in this order. Recordings hold them, so each only grows.
 */
static const struct {
    char tag[TAG_SIZE + 1];
    void (*archive)(struct pxemu *machine, struct archive *archive);
} sections[] = {
    {"HOST", archive_host},
    {"MEDI", archive_media},
    {"DECK", archive_deck},
    {"CHIP", archive_chips},
};

void stand_ins_capture(struct pxemu *machine, struct buffer *state) {
    speaker_flush(&machine->board.speaker);
    sections_begin_file(state, &state_file, machine->model->name, 0);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        size_t start = sections_begin(state, sections[i].tag);
        sections[i].archive(machine, &(struct archive){.out = state});
        sections_end(state, start);
    }
    state_save_parts(machine, state);
    sections_end_file(state);
}

bool stand_ins_apply(struct pxemu *machine, const struct buffer *state) {
    enum hearing hearing = machine->hearing;
    struct error ignored;
    bool is_sound = true;
    listeners_connect(machine, HEARS_NOTHING);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        struct archive archive = sections_find(state, sections[i].tag);
        sections[i].archive(machine, &archive);
        is_sound &= !archive.failed;
    }
    is_sound &= state_load_parts(machine, state, &ignored);
    board_map(&machine->board);
    if (!machine->wbw) {
        drives_attach(&machine->bios);
    }
    stand_ins_set_witness(machine);
    listeners_connect(machine, hearing);
    return is_sound;
}

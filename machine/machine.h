/* Inside libpxemu: the parts of a machine. */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include "bdos/bdos.h"
#include "bios/model.h"
#include "machine/firmware.h"
#include "machine/guest_call.h"
#include "machine/sections.h"
#include "machine/typist.h"
#include "wbw/wbw.h"

enum {
    DIP_COUNTRY = 0x0F,
    DIP_ITEM_KEYBOARD = 0x80,
};

struct slot {
    char *path; /* as in struct pxemu_medium */
    bool read_only;
    bool chosen; /* by the user before the machine ran, which a loaded state does not undo */
};

/* models.c */
struct model {
    const char *name;
    const struct board_model *board;
    const struct bios_model *bios;
    const struct firmware *firmware;
    uint8_t dip_switches; /* besides the country and the keyboard */
    bool has_cartridge_slot, has_item_keyboard;
};

extern const struct model models[PXEMU_MODELS];

bool model_check_settings(const struct pxemu_settings *settings, struct error *error);

enum hearing {
    HEARS_ALL,
    HEARS_CONSOLE, /* and traces */
    HEARS_NOTHING,
};

struct pxemu {
    const struct model *model;
    struct board board;
    struct hbios hbios;
    struct services services;
    struct bios bios;
    struct bdos bdos;
    struct wbw *wbw; /* NULL unless it is one, and then the BIOS only holds the disks */
    struct typist typist;
    struct slot slots[PXEMU_SLOTS];

    struct memory_map viewed; /* see machine_bank */
    struct guest_call call;
    struct watch *watch;     /* NULL until something is watched or named */
    struct history *history; /* NULL unless it is kept */

    struct pxemu_listeners listeners;
    enum hearing hearing;
    bool has_printer, foreign_rom;
    bool has_run, is_running;
    enum pxemu_stop stop;
    struct error stop_reason;
};

/* Whether the work area means anything. */
static inline bool machine_runs_bios(const struct pxemu *machine) {
    return !machine->foreign_rom && !machine->wbw;
}

static inline enum pxemu_model machine_model(const struct pxemu *machine) {
    return (enum pxemu_model)(machine->model - models);
}

/* What a bank of pxemu_peek shows. The map lasts until the next such call. */
const struct memory_map *machine_bank(struct pxemu *machine, uint8_t bank);

/* run.c. Runs the CPU up to a trap, an event or `until`, or for one step; and serves it. */
void machine_turn(struct pxemu *machine, uint64_t until, bool singly);

/* Ends the run, unless an earlier cause has; the second only after a launch with `batch`. */
void machine_stop(struct pxemu *machine, enum pxemu_stop stop);
void machine_stop_batch(struct pxemu *machine, enum pxemu_stop stop, const char *reason);

/* After the CPU has met the trap opcode: false if it is a no-op there. */
bool machine_take_trap_number(struct pxemu *machine, uint8_t *number);

/* listeners.c */
void listeners_connect(struct pxemu *machine, enum hearing hearing);

/* workbench/history.c. Every public call that changes the machine starts with one of these; the
 * second is for those that touch its media. */
void history_before_input(struct pxemu *machine);
void history_before_media(struct pxemu *machine);

/* state.c: the sections that hold all but the media. */
extern const struct file_kind state_file;
void state_save_parts(struct pxemu *machine, struct buffer *state);
bool state_load_parts(struct pxemu *machine, const struct buffer *state, struct error *error);

/* ports.c */
bool ports_await_a_peer(const struct pxemu *machine);

/* rehearsal.c. Leaves the machine exactly as it was. */
bool rehearsal_key_is_awaited(struct pxemu *machine, uint8_t code);

/* slots.c */
bool slots_insert_utilities(struct pxemu *machine, struct error *error);
void slots_close(struct pxemu *machine);

/* By whichever path to it. */
bool slots_holds(const struct pxemu *machine, enum pxemu_slot slot, const char *path);

/* NULL for a drive. */
struct capsule *slots_chip(struct pxemu *machine, enum pxemu_slot slot);

/* Before a load: empties a drive whose disk the archive does not name, and so frees its lock. */
void slots_make_way(struct pxemu *machine, enum pxemu_slot slot, struct archive archive);

/* Saves a slot, or makes it what the archive holds. What cannot be had again is left empty, with a
 * notice, and counts as a changed disk. */
void slots_archive(struct pxemu *machine, enum pxemu_slot slot, struct archive *archive);

/* After a slot has changed. `tell_guest` brings the work area up to date too. */
void slots_settle(struct pxemu *machine, bool tell_guest);

/* tape_slot.c: the same for the tape, whose slot also holds the state of the deck and of MTOS. */
void tape_slot_init(struct pxemu *machine, uint32_t minutes);
bool tape_slot_insert(struct pxemu *machine, const char *path, bool read_only, struct error *error);
bool tape_slot_eject(struct pxemu *machine, struct error *error);
bool tape_slot_flush(struct pxemu *machine, struct error *error);
/* Once the deck has another tape than MTOS remembers. */
void tape_slot_start_afresh(struct pxemu *machine);
void tape_slot_save(struct pxemu *machine, struct archive *archive);
void tape_slot_restore(struct pxemu *machine, const char *path, bool read_only,
                       struct archive *archive);

/* wbw_model.c: what a wbw does in place of the functions of like names. */
bool wbw_model_new(struct pxemu *machine, const struct pxemu_config *config, struct error *error);
void wbw_model_trap(struct pxemu *machine);
void wbw_model_settle(struct pxemu *machine);
void wbw_model_text(const struct pxemu *machine, struct pxemu_text *text);
void wbw_model_lcd(const struct pxemu *machine, struct pxemu_lcd *lcd);
uint32_t wbw_model_character(const struct pxemu *machine, uint32_t x, uint32_t y);

/* keys.c. The code that a character has in the machine's national set. */
bool keys_code_of(const struct pxemu *machine, uint32_t character, uint8_t *code);

#endif

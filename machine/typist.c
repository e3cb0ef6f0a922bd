#include "machine/typist.h"

#include "base/text.h"
#include "bios/keyboard.h"
#include "machine/machine.h"

enum {
    TICK_MS = 20,
    PATIENCE_MS = 10000,
    FIRST_LOOK = 2,
    LOOK_POLLS = 12, /* the longest loop that a look can find */
    MOST_BETWEEN_LOOKS = 16384,
    LOOKS_TO_DOUBT = 4, /* an interrupt's return address on the stack can spoil one */
    LONG_RUN_OF_POLLS = 100000,
    TIGHT_TIME = 600, /* T-states from one poll to the next, outside the ROM */
    BUFFER_ROOM = 32,
    TEXT_LIMIT = 1 << 30,
};

static bool has_text(const struct typist *typist) {
    return typist->typed < typist->text.size;
}

static void start_ticking(struct pxemu *machine) {
    struct events *events = &machine->board.events;
    if (events->slots[EVENT_TYPIST].due == EVENT_NEVER) {
        events_schedule(events, EVENT_TYPIST, events_now(events) + events_ms(events, TICK_MS));
    }
}

/* Typing */

static void press(struct pxemu *machine, const struct pxemu_chord *chord) {
    for (size_t i = 0; i < chord->count; i++) {
        pxemu_key(machine, chord->keys[i], true);
    }
    for (size_t i = chord->count; i > 0; i--) {
        pxemu_key(machine, chord->keys[i - 1], false);
    }
}

/* A code that no key gives goes straight into the BIOS's buffer. */
static void type_character(struct pxemu *machine, uint32_t character) {
    struct pxemu_chord chord;
    uint8_t code = 0;
    if (!keys_code_of(machine, character, &code)) {
        if (!machine->typist.told_of_gap) {
            notice(&machine->hbios.notices,
                   "the machine has no character U+%04X; typing ? for such", character);
        }
        machine->typist.told_of_gap = true;
        character = code = '?';
    }
    if (pxemu_chord_for(machine, character, &chord)) {
        press(machine, &chord);
    } else if (machine->wbw) {
        wbw_push_key(machine->wbw, code);
    } else if (!machine->foreign_rom) {
        keyboard_push(&machine->bios, code);
    }
}

static uint32_t buffered_keys(const struct pxemu *machine) {
    return machine->wbw           ? machine->wbw->key_count
           : machine->foreign_rom ? 0
                                  : WORK(&machine->bios, KEY_COUNT);
}

static bool may_type(const struct pxemu *machine) {
    const struct typist *typist = &machine->typist;
    uint32_t room = typist->pace == PXEMU_AT_ONCE ? BUFFER_ROOM : 1;
    return has_text(typist) && !typist->holds_ctrl && !machine->bdos.dialogs.alarm.shows &&
           machine->board.slave.powered && machine->board.slave.key_count == 0 &&
           buffered_keys(machine) < room;
}

static void type_next(struct pxemu *machine) {
    struct typist *typist = &machine->typist;
    if (!may_type(machine)) {
        return;
    }
    const char *start = (const char *)typist->text.data;
    const char *next = start + typist->typed;
    type_character(machine, text_next(&next));
    typist->typed = (size_t)(next - start);
    typist->offered_at = pxemu_now(machine);
    typist->polled = typist->halted = false;
    machine->board.slave.found_empty = false;
    if (!has_text(typist)) {
        pxemu_cancel_typing(machine);
    }
}

/* Telling a wait from work */

static uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 29;
}

static uint64_t hash_registers(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    const uint16_t words[] = {cpu->bc,     cpu->de,     cpu->hl,     cpu->ix,     cpu->iy,
                              cpu->af_alt, cpu->bc_alt, cpu->de_alt, cpu->hl_alt, cpu->sp};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        hash = mix(hash, words[i]);
    }
    return hash;
}

static void hash_bytes(uint64_t lanes[static 4], const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at += sizeof(uint32_t)) {
        uint64_t *lane = &lanes[at / sizeof(uint32_t) % 4];
        *lane = mix(*lane, le32_get(bytes + at));
    }
}

/* Above this the OS's own timers and the cursor change all the time. */
static uint64_t hash_ram(const struct pxemu *machine) {
    uint64_t lanes[4] = {0};
    if (machine->wbw) {
        const struct services *services = &machine->services;
        hash_bytes(lanes, machine->board.ram, PROXY);
        hash_bytes(lanes, services->ram + (size_t)WBW_AUXILIARY_BANK * BANK_SIZE, BANK_SIZE);
    } else {
        hash_bytes(lanes, machine->board.ram, PLACE_OF(&machine->bios, SYSTEM_AREA));
    }
    return mix(mix(mix(mix(0, lanes[0]), lanes[1]), lanes[2]), lanes[3]);
}

static void end_look(struct typist *typist, bool idle) {
    uint32_t gap = typist->polls < MOST_BETWEEN_LOOKS ? typist->polls : MOST_BETWEEN_LOOKS;
    typist->failed_looks = idle ? 0 : typist->failed_looks + 1;
    typist->next_look = typist->polls + (typist->idle_since ? FIRST_LOOK * LOOK_POLLS * 8 : gap);
    if (typist->failed_looks == LOOKS_TO_DOUBT) {
        typist->idle_since = 0;
    }
}

/* Hashing RAM takes time, so looks grow rare while the guest works. */
static bool state_recurs(struct pxemu *machine) {
    struct typist *typist = &machine->typist;
    if (typist->polls == typist->next_look) {
        typist->registers = hash_registers(machine);
        typist->ram = hash_ram(machine);
    }
    if (typist->polls <= typist->next_look) {
        return false;
    }
    bool idle = typist->registers == hash_registers(machine) && typist->ram == hash_ram(machine);
    if (idle || typist->polls >= typist->next_look + LOOK_POLLS) {
        end_look(typist, idle);
    }
    return idle;
}

static uint8_t next_code(const struct pxemu *machine) {
    const struct typist *typist = &machine->typist;
    const char *next = has_text(typist) ? (const char *)typist->text.data + typist->typed : "\r";
    uint8_t code = 0;
    return keys_code_of(machine, text_next(&next), &code) ? code : '?';
}

static bool poll_is_idle(struct pxemu *machine) {
    struct typist *typist = &machine->typist;
    uint64_t user_time = machine->board.gapnit.user_time;
    bool halted = typist->halted;
    typist->halted = false;
    if (typist->activity != machine->bios.activity || typist->polls == 0) {
        typist->activity = machine->bios.activity;
        typist->polls = typist->failed_looks = 0;
        typist->next_look = FIRST_LOOK;
        typist->user_time = user_time;
        typist->idle_since = 0;
    }
    typist->polls++;
    if (halted || state_recurs(machine)) {
        return true;
    }
    if (typist->polls % LONG_RUN_OF_POLLS != 0) {
        return false;
    }
    return user_time - typist->user_time <= (uint64_t)TIGHT_TIME * typist->polls ||
           rehearsal_key_is_awaited(machine, next_code(machine));
}

void typist_asked(struct pxemu *machine, bool blocks) {
    struct typist *typist = &machine->typist;
    bool batch = machine->bdos.shell.batch;
    uint64_t now = pxemu_now(machine);
    typist->polled = true;
    if ((!has_text(typist) && !batch) || (!blocks && !poll_is_idle(machine))) {
        return;
    }
    typist->idle_since = typist->idle_since ? typist->idle_since : now;
    if (has_text(typist)) {
        type_next(machine);
    } else if (machine->board.slave.key_count == 0) {
        bool long_idle =
            now - typist->idle_since >= events_ms(&machine->board.events, PATIENCE_MS) &&
            !ports_await_a_peer(machine);
        machine_stop(machine, blocks || long_idle ? PXEMU_WAITS_FOR_KEY : PXEMU_POLLS_FOR_KEY);
    }
}

/* A guest that does not ask the BIOS */

static bool takes_keys_itself(const struct pxemu *machine) {
    const struct bios *bios = &machine->bios;
    const uint8_t *ours = machine->board.os_rom + ROM_TABLES +
                          (PLACE_OF(bios, VECTORS) - PLACE_OF(bios, RESIDENT_TABLE));
    return machine->foreign_rom || machine->board.slave.found_empty ||
           (machine->board.cpu.iff1 &&
            (machine->board.cpu.i != high_byte(PLACE_OF(bios, VECTORS)) ||
             WORD(bios, VECTORS) != le16_get(ours)));
}

static void tick(void *context, uint64_t due) {
    struct pxemu *machine = context;
    struct typist *typist = &machine->typist;
    const struct upd7508 *slave = &machine->board.slave;
    bool waited_long = due > typist->offered_at + events_ms(&machine->board.events, PATIENCE_MS);
    if (typist->holds_ctrl && (!slave->powered || (slave->status == 0 && slave->key_count == 0))) {
        typist->holds_ctrl = false;
        pxemu_key(machine, SCAN_CTRL, false);
    }
    if (typist->pace == PXEMU_AT_ONCE || (!machine->wbw && takes_keys_itself(machine)) ||
        (typist->pace == PXEMU_WHEN_TAKEN && (typist->halted || (typist->polled && waited_long)))) {
        type_next(machine);
    }
    if (has_text(typist) || typist->holds_ctrl) {
        start_ticking(machine);
    }
}

void typist_init(struct pxemu *machine) {
    events_bind(&machine->board.events, EVENT_TYPIST, tick, machine);
}

void typist_hold_ctrl(struct pxemu *machine) {
    machine->typist.holds_ctrl = true;
    pxemu_key(machine, SCAN_CTRL, true);
    start_ticking(machine);
}

bool pxemu_type(struct pxemu *machine, const char *text, size_t size, enum pxemu_pace pace) {
    struct typist *typist = &machine->typist;
    history_before_input(machine);
    if (!has_text(typist)) {
        typist->offered_at = pxemu_now(machine);
        typist->polled = typist->halted = false;
    }
    typist->pace = pace;
    if (size > TEXT_LIMIT - typist->text.size || !buffer_append(&typist->text, text, size)) {
        return false;
    }
    /* One that has waited so long would not ask again until its next look or interrupt. */
    bool still_waits = machine->stop == PXEMU_POLLS_FOR_KEY || machine->stop == PXEMU_WAITS_FOR_KEY;
    if (still_waits || pace == PXEMU_AT_ONCE) {
        type_next(machine);
    }
    start_ticking(machine);
    return true;
}

size_t pxemu_untyped(const struct pxemu *machine) {
    return machine->typist.text.size - machine->typist.typed;
}

void pxemu_cancel_typing(struct pxemu *machine) {
    history_before_input(machine);
    buffer_free(&machine->typist.text);
    machine->typist.typed = 0;
}

bool pxemu_awaits_key(const struct pxemu *machine) {
    bool is_blocked = machine->wbw ? machine->bios.wait == WAIT_FOR_KEY
                                   : machine_runs_bios(machine) && WORK(&machine->bios, AWAITING);
    return is_blocked && buffered_keys(machine) == 0 && machine->board.slave.key_count == 0 &&
           !has_text(&machine->typist);
}

void typist_archive(struct typist *typist, struct archive *archive) {
    uint32_t *counts[] = {&typist->activity, &typist->polls, &typist->next_look,
                          &typist->failed_looks};
    uint64_t *values[] = {&typist->offered_at, &typist->user_time, &typist->idle_since,
                          &typist->registers, &typist->ram};
    bool *flags[] = {&typist->polled, &typist->halted, &typist->holds_ctrl};
    buffer_drop_front(&typist->text, typist->typed);
    typist->typed = 0;
    archive_buffer(archive, &typist->text);
    archive_below(archive, &typist->pace, PXEMU_AT_ONCE + 1);
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        archive_u32(archive, counts[i]);
    }
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        archive_u64(archive, values[i]);
    }
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
}

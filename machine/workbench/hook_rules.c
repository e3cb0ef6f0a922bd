/* Holds a hook routine to the rules as it runs. docs/hooks.md states each, and what it lets pass.
 */
#include "machine/workbench/hook_rules.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_FAULTS = 100,
    MOST_ODD_BYTES = 512, /* beyond which it is another stack */
    FIRST_ROM_ENTRY = 0x0006,
    LAST_ROM_ENTRY = 0x0063,
    RST_08 = 0x0008,
};

static const char *const rule_names[] = {
    "below-8000h",      "outside-user-bios", "overwritten", "calls-bdos",    "calls-bios-in-ram",
    "unbalanced-stack", "stack-overflow",    "wrong-bank",  "never-returns",
};

/* Reports */

static bool is_new_fault(struct pxemu *machine, struct fault fault) {
    struct buffer *faults = &machine->watch->faults;
    for (size_t at = 0; at < faults->size; at += sizeof fault) {
        const struct fault *old = (const struct fault *)(faults->data + at);
        if (old->rule == fault.rule && old->hook == fault.hook && old->address == fault.address) {
            return false;
        }
    }
    return faults->size < MOST_FAULTS * sizeof fault && buffer_append(faults, &fault, sizeof fault);
}

/* Such as "BIOS CONOUT, from BDOS PRINT, from 0105 start+5". */
static void describe_call(const struct pxemu *machine, struct buffer *text) {
    static const char *const kinds[] = {"BIOS ",     "BDOS ",          "HBIOS ",
                                        "the hook ", "the interrupt ", "the host's "};
    const struct watch *watch = machine->watch;
    size_t depth = watch->depth;
    depth -= depth > 0 && watch->frames[depth - 1].kind == FRAME_HOOK;
    if (depth == 0) {
        buffer_print(text, "a call from the OS");
    }
    for (size_t shown = 0; depth > 0 && shown < 3; shown++) {
        const struct frame *frame = &watch->frames[--depth];
        struct pxemu_address caller = {frame->bank, frame->caller};
        buffer_print(text, "%s%s%s", shown ? ", from " : "", kinds[frame->kind],
                     frames_name(machine, frame).text);
        if (frame->kind < FRAME_INTERRUPT && !names_is_system(machine, caller)) {
            struct pxemu_name name = pxemu_name_at(machine, caller);
            buffer_print(text, ", from %04X%s%s", caller.offset, *name.text ? " " : "", name.text);
        }
        if (frame->kind >= FRAME_INTERRUPT || !names_is_system(machine, caller)) {
            break;
        }
    }
}

void rules_report(struct pxemu *machine, enum rule rule, uint8_t hook, uint16_t address,
                  const char *format, ...) {
    const struct bios *bios = &machine->bios;
    uint16_t place = names_hook_place(bios, hook);
    struct pxemu_name name = pxemu_name_at(machine, (struct pxemu_address){BANK_RAM, address});
    struct error what;
    struct buffer text = {0};
    va_list arguments;
    if (!is_new_fault(machine, (struct fault){pxemu_now(machine), (uint8_t)rule, hook, address})) {
        return;
    }
    va_start(arguments, format);
    vsnprintf(what.text, sizeof what.text, format, arguments);
    va_end(arguments);
    buffer_print(&text, "hook fault [%s] at %04X%s%s: the %s routine: %s. In ", rule_names[rule],
                 address, *name.text ? " " : "", name.text,
                 pxemu_name_at(machine, (struct pxemu_address){BANK_RAM, place}).text, what.text);
    describe_call(machine, &text);
    buffer_print(&text, "; T-state %ju", (uintmax_t)pxemu_now(machine));
    machine->listeners.hook_fault(machine->listeners.context,
                                  text.failed ? rule_names[rule] : (const char *)text.data);
    buffer_free(&text);
}

static void report_unbalanced(struct pxemu *machine, const struct frame *frame, uint16_t address,
                              int32_t bytes) {
    if (abs(bytes) > MOST_ODD_BYTES) {
        rules_report(
            machine, RULE_UNBALANCED, frame->number, address,
            "it returns with the stack unbalanced: SP is not on the stack that it was called with");
        return;
    }
    rules_report(machine, RULE_UNBALANCED, frame->number, address,
                 "it returns with the stack unbalanced: it has %s %d bytes more than it has %s",
                 bytes < 0 ? "pushed" : "popped", abs(bytes), bytes < 0 ? "popped" : "pushed");
}

/* For a fault after which the routine is lost. One that follows a RET to the wrong place is put
 * down to that. */
static void go_astray(struct pxemu *machine, struct frame *frame, enum rule rule,
                      const char *what) {
    struct hook_call *hook = &frame->hook;
    hook->is_astray = true;
    if (hook->odd_return && hook->odd_bytes != 0) {
        report_unbalanced(machine, frame, hook->odd_return, hook->odd_bytes);
    } else {
        rules_report(machine, rule, frame->number, hook->last_pc, "%s", what);
    }
}

/* Places */

static bool is_within(uint16_t address, uint16_t first, size_t size) {
    return (uint16_t)(address - first) < size;
}

static bool is_in_user_bios(const struct bios *bios, uint16_t address) {
    return address >= WORD(bios, TOPRAM) && address < PLACE_OF(bios, SYSTEM_AREA);
}

/* Those that are documented. Code that was assembled for 0100h lands among the others. */
static bool is_rom_entry(uint16_t address) {
    return (is_within(address, ROM_FUNCTIONS, JUMP_SIZE * CALL_COUNT) ||
            (address >= FIRST_ROM_ENTRY && address <= LAST_ROM_ENTRY)) &&
           low_byte(address) % JUMP_SIZE == 0;
}

static bool is_bdos_entry(const struct bios *bios, uint16_t address) {
    return address == PLACE_OF(bios, BDOS_JUMP) || address == WORD(bios, BDSLAD) ||
           address == PLACE_OF(bios, RBDOS2) + RBDOS_ENTRY ||
           address == PLACE_OF(bios, RBDOS2) + RBDOS_SIZE;
}

static bool is_bios_in_ram(const struct bios *bios, uint16_t address) {
    size_t size = JUMP_SIZE * (size_t)bios->model->calls;
    return address == PLACE_OF(bios, WBOOT_JUMP) || is_within(address, WORD(bios, BI1LAD), size) ||
           is_within(address, PLACE_OF(bios, RBIOS2), size) ||
           is_within(address, PLACE_OF(bios, BIOS_STUBS), size);
}

static bool is_own_code(const struct pxemu *machine, const struct frame *frame,
                        struct pxemu_address place) {
    return !names_is_system(machine, place) ||
           (place.offset >= UPPER_HALF &&
            frame->hook.routine >= PLACE_OF(&machine->bios, SYSTEM_AREA) &&
            is_within(place.offset, frame->hook.routine, 0x100));
}

static void report_outside(struct pxemu *machine, struct frame *frame, uint16_t address) {
    const struct bios *bios = &machine->bios;
    struct error area;
    error_set(&area, "which is %04X to %04X", WORD(bios, TOPRAM), PLACE_OF(bios, SYSTEM_AREA) - 1);
    frame->hook.has_left_area = true;
    rules_report(
        machine, RULE_OUTSIDE_AREA, frame->number, address,
        "it runs outside the user BIOS area, %s, where a program or the OS can overwrite it",
        WORK(bios, USERBIOS) ? area.text : "of which there is none (see --user-bios)");
}

/* Its start and its end */

void rules_check_entry(struct pxemu *machine, struct frame *frame) {
    uint16_t routine = frame->hook.routine;
    rules_check_installed(machine);
    if (machine->watch->rules->hooks[frame->number].is_spoiled) {
        frame->hook.is_astray = true;
    } else if (routine < UPPER_HALF) {
        go_astray(machine, frame, RULE_BELOW_8000,
                  "it lies below 8000h, where the system bank has the OS ROM");
    } else if (!is_in_user_bios(&machine->bios, routine)) {
        report_outside(machine, frame, routine);
    }
}

static void check_end(struct pxemu *machine, struct frame *frame) {
    uint8_t bank = pxemu_pc(machine).bank;
    if (bank != BANK_SYSTEM) {
        rules_report(machine, RULE_WRONG_BANK, frame->number, frame->hook.last_pc,
                     "it returns in the wrong bank: bank %X is selected, not the system bank",
                     bank);
    } else if (machine->bios.low_bank != frame->hook.low_bank) {
        rules_report(
            machine, RULE_WRONG_BANK, frame->number, frame->hook.last_pc,
            "it returns in the wrong bank: the program will find another HBIOS bank in place of its own");
    }
}

void rules_abandon(struct pxemu *machine, struct frame *frame) {
    if (frame->kind == FRAME_HOOK && !frame->hook.is_astray && !pxemu_history(machine).repeats) {
        go_astray(machine, frame, RULE_NEVER_RETURNS,
                  "it never returns to the OS, but goes straight back to the caller");
    }
}

/* Where it goes */

/* How far the stack is from where a return to the OS needs it, if this is such a return. */
static bool returns_to_os(const struct pxemu *machine, const struct frame *frame, int32_t *bytes) {
    const struct z80 *cpu = &machine->board.cpu;
    const struct hook_call *hook = &frame->hook;
    *bytes = (int16_t)(cpu->sp - frame->sp - 2);
    return pxemu_pc(machine).offset < UPPER_HALF &&
           (cpu->pc == frame->returns_to ||
            (hook->skips_to &&
             (cpu->pc == hook->skips_to ||
              (cpu->pc == hook->function && *bytes == 2 && machine->watch->step.returns))));
}

/* False for a RET that matches no CALL. That may be a computed jump, so it is only noted. */
static bool follow_calls(const struct pxemu *machine, struct frame *frame) {
    const struct step *step = &machine->watch->step;
    const struct z80 *cpu = &machine->board.cpu;
    struct hook_call *hook = &frame->hook;
    if (step->calls && hook->call_count < MOST_HOOK_CALLS) {
        hook->calls[hook->call_count++] = cpu->sp;
    }
    while (hook->call_count > 0 && hook->calls[hook->call_count - 1] < step->before.sp &&
           !step->calls) {
        hook->call_count--;
    }
    if (!step->returns) {
        return true;
    }
    uint16_t expected = hook->call_count > 0 ? hook->calls[hook->call_count - 1] : frame->sp;
    if (hook->call_count > 0 && expected == step->before.sp) {
        hook->call_count--;
        return true;
    }
    if (!hook->odd_return && !is_rom_entry(cpu->pc)) {
        hook->odd_return = step->before.pc;
        hook->odd_bytes = (int16_t)(step->before.sp - expected);
    }
    return false;
}

static void check_target(struct pxemu *machine, struct frame *frame, bool is_own, bool is_odd) {
    const struct bios *bios = &machine->bios;
    struct pxemu_address target = pxemu_pc(machine);
    bool enters_rom = is_own && target.offset < UPPER_HALF && target.bank == BANK_SYSTEM;
    struct error what;
    int32_t bytes = 0;
    if (returns_to_os(machine, frame, &bytes)) {
        frame->hook.is_astray = true;
        report_unbalanced(machine, frame, frame->hook.last_pc, bytes);
    } else if (is_odd && !is_in_user_bios(bios, target.offset) && !is_rom_entry(target.offset) &&
               target.offset != PLACE_OF(bios, HOOK_RETURN) &&
               target.offset < PLACE_OF(bios, RESIDENT_TABLE) &&
               !(frame->hook.has_left_area &&
                 is_within(target.offset, frame->hook.routine, 0x400))) {
        go_astray(machine, frame, RULE_UNBALANCED,
                  "it returns with the stack unbalanced: its way back has been overwritten");
    } else if (is_bdos_entry(bios, target.offset) && (is_own || target.offset >= UPPER_HALF)) {
        go_astray(machine, frame, RULE_CALLS_BDOS,
                  "it calls the BDOS, which cannot be entered from inside a hook");
    } else if (is_bios_in_ram(bios, target.offset) && (is_own || target.offset >= UPPER_HALF)) {
        go_astray(
            machine, frame, RULE_CALLS_BIOS,
            "it calls the BIOS through RAM, which overwrites the call in progress; use the ROM's table, whose address is at 0007h");
    } else if (enters_rom && !is_rom_entry(target.offset)) {
        error_set(&what, "it goes to %04X, below 8000h, where the system bank has the OS ROM%s",
                  target.offset, target.offset == RST_08 ? "; call HBIOS at FFBAh" : "");
        go_astray(machine, frame, RULE_BELOW_8000, what.text);
    } else if (is_own && target.bank == BANK_SYSTEM && target.offset >= UPPER_HALF &&
               target.offset < WORD(bios, TOPRAM) && !frame->hook.has_left_area) {
        report_outside(machine, frame, target.offset);
    }
}

/* What it touches */

static void check_data(struct pxemu *machine, struct frame *frame) {
    const struct step *step = &machine->watch->step;
    const struct z80_log *log = &machine->board.cpu.log;
    for (size_t i = 0; step->bank == BANK_SYSTEM && i < log->count; i++) {
        const struct z80_access *access = &log->accesses[i];
        if (access->kind == Z80_WRITE && access->address < UPPER_HALF) {
            rules_report(machine, RULE_BELOW_8000, frame->number, step->before.pc,
                         "it writes to %04X, below 8000h, where the system bank has the OS ROM",
                         access->address);
        } else if (access->kind == Z80_READ && step->instruction.is_access &&
                   access->address == 1) {
            go_astray(
                machine, frame, RULE_CALLS_BIOS,
                "it looks at 0001h to call the BIOS through RAM; use the ROM's table, whose address is at 0007h");
        }
    }
}

/* What a push to `sp` runs into; NULL if there is room. */
static const char *under_stack(const struct pxemu *machine, uint16_t sp) {
    const struct bios *bios = &machine->bios;
    const struct work_map *map = bios->map;
    uint16_t next_level = WORD(bios, INT_TOP);
    const uint16_t ends[] = {map->BIOS_STACK_END, map->BDOS_STACK_END, map->START_STACK_END,
                             next_level < map->INT_STACK && next_level > map->INT_STACK_END
                                 ? next_level
                                 : map->INT_STACK_END};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (sp < ends[i] && sp + 2 >= ends[i]) {
            return "the end of the OS's stack; bring a stack of its own";
        }
    }
    enum byte_use use = rules_use_of(machine->watch->rules, sp);
    use = use != BYTE_UNKNOWN ? use : rules_use_of(machine->watch->rules, sp + 1);
    return use == BYTE_VARIABLE  ? "one of its variables"
           : use != BYTE_UNKNOWN ? "its code"
           : sp < WORD(bios, TOPRAM) && is_in_user_bios(bios, sp + 2)
               ? "the memory below the user BIOS area"
               : NULL;
}

static void check_push(struct pxemu *machine, struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    bool pushes = (uint16_t)(machine->watch->step.before.sp - cpu->sp) == 2 && cpu->log.count >= 2;
    const char *victim = pushes ? under_stack(machine, cpu->sp) : NULL;
    struct error what;
    if (victim) {
        error_set(&what, "its stack overflows at %04X, into %s", cpu->sp, victim);
        go_astray(machine, frame, RULE_OVERFLOW, what.text);
    }
}

/* How long it takes */

static bool may_wait(enum frame_kind kind, uint8_t number) {
    static const uint8_t calls[] = {CALL_CONST,  CALL_CONIN,   CALL_LIST,   CALL_PUNCH,
                                    CALL_READER, CALL_LISTST,  CALL_RSINST, CALL_RSIN,
                                    CALL_RSOUT,  CALL_RSOUTST, CALL_RSIOX,  CALL_TIMDAT};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        if (kind == FRAME_BIOS && number == JUMP_SIZE * calls[i]) {
            return true;
        }
    }
    return kind == FRAME_HBIOS;
}

static bool looks_outside(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    const struct z80_access *first = cpu->log.accesses;
    return (cpu->halted && cpu->iff1) ||
           (cpu->log.count > 0 &&
            (first->kind == Z80_IN ||
             (first->kind == Z80_READ && cpu->sp == machine->watch->step.before.sp &&
              first->address >= PLACE_OF(&machine->bios, SYSTEM_AREA))));
}

/* It may wait as long as it likes for a key or a port, if that is the function's job. */
static void check_time(struct pxemu *machine, struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    bool serves_a_wait = frame > machine->watch->frames && frame[-1].kind == FRAME_BIOS &&
                         may_wait(FRAME_BIOS, frame[-1].number);
    frame->hook.time += cpu->cycles - machine->watch->step.before.cycles;
    if (!pxemu_is_on(machine) || (serves_a_wait && looks_outside(machine))) {
        frame->hook.time = 0;
    } else if (frame->hook.time > pxemu_hz(machine)) {
        go_astray(machine, frame, RULE_NEVER_RETURNS,
                  "it never returns: it has run for a second, and waits for nothing");
        machine_stop_batch(machine, PXEMU_FATAL, "a hook never returns");
    }
}

static void check_own_level(struct pxemu *machine, struct frame *frame, bool is_own) {
    const struct step *step = &machine->watch->step;
    const struct z80 *cpu = &machine->board.cpu;
    bool leaves_hook = is_own || step->before.pc == PLACE_OF(&machine->bios, HOOK_RETURN);
    if (frames_has_returned(machine, frame)) {
        check_end(machine, frame);
        return;
    }
    bool is_odd = cpu->log.ran && !follow_calls(machine, frame) && leaves_hook;
    if (is_own) {
        check_data(machine, frame);
    }
    if (!frame->hook.is_astray && cpu->log.ran &&
        cpu->pc != (uint16_t)(step->before.pc + step->instruction.size) &&
        step->before.pc >= UPPER_HALF * (step->bank == BANK_SYSTEM)) {
        check_target(machine, frame, leaves_hook, is_odd);
    }
    if (!frame->hook.is_astray && (step->before.pc >= UPPER_HALF || step->bank != BANK_SYSTEM)) {
        check_time(machine, frame);
    }
}

/* The innermost hook is judged: by all rules while nothing is above it, and by its stack while the
 * BIOS works for it there. An interrupt pushes one word on that, and then has its own. */
void rules_check_step(struct pxemu *machine) {
    struct watch *watch = machine->watch;
    const struct step *step = &watch->step;
    size_t depth = watch->depth - (watch->depth > 0 && machine->board.cpu.log.interrupted);
    while (depth > 0 && watch->frames[depth - 1].kind < FRAME_HOOK) {
        depth--;
    }
    struct frame *frame =
        depth > 0 && watch->frames[depth - 1].kind == FRAME_HOOK ? &watch->frames[depth - 1] : NULL;
    if (!frame || frame->hook.is_astray) {
        rules_note_other_step(machine);
        return;
    }
    bool is_own = machine->board.cpu.log.ran && depth == watch->depth &&
                  is_own_code(machine, frame, (struct pxemu_address){step->bank, step->before.pc});
    frame->hook.last_pc = is_own ? step->before.pc : frame->hook.last_pc;
    check_push(machine, frame);
    if (is_own) {
        rules_note_own_step(machine, frame);
    } else {
        rules_note_other_step(machine);
    }
    if (depth < watch->depth && may_wait(frame[1].kind, frame[1].number)) {
        frame->hook.time = 0;
    } else if (depth == watch->depth && !frame->hook.is_astray) {
        check_own_level(machine, frame, is_own);
    }
}

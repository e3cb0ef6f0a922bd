/* Holds a hook routine to the rules as it runs. docs/hooks.md states each, and what it lets pass.
 */
#include "machine/workbench/hook_rules.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ODD_BYTES = 512, /* beyond which it is another stack */
    FIRST_ROM_ENTRY = 0x0006,
    LAST_ROM_ENTRY = 0x0063,
    RST_08 = 0x0008,
    WBOOT_POINTER = 0x0001,
    BDOS_POINTER = 0x0006,
    SIZE_IN_SYSTEM_AREA = 0x100, /* taken for a routine's, where all other code is the OS's */
    SIZE_OUTSIDE_AREA = 0x400,   /* and where there is no area to bound it */
};

enum {
#define FUNCTION(number, name, ...) HB_##name = (number),
#include "hbios/functions.def"
#undef FUNCTION
};

/* Reports */

static void report_unbalanced(struct pxemu *machine, struct frame *frame, uint16_t address,
                              int32_t bytes) {
    struct error how;
    if (bytes == 0) {
        error_set(&how, "its way back has been overwritten");
    } else if (abs(bytes) > MOST_ODD_BYTES) {
        error_set(&how, "SP is not on the stack that it was called with");
    } else {
        error_set(&how, "it has %s %d bytes more than it has %s", bytes < 0 ? "pushed" : "popped",
                  abs(bytes), bytes < 0 ? "popped" : "pushed");
    }
    frame->hook.is_astray = true;
    rules_report(machine, RULE_UNBALANCED, frame->number, address,
                 "it returns with the stack unbalanced: %s", how.text);
}

/* For a fault after which the routine is lost. One that follows a RET to the wrong place is put
 * down to that, unless it is a call, which is rarely made by chance. */
static void go_astray(struct pxemu *machine, struct frame *frame, enum rule rule,
                      const char *what) {
    struct hook_call *hook = &frame->hook;
    bool is_call = rule == RULE_CALLS_BDOS || rule == RULE_CALLS_BIOS;
    hook->is_astray = true;
    if (hook->odd_return && !is_call) {
        report_unbalanced(machine, frame, hook->odd_return, hook->odd_bytes);
    } else {
        rules_report(machine, rule, frame->number, hook->last_pc, "%s", what);
    }
}

static void report_bdos_call(struct pxemu *machine, struct frame *frame) {
    go_astray(machine, frame, RULE_CALLS_BDOS,
              "it calls the BDOS, which cannot be entered from inside a hook");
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

static bool is_in_rom(struct pxemu_address place) {
    return place.bank == BANK_SYSTEM && place.offset < UPPER_HALF;
}

static bool is_own_code(const struct pxemu *machine, const struct frame *frame,
                        struct pxemu_address place) {
    uint16_t routine = frame->hook.routine;
    bool lies_in_system_area = routine >= PLACE_OF(&machine->bios, SYSTEM_AREA);
    return !names_is_system(machine, place) ||
           (lies_in_system_area && place.offset >= UPPER_HALF &&
            is_within(place.offset, routine, SIZE_IN_SYSTEM_AREA));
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

/* Whether this is a return to the OS; the caller knows that it is not a sound one. */
static bool returns_to_os(const struct pxemu *machine, const struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    const struct hook_call *hook = &frame->hook;
    bool drops_one_word = machine->watch->step.returns && cpu->pc == hook->function &&
                          (uint16_t)(cpu->sp - frame->sp) == 4;
    if (cpu->pc >= UPPER_HALF) {
        return false;
    }
    return cpu->pc == frame->returns_to ||
           (hook->skips_to && (cpu->pc == hook->skips_to || drops_one_word));
}

/* Where on the stack the next RET should find its way back. */
static uint16_t way_back(const struct frame *frame) {
    const struct hook_call *hook = &frame->hook;
    return hook->call_count > 0 ? hook->calls[hook->call_count - 1] : frame->sp;
}

/* False for a RET that matches no CALL. */
static bool follow_calls(const struct pxemu *machine, struct frame *frame) {
    const struct step *step = &machine->watch->step;
    struct hook_call *hook = &frame->hook;
    if (step->calls) {
        if (hook->call_count < MOST_HOOK_CALLS) {
            hook->calls[hook->call_count++] = machine->board.cpu.sp;
        }
        return true;
    }
    while (hook->call_count > 0 && way_back(frame) < step->before.sp) {
        hook->call_count--;
    }
    if (step->returns && hook->call_count > 0 && way_back(frame) == step->before.sp) {
        hook->call_count--;
        return true;
    }
    return !step->returns;
}

/* Whether a RET to there may be meant as a jump. Page zero is left out, since a small number on
 * the stack is far more often a slip. */
static bool is_fit_for_jump(const struct bios *bios, const struct hook_call *hook,
                            uint16_t address) {
    if (address < UPPER_HALF) {
        return is_rom_entry(address);
    }
    if (hook->has_left_area && is_within(address, hook->routine, SIZE_OUTSIDE_AREA)) {
        return true;
    }
    return is_in_user_bios(bios, address) || address == PLACE_OF(bios, HOOK_RETURN) ||
           address >= PLACE_OF(bios, RESIDENT_TABLE) || is_bdos_entry(bios, address) ||
           is_bios_in_ram(bios, address);
}

/* A capsule covers the area, so that what the routine has called comes back to other code. */
static bool is_hidden_by_bank(const struct pxemu *machine, const struct hook_call *hook) {
    const struct z80 *cpu = &machine->board.cpu;
    return machine->watch->step.returns && hook->last_bank == BANK_SYSTEM &&
           cpu->pc == hook->last_pc + JUMP_SIZE && cpu->pc >= UPPER_HALF &&
           memory_to_read(cpu->map, cpu->pc) != machine->board.ram + cpu->pc;
}

static void check_target(struct pxemu *machine, struct frame *frame, bool is_own) {
    const struct bios *bios = &machine->bios;
    struct pxemu_address target = pxemu_pc(machine);
    bool is_under_area = target.bank == BANK_SYSTEM && target.offset < WORD(bios, TOPRAM);
    struct error what;
    if (is_in_rom(target) && (!is_own || is_rom_entry(target.offset))) {
        return;
    }
    if (is_bdos_entry(bios, target.offset)) {
        report_bdos_call(machine, frame);
    } else if (is_bios_in_ram(bios, target.offset)) {
        go_astray(
            machine, frame, RULE_CALLS_BIOS,
            "it calls the BIOS through RAM, which overwrites the call in progress; use the ROM's table, whose address is at 0007h");
    } else if (is_in_rom(target)) {
        error_set(&what, "it goes to %04X, below 8000h, where the system bank has the OS ROM%s",
                  target.offset, target.offset == RST_08 ? "; call HBIOS at FFBAh" : "");
        go_astray(machine, frame, RULE_BELOW_8000, what.text);
    } else if (is_hidden_by_bank(machine, &frame->hook)) {
        error_set(&what, "it selects bank %X, which hides its own code", target.bank);
        go_astray(machine, frame, RULE_WRONG_BANK, what.text);
    } else if (is_own && is_under_area && !frame->hook.has_left_area) {
        report_outside(machine, frame, target.offset);
    }
}

/* For a step that has not gone on to the next instruction. A RET that matches no CALL is a jump if
 * it follows a PUSH at once; otherwise only what comes of it can tell. */
static void check_leap(struct pxemu *machine, struct frame *frame, bool is_own, bool is_matched) {
    const struct z80 *cpu = &machine->board.cpu;
    const struct z80 *before = &machine->watch->step.before;
    struct hook_call *hook = &frame->hook;
    bool is_odd = is_own && !is_matched;
    int32_t odd_bytes = (int16_t)(before->sp - way_back(frame));
    if (returns_to_os(machine, frame)) {
        report_unbalanced(machine, frame, hook->last_pc, (int16_t)(cpu->sp - frame->sp - 2));
    } else if (is_odd && !is_fit_for_jump(&machine->bios, hook, cpu->pc)) {
        report_unbalanced(machine, frame, hook->last_pc, odd_bytes);
    } else {
        if (is_odd && odd_bytes != 0 && !hook->has_just_pushed && !is_rom_entry(cpu->pc)) {
            hook->odd_return = before->pc;
            hook->odd_bytes = odd_bytes;
        }
        check_target(machine, frame, is_own);
    }
}

/* By PUSH or EX (SP). */
static bool has_written_top_of_stack(const struct z80 *cpu) {
    for (size_t i = 0; i < cpu->log.count; i++) {
        if (cpu->log.accesses[i].kind == Z80_WRITE && cpu->log.accesses[i].address == cpu->sp) {
            return true;
        }
    }
    return false;
}

static void check_flow(struct pxemu *machine, struct frame *frame, bool is_own) {
    const struct bios *bios = &machine->bios;
    const struct step *step = &machine->watch->step;
    bool is_matched = follow_calls(machine, frame);
    bool goes_on = bios->cpu->pc == (uint16_t)(step->before.pc + step->instruction.size);
    bool ends_chain = step->before.pc == PLACE_OF(bios, HOOK_RETURN);
    if (is_in_rom((struct pxemu_address){step->bank, step->before.pc})) {
        return;
    }
    if (!goes_on) {
        check_leap(machine, frame, is_own || ends_chain, is_matched);
    } else if (step->bank == BANK_SYSTEM && is_in_user_bios(bios, step->before.pc) &&
               !is_in_user_bios(bios, bios->cpu->pc)) {
        go_astray(machine, frame, RULE_OUTSIDE_AREA,
                  "it runs on past the end of the user BIOS area");
    }
    frame->hook.has_just_pushed = has_written_top_of_stack(bios->cpu);
}

/* What it touches */

/* A program finds the BIOS and the BDOS by these words, but a hook has the ROM there. */
static void check_page_zero(struct pxemu *machine, struct frame *frame) {
    uint16_t address = machine->watch->step.instruction.address;
    bool is_word = machine->board.cpu.log.count == 2;
    if (is_within(address, WBOOT_POINTER, 2)) {
        go_astray(
            machine, frame, RULE_CALLS_BIOS,
            "it looks at 0001h to call the BIOS through RAM; use the ROM's table, whose address is at 0007h");
    } else if (address == BDOS_POINTER && is_word) {
        go_astray(machine, frame, RULE_CALLS_BDOS,
                  "it looks at 0006h for the BDOS, which cannot be entered from inside a hook");
    }
}

static void check_data(struct pxemu *machine, struct frame *frame) {
    const struct step *step = &machine->watch->step;
    const struct z80_log *log = &machine->board.cpu.log;
    for (size_t i = 0; i < log->count; i++) {
        const struct z80_access *access = &log->accesses[i];
        if (access->kind == Z80_WRITE && access->address < UPPER_HALF) {
            rules_report(machine, RULE_BELOW_8000, frame->number, step->before.pc,
                         "it writes to %04X, below 8000h, where the system bank has the OS ROM",
                         access->address);
        }
    }
    if (step->instruction.is_access && log->accesses[0].kind == Z80_READ) {
        check_page_zero(machine, frame);
    }
}

/* What a push to `sp` runs into; NULL if there is room. */
static const char *under_stack(const struct pxemu *machine, uint16_t sp) {
    const struct bios *bios = &machine->bios;
    const struct work_map *map = bios->map;
    uint16_t next_level = WORD(bios, INT_TOP);
    bool is_in_interrupt = next_level < map->INT_STACK && next_level > map->INT_STACK_END;
    const uint16_t ends[] = {map->BIOS_STACK_END, map->BDOS_STACK_END, map->START_STACK_END,
                             is_in_interrupt ? next_level : map->INT_STACK_END};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (sp < ends[i] && sp + 2 >= ends[i]) {
            return "the end of the OS's stack; bring a stack of its own";
        }
    }
    enum byte_use use = rules_use_of(machine->watch->rules, sp);
    use = use != BYTE_UNKNOWN ? use : rules_use_of(machine->watch->rules, sp + 1);
    if (use != BYTE_UNKNOWN) {
        return use == BYTE_VARIABLE ? "one of its variables" : "its code";
    }
    bool leaves_area = sp < WORD(bios, TOPRAM) && is_in_user_bios(bios, sp + 2);
    return leaves_area ? "the memory below the user BIOS area" : NULL;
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

/* Whether the function waits for a console, a port or the clock, or is used to poll one. */
static bool may_wait(const struct frame *call) {
    static const uint8_t bios_calls[] = {CALL_CONST,  CALL_CONIN,   CALL_LIST,   CALL_PUNCH,
                                         CALL_READER, CALL_LISTST,  CALL_RSINST, CALL_RSIN,
                                         CALL_RSOUT,  CALL_RSOUTST, CALL_RSIOX,  CALL_TIMDAT};
    static const uint8_t hbios_calls[] = {HB_CIOIN,     HB_CIOOUT, HB_CIOIST, HB_CIOOST,
                                          HB_RTCGETTIM, HB_VDAKST, HB_VDAKRD, HB_SYSGET};
    if (call->kind == FRAME_HBIOS) {
        return memchr(hbios_calls, call->number, sizeof hbios_calls) != NULL;
    }
    return call->kind == FRAME_BIOS &&
           memchr(bios_calls, call->number / JUMP_SIZE, sizeof bios_calls) != NULL;
}

/* Whether it has halted for an interrupt, or has read a port or one of the OS's variables. */
static bool looks_outside(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    const struct z80_access *first = cpu->log.accesses;
    if (cpu->log.count == 0) {
        return cpu->halted && cpu->iff1;
    }
    bool is_pop = cpu->sp != machine->watch->step.before.sp;
    bool is_in_system_area = first->address >= PLACE_OF(&machine->bios, SYSTEM_AREA);
    return first->kind == Z80_IN || (first->kind == Z80_READ && is_in_system_area && !is_pop);
}

/* It may wait as long as it likes for a key or a port, if that is the function's job. */
static void check_time(struct pxemu *machine, struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    bool serves_a_wait =
        frame > machine->watch->frames && frame[-1].kind == FRAME_BIOS && may_wait(&frame[-1]);
    frame->hook.time += cpu->cycles - machine->watch->step.before.cycles;
    if (!pxemu_is_on(machine) || (serves_a_wait && looks_outside(machine))) {
        frame->hook.time = 0;
    } else if (frame->hook.time > pxemu_hz(machine)) {
        go_astray(machine, frame, RULE_NEVER_RETURNS,
                  "it never returns: it has run for a second, and waits for nothing");
        machine_stop_batch(machine, PXEMU_FATAL, "a hook never returns");
    }
}

/* Each step */

static void check_own_level(struct pxemu *machine, struct frame *frame, bool is_own) {
    const struct step *step = &machine->watch->step;
    const struct hook_call *hook = &frame->hook;
    if (frames_has_returned(machine, frame)) {
        check_end(machine, frame);
        return;
    }
    if (is_own && step->bank == BANK_SYSTEM) {
        check_data(machine, frame);
    }
    if (!hook->is_astray && machine->board.cpu.log.ran) {
        check_flow(machine, frame, is_own);
    }
    if (!hook->is_astray && !is_in_rom((struct pxemu_address){step->bank, step->before.pc})) {
        check_time(machine, frame);
    }
}

/* While the BIOS or HBIOS works for it. Polling is no excuse in an interrupt that keeps out those
 * which would bring the answer. */
static void check_call_in_progress(struct pxemu *machine, struct frame *frame) {
    const struct frame *call = frame + 1;
    bool is_callx = call->kind == FRAME_BIOS && call->number == JUMP_SIZE * CALL_CALLX;
    bool holds_up_interrupts = machine->watch->step.interrupt_depth > 0 && !call->in.iff1;
    if (is_callx && frames_top(machine->watch)->kind == FRAME_BDOS) {
        report_bdos_call(machine, frame);
    } else if (may_wait(call) && !holds_up_interrupts) {
        frame->hook.time = 0;
    }
}

/* NULL if there is none, or an interrupt runs above it. One that has just been taken has pushed a
 * word on the hook's stack, and only then gets its own. */
static struct frame *innermost_hook(struct pxemu *machine) {
    struct watch *watch = machine->watch;
    size_t depth = watch->depth - (watch->depth > 0 && machine->board.cpu.log.interrupted);
    while (depth > 0 && watch->frames[depth - 1].kind < FRAME_HOOK) {
        depth--;
    }
    struct frame *frame = depth > 0 ? &watch->frames[depth - 1] : NULL;
    return frame && frame->kind == FRAME_HOOK ? frame : NULL;
}

/* The innermost hook is judged: by all rules while nothing is above it, and by its stack while the
 * BIOS works for it there. */
void rules_check_step(struct pxemu *machine) {
    const struct step *step = &machine->watch->step;
    struct pxemu_address place = {step->bank, step->before.pc};
    struct frame *frame = innermost_hook(machine);
    if (!frame || frame->hook.is_astray) {
        rules_note_other_step(machine);
        return;
    }
    bool is_on_top = frame == frames_top(machine->watch);
    bool is_own = is_on_top && machine->board.cpu.log.ran && is_own_code(machine, frame, place);
    if (is_own) {
        frame->hook.last_pc = place.offset;
        frame->hook.last_bank = place.bank;
    }
    check_push(machine, frame);
    if (is_own) {
        rules_note_own_step(machine, frame);
    } else {
        rules_note_other_step(machine);
    }
    if (!is_on_top) {
        check_call_in_progress(machine, frame);
    } else if (!frame->hook.is_astray) {
        check_own_level(machine, frame, is_own);
    }
}

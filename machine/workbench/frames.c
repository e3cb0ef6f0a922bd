/* The calls in progress. One begins when the instruction at its entry has run, and ends when the
 * CPU is at its return address with the stack as the caller had it. */
#include <stdio.h>
#include <string.h>

#include "machine/workbench/watch.h"

enum {
    CPM_CALLS = 17,
    RST_BITS = 0xC7,
};

static bool is_in_table(uint16_t address, uint16_t table, size_t calls, uint8_t *number) {
    uint16_t offset = address - table;
    *number = (uint8_t)offset;
    return offset < JUMP_SIZE * calls && offset % JUMP_SIZE == 0;
}

/* A system that is not ours has only CP/M's page zero to go by. */
static bool is_call_of_any_cpm(const struct z80 *cpu, uint16_t address,
                               struct pxemu_function *function) {
    const struct memory_map *map = cpu->map;
    if (map->read[0] != map->write[0] || memory_read(map, 0) != JUMP_OPCODE ||
        memory_read(map, 5) != JUMP_OPCODE) {
        return false;
    }
    function->service = address == 5 ? PXEMU_BDOS : PXEMU_BIOS;
    return address == 5 ||
           is_in_table(address, memory_read_word(map, 1) - JUMP_SIZE, CPM_CALLS, &function->number);
}

bool frames_function_at(const struct pxemu *machine, struct pxemu_address place,
                        const struct z80 *cpu, struct pxemu_function *function) {
    const struct bios *bios = &machine->bios;
    *function = (struct pxemu_function){PXEMU_BDOS, low_byte(cpu->bc)};
    if (place.offset == machine->services.platform->invoke && !machine->foreign_rom) {
        *function = (struct pxemu_function){PXEMU_HBIOS, high_byte(cpu->bc)};
        return true;
    }
    if (!machine_runs_bios(machine)) {
        return is_call_of_any_cpm(cpu, place.offset, function);
    }
    if (place.offset == PLACE_OF(bios, RBDOS2) + RBDOS_SIZE) {
        return true;
    }
    function->service = PXEMU_BIOS;
    return place.bank == BANK_SYSTEM &&
           is_in_table(place.offset, ROM_CALLS, CALL_COUNT, &function->number);
}

/* Ending */

static void end_frames_from(struct pxemu *machine, size_t depth, bool has_returned) {
    struct watch *watch = machine->watch;
    while (watch->depth > depth) {
        struct frame *frame = frames_top(watch);
        if (frame->kind < FRAME_HOOK) {
            trace_call(machine, frame, has_returned);
        }
        watch->depth--;
    }
}

void pxemu_end_traces(struct pxemu *machine) {
    if (machine->watch) {
        end_frames_from(machine, 0, false);
    }
}

bool frames_has_returned(const struct pxemu *machine, const struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    uint16_t popped = cpu->sp - frame->sp;
    if (cpu->pc == frame->returns_to && popped == 2) {
        return true;
    }
    if (frame->hook.is_sequel) {
        return cpu->pc == frame->hook.function && popped == 0;
    }
    return frame->hook.skips_to && cpu->pc == frame->hook.skips_to && popped == 6;
}

/* HBIOS is done when its trap is, since it may go on in another bank or not at all. */
static bool hbios_is_done(const struct pxemu *machine, const struct frame *frame) {
    const struct z80 *cpu = &machine->board.cpu;
    return frame->kind == FRAME_HBIOS && frame == frames_top(machine->watch) && cpu->trapped &&
           cpu->pc != machine->watch->step.before.pc && cpu->sp != (uint16_t)(frame->sp - 2);
}

/* The frames under the one that ends go with it only if they have jumped to it. */
void frames_leave(struct pxemu *machine) {
    struct watch *watch = machine->watch;
    bool has_ended = false;
    for (size_t i = watch->depth; machine->board.cpu.log.ran && i-- > 0;) {
        struct frame *frame = &watch->frames[i];
        if (!frames_has_returned(machine, frame) && !hbios_is_done(machine, frame)) {
            i = has_ended ? 0 : i;
            continue;
        }
        has_ended = true;
        for (size_t inner = i + 1; watch->rules && inner < watch->depth; inner++) {
            rules_abandon(machine, &watch->frames[inner]);
        }
        if (frame->kind == FRAME_HOOK && i > 0 && !frame[-1].has_run &&
            names_is_bios_hook(&machine->bios, frame->number)) {
            frame[-1].from_hook = machine->board.cpu;
        }
        end_frames_from(machine, i + 1, false);
        end_frames_from(machine, i, true);
    }
}

/* Beginning */

static uint16_t caller_of(const struct memory_map *map, uint16_t returns_to) {
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    uint16_t call = returns_to - JUMP_SIZE;
    memory_read_bytes(map, call, bytes, sizeof bytes);
    struct z80_instruction instruction = z80_decode(bytes, call);
    return instruction.flow == Z80_CALLS && instruction.size == JUMP_SIZE ? call
           : (bytes[2] & RST_BITS) == RST_BITS ? (uint16_t)(returns_to - 1)
                                               : returns_to;
}

/* Calls that never came back are forgotten once there is no room. */
static struct frame *push(struct pxemu *machine, enum frame_kind kind, uint8_t number) {
    struct watch *watch = machine->watch;
    const struct z80 *in = &watch->step.before;
    if (watch->depth == MOST_FRAMES) {
        memmove(watch->frames, watch->frames + 1, --watch->depth * sizeof *watch->frames);
    }
    struct frame *frame = &watch->frames[watch->depth++];
    *frame = (struct frame){.kind = kind,
                            .number = number,
                            .returns_to = memory_read_word(in->map, in->sp),
                            .sp = in->sp,
                            .bank = watch->step.bank,
                            .in = *in};
    frame->caller = caller_of(in->map, frame->returns_to);
    if (kind < FRAME_HOOK && !pxemu_history(machine).repeats) {
        watch->calls[kind][number]++;
    }
    if (kind == FRAME_BDOS) {
        trace_note_subject(machine, frame);
    }
    return frame;
}

/* These two have just pushed their ways back. */
static void enter_from_outside(struct pxemu *machine, enum frame_kind kind, uint8_t number) {
    const struct z80 *cpu = &machine->board.cpu;
    struct frame *frame = push(machine, kind, number);
    frame->returns_to = memory_read_word(cpu->map, cpu->sp);
    frame->caller = frame->in.pc;
    frame->sp = cpu->sp;
}

/* A call that came through RAM has its frame already. */
static void enter_bios(struct pxemu *machine, uint8_t number) {
    struct frame *frame = frames_top(machine->watch);
    if (machine->watch->rules && !pxemu_history(machine).repeats) {
        rules_check_installed(machine);
    }
    if (!frame || frame->kind != FRAME_BIOS || frame->is_in_rom || frame->number != number) {
        frame = push(machine, FRAME_BIOS, number);
    }
    frame->is_in_rom = true;
}

/* One BIOS function may go on in another, which is no call. */
static void enter_bare_function(struct pxemu *machine, uint8_t number) {
    struct watch *watch = machine->watch;
    struct frame *frame = frames_top(watch);
    bool comes_from_hook = frame && frame->kind == FRAME_HOOK;
    if (comes_from_hook || (frame && frame->has_run && frame->number == JUMP_SIZE * CALL_CALLX)) {
        frame = push(machine, FRAME_BIOS, number);
        frame->is_direct = frame->is_in_rom = true;
    }
    if (frame) {
        frame->has_run = true;
    }
    if (number == JUMP_SIZE * CALL_BOOT || number == JUMP_SIZE * CALL_WBOOT) {
        end_frames_from(machine, 0, false);
    } else if (number == JUMP_SIZE * CALL_JUMPX && frame) {
        end_frames_from(machine, watch->depth - 1, false);
    }
}

static struct frame *push_hook(struct pxemu *machine, uint8_t hook, uint16_t routine) {
    struct frame *frame = push(machine, FRAME_HOOK, hook);
    frame->hook = (struct hook_call){
        .routine = routine, .last_pc = routine, .low_bank = machine->bios.low_bank};
    return frame;
}

static void check_entry(struct pxemu *machine, struct frame *frame) {
    if (machine->watch->rules && !pxemu_history(machine).repeats) {
        rules_check_entry(machine, frame);
    }
}

static void enter_bios_hook(struct pxemu *machine, uint8_t hook) {
    const struct z80 *cpu = &machine->board.cpu;
    struct frame *frame = push_hook(machine, hook, cpu->pc);
    frame->hook.function = memory_read_word(cpu->map, cpu->sp + 2);
    frame->hook.skips_to = memory_read_word(cpu->map, cpu->sp + 4);
    if (frame > machine->watch->frames) {
        struct frame *call = frame - 1;
        call->was_hooked = true;
        call->to_hook = call->from_hook = *cpu;
        call->function = frame->hook.function;
        call->post_processing = frame->hook.skips_to;
    }
    check_entry(machine, frame);
}

/* The BIOS hook may put its own code in the place of the function or of the post-processing. That
 * is still the hook, and ends where the word that it has replaced would have led. */
static void enter_any_sequel(struct pxemu *machine, struct pxemu_address place, uint8_t hook) {
    const struct frame *top = frames_top(machine->watch);
    if (!top || top->kind != FRAME_BIOS || !top->was_hooked || place.bank != BANK_SYSTEM) {
        return;
    }
    uint16_t popped = machine->watch->step.before.sp - top->to_hook.sp;
    if ((popped == 4 || popped == 6) && !names_is_system(machine, place)) {
        struct frame call = *top;
        struct frame *frame = push_hook(machine, hook, place.offset);
        frame->sp = call.to_hook.sp + 4;
        frame->returns_to = call.post_processing;
        frame->caller = call.function;
        frame->hook.function = call.function;
        frame->hook.is_sequel = true;
        check_entry(machine, frame);
    }
}

static void enter_own_firmware(struct pxemu *machine, struct pxemu_address place) {
    const struct bios *bios = &machine->bios;
    const struct step *step = &machine->watch->step;
    size_t hooks = names_hook_count(bios) - 1;
    bool is_hooked = step->bytes[0] == JUMP_OPCODE && bios->cpu->pc != PLACE_OF(bios, HOOK_RETURN);
    uint8_t number = 0;
    if (is_in_table(place.offset, PLACE_OF(bios, BIOS_STUBS), bios->model->calls, &number)) {
        push(machine, FRAME_BIOS, number);
    } else if (place.bank == BANK_SYSTEM &&
               is_in_table(place.offset, ROM_FUNCTIONS, CALL_COUNT, &number)) {
        enter_bare_function(machine, number);
    } else if (is_hooked && place.offset == PLACE_OF(bios, BIOSHK)) {
        enter_bios_hook(machine, (uint8_t)hooks);
    } else if (is_hooked && is_in_table(place.offset, PLACE_OF(bios, ALMHK), hooks, &number)) {
        check_entry(machine, push_hook(machine, number / JUMP_SIZE, bios->cpu->pc));
    } else {
        enter_any_sequel(machine, place, (uint8_t)hooks);
    }
}

/* A hook's own stack is the one that it loads. */
static void note_stack_of_hook(const struct pxemu *machine, struct hook_call *hook) {
    static const uint8_t store_sp[] = {0xED, 0x73};
    const struct step *step = &machine->watch->step;
    const struct bios *bios = &machine->bios;
    uint16_t sp = bios->cpu->sp;
    if (!hook->keeps_sp_at && memcmp(step->bytes, store_sp, sizeof store_sp) == 0) {
        hook->keeps_sp_at = step->instruction.address;
    }
    if (!hook->own_stack && sp != step->before.sp && sp <= PLACE_OF(bios, SYSTEM_AREA) &&
        step->before.sp > PLACE_OF(bios, SYSTEM_AREA)) {
        hook->own_stack = sp;
    }
}

/* A PX that was only off may continue where it was. */
static bool is_reset(const struct pxemu *machine) {
    const struct step *step = &machine->watch->step;
    return step->before.pc == 0 && step->bank == BANK_SYSTEM &&
           (!machine_runs_bios(machine) ||
            (machine->board.slave.status & (STATUS_RESET | STATUS_INITIALIZE)));
}

void frames_enter(struct pxemu *machine) {
    const struct step *step = &machine->watch->step;
    const struct z80_log *log = &machine->board.cpu.log;
    struct pxemu_address place = {step->bank, step->before.pc};
    struct frame *top = frames_top(machine->watch);
    struct pxemu_function function;
    if (log->interrupted) {
        enter_from_outside(machine, FRAME_INTERRUPT, log->vector);
    } else if (machine->call.stage == GUEST_CALL_RUNS && step->calls &&
               place.offset + JUMP_SIZE == machine->call.returns_to) {
        enter_from_outside(machine, FRAME_HOST, 0);
    }
    if (!log->ran) {
        return;
    }
    if (is_reset(machine)) {
        rules_note_fresh_system(machine);
        end_frames_from(machine, 0, false);
    } else if (top && top->kind == FRAME_HOOK) {
        note_stack_of_hook(machine, &top->hook);
    }
    if (!frames_function_at(machine, place, &step->before, &function)) {
        if (machine_runs_bios(machine)) {
            enter_own_firmware(machine, place);
        }
    } else if (function.service == PXEMU_BIOS && machine_runs_bios(machine)) {
        enter_bios(machine, function.number);
    } else {
        push(machine, (enum frame_kind)function.service, function.number);
        if (function.service == PXEMU_BIOS && function.number <= JUMP_SIZE * CALL_WBOOT) {
            end_frames_from(machine, 0, false);
        }
    }
}

/* Telling of them */

struct pxemu_name frames_name(const struct pxemu *machine, const struct frame *frame) {
    const struct bios *bios = &machine->bios;
    struct pxemu_name name = {""};
    if (frame->kind == FRAME_HOOK) {
        return pxemu_name_at(
            machine, (struct pxemu_address){BANK_RAM, names_hook_place(bios, frame->number)});
    }
    const char *known = frame->kind == FRAME_HOST ? "call"
                        : frame->kind == FRAME_INTERRUPT
                            ? names_interrupt(machine, frame->number)
                            : pxemu_function_name((struct pxemu_function){
                                  (enum pxemu_service)frame->kind, frame->number});
    snprintf(name.text, sizeof name.text, "%s", known ? known : "?");
    return name;
}

static const char *const kind_names[] = {"bios", "bdos", "hbios", "hook", "interrupt", "host"};

const char *frames_origin(const struct pxemu *machine, const struct frame *frame) {
    const struct frame *outer = frame > machine->watch->frames ? frame - 1 : NULL;
    bool is_system = names_is_system(machine, (struct pxemu_address){frame->bank, frame->caller});
    if (outer && (outer->kind == FRAME_HOOK || is_system || !machine_runs_bios(machine))) {
        return kind_names[outer->kind];
    }
    /* With no call in progress only the OS runs in its bank, whatever a boot finds on the stack. */
    return is_system || (!outer && frame->bank == BANK_SYSTEM) ? "system" : "program";
}

void pxemu_describe_calls(struct pxemu *machine, struct buffer *lines) {
    if (machine->watch) {
        rewind_retrace_calls(machine);
    }
    for (size_t i = machine->watch ? machine->watch->depth : 0; i-- > 0;) {
        const struct frame *frame = &machine->watch->frames[i];
        struct pxemu_name caller =
            pxemu_name_at(machine, (struct pxemu_address){frame->bank, frame->caller});
        buffer_print(lines, "%s %s%s%s, from %X:%04X%s%s\n", kind_names[frame->kind],
                     frames_name(machine, frame).text, *frame->subject ? " " : "", frame->subject,
                     frame->bank, frame->caller, *caller.text ? " " : "", caller.text);
    }
}

bool pxemu_follow_calls(struct pxemu *machine, bool follows, struct error *error) {
    struct watch *watch = watch_open(machine, error);
    if (watch) {
        watch->follows_calls = follows;
    }
    return watch != NULL;
}

void pxemu_clear_calls(struct pxemu *machine) {
    if (machine->watch) {
        memset(machine->watch->calls, 0, sizeof machine->watch->calls);
    }
}

uint64_t pxemu_calls(const struct pxemu *machine, struct pxemu_function function) {
    return machine->watch ? machine->watch->calls[function.service][function.number] : 0;
}

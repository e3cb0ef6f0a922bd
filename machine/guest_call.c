#include <string.h>

#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"

enum {
    CALL_OPCODE = 0xCD,
    RUN_HEAD_SIZE = 4,
    OWN_STACK_SIZE = 64,
};

/* Giving the CPU back */

static void restore_registers(struct z80 *cpu, const struct z80 *saved) {
    struct z80 now = *cpu;
    *cpu = *saved;
    cpu->irq = now.irq;
    cpu->nmi = now.nmi;
    cpu->cmos = now.cmos;
    cpu->cycles = now.cycles;
    cpu->map = now.map;
    cpu->bus = now.bus;
}

void guest_call_give_back(struct pxemu *machine) {
    struct guest_call *call = &machine->call;
    const struct services *services = &machine->services;
    const struct buffer *kept = &call->kept;
    services->platform->select(services->context, call->bank);
    for (size_t at = 0; at + RUN_HEAD_SIZE <= kept->size;) {
        uint16_t address = le16_get(kept->data + at);
        size_t end = at + RUN_HEAD_SIZE + le16_get(kept->data + at + 2);
        for (at += RUN_HEAD_SIZE; at < end && at < kept->size; at++) {
            machine->board.ram[address++] = kept->data[at];
        }
    }
    restore_registers(&machine->board.cpu, &call->cpu);
    call->stage = GUEST_CALL_NONE;
}

static bool system_restarts(const struct pxemu *machine) {
    uint16_t pc = machine->board.cpu.pc;
    if (machine->wbw) {
        return pc == PROXY_LOADER || !pxemu_is_on(machine);
    }
    return pxemu_pc(machine).bank == BANK_SYSTEM && (pc == ROM_FUNCTIONS + JUMP_SIZE * CALL_BOOT ||
                                                     pc == ROM_FUNCTIONS + JUMP_SIZE * CALL_WBOOT);
}

/* Nobody waits for a call that was made in a recorded run. */
static void tell_of_end(struct pxemu *machine, enum pxemu_stop stop) {
    if (!machine->history || !machine->history->is_recording) {
        machine_stop(machine, stop);
    }
}

void guest_call_follow(struct pxemu *machine) {
    struct guest_call *call = &machine->call;
    const struct z80 *cpu = &machine->board.cpu;
    if (cpu->pc == call->returns_to && cpu->sp == call->sp) {
        call->stage = GUEST_CALL_RETURNED;
        tell_of_end(machine, PXEMU_RETURNED);
    } else if (system_restarts(machine)) {
        call->stage = GUEST_CALL_NONE;
        tell_of_end(machine, PXEMU_NEVER_RETURNS);
    }
}

void guest_call_archive(struct guest_call *call, struct archive *archive) {
    archive_below(archive, &call->stage, GUEST_CALL_STAGES);
    if (call->stage != GUEST_CALL_NONE) {
        archive_u16(archive, &call->returns_to);
        archive_u16(archive, &call->sp);
        archive_u8(archive, &call->bank);
        archive_buffer(archive, &call->kept);
        z80_archive(&call->cpu, archive);
    }
}

/* Borrowing it */

static void keep(struct pxemu *machine, uint16_t from, uint32_t to) {
    struct archive archive = {.out = &machine->call.kept};
    archive_u16(&archive, &from);
    archive_u16(&archive, &(uint16_t){(uint16_t)(to - from)});
    archive_bytes(&archive, machine->board.ram + from, to - from);
}

/* A hook that waits for the key may have a stack of its own, and is about to be entered again. */
static void keep_stacks_of_hooks(struct pxemu *machine) {
    uint16_t sp = machine->board.cpu.sp;
    for (size_t i = 0; machine->watch && i < machine->watch->depth; i++) {
        const struct hook_call *hook = &machine->watch->frames[i].hook;
        if (hook->keeps_sp_at != 0 && hook->keeps_sp_at != UINT16_MAX) {
            keep(machine, hook->keeps_sp_at, hook->keeps_sp_at + 2U);
        }
        if (sp >= WORD(&machine->bios, TOPRAM) && sp < hook->own_stack) {
            keep(machine, sp, hook->own_stack);
        }
    }
}

static void keep_call_variables(struct pxemu *machine) {
    const struct work_map *map = machine->bios.map;
    const uint16_t bytes[] = {map->IN_BIOS, map->YPOFDS, map->YALMDS,
                              map->OLDBNK,  map->BIOSFN, map->BDOS_BANK};
    const uint16_t words[] = {map->USRSBI, map->USRSBD, map->SAVEHL, map->SAVEIX, map->SAVEIY};
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        keep(machine, bytes[i], bytes[i] + 1U);
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        keep(machine, words[i], words[i] + 2U);
    }
    keep(machine, map->BIOS_STACK_END, map->BIOS_STACK);
    keep(machine, map->BDOS_STACK_END, map->BDOS_STACK);
    keep_stacks_of_hooks(machine);
}

static bool runs_program(const struct pxemu *machine) {
    const struct bios *bios = &machine->bios;
    return pxemu_pc(machine).bank != BANK_SYSTEM && bios->cpu->pc < WORD(bios, TOPRAM) &&
           WORK(bios, CCP_DOES) == CCP_RUNS_COMMAND && !WORK(bios, IN_BIOS) &&
           WORD(bios, INT_TOP) == PLACE_OF(bios, INT_STACK);
}

/* For a console on a port, or a hook that has CONIN's job: it has been at it for too long to be
 * doing anything but wait. */
static bool stays_in_conin(const struct pxemu *machine) {
    const struct frame *frame = machine->watch ? frames_top(machine->watch) : NULL;
    frame =
        frame && frame->kind == FRAME_HOOK && frame > machine->watch->frames ? frame - 1 : frame;
    return frame && frame->kind == FRAME_BIOS && frame->number == JUMP_SIZE * CALL_CONIN &&
           pxemu_now(machine) - frame->in.cycles > pxemu_hz(machine) / 10 &&
           pxemu_untyped(machine) == 0;
}

enum pxemu_chance pxemu_chance_to_call(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    bool in_rom = pxemu_pc(machine).bank == BANK_SYSTEM;
    if (machine->call.stage != GUEST_CALL_NONE || !pxemu_is_on(machine) || machine->foreign_rom) {
        return machine->call.stage == GUEST_CALL_RETURNED ? PXEMU_AT_REST : PXEMU_NO_CHANCE;
    }
    bool waits = machine->wbw ? pxemu_awaits_key(machine)
                              : cpu->iff1 && !machine->bdos.call.active &&
                                    ((pxemu_awaits_key(machine) && (cpu->halted || !in_rom)) ||
                                     stays_in_conin(machine));
    bool runs = machine->wbw ? !in_rom && cpu->iff1 && cpu->pc < PROXY : runs_program(machine);
    return waits ? PXEMU_AT_REST : runs ? PXEMU_IN_PROGRAM : PXEMU_NO_CHANCE;
}

/* The CALL itself lies at the top of a stack that only a start needs. */
static void lend(struct pxemu *machine, uint16_t address) {
    struct guest_call *call = &machine->call;
    struct z80 *cpu = &machine->board.cpu;
    struct services *services = &machine->services;
    uint16_t top = machine->wbw ? PROXY_STACK : PLACE_OF(&machine->bios, START_STACK);
    call->cpu = *cpu;
    call->bank = services->platform->bank(services->context);
    call->returns_to = top;
    keep(machine, top - OWN_STACK_SIZE, top);
    if (!machine->wbw) {
        keep_call_variables(machine);
    }
    if (call->bank == BANK_BOOT) {
        services->platform->select(services->context, services_user_bank(services));
    }
    cpu->pc = cpu->sp = top - JUMP_SIZE;
    memcpy(machine->board.ram + cpu->pc,
           (uint8_t[]){CALL_OPCODE, low_byte(address), high_byte(address)}, JUMP_SIZE);
    cpu->a = cpu->f = 0;
    cpu->bc = cpu->de = cpu->hl = cpu->ix = cpu->iy = 0;
    cpu->halted = cpu->after_prefix = false;
    cpu->iff1 = cpu->iff2 = true;
}

bool pxemu_call(struct pxemu *machine, uint16_t address, const struct pxemu_values *values,
                struct error *error) {
    struct guest_call *call = &machine->call;
    if (pxemu_chance_to_call(machine) == PXEMU_NO_CHANCE) {
        return error_set(
            error, "%s",
            machine->foreign_rom    ? "only our own firmware can be called"
            : !pxemu_is_on(machine) ? "the machine is off"
            : call->stage == GUEST_CALL_RUNS
                ? "an earlier call has not returned"
                : "the system is busy; a call needs a program that runs, or a wait for a key");
    }
    history_before_input(machine);
    if (call->stage == GUEST_CALL_RETURNED) {
        guest_call_give_back(machine);
    }
    buffer_free(&call->kept);
    profile_lose_track(machine->watch); /* or one that waits for a key would hide the next */
    lend(machine, address);
    pxemu_set_registers(machine, values);
    call->sp = machine->board.cpu.sp;
    call->stage = GUEST_CALL_RUNS;
    return !call->kept.failed || error_set(error, "out of memory");
}

/* By the ways that a program takes, so that it meets whatever has been patched into them. */
bool pxemu_call_function(struct pxemu *machine, struct pxemu_function function,
                         const struct pxemu_values *values, struct error *error) {
    const struct bios *bios = &machine->bios;
    struct z80 *cpu = &machine->board.cpu;
    uint16_t table = le16_get(AREA(bios, WBOOT_JUMP) + 1) - JUMP_SIZE;
    if (function.service != PXEMU_HBIOS && machine->wbw) {
        return error_set(
            error,
            "a wbw's BIOS and BDOS are the guest's own, and cannot be entered twice; call hbios");
    }
    if (function.service == PXEMU_BIOS &&
        (function.number % JUMP_SIZE || function.number / JUMP_SIZE >= bios->model->calls)) {
        return error_set(error, "the %s's BIOS has no such function", machine->model->name);
    }
    if (!pxemu_call(machine,
                    function.service == PXEMU_BIOS   ? table + function.number
                    : function.service == PXEMU_BDOS ? PLACE_OF(bios, BDOS_JUMP)
                                                     : machine->services.platform->invoke,
                    values, error)) {
        return false;
    }
    cpu->bc = function.service == PXEMU_BDOS    ? word_of(high_byte(cpu->bc), function.number)
              : function.service == PXEMU_HBIOS ? word_of(function.number, low_byte(cpu->bc))
                                                : cpu->bc;
    return true;
}

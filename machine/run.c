/* The run loop, and the serving of traps. */
#include <string.h>

#include "devices/ports.h"
#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"

void machine_stop(struct pxemu *machine, enum pxemu_stop stop) {
    if (machine->stop == PXEMU_TIME_UP) {
        machine->stop = stop;
    }
    machine->board.cpu.deadline = 0;
}

void pxemu_interrupt(struct pxemu *machine) {
    machine_stop(machine, PXEMU_INTERRUPTED);
}

const char *pxemu_stop_reason(const struct pxemu *machine) {
    return machine->stop_reason.text;
}

void machine_stop_batch(struct pxemu *machine, enum pxemu_stop stop, const char *reason) {
    if (machine->bdos.shell.batch) {
        error_set(&machine->stop_reason, "%s", reason);
        machine_stop(machine, stop);
    }
}

static void report_bdos_error(struct pxemu *machine) {
    static const char *const causes[] = {
        [ERROR_BAD_SECTOR] = "a record could not be read or written",
        [ERROR_SELECT] = "there is no disk in the drive",
        [ERROR_READ_ONLY_DISK] = "the disk is read-only, or has been changed",
        [ERROR_READ_ONLY_FILE] = "the file is read-only",
    };
    uint8_t detail = machine->bdos.event_detail;
    uint8_t drive = WORK(&machine->bios, ERROR_DRIVE);
    struct error reason;
    error_set(&reason, "BDOS error on %c: %s", 'A' + drive % 26,
              causes[detail > 0 && detail < COUNT_OF(causes) ? detail : ERROR_BAD_SECTOR]);
    if (drive < DRIVES && machine->slots[drive].path) {
        error_prefix(&reason, machine->slots[drive].path);
    }
    machine_stop_batch(machine, PXEMU_FATAL, reason.text);
}

static void take_bdos_event(struct pxemu *machine) {
    enum bdos_event event = machine->bdos.event;
    uint8_t detail = machine->bdos.event_detail;
    machine->bdos.event = BDOS_NO_EVENT;
    if (event == BDOS_SHOWED_ERROR) {
        report_bdos_error(machine);
    } else if (event == BDOS_COMMAND_ENDED) {
        machine_stop_batch(machine, PXEMU_COMMAND_ENDED, "");
    } else if (event == BDOS_COMMAND_FAILED) {
        machine_stop_batch(machine, PXEMU_COMMAND_FAILED,
                           detail == FAILED_UNKNOWN ? "no such file or command"
                           : detail == FAILED_TOO_BIG
                               ? "the program does not fit in the machine's memory"
                               : "the program runs only in a capsule");
    }
}

/* The opcode counts in our ROM, and in the resident code where that is still as the ROM has it. */
static bool is_our_trap(const struct pxemu *machine, uint16_t address) {
    const struct board *board = &machine->board;
    const struct bios *bios = &machine->bios;
    if (machine->foreign_rom) {
        return false;
    }
    if (address <= OS_ROM_SIZE - TRAP_SIZE) {
        return board->gapnit.bankr == BANKR_SYSTEM;
    }
    return address >= PLACE_OF(bios, RESIDENT_CODE) &&
           address <= PLACE_OF(bios, RESIDENT_CODE) + RESIDENT_SIZE - TRAP_SIZE &&
           memcmp(board->ram + address,
                  board->os_rom + ROM_RESIDENT + address - PLACE_OF(bios, RESIDENT_CODE),
                  TRAP_SIZE) == 0;
}

bool machine_take_trap_number(struct pxemu *machine, uint8_t *number) {
    struct z80 *cpu = &machine->board.cpu;
    bool counts = is_our_trap(machine, (uint16_t)(cpu->pc - (TRAP_SIZE - 1)));
    *number = counts ? memory_read(cpu->map, cpu->pc++) : 0;
    return counts;
}

static void take_trap(struct pxemu *machine) {
    uint8_t number = 0;
    if (!machine_take_trap_number(machine, &number)) {
        return;
    }
    machine->bios.wait = WAIT_NONE;
    if (number < FIRST_BDOS_TRAP) {
        bios_trap(&machine->bios, number);
    } else {
        bdos_trap(&machine->bdos, number);
        take_bdos_event(machine);
    }
    if (machine->bios.wait == WAIT_FOR_CABLE) {
        machine_stop_batch(machine, PXEMU_FATAL,
                           "the program waits on a serial port, and nothing will answer there");
    } else if (machine->bios.wait != WAIT_NONE) {
        typist_asked(machine, machine->bios.wait == WAIT_FOR_KEY);
    }
}

/* One that an interrupt ends at once is none, lest it matter where a run happens to end. */
static void take_halt(struct pxemu *machine) {
    const struct board *board = &machine->board;
    if (z80_takes_interrupt(&board->cpu)) {
        return;
    }
    if (!board->cpu.iff1 || board->gapnit.interrupts.enabled == 0) {
        machine_stop_batch(machine, PXEMU_FATAL, "the program has halted with interrupts off");
    } else if (machine->wbw || board->gapnit.bankr != BANKR_SYSTEM ||
               board->cpu.pc >= OS_ROM_SIZE) {
        machine->typist.halted = true;
    }
}

static void serve_devices(struct pxemu *machine) {
    events_fire(&machine->board.events);
    if (machine->wbw) {
        wbw_serve_7508(machine->wbw);
    }
}

/* Devices are served first too, so that what came from outside has its effect at a time that does
 * not depend on the turn's length. */
void machine_turn(struct pxemu *machine, uint64_t until, bool singly) {
    struct board *board = &machine->board;
    struct z80 *cpu = &board->cpu;
    if (machine->call.stage == GUEST_CALL_RETURNED) {
        guest_call_give_back(machine);
    }
    serve_devices(machine);
    cpu->deadline = until < board->events.next ? until : board->events.next;
    if (singly) {
        watch_step(machine);
    } else if (machine->call.stage == GUEST_CALL_RUNS) {
        z80_step(cpu);
    } else {
        z80_run(cpu);
    }
    if (cpu->trapped && machine->wbw) {
        wbw_model_trap(machine);
    } else if (cpu->trapped) {
        take_trap(machine);
    } else if (cpu->halted && board->slave.powered) {
        take_halt(machine);
    }
    serve_devices(machine);
    if (machine->call.stage == GUEST_CALL_RUNS) {
        guest_call_follow(machine);
    }
}

/* Time is counted turn by turn, since a replay may come to a state that was loaded. */
enum pxemu_stop pxemu_run(struct pxemu *machine, uint64_t t_states) {
    struct board *board = &machine->board;
    bool was_on = board->slave.powered;
    bool singly = machine->watch && watch_is_needed(machine->watch);
    if (machine->watch && !singly) {
        watch_lose_track(machine);
    }
    machine->has_run = true;
    machine->stop = PXEMU_TIME_UP;
    history_begin_run(machine);
    while (t_states > 0 && board->cpu.cycles < INT64_MAX && machine->stop == PXEMU_TIME_UP) {
        uint64_t start = board->cpu.cycles;
        bool is_cut =
            t_states < INT64_MAX - start && !(singly && watch_counts_steps(machine->watch));
        uint64_t until = is_cut ? start + t_states : INT64_MAX;
        machine_turn(machine, machine->history ? history_before_turn(machine, until) : until,
                     singly);
        t_states -= board->cpu.cycles - start < t_states ? board->cpu.cycles - start : t_states;
        if (singly) {
            watch_after_step(machine);
        }
        if (machine->history) {
            history_after_turn(machine);
        }
        if (board->slave.powered != was_on) {
            machine_stop(machine, PXEMU_POWER_CHANGED);
        }
    }
    speaker_flush(&board->speaker);
    history_end_run(machine);
    return machine->stop;
}

uint64_t pxemu_now(const struct pxemu *machine) {
    return machine->board.cpu.cycles;
}

uint32_t pxemu_hz(const struct pxemu *machine) {
    return machine->board.events.hz;
}

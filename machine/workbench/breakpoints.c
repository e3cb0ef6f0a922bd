/* Where a run stops: breakpoints, watchpoints, and the goal of a step. Each is judged after a step,
 * so a run that starts at a breakpoint gets away from it. */
#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"

const struct pxemu_breakpoint *pxemu_breakpoint(const struct pxemu *machine, uint32_t number) {
    const struct watch *watch = machine->watch;
    return watch && number - 1 < PXEMU_MOST_BREAKPOINTS &&
                   (watch->breakpoints_set >> (number - 1) & 1)
               ? &watch->breakpoints[number - 1]
               : NULL;
}

bool pxemu_add_breakpoint(struct pxemu *machine, const struct pxemu_breakpoint *breakpoint,
                          uint32_t *number, struct error *error) {
    struct watch *watch = watch_open(machine, error);
    if (!watch || watch->breakpoints_set == UINT64_MAX) {
        return watch &&
               error_set(error, "there can be %d breakpoints, and no more", PXEMU_MOST_BREAKPOINTS);
    }
    if (breakpoint->kind == PXEMU_ON_FAULT && !watch->rules) {
        return error_set(error, "hooks are not being checked; give --check-hooks");
    }
    *number = (uint32_t)__builtin_ctzll(~watch->breakpoints_set) + 1;
    watch->breakpoints[*number - 1] = *breakpoint;
    watch->breakpoints_set |= 1ULL << (*number - 1);
    return true;
}

void pxemu_remove_breakpoint(struct pxemu *machine, uint32_t number) {
    if (pxemu_breakpoint(machine, number)) {
        machine->watch->breakpoints_set &= ~(1ULL << (number - 1));
    }
}

/* Memory and ports */

static bool shows_same_byte(struct pxemu *machine, const struct memory_map *map, uint8_t bank,
                            uint16_t address) {
    return memory_to_read(map, address) == memory_to_read(machine_bank(machine, bank), address);
}

static bool watches_writes(const struct pxemu_breakpoint *point) {
    return point && point->kind == PXEMU_ON_MEMORY && point->on_write;
}

/* What the firmware's C writes shows only as a change. */
void breakpoints_before_trap(struct pxemu *machine) {
    struct buffer *bytes = &machine->watch->watched_bytes;
    bytes->size = 0;
    for (uint32_t number = 1; machine->watch->breakpoints_set && number <= PXEMU_MOST_BREAKPOINTS;
         number++) {
        const struct pxemu_breakpoint *point = pxemu_breakpoint(machine, number);
        uint8_t *copy = watches_writes(point) ? buffer_extend(bytes, point->size) : NULL;
        if (copy) {
            pxemu_peek(machine, point->place.bank, point->place.offset, copy, point->size);
        }
    }
}

static bool was_changed_by_trap(struct pxemu *machine, const struct pxemu_breakpoint *point,
                                size_t kept_at, struct error *what) {
    const struct buffer *bytes = &machine->watch->watched_bytes;
    const struct memory_map *map = machine_bank(machine, point->place.bank);
    for (uint32_t i = 0; i < point->size && kept_at + i < bytes->size; i++) {
        uint16_t address = (uint16_t)(point->place.offset + i);
        if (memory_read(map, address) != bytes->data[kept_at + i]) {
            return !error_set(what, "%02X was written to %04X by the firmware",
                              memory_read(map, address), address);
        }
    }
    return false;
}

static bool was_accessed(struct pxemu *machine, const struct pxemu_breakpoint *point,
                         struct error *what) {
    const struct z80_log *log = &machine->board.cpu.log;
    for (const struct z80_access *access = log->accesses; access < log->accesses + log->count;
         access++) {
        bool is_port = access->kind >= Z80_IN;
        bool is_write = access->kind == Z80_WRITE || access->kind == Z80_OUT;
        uint16_t address = is_port ? low_byte(access->address) : access->address;
        if (is_port == (point->kind == PXEMU_ON_PORT) &&
            (is_write ? point->on_write : point->on_read) &&
            (uint16_t)(address - point->place.offset) < point->size &&
            (is_port || shows_same_byte(machine, machine->watch->step.before.map, point->place.bank,
                                        address))) {
            return !error_set(what, "%02X was %s %s%0*X", access->value,
                              is_write ? "written to" : "read from", is_port ? "port " : "",
                              is_port ? 2 : 4, address);
        }
    }
    return false;
}

/* Breakpoints */

static bool instruction_repeats(const struct pxemu *machine) {
    const struct step *step = &machine->watch->step;
    const struct z80 *cpu = &machine->board.cpu;
    return cpu->pc == step->before.pc && (step->instruction.flow == Z80_REPEATS || cpu->trapped);
}

/* One that an interrupt comes before is met on the way back from that. */
static bool instruction_is_next(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    return !cpu->halted && !z80_takes_interrupt(cpu) && !instruction_repeats(machine);
}

static bool has_faulted(const struct pxemu *machine) {
    const struct buffer *faults = &machine->watch->faults;
    for (size_t at = 0; at < faults->size; at += sizeof(struct fault)) {
        if (((const struct fault *)(faults->data + at))->time == pxemu_now(machine)) {
            return true;
        }
    }
    return false;
}

static bool is_at_place(struct pxemu *machine, const struct pxemu_breakpoint *point) {
    const struct z80 *cpu = &machine->board.cpu;
    struct pxemu_function function;
    switch (point->kind) {
    case PXEMU_AT_ADDRESS:
        return cpu->pc == point->place.offset && instruction_is_next(machine) &&
               shows_same_byte(machine, cpu->map, point->place.bank, cpu->pc);
    case PXEMU_AT_FUNCTION:
        return frames_function_at(machine, pxemu_pc(machine), cpu, &function) &&
               function.service == point->function.service &&
               function.number == point->function.number && instruction_is_next(machine);
    case PXEMU_IN_BANK:
        return pxemu_pc(machine).bank == point->place.bank &&
               machine->watch->step.bank != point->place.bank;
    default: return point->kind == PXEMU_ON_FAULT && has_faulted(machine);
    }
}

static bool conditions_hold(const struct pxemu *machine, const struct pxemu_values *values) {
    for (size_t i = 0; i < values->count; i++) {
        if (pxemu_register(machine, values->items[i].which) != values->items[i].value) {
            return false;
        }
    }
    return true;
}

static void give_reason(struct pxemu *machine, uint32_t number, const char *what) {
    const struct step *step = &machine->watch->step;
    struct pxemu_name name =
        pxemu_name_at(machine, (struct pxemu_address){step->bank, step->before.pc});
    if (*what) {
        error_set(&machine->stop_reason, "watchpoint %u: %s at %X:%04X%s%s", number, what,
                  step->bank, step->before.pc, *name.text ? " " : "", name.text);
    } else {
        error_set(&machine->stop_reason, "breakpoint %u", number);
    }
}

bool breakpoints_are_met(struct pxemu *machine) {
    size_t kept_at = 0;
    for (uint64_t left = machine->watch->breakpoints_set; left != 0; left &= left - 1) {
        uint32_t number = (uint32_t)__builtin_ctzll(left) + 1;
        const struct pxemu_breakpoint *point = &machine->watch->breakpoints[number - 1];
        struct error what;
        what.text[0] = '\0';
        bool is_met = point->kind == PXEMU_ON_MEMORY || point->kind == PXEMU_ON_PORT
                          ? was_accessed(machine, point, &what) ||
                                (watches_writes(point) && machine->board.cpu.trapped &&
                                 was_changed_by_trap(machine, point, kept_at, &what))
                          : is_at_place(machine, point);
        kept_at += watches_writes(point) ? point->size : 0;
        if (is_met && conditions_hold(machine, &point->when)) {
            give_reason(machine, number, what.text);
            return true;
        }
    }
    return false;
}

/* Goals */

bool pxemu_set_goal(struct pxemu *machine, enum pxemu_goal goal, uint64_t count,
                    struct error *error) {
    struct watch *watch = watch_open(machine, error);
    if (watch) {
        watch->goal = (struct goal){.kind = count > 0 ? goal : PXEMU_NO_GOAL, .count = count};
    }
    if (machine->history && goal == PXEMU_STEP && machine->board.cpu.halted) {
        history_mark(machine);
    }
    return watch != NULL;
}

/* Whether an instruction at the goal's own level is over, with all that it called. */
static bool instruction_is_over(struct pxemu *machine, struct goal *goal) {
    const struct step *step = &machine->watch->step;
    const struct z80 *cpu = &machine->board.cpu;
    if (goal->is_away) {
        goal->is_away = cpu->pc != goal->pc || cpu->sp != goal->sp;
        return !goal->is_away && (!goal->is_in_interrupt || goal->was_halted);
    }
    if (cpu->log.interrupted || step->calls) {
        goal->is_away = true;
        goal->is_in_interrupt = cpu->log.interrupted;
        goal->was_halted = step->before.halted;
        goal->pc = (uint16_t)(step->before.pc + step->instruction.size);
        goal->sp = step->before.sp;
        return false;
    }
    return !cpu->halted && !instruction_repeats(machine);
}

bool breakpoints_goal_is_met(struct pxemu *machine) {
    struct goal *goal = &machine->watch->goal;
    bool was_away = goal->is_away;
    bool counts = goal->kind == PXEMU_STEP ||
                  (instruction_is_over(machine, goal) &&
                   (goal->kind == PXEMU_STEP_OVER || (!was_away && machine->watch->step.returns)));
    return counts && --goal->count == 0;
}

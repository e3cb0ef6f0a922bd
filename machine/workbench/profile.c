/* Which instructions of a routine run, and how long its calls take. */
#include <stdlib.h>
#include <string.h>

#include "machine/workbench/watch.h"

struct profile {
    struct pxemu_profile totals;
    bool is_active;
    uint16_t returns_to, sp;
    size_t depth; /* of the frames at its entry */
    uint64_t time;
    uint8_t bank; /* in which it last ran */
    uint64_t runs[MEMORY_SIZE];
};

bool pxemu_start_profile(struct pxemu *machine, struct pxemu_address routine, struct error *error) {
    struct watch *watch = watch_open(machine, error);
    size_t index = 0;
    if (!watch) {
        return false;
    }
    while (index < watch->profile_count &&
           (watch->profiles[index]->totals.routine.offset != routine.offset ||
            watch->profiles[index]->totals.routine.bank != routine.bank)) {
        index++;
    }
    if (index == PXEMU_MOST_PROFILES) {
        return error_set(error, "%d routines can be measured, and no more", PXEMU_MOST_PROFILES);
    }
    struct profile *profile = calloc(1, sizeof *profile);
    if (!profile) {
        return error_set(error, "out of memory");
    }
    profile->totals.routine = routine;
    profile->bank = routine.bank;
    free(watch->profiles[index]);
    watch->profiles[index] = profile;
    watch->profile_count += index == watch->profile_count;
    return true;
}

void profile_lose_track(struct watch *watch) {
    for (size_t i = 0; watch && i < watch->profile_count; i++) {
        watch->profiles[i]->is_active = false;
    }
}

/* Measuring */

static bool is_entered(struct pxemu *machine, const struct profile *profile) {
    const struct z80 *before = &machine->watch->step.before;
    struct pxemu_address routine = profile->totals.routine;
    return machine->board.cpu.log.ran && before->pc == routine.offset &&
           memory_to_read(before->map, before->pc) ==
               memory_to_read(machine_bank(machine, routine.bank), before->pc);
}

static void count_call(struct profile *profile) {
    struct pxemu_profile *totals = &profile->totals;
    totals->least =
        totals->calls == 0 || profile->time < totals->least ? profile->time : totals->least;
    totals->most = profile->time > totals->most ? profile->time : totals->most;
    totals->total += profile->time;
    totals->calls++;
}

/* A BIOS hook that skips the function does not return where it came from, but its frame ends. */
void profile_step(struct pxemu *machine, struct profile *profile) {
    const struct watch *watch = machine->watch;
    const struct step *step = &watch->step;
    const struct z80 *cpu = &machine->board.cpu;
    if (!profile->is_active && !is_entered(machine, profile)) {
        return;
    }
    if (!profile->is_active) {
        profile->is_active = true;
        profile->returns_to = memory_read_word(step->before.map, step->before.sp);
        profile->sp = step->before.sp + 2;
        profile->depth = step->depth;
        profile->bank = step->bank;
        profile->time = 0;
    }
    if (!cpu->log.interrupted && step->interrupt_depth <= profile->depth && pxemu_is_on(machine)) {
        profile->time += cpu->cycles - step->before.cycles;
        profile->runs[step->before.pc] +=
            cpu->log.ran &&
            !names_is_system(machine, (struct pxemu_address){step->bank, step->before.pc});
    }
    if ((cpu->pc == profile->returns_to && cpu->sp == profile->sp) ||
        watch->depth < profile->depth) {
        profile->is_active = false;
        count_call(profile);
    }
}

/* Reporting */

/* Page zero and CP/M's own entries are no part of a routine. */
static bool is_own(const struct pxemu *machine, const struct profile *profile, uint16_t address) {
    const struct bios *bios = &machine->bios;
    bool is_cpm =
        machine_runs_bios(machine) && address < WORD(bios, TOPRAM) && address >= WORD(bios, BDSLAD);
    return address >= PLACE_OF(bios, TPA) && !is_cpm &&
           !names_is_system(machine, (struct pxemu_address){profile->bank, address});
}

static struct z80_instruction decoded_at(struct pxemu *machine, const struct profile *profile,
                                         uint16_t address) {
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    pxemu_peek(machine, profile->bank, address, bytes, sizeof bytes);
    return z80_decode(bytes, address);
}

/* Follows every jump and call from `address`. `pending` has room for each address once. */
static void mark_reachable(struct pxemu *machine, const struct profile *profile, uint16_t address,
                           bool *is_code, uint16_t *pending) {
    size_t count = 0;
    pending[count++] = address;
    is_code[address] = true;
    while (count > 0) {
        uint16_t at = pending[--count];
        struct z80_instruction decoded = decoded_at(machine, profile, at);
        bool leaves = decoded.flow == Z80_JUMPS || decoded.flow == Z80_RETURNS ||
                      decoded.flow == Z80_JUMPS_INDIRECTLY;
        uint16_t following = (uint16_t)(at + decoded.size);
        /* A call that has run and never came back here has its arguments after it. */
        bool has_arguments =
            decoded.flow == Z80_CALLS && profile->runs[at] && !profile->runs[following];
        const uint16_t next[] = {
            (leaves && !decoded.is_conditional) || has_arguments ? at : following,
            decoded.flow == Z80_JUMPS || decoded.flow == Z80_CALLS ? decoded.address : at};
        for (size_t i = 0; i < COUNT_OF(next); i++) {
            if (!is_code[next[i]] && is_own(machine, profile, next[i])) {
                is_code[next[i]] = true;
                pending[count++] = next[i];
            }
        }
    }
}

bool pxemu_profile(struct pxemu *machine, size_t index, struct pxemu_profile *totals,
                   struct buffer *counts) {
    struct {
        bool is_code[MEMORY_SIZE];
        uint16_t pending[MEMORY_SIZE];
    } *walk =
        machine->watch && index < machine->watch->profile_count ? calloc(1, sizeof *walk) : NULL;
    if (!walk) {
        return false;
    }
    const struct profile *profile = machine->watch->profiles[index];
    *totals = profile->totals;
    for (uint32_t at = 0; at < MEMORY_SIZE; at++) {
        bool is_start = profile->runs[at] || at == totals->routine.offset;
        if (is_start && !walk->is_code[at] && is_own(machine, profile, (uint16_t)at)) {
            mark_reachable(machine, profile, (uint16_t)at, walk->is_code, walk->pending);
        }
    }
    for (uint32_t at = 0; at < MEMORY_SIZE; at++) {
        totals->instructions += walk->is_code[at];
        totals->jumps_indirectly |=
            walk->is_code[at] &&
            decoded_at(machine, profile, (uint16_t)at).flow == Z80_JUMPS_INDIRECTLY;
        totals->instructions_run += walk->is_code[at] && profile->runs[at];
        if (walk->is_code[at] && counts) {
            buffer_append(counts, &(struct pxemu_count){(uint16_t)at, profile->runs[at]},
                          sizeof(struct pxemu_count));
        }
    }
    free(walk);
    return true;
}

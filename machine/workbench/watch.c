#include "machine/workbench/watch.h"

#include <stdlib.h>

struct watch *watch_open(struct pxemu *machine, struct error *error) {
    if (!machine->watch && (machine->watch = calloc(1, sizeof *machine->watch))) {
        machine->watch->has_lost_track = machine->has_run;
    } else if (!machine->watch) {
        error_set(error, "out of memory");
    }
    return machine->watch;
}

bool watch_configure(struct pxemu *machine, const struct pxemu_config *config,
                     struct error *error) {
    uint32_t traces = config->listeners.trace ? config->traces : 0;
    bool checks_hooks = config->listeners.hook_fault != NULL;
    if (checks_hooks && !machine_runs_bios(machine)) {
        return error_set(error, "hooks can be checked only in our own firmware, on a PX-4 or PX-8");
    }
    if (!traces && !checks_hooks) {
        return true;
    }
    struct watch *watch = watch_open(machine, error);
    if (!watch) {
        return false;
    }
    watch->traces = traces;
    watch->traces_json = config->traces_json;
    if (traces >> PXEMU_TRACE_HBIOS & 1) {
        machine->services.trace = (struct notices){trace_panic, machine};
    }
    return !checks_hooks || (watch->rules = rules_new()) || error_set(error, "out of memory");
}

void watch_free(struct watch *watch) {
    if (watch) {
        for (size_t i = 0; i < watch->profile_count; i++) {
            free(watch->profiles[i]);
        }
        free(watch->rules);
        buffer_free(&watch->faults);
        buffer_free(&watch->watched_bytes);
        buffer_free(&watch->symbols);
        free(watch);
    }
}

bool watch_is_needed(const struct watch *watch) {
    return watch->traces || watch->follows_calls || watch->rules || watch->breakpoints_set ||
           watch->goal.kind != PXEMU_NO_GOAL || watch->profile_count > 0;
}

/* Decoding anew would take a third of a step's time. */
static struct z80_instruction decode(struct watch *watch, const uint8_t *bytes, uint16_t pc) {
    struct decoded *kept = &watch->decoded[pc % DECODED_KEPT];
    uint64_t key = ((uint64_t)pc << 32 | le32_get(bytes)) + 1;
    if (kept->key != key) {
        *kept = (struct decoded){key, z80_decode(bytes, pc)};
    }
    return kept->instruction;
}

void watch_step(struct pxemu *machine) {
    struct step *step = &machine->watch->step;
    struct z80 *cpu = &machine->board.cpu;
    step->before = *cpu;
    step->bank = pxemu_pc(machine).bank;
    step->depth = step->interrupt_depth = machine->watch->depth;
    while (step->interrupt_depth > 0 &&
           machine->watch->frames[step->interrupt_depth - 1].kind != FRAME_INTERRUPT) {
        step->interrupt_depth--;
    }
    memory_read_bytes(cpu->map, cpu->pc, step->bytes, sizeof step->bytes);
    z80_step(cpu);
    step->instruction = cpu->log.ran ? decode(machine->watch, step->bytes, step->before.pc)
                                     : (struct z80_instruction){0};
    step->calls = step->instruction.flow == Z80_CALLS && cpu->sp != step->before.sp;
    step->returns = step->instruction.flow == Z80_RETURNS && cpu->sp != step->before.sp;
    if (cpu->trapped) {
        breakpoints_before_trap(machine);
    }
}

/* What has happened before is not judged or measured twice. */
void watch_after_step(struct pxemu *machine) {
    struct watch *watch = machine->watch;
    bool is_new = !pxemu_history(machine).repeats;
    if (watch->traces) {
        trace_step(machine);
    }
    frames_enter(machine);
    if (watch->rules && is_new && machine_runs_bios(machine)) {
        rules_check_step(machine);
    }
    frames_leave(machine);
    for (size_t i = 0; is_new && i < watch->profile_count; i++) {
        profile_step(machine, watch->profiles[i]);
    }
    bool has_arrived = watch->goal.kind != PXEMU_NO_GOAL && breakpoints_goal_is_met(machine);
    bool breaks = watch->breakpoints_set && breakpoints_are_met(machine);
    bool call_ends = machine->stop == PXEMU_RETURNED || machine->stop == PXEMU_NEVER_RETURNS;
    if (has_arrived || breaks) {
        watch->goal.kind = PXEMU_NO_GOAL;
        machine->stop = call_ends ? machine->stop : breaks ? PXEMU_BREAKPOINT : PXEMU_ARRIVED;
    }
}

void watch_lose_track(struct pxemu *machine) {
    struct watch *watch = machine->watch;
    if (!watch) {
        return;
    }
    watch->depth = 0;
    watch->has_lost_track = true;
    watch->goal.kind = PXEMU_NO_GOAL;
    if (watch->rules) {
        rules_lose_track(watch->rules);
    }
    profile_lose_track(watch);
}

/* So that they are reported anew if the new way leads to them too. */
void watch_forget_faults_after(struct pxemu *machine, uint64_t time) {
    struct buffer *faults = machine->watch ? &machine->watch->faults : &(struct buffer){0};
    while (faults->size > 0 && ((struct fault *)(faults->data + faults->size))[-1].time > time) {
        faults->size -= sizeof(struct fault);
    }
}

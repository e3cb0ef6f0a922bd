/* Going back. The machine runs again from a checkpoint, a step at a time, to find the moment that
 * is wanted; and once more, to stop there. */
#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"

enum {
    MOST_RETRACED_STEPS = 1 << 20
};

/* Gives the moment from which to go back. */
static struct moment begin(struct pxemu *machine) {
    history_enter_past(machine);
    listeners_connect(machine, HEARS_NOTHING);
    machine->is_running = machine->history->status.repeats = true;
    return (struct moment){machine->history->current, pxemu_now(machine)};
}

static void end(struct pxemu *machine) {
    machine->stop = PXEMU_TIME_UP;
    history_end_run(machine);
    listeners_connect(machine, HEARS_CONSOLE);
}

static void end_at(struct pxemu *machine, struct moment moment) {
    history_go_to(machine, moment.index);
    while (pxemu_now(machine) < moment.time) {
        machine_turn(machine, moment.time, false);
    }
    history_cross(machine);
    end(machine);
    watch_lose_track(machine);
}

/* To the end of the checkpoint before; or else to the start of the first. */
static bool move_to_previous(const struct history *history, struct moment *moment) {
    if (moment->index == 0) {
        moment->time = history_at(history, 0)->start;
        return false;
    }
    moment->time = history_at(history, --moment->index)->end;
    return true;
}

/* The times at which steps start, from its checkpoint up to a moment. */
static size_t list_steps(struct pxemu *machine, struct moment until, struct buffer *times) {
    times->size = 0;
    history_go_to(machine, until.index);
    while (pxemu_now(machine) < until.time) {
        buffer_append(times, &(uint64_t){pxemu_now(machine)}, sizeof(uint64_t));
        machine_turn(machine, until.time, true);
    }
    return times->size / sizeof(uint64_t);
}

bool pxemu_step_back(struct pxemu *machine, uint64_t steps) {
    struct buffer times = {0};
    struct error ignored;
    if (!machine->history || !watch_open(machine, &ignored)) {
        return false;
    }
    struct moment moment = begin(machine);
    while (steps > 0) {
        size_t count = list_steps(machine, moment, &times);
        if (count >= steps) {
            moment.time = ((const uint64_t *)times.data)[count - steps];
        }
        steps -= count < steps ? count : steps;
        if (steps > 0 && !move_to_previous(machine->history, &moment)) {
            break;
        }
    }
    buffer_free(&times);
    end_at(machine, moment);
    return steps == 0;
}

/* Moves `until` back to the last breakpoint that is met on the way there from its checkpoint. */
static bool find_breakpoint(struct pxemu *machine, struct moment *until, bool counts_end) {
    uint64_t end = until->time;
    bool is_found = false;
    history_go_to(machine, until->index);
    while (pxemu_now(machine) < end) {
        machine_turn(machine, end, true);
        if ((counts_end || pxemu_now(machine) < end) && breakpoints_are_met(machine)) {
            until->time = pxemu_now(machine);
            is_found = true;
        }
    }
    return is_found;
}

bool pxemu_run_back(struct pxemu *machine, bool (*gives_up)(void *context), void *context) {
    struct error ignored;
    if (!machine->history || !watch_open(machine, &ignored)) {
        return false;
    }
    struct moment moment = begin(machine);
    bool has_moved = false;
    bool stops = true;
    while (stops && !find_breakpoint(machine, &moment, has_moved)) {
        has_moved |= moment.time > history_at(machine->history, moment.index)->start;
        stops = move_to_previous(machine->history, &moment);
        if (stops && gives_up && gives_up(context)) {
            error_set(&machine->stop_reason, "broken off");
            break;
        }
    }
    end_at(machine, moment);
    return stops;
}

/* Gives the number of steps that it took. */
static uint64_t follow_calls(struct pxemu *machine, size_t first, struct moment until) {
    uint64_t steps = 0;
    machine->watch->depth = 0;
    for (size_t index = first; index <= until.index; index++) {
        uint64_t time = index < until.index ? history_at(machine->history, index)->end : until.time;
        for (history_go_to(machine, index); pxemu_now(machine) < time; steps++) {
            machine_turn(machine, time, true);
            frames_enter(machine);
            frames_leave(machine);
        }
    }
    return steps;
}

/* From ever further back, as long as that is quick. */
void rewind_retrace_calls(struct pxemu *machine) {
    if (!machine->history || !machine->watch->has_lost_track) {
        return;
    }
    history_mark(machine);
    bool was_past = pxemu_history(machine).is_past;
    struct moment now = begin(machine);
    for (size_t span = 1; follow_calls(machine, span < now.index ? now.index - span : 0, now) <
                              MOST_RETRACED_STEPS &&
                          span < now.index;) {
        span *= 2;
    }
    end(machine);
    machine->watch->has_lost_track = false;
    if (!was_past) {
        history_before_media(machine);
    }
}

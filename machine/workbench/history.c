/* Making checkpoints, running from one to the next, and leaving the past. */
#include "machine/workbench/history.h"

#include <stdlib.h>
#include <zlib.h>

#include "machine/workbench/watch.h"

enum {
    T_STATES_APART = 1 << 22 /* which bounds the work of a step back */
};

static struct checkpoint *current(const struct history *history) {
    return history_at(history, history->current);
}

static bool is_at_last(const struct history *history) {
    return history->current + 1 == history_count(history);
}

static size_t whole_before(const struct history *history, size_t index) {
    while (!history_at(history, index)->is_whole) {
        index--;
    }
    return index;
}

/* Of so little that it holds for a release whose state has grown. */
static uint32_t sum_of(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    const uint16_t words[] = {
        word_of(cpu->a, cpu->f), cpu->bc, cpu->de, cpu->hl, cpu->ix, cpu->iy, cpu->sp, cpu->pc};
    uint8_t bytes[sizeof words];
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        le16_put(bytes + 2 * i, words[i]);
    }
    return (uint32_t)crc32_z(crc32_z(0, bytes, sizeof bytes), machine->board.ram, MEMORY_SIZE);
}

/* Keeping within the limit */

static size_t bytes_of(const struct history *history, size_t from, size_t to) {
    size_t bytes = 0;
    for (size_t i = from; i < to; i++) {
        const struct checkpoint *checkpoint = history_at(history, i);
        bytes += sizeof *checkpoint + checkpoint->state.capacity + checkpoint->answers.capacity;
    }
    return bytes;
}

static void free_checkpoints(struct history *history, size_t from, size_t to) {
    for (size_t i = from; i < to; i++) {
        buffer_free(&history_at(history, i)->state);
        buffer_free(&history_at(history, i)->answers);
    }
}

/* The last checkpoint is a whole one. */
static void forget_the_oldest(struct history *history) {
    size_t bytes = bytes_of(history, 0, history_count(history));
    size_t first = 0;
    while (first < history->current &&
           (bytes > history->most_bytes || !history_at(history, first)->is_whole)) {
        bytes -= bytes_of(history, first, first + 1);
        first++;
    }
    free_checkpoints(history, 0, first);
    buffer_drop_front(&history->checkpoints, first * sizeof(struct checkpoint));
    history->current -= first;
    history->status.is_shortened |= first > 0;
}

/* Making checkpoints */

/* A whole one is made once the differences from the last have cost as much. If memory runs out,
 * the history has a gap, which a replay will meet as a difference. */
static void add_checkpoint(struct pxemu *machine, const struct buffer *state) {
    struct history *history = machine->history;
    size_t count = history_count(history);
    size_t whole = count > 0 ? whole_before(history, count - 1) : 0;
    struct checkpoint next = {.start = pxemu_now(machine),
                              .is_whole =
                                  count == 0 || bytes_of(history, whole + 1, count) > state->size};
    if (next.is_whole) {
        buffer_append(&next.state, state->data, state->size);
    } else if (!state->failed) {
        delta_make(&history_at(history, whole)->state, state, &next.state);
    }
    if (state->failed || next.state.failed ||
        !buffer_append(&history->checkpoints, &next, sizeof next)) {
        buffer_free(&next.state);
        return;
    }
    history->current = count;
    if (next.is_whole) {
        forget_the_oldest(history);
    }
    history->witness = (struct archive){.out = &current(history)->answers};
}

static void end_checkpoint(struct pxemu *machine, uint64_t time, uint32_t sum) {
    struct buffer state = {0};
    current(machine->history)->end = time;
    current(machine->history)->end_sum = sum;
    stand_ins_capture(machine, &state);
    add_checkpoint(machine, &state);
    buffer_free(&state);
}

bool pxemu_keep_history(struct pxemu *machine, size_t most_bytes, struct error *error) {
    struct buffer state = {0};
    if (!machine->history && (machine->history = calloc(1, sizeof *machine->history))) {
        machine->history->status.is_kept = true;
        stand_ins_capture(machine, &state);
        add_checkpoint(machine, &state);
        buffer_free(&state);
    }
    if (!machine->history || history_count(machine->history) == 0) {
        history_free(machine);
        return error_set(error, "out of memory");
    }
    size_t *most = &machine->history->most_bytes;
    *most = most_bytes > *most ? most_bytes : *most;
    return true;
}

struct pxemu_history pxemu_history(const struct pxemu *machine) {
    return machine->history ? machine->history->status : (struct pxemu_history){0};
}

/* Calls from outside */

/* What followed this moment is forgotten. */
static void leave_past(struct pxemu *machine, uint64_t time, uint32_t sum) {
    struct history *history = machine->history;
    free_checkpoints(history, history->current + 1, history_count(history));
    history->checkpoints.size = (history->current + 1) * sizeof(struct checkpoint);
    current(history)->answers.size -= history->witness.left;
    history->status.is_past = history->status.repeats = false;
    stand_ins_give_back(machine);
    history->is_recording = false;
    watch_forget_faults_after(machine, time);
    end_checkpoint(machine, time, sum);
    stand_ins_set_witness(machine);
}

void history_before_input(struct pxemu *machine) {
    struct history *history = machine->history;
    if (history && !history->is_touched && !machine->is_running) {
        history->is_touched = true;
        history->touched_at = pxemu_now(machine);
        history->touched_sum = sum_of(machine);
        stand_ins_capture(machine, &history->untouched);
    }
}

static void take_input(struct pxemu *machine) {
    struct history *history = machine->history;
    struct buffer state = {0};
    if (!history->is_touched) {
        return;
    }
    stand_ins_capture(machine, &state);
    if (!buffer_equal(&state, &history->untouched)) {
        (history->status.is_past ? leave_past : end_checkpoint)(machine, history->touched_at,
                                                                history->touched_sum);
    }
    history->is_touched = false;
    buffer_free(&history->untouched);
    buffer_free(&state);
}

void history_before_media(struct pxemu *machine) {
    if (pxemu_history(machine).is_past) {
        take_input(machine);
    }
    if (pxemu_history(machine).is_past) {
        leave_past(machine, pxemu_now(machine), sum_of(machine));
    }
    history_before_input(machine);
}

void history_mark(struct pxemu *machine) {
    struct history *history = machine->history;
    take_input(machine);
    if (!history->status.is_past && pxemu_now(machine) != current(history)->start) {
        end_checkpoint(machine, pxemu_now(machine), sum_of(machine));
    }
}

/* The past */

void history_enter_past(struct pxemu *machine) {
    struct history *history = machine->history;
    history_mark(machine);
    if (!history->status.is_past) {
        history->status.is_past = history->status.repeats = true;
        history->heard = (struct moment){history->current, pxemu_now(machine)};
        stand_ins_take_over(machine);
    }
}

bool history_go_to(struct pxemu *machine, size_t index) {
    struct history *history = machine->history;
    const struct checkpoint *checkpoint = history_at(history, index);
    const struct buffer *whole = &history_at(history, whole_before(history, index))->state;
    struct buffer state = {0};
    history->current = index;
    history->witness =
        (struct archive){.in = checkpoint->answers.data, .left = checkpoint->answers.size};
    bool is_sound = checkpoint->is_whole ? stand_ins_apply(machine, whole)
                                         : delta_apply(whole, &checkpoint->state, &state) &&
                                               stand_ins_apply(machine, &state);
    buffer_free(&state);
    return is_sound;
}

static void note_difference(struct pxemu *machine) {
    if (!machine->history->status.has_diverged) {
        notice(
            &(struct notices){machine->listeners.notice, machine->listeners.context},
            "the replay differs from the recorded run by T-state %ju, and goes on from the recorded state",
            (uintmax_t)current(machine->history)->end);
    }
    machine->history->status.has_diverged = true;
}

void history_cross(struct pxemu *machine) {
    struct history *history = machine->history;
    while (!is_at_last(history) && pxemu_now(machine) >= current(history)->end) {
        if (pxemu_now(machine) != current(history)->end ||
            sum_of(machine) != current(history)->end_sum || history->witness.left > 0) {
            note_difference(machine);
        }
        history_go_to(machine, history->current + 1);
    }
}

void pxemu_return_to_present(struct pxemu *machine) {
    struct history *history = machine->history;
    if (history) {
        take_input(machine);
    }
    if (pxemu_history(machine).is_past && !history->is_recording) {
        history_go_to(machine, history_count(history) - 1);
        leave_past(machine, pxemu_now(machine), sum_of(machine));
        watch_lose_track(machine);
    }
}

/* Running */

void history_begin_run(struct pxemu *machine) {
    if (machine->history) {
        take_input(machine);
    }
    machine->is_running = true;
    if (machine->history) {
        stand_ins_set_witness(machine);
    }
}

void history_end_run(struct pxemu *machine) {
    machine->is_running = false;
    if (machine->history) {
        stand_ins_set_witness(machine);
    }
}

uint64_t history_before_turn(struct pxemu *machine, uint64_t until) {
    struct history *history = machine->history;
    if (history->status.is_past && is_at_last(history)) {
        leave_past(machine, pxemu_now(machine), sum_of(machine));
    }
    if (!history->status.is_past) {
        return until;
    }
    history->status.repeats =
        history->current < history->heard.index ||
        (history->current == history->heard.index && pxemu_now(machine) < history->heard.time);
    enum hearing hearing = history->status.repeats ? HEARS_CONSOLE : HEARS_ALL;
    if (machine->hearing != hearing) {
        listeners_connect(machine, hearing);
    }
    return until < current(history)->end ? until : current(history)->end;
}

void history_after_turn(struct pxemu *machine) {
    struct history *history = machine->history;
    if (!history->status.is_past) {
        if (pxemu_now(machine) - current(history)->start >= T_STATES_APART &&
            pxemu_is_on(machine)) {
            end_checkpoint(machine, pxemu_now(machine), sum_of(machine));
        }
        return;
    }
    history_cross(machine);
    if (!history->status.repeats) {
        history->heard = (struct moment){history->current, pxemu_now(machine)};
    }
    if (is_at_last(history) && history->is_recording) {
        machine->stop = PXEMU_REPLAY_ENDED;
    }
}

/* The real media go back into the machine, which closes them. */
void history_free(struct pxemu *machine) {
    struct history *history = machine->history;
    if (!history) {
        return;
    }
    for (size_t drive = 0; history->status.is_past && drive < DRIVES; drive++) {
        free(machine->slots[drive].path);
        machine->slots[drive] = history->real.slots[drive];
        machine->bios.mounted[drive] = history->real.disks[drive];
        machine->board.deck.tape = history->real.tape;
    }
    free_checkpoints(history, 0, history_count(history));
    buffer_free(&history->checkpoints);
    buffer_free(&history->untouched);
    free(history);
    machine->history = NULL;
}

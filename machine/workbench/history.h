/* A machine's past, as a row of checkpoints.
 *
 * One is made every second or so, and after each call from outside that changes anything. So
 * between two of them the machine only runs, and needs nothing but the answers that its disks and
 * tape gave. In the past, stand-ins give those answers again, and the real media are put aside. */
#ifndef MACHINE_WORKBENCH_HISTORY_H
#define MACHINE_WORKBENCH_HISTORY_H

#include "machine/machine.h"
#include "machine/pxemu_workbench.h"

struct checkpoint {
    struct buffer state; /* whole, or else how it differs from the last one that is */
    bool is_whole;
    struct buffer answers;
    uint64_t start, end; /* T-states; the last checkpoint has no end */
    uint32_t end_sum;    /* of the registers and RAM there */
};

struct moment {
    size_t index;
    uint64_t time;
};

struct history {
    struct buffer checkpoints;
    size_t current;
    size_t most_bytes;
    struct pxemu_history status;
    bool is_recording;   /* it came from a file, so its end is not this machine's present */
    struct moment heard; /* the furthest that the listeners have followed it */
    struct archive witness;

    /* The machine as it was before the calls from outside that are not yet in a checkpoint */
    bool is_touched;
    struct buffer untouched;
    uint64_t touched_at;
    uint32_t touched_sum;

    uint32_t media_count; /* gives each medium editions of its own */
    struct disk disks[DRIVES];
    struct tape tape;
    struct {
        struct disk *disks[DRIVES];
        struct tape *tape;
        struct slot slots[DRIVES];
    } real;
};

static inline size_t history_count(const struct history *history) {
    return history->checkpoints.size / sizeof(struct checkpoint);
}

static inline struct checkpoint *history_at(const struct history *history, size_t index) {
    return (struct checkpoint *)history->checkpoints.data + index;
}

/* history.c. Those for a run take a machine without a history too, but for the two for a turn. */
void history_begin_run(struct pxemu *machine);
uint64_t history_before_turn(struct pxemu *machine, uint64_t until);
void history_after_turn(struct pxemu *machine);
void history_end_run(struct pxemu *machine);

/* Makes this moment one that a step back can end at. */
void history_mark(struct pxemu *machine);

/* Keeps the present, and puts the media aside. A checkpoint must be gone to next. */
void history_enter_past(struct pxemu *machine);

/* In the past. The second goes on to what follows, if the machine is at a checkpoint's end. */
bool history_go_to(struct pxemu *machine, size_t index);
void history_cross(struct pxemu *machine);

void history_free(struct pxemu *machine);

/* stand_ins.c */
void stand_ins_take_over(struct pxemu *machine);
void stand_ins_give_back(struct pxemu *machine);
void stand_ins_set_witness(struct pxemu *machine);
struct disk *const *history_real_disks(const struct pxemu *machine);

/* The whole machine as a file of sections, with only descriptions of its disks and tape. */
void stand_ins_capture(struct pxemu *machine, struct buffer *state);
bool stand_ins_apply(struct pxemu *machine, const struct buffer *state);

/* delta.c: how one file of sections differs from another. The second refuses nonsense. */
void delta_make(const struct buffer *base, const struct buffer *state, struct buffer *delta);
bool delta_apply(const struct buffer *base, const struct buffer *delta, struct buffer *state);

#endif

/* Gives strokes to the machine in their order, and no faster than it can take them. */
#ifndef APP_TERM_KEYS_H
#define APP_TERM_KEYS_H

#include "app/term/input.h"
#include "machine/pxemu.h"

/* Starts as all zeros. */
struct term_keys {
    struct buffer strokes; /* those that wait behind a key */
    bool pasting;          /* the machine's typist has pasted text */
    uint64_t ready_at;     /* when the keyboard has passed the last one on */
};

/* False if there is no room for it. */
bool term_keys_add(struct term_keys *keys, const struct stroke *stroke);

/* Call it before each run of the machine. */
bool term_keys_feed(struct term_keys *keys, struct pxemu *machine);

/* Presses a key now, ahead of any that wait. */
void term_keys_press(struct term_keys *keys, struct pxemu *machine, const struct stroke *stroke);

void term_keys_cancel(struct term_keys *keys, struct pxemu *machine);
bool term_keys_are_waiting(const struct term_keys *keys, const struct pxemu *machine);

#endif

/* Seeded programs as guests, each in a process that does what `pxemu run` or `pxemu script` does.
 */
#ifndef FUZZ_GUEST_H
#define FUZZ_GUEST_H

#include "machine/pxemu.h"

/* guest_program.c. The program is for the model's own start address. */
enum {
    GUEST_WBW_START = 0x9000
};

struct buffer guest_program(enum pxemu_model model, uint32_t seed);

/* guest_trial.c. Its files go into the current folder. */
struct guest_outcome {
    const char *fault; /* or NULL; the process's messages are then in images/stderr */
    bool timed_out;
    bool wrote; /* to the mounted folder or an image */
};

struct guest_outcome guest_trial(enum pxemu_model model, uint32_t seed);

#endif

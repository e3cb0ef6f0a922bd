/* Holds a machine to a multiple of its real speed. */
#ifndef APP_PACER_H
#define APP_PACER_H

#include "machine/pxemu.h"

/* Starts as all zeros. It has the moment, by both clocks, from which `speed` has been kept. */
struct pacer {
    double speed, host;
    uint64_t guest;
};

/* After a run: sleeps for as long as the machine is ahead. A `speed` of 0 never does. */
void pacer_wait(struct pacer *pacer, const struct pxemu *machine, double speed);

#endif

/* Keeps the guest's clock right while the machine does not keep pace: when it is paused or hurried,
 * and when the host sleeps or is too busy. */
#ifndef APP_TIMEKEEPER_H
#define APP_TIMEKEEPER_H

#include "machine/pxemu.h"

/* Starts as all zeros. */
struct timekeeper {
    bool started;
    double wall;
    uint64_t guest;
    double owed; /* seconds that the guest's clock is behind */
};

/* `wall` is the host's time in seconds, and `speed` the guest's seconds for each of them. Time that
 * was gained is taken back only if the machine is not `hurried`, lest an alarm ring many times. */
void timekeeper_check(struct timekeeper *keeper, struct pxemu *machine, double wall, double speed,
                      bool hurried);

#endif

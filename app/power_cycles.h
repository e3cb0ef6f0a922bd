/* --power-cycles: cuts the power at seeded moments, and switches on again. */
#ifndef APP_POWER_CYCLES_H
#define APP_POWER_CYCLES_H

#include "machine/pxemu.h"

/* Starts as all zeros but for the first two. */
struct power_cycles {
    double interval; /* the mean, in emulated seconds; 0 for none */
    uint64_t seed;
    uint64_t next; /* the T-state count at the next cut; 0 until that has been drawn */
    bool is_cut;   /* and the machine has yet to go off */
    bool is_held;  /* a script is at the keys or the switch */
    uint32_t made;
};

/* Before a run of `t_states`: cuts the power if that is due, and gives how long the machine may run
 * until it next is. */
uint64_t power_cycles_slice(struct power_cycles *cycles, struct pxemu *machine, uint64_t t_states);

/* Once the machine has gone off: switches it on again, if a cut was the cause. */
bool power_cycles_resume(struct power_cycles *cycles, struct pxemu *machine);

#endif

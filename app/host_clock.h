/* The host's clocks. */
#ifndef APP_HOST_CLOCK_H
#define APP_HOST_CLOCK_H

#include <stdint.h>

/* From a fixed moment, not counting any time that the host slept. */
double host_clock_seconds(void);

/* Since 1970, and so it goes on while the host sleeps. */
double host_clock_wall(void);

/* The same in the host's own zone, as a machine's clock takes it. */
int64_t host_clock_local(void);

#endif

#include "app/pacer.h"

#include <time.h>

#include "app/host_clock.h"

static const double longest_lag = 0.25; /* that is made up for */

/* Far ahead, the machine has been loaded or has run unpaced. */
void pacer_wait(struct pacer *pacer, const struct pxemu *machine, double speed) {
    if (speed == 0) {
        pacer->speed = 0;
        return;
    }
    struct pacer now = {speed, host_clock_seconds(), pxemu_now(machine)};
    double ahead = ((double)now.guest - (double)pacer->guest) / pxemu_hz(machine) / speed -
                   (now.host - pacer->host);
    if (speed != pacer->speed || ahead < -longest_lag || ahead > 1 / speed + 1) {
        *pacer = now;
    } else if (ahead > 0) {
        nanosleep(&(struct timespec){(time_t)ahead, (long)((ahead - (double)(time_t)ahead) * 1e9)},
                  NULL);
    }
}

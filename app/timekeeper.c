#include "app/timekeeper.h"

#include "machine/pxemu_workbench.h"

void timekeeper_check(struct timekeeper *keeper, struct pxemu *machine, double wall, double speed,
                      bool hurried) {
    uint64_t guest = pxemu_now(machine);
    if (pxemu_history(machine).is_past) {
        *keeper = (struct timekeeper){0};
        return;
    }
    if (keeper->started && speed > 0) {
        keeper->owed +=
            (wall - keeper->wall) * speed - (double)(guest - keeper->guest) / pxemu_hz(machine);
    }
    keeper->started = true;
    keeper->wall = wall;
    keeper->guest = guest;
    int64_t seconds = (int64_t)keeper->owed;
    if (seconds > 0 || (seconds < 0 && !hurried)) {
        pxemu_set_clock(machine, pxemu_clock(machine) + seconds);
        keeper->owed -= (double)seconds;
    }
}

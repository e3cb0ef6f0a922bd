#include "app/host_clock.h"

#include <time.h>

static double seconds_of(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double host_clock_seconds(void) {
    return seconds_of(CLOCK_MONOTONIC);
}

double host_clock_wall(void) {
    return seconds_of(CLOCK_REALTIME);
}

int64_t host_clock_local(void) {
    time_t now = time(NULL);
    struct tm parts = {0};
    localtime_r(&now, &parts);
    return now + parts.tm_gmtoff;
}

#include "app/signals.h"

#include <signal.h>
#include <sys/time.h>

#include "base/bytes.h"

static volatile sig_atomic_t ending_signal;

void signals_ignore_failed_writes(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static void note_signal(int number) {
    ending_signal = ending_signal ? ending_signal : number;
}

/* The time-out rings again and again, in case a blocking call begins just after the first. */
void signals_take(double timeout) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM};
    struct sigaction action = {.sa_handler = note_signal};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], &action, &before);
        if (before.sa_handler == SIG_IGN && numbers[i] == SIGHUP) {
            signal(SIGHUP, SIG_IGN); /* under nohup */
        }
    }
    signals_ignore_failed_writes();
    if (timeout > 0) {
        uint64_t microseconds = (uint64_t)(timeout * 1e6) + 1;
        struct itimerval timer = {
            .it_interval = {1, 0},
            .it_value = {(time_t)(microseconds / 1000000), (suseconds_t)(microseconds % 1000000)}};
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void signals_cancel_timeout(void) {
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
}

int signals_ending(void) {
    return ending_signal;
}

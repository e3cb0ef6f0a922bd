/* The targets under libFuzzer; run.sh drives it. It works in the current folder, and takes from
 * the environment FUZZ_TARGET, a folder FUZZ_SEEDS to write the seeds to, and FUZZ_SECONDS. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include "fuzz/fuzz.h"

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t limit);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t limit, unsigned seed);

enum {
    LONGEST_RUN = 10 /* seconds of CPU time */
};

static const struct target *target;
static clock_t deadline;

static const char *setting(const char *name) {
    const char *value = getenv(name);
    require(value);
    return value;
}

static void give_up(int number) {
    (void)number;
    abort();
}

int LLVMFuzzerInitialize(const int *count, char ***arguments) {
    struct parts seeds = {0};
    (void)count, (void)arguments;
    for (target = targets; strcmp(target->name, setting("FUZZ_TARGET")) != 0;) {
        require(++target < targets + target_count);
    }
    target->prepare(&seeds);
    for (size_t i = 0; i < seeds.count; i++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/seed-%zu", setting("FUZZ_SEEDS"), i);
        scratch_write(path, &seeds.at[i]);
    }
    parts_free(&seeds);
    signal(SIGPROF, give_up);
    deadline = clock() + strtol(setting("FUZZ_SECONDS"), NULL, 10) * CLOCKS_PER_SEC;
    return 0;
}

/* A run on a machine takes milliseconds, so most runs should try new edits, and several at once. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t limit, unsigned seed) {
    size_t end = size + EDIT_SIZE * (1 + seed % 4);
    if (target->input == INPUT_TEXT || seed / 4 % 4 == 0 || end > limit) {
        return LLVMFuzzerMutate(data, size, limit);
    }
    while (size < end) {
        data[size++] = (uint8_t)(rand_r(&seed) >> 8);
    }
    return size;
}

/* libFuzzer's own limits are in wall time. SIGUSR1 makes it print its figures and end. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = LONGEST_RUN}, NULL);
    target_run(target, data, size);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    if (clock() > deadline) {
        raise(SIGUSR1);
    }
    return 0;
}

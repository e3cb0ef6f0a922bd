/* bench-race ROUNDS COMMAND... -- COMMAND...: times two whole processes, which take turns.
 *
 * For each it prints the medians of CPU time (user and system) and of elapsed time in milliseconds,
 * and the peak memory in KB. No shell comes between. Both read the file `in`, and write to `out1`
 * and `out2`. */
#include <fcntl.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_ROUNDS = 10000,
    EXIT_USAGE = 2,
};

struct rival {
    char **command;
    const char *output;
    double cpu_ms[MOST_ROUNDS], elapsed_ms[MOST_ROUNDS];
    long peak_kb;
};

static double milliseconds_of(struct timeval time) {
    return (double)time.tv_sec * 1e3 + (double)time.tv_usec / 1e3;
}

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static bool run(struct rival *rival, size_t round) {
    posix_spawn_file_actions_t files;
    struct rusage usage;
    pid_t child = 0;
    int status = 0;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "in", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, rival->output,
                                     O_WRONLY | O_CREAT | O_TRUNC, 0666);
    double start = now_ms();
    bool ran =
        posix_spawnp(&child, rival->command[0], &files, NULL, rival->command, environ) == 0 &&
        wait4(child, &status, 0, &usage) == child && status == 0;
    rival->elapsed_ms[round] = now_ms() - start;
    posix_spawn_file_actions_destroy(&files);
    if (!ran) {
        fprintf(stderr, "bench-race: %s failed\n", rival->command[0]);
        return false;
    }
    rival->cpu_ms[round] = milliseconds_of(usage.ru_utime) + milliseconds_of(usage.ru_stime);
    rival->peak_kb = usage.ru_maxrss > rival->peak_kb ? usage.ru_maxrss : rival->peak_kb;
    return true;
}

static int compare(const void *left, const void *right) {
    double difference = *(const double *)left - *(const double *)right;
    return (difference > 0) - (difference < 0);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void print_figures(struct rival *rival, size_t rounds, char end) {
    printf("%.3f %.3f %ld%c", median(rival->cpu_ms, rounds), median(rival->elapsed_ms, rounds),
           rival->peak_kb, end);
}

int main(int argc, char **argv) {
    static struct rival first = {.output = "out1"};
    static struct rival second = {.output = "out2"};
    size_t rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
    int divider = 3;
    while (divider < argc && strcmp(argv[divider], "--") != 0) {
        divider++;
    }
    if (rounds < 1 || rounds > MOST_ROUNDS || divider + 1 >= argc) {
        fprintf(stderr, "usage: bench-race ROUNDS COMMAND... -- COMMAND...\nROUNDS: 1 to %d\n",
                MOST_ROUNDS);
        return EXIT_USAGE;
    }
    argv[divider] = NULL;
    first.command = argv + 2;
    second.command = argv + divider + 1;
    for (size_t round = 0; round < rounds; round++) {
        if (!run(&first, round) || !run(&second, round)) {
            return EXIT_FAILURE;
        }
    }
    print_figures(&first, rounds, ' ');
    print_figures(&second, rounds, '\n');
    return EXIT_SUCCESS;
}

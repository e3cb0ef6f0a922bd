/* A process that is killed outright leaves a state and an image that open. */
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/rig.h"

enum {
    KILLS = 200,
    SHARES = 4,
};

static const char script[] = "reset\n"
                             "type \"save 40 d:one\\r\"\npower continue\npower on\n"
                             "type \"save 90 d:two\\rera d:one\\r\"\npower off\npower on\n";

/* The script is a pipe. The process runs freely until it opens that, since to trace the hundreds of
 * calls of a sanitizer's start would take longer than all the rest. */
static pid_t start_traced(void) {
    char *arguments[] = {"pxemu",   "script",     "--state", "state",
                         "--drive", "D=disk.d88", "script",  NULL};
    char *environment[] = {"ASAN_OPTIONS=detect_leaks=0", NULL};
    pid_t child = 0;
    ck_assert_int_eq(posix_spawn(&child, PXEMU_PROGRAM, NULL, NULL, arguments, environment), 0);
    FILE *pipe = fopen("script", "w");
    ck_assert(pipe && !file_exists("state.lock"));
    ck_assert_int_eq(ptrace(PTRACE_ATTACH, child, NULL, NULL), 0);
    ck_assert(fputs(script, pipe) >= 0 && fclose(pipe) == 0);
    return child;
}

/* Only a system call changes a file, so the moments are counted in those. Returns how many there
 * were if the process ended first, and otherwise 0. */
static uint32_t run_and_kill_at(uint32_t moment) {
    int status = 0;
    pid_t child = start_traced();
    uint32_t count = 0;
    bool has_begun = false;
    while (waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
        has_begun = has_begun || file_exists("state.lock");
        count += has_begun;
        if (count == moment) {
            kill(child, SIGKILL);
        } else {
            ptrace(PTRACE_SYSCALL, child, NULL, NULL);
        }
    }
    ck_assert(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == 0);
    remove("state.lock");
    return WIFSIGNALED(status) ? 0 : count;
}

static void assert_all_opens(void) {
    struct error error;
    struct buffer report = {0};
    uint32_t faults = 0;
    struct pxemu_image *image = pxemu_image_open("disk.d88", false, &error);
    ck_assert_msg(image && pxemu_image_check(image, &report, &faults, &error), "%s", error.text);
    ck_assert_msg(faults == 0, "%s", report.data);
    pxemu_image_close(image);
    buffer_free(&report);
    for (size_t i = 0; i < 2; i++) {
        rig_new(NULL, false);
        ck_assert_msg(pxemu_load(rig.machine, i ? "state" : "state.previous", NULL, &error), "%s",
                      error.text);
    }
    pxemu_free(rig.machine); /* which holds the lock on the image */
    rig.machine = NULL;
}

START_TEST(killing_at_seeded_moments_leaves_files_that_open) {
    uint64_t seed = (uint64_t)_i + 1;
    struct error error;
    struct pxemu_image *image = pxemu_image_new("disk.d88", NULL, &error);
    ck_assert(pxemu_image_commit(image, &error));
    pxemu_image_close(image);
    ck_assert_int_eq(mkfifo("script", 0600), 0);
    uint32_t moments = run_and_kill_at(UINT32_MAX);
    ck_assert_uint_gt(moments, 50);
    for (uint32_t kills = 0; kills < KILLS / SHARES;) {
        kills += run_and_kill_at(1 + random_below(&seed, moments)) == 0;
        assert_all_opens();
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, killing_at_seeded_moments_leaves_files_that_open, 0, SHARES);
}

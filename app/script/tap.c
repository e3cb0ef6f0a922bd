/* pxemu test: several scripts, each in a process and on a machine of its own, reported as TAP. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/commands.h"

static void run_child(struct options options, size_t index, int output) {
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    options.operands += index;
    options.operand_count = 1;
    _exit((int)report_stdout(command_script(&options)));
}

/* Whatever the script prints, to either stream, goes to `output`. */
static bool passes(const struct options *options, size_t index, FILE *output) {
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        run_child(*options, index, fileno(output));
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        fprintf(output, "cannot run the script: %s\n", strerror(errno));
        return false;
    }
    if (WIFSIGNALED(status)) {
        fprintf(output, "stopped by a signal: %s\n", strsignal(WTERMSIG(status)));
    }
    return status == 0;
}

/* In a test's line a # would start a directive. */
static void print_result(bool passed, size_t number, const char *name, FILE *output) {
    char *line = NULL;
    size_t room = 0;
    printf("%s %zu - ", passed ? "ok" : "not ok", number);
    for (; *name; name++) {
        printf("%s%c", *name == '#' || *name == '\\' ? "\\" : "", *name == '\n' ? ' ' : *name);
    }
    putchar('\n');
    rewind(output);
    while (getline(&line, &room, output) > 0) {
        printf("# %.*s\n", (int)strcspn(line, "\n"), line);
    }
    free(line);
}

enum status command_test(struct options *options) {
    size_t failures = 0;
    if (options->operand_count == 0) {
        return report(STATUS_BAD_INPUT, "test needs scripts: pxemu test [OPTION...] SCRIPT...");
    }
    printf("TAP version 13\n1..%zu\n", options->operand_count);
    for (size_t i = 0; i < options->operand_count && fflush(stdout) == 0; i++) {
        FILE *output = tmpfile();
        if (!output) {
            printf("Bail out! No temporary file: %s\n", strerror(errno));
            return STATUS_FAILED;
        }
        bool passed = passes(options, i, output);
        failures += !passed;
        print_result(passed, i + 1, options->operands[i], output);
        fclose(output);
    }
    return failures > 0 ? STATUS_FAILED : STATUS_OK;
}

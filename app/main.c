#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/commands.h"
#include "app/script/script.h"
#include "app/sibling.h"
#include "app/signals.h"

static enum status print_help(void) {
    fputs(
        "pxemu emulates Epson's PX-4 and PX-8 portable CP/M computers, and a RomWBW machine.\n"
        "\n"
        "  pxemu [OPTION...] [FILE...]             the machine in a window\n"
        "  pxemu term [OPTION...] [FILE...]        the machine in this terminal\n"
        "  pxemu run [OPTION...] PROGRAM [ARG...]  one CP/M program, with this folder as D:\n"
        "  pxemu script [OPTION...] SCRIPT|- [FILE...]\n"
        "                                          the machine, driven by a script\n"
        "  pxemu test [OPTION...] SCRIPT...        several scripts, reported as TAP\n"
        "  pxemu monitor [OPTION...] [FILE...]     the machine, stopped in the monitor\n"
        "  pxemu replay [OPTION...] FILE           check a recording, and print its last screen\n"
        "  pxemu media new|ls|get|put|rm|check ... work on disk, capsule and tape images\n"
        "  pxemu --version\n"
        "\n"
        "A FILE is a folder, a disk image, a capsule, a tape or a .COM, and goes where it belongs.\n"
        "\n"
        "Options:\n",
        stdout);
    options_print_help(stdout);
    fputs("\nScript commands:\n", stdout);
    script_print_help(stdout);
    fputs("\nExit status: 0 success; 1 a failure or a time-out; 2 bad usage or an unusable file.\n",
          stdout);
    return STATUS_OK;
}

/* The window has no name, and is another program. */
static const struct {
    const char *name;
    enum status (*run)(struct options *options);
} commands[] = {
    [COMMAND_TERM] = {"term", command_term},          [COMMAND_RUN] = {"run", command_run},
    [COMMAND_SCRIPT] = {"script", command_script},    [COMMAND_TEST] = {"test", command_test},
    [COMMAND_MONITOR] = {"monitor", command_monitor}, [COMMAND_REPLAY] = {"replay", command_replay},
};

/* Returns only if there is to be no window. */
static void try_window(char *const *arguments) {
    static const char *const variables[] = {"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"};
    bool wanted = false;
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        wanted |= value && *value;
    }
    for (char *const *next = arguments; *next; next++) {
        wanted &= strcmp(*next, "--help") != 0 && strcmp(*next, "-h") != 0;
    }
    if (wanted) {
        struct error error;
        sibling_run("pxemu-window", NULL, arguments, &error);
        report(STATUS_OK, "%s; using the terminal", error.text);
    }
}

static enum status dispatch(char **arguments) {
    const char *first = arguments[0] ? arguments[0] : "";
    enum command command = COUNT_OF(commands) - 1;
    struct options options;
    struct error error;
    if (strcmp(first, "--version") == 0) {
        puts("pxemu " PXEMU_VERSION);
        return STATUS_OK;
    }
    if (strcmp(first, "media") == 0) {
        return command_media(arguments + 1);
    }
    while (command > COMMAND_WINDOW && strcmp(first, commands[command].name) != 0) {
        command--;
    }
    if (command == COMMAND_WINDOW) {
        try_window(arguments);
        command = COMMAND_TERM;
    } else {
        arguments++;
    }
    if (!options_parse(command, arguments, &options, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    return options.help ? print_help() : commands[command].run(&options);
}

/* Otherwise the first file that is opened would take the place of a closed stdin or stdout. */
static void fill_standard_descriptors(void) {
    int fd = -1;
    while ((fd = open("/dev/null", O_RDWR)) >= 0 && fd <= STDERR_FILENO) {
    }
    if (fd >= 0) {
        close(fd);
    }
}

int main(int count, char **arguments) {
    fill_standard_descriptors();
    signals_ignore_failed_writes();
    return (int)report_stdout(dispatch(arguments + (count > 0)));
}

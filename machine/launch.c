/* Starting a program from the host. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "bios/keyboard.h"
#include "machine/machine.h"
#include "media/entry_name.h"
#include "media/host_file.h"

enum {
    CANCEL_LINE = 0x18, /* ^X */
};

/* The CCP's name for a file; or X if it has none, which will do for one that is loaded. */
static void command_name(const char *path, char text[static NAME_TEXT_SIZE]) {
    const char *slash = strrchr(path, '/');
    uint8_t name[NAME_SIZE];
    if (!entry_name_parse(slash ? slash + 1 : path, name)) {
        entry_name_parse("X", name);
    }
    memset(name + NAME_STEM_SIZE, ' ', NAME_SIZE - NAME_STEM_SIZE);
    entry_name_text(name, text);
}

static bool set_line(struct pxemu *machine, const char *drive, const char *command,
                     const char *arguments, struct error *error) {
    char *line = machine->bdos.shell.line;
    size_t size = sizeof machine->bdos.shell.line;
    int32_t length =
        snprintf(line, size, "%s%s%s%s", drive, command, *arguments ? " " : "", arguments);
    if (length > LONGEST_LINE) {
        return error_set(error, "the command line has %d characters, and CP/M takes at most %d",
                         length, LONGEST_LINE);
    }
    for (const char *next = line; *next; next++) {
        if (*next != '\t' && !isprint((uint8_t)*next)) {
            return error_set(error, "CP/M's command line takes only ASCII characters");
        }
    }
    return true;
}

static bool read_program(struct pxemu *machine, const char *path, const char *arguments,
                         struct error *error) {
    struct shell *shell = &machine->bdos.shell;
    char name[NAME_TEXT_SIZE];
    command_name(path, name);
    if (!host_file_read(path, MEMORY_SIZE, &shell->program, error)) {
        return false;
    }
    if (shell->program.size == 0) {
        return error_set(error, "%s: the file is empty", path);
    }
    shell->has_program = !capsule_runs_in_rom(shell->program.data, shell->program.size);
    if (!shell->has_program && !machine->bios.model->has_capsule_banks) {
        return error_set(error, "%s: the program runs in a capsule's ROM, which only a PX-4 can do",
                         path);
    }
    if (!shell->has_program) {
        return pxemu_insert(machine, PXEMU_CAPSULE_1, path, true, error) &&
               set_line(machine, "B:", name, arguments, error);
    }
    bool fits = strlen(name) + 1 + strlen(arguments) <= LONGEST_LINE;
    return set_line(machine, "", fits ? name : "X", arguments, error);
}

/* A machine that is about to start afresh will come to a prompt by itself. */
static uint8_t ccp_does(const struct pxemu *machine) {
    const struct upd7508 *slave = &machine->board.slave;
    bool starting = !slave->powered || machine->board.cpu.pc == 0;
    bool continues =
        WORD(&machine->bios, OFF_SP) != 0 && !(slave->status & (STATUS_RESET | STATUS_INITIALIZE));
    return starting && !continues ? CCP_STARTS : WORK(&machine->bios, CCP_DOES);
}

bool pxemu_launch(struct pxemu *machine, const struct pxemu_launch *launch, struct error *error) {
    struct shell *shell = &machine->bdos.shell;
    const char *arguments = launch->arguments ? launch->arguments : "";
    if (!machine_runs_bios(machine)) {
        return error_set(error,
                         "%s: only our own firmware on a PX-4 or PX-8 can be given a command",
                         launch->command);
    }
    if (launch->batch && ccp_does(machine) == CCP_RUNS_COMMAND) {
        return error_set(error,
                         "%s: the machine is in the middle of another program; end that first",
                         launch->command);
    }
    history_before_media(machine);
    buffer_free(&shell->program);
    shell->stage = LAUNCH_NONE;
    shell->has_program = false;
    if (launch->is_path ? !read_program(machine, launch->command, arguments, error)
                        : !set_line(machine, "", launch->command, arguments, error)) {
        return false;
    }
    if (ccp_does(machine) == CCP_READS_LINE) {
        keyboard_push(&machine->bios, CANCEL_LINE);
        keyboard_push(&machine->bios, '\r');
        WORK(&machine->bios, CCP_DOES) = CCP_STARTS;
    }
    shell->stage = LAUNCH_WAITS;
    shell->drive = (uint8_t)(toupper((uint8_t)launch->drive) - 'A') % LOGICAL_DRIVES;
    shell->batch = machine->hbios.transcript.muted = launch->batch;
    machine->hbios.transcript.in_line &= !launch->batch;
    return true;
}

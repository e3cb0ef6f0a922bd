/* A script, parsed whole before any of it runs. */
#ifndef APP_SCRIPT_SCRIPT_H
#define APP_SCRIPT_SCRIPT_H

#include <stdio.h>

#include "machine/pxemu_workbench.h"

enum script_command {
#define COMMAND(name, short_name, function, ...) SCRIPT_##function,
#include "app/script/commands.def"
#undef COMMAND
    SCRIPT_COMMANDS,
};

/* The first three hold for a whole script that has such a command. */
enum script_trait {
    IS_PEER = 1, /* of the RS-232C port */
    FOLLOWS_CALLS = 2,
    NEEDS_HISTORY = 4,
    REPEATS = 8, /* at an empty line in the monitor */
};

extern const struct script_form {
    const char *name, *short_name;
    uint32_t traits;
    const char *arguments, *form, *help;
} script_forms[SCRIPT_COMMANDS];

enum {
    NO_CHOICE = 0xFF
};

struct script_address {
    bool is_given;
    struct pxemu_address place;
    const struct pxemu_register *base; /* if not NULL, its value is added, in the CPU's bank */
};

struct script_step {
    enum script_command command;
    uint32_t line;
    struct buffer data;   /* the text, keys, bytes or path */
    struct buffer values; /* a struct pxemu_value for each register */
    double seconds;       /* negative if it is not given */
    uint32_t count;       /* or millivolts */
    uint32_t most;        /* the end of a range that starts at `count` */
    bool has_count, has_function;
    struct script_address address;
    struct pxemu_function function;
    uint8_t choice; /* which of the words, from 0; or the kind of a breakpoint */
    enum pxemu_slot slot;
};

/* How a watchpoint's `choice` counts. */
enum script_access {
    ACCESS_WRITE,
    ACCESS_READ,
    ACCESS_ANY,
    ACCESS_OUT,
    ACCESS_IN,
    ACCESS_PORT,
};

/* Appends a struct script_step for each command in `text`, which it cuts up. `machine` names the
 * keys and addresses, and is given the symbol files. The sentence of a refusal starts with the
 * line's number. */
bool script_parse(struct buffer *text, struct pxemu *machine, struct buffer *steps,
                  struct error *error);
void script_free(struct buffer *steps);

/* NULL if there is no command of that name. */
const struct script_form *script_form_named(const char *name);

extern const char *const script_services[PXEMU_SERVICES];

/* Takes FILE[,NAME=ADDR]. */
bool script_read_symbols(struct pxemu *machine, const char *source, struct error *error);

void script_print_help(FILE *out);

#endif

/* The command line of the commands that run a machine. */
#ifndef APP_OPTIONS_H
#define APP_OPTIONS_H

#include <stdio.h>

#include "machine/pxemu.h"

enum {
    MOST_SYMBOL_FILES = 16
};

/* Those from COMMAND_SCRIPT on drive the machine by commands. */
enum command {
    COMMAND_WINDOW,
    COMMAND_TERM,
    COMMAND_RUN,
    COMMAND_SCRIPT,
    COMMAND_TEST,
    COMMAND_MONITOR,
    COMMAND_REPLAY,
};

struct medium_option {
    bool given;
    const char *path; /* NULL for none */
    bool read_only;
};

/* The strings are those of argv. A path that was not given is NULL. */
struct options {
    enum command command;
    struct pxemu_config config;
    struct {
        bool model, ram_disk, user_bios, cartridge, country, keyboard, menu, clock, state,
            trace_format;
    } given;
    struct medium_option media[PXEMU_SLOTS];
    const char *for_px, *for_wbw; /* the name of an option that only those models take */
    const char *state, *log, *printer, *audio_out, *skin;
    const char *trace; /* NULL for stderr */
    const char *record, *replay, *script;
    const char *symbols[MOST_SYMBOL_FILES];
    size_t symbol_count;
    bool check_hooks, monitor;
    const char *cables[PXEMU_PORTS];
    double speed;   /* a multiple of the real machine's; 0 for as fast as can be */
    double timeout; /* host seconds; 0 for none */
    bool raw, help;
    double cycle_interval; /* the mean emulated seconds between power cycles; 0 for none */
    uint32_t cycle_seed;

    char **operands; /* what is left of argv */
    size_t operand_count;
};

/* `arguments` follow the command's name and end with NULL; they are rearranged. */
bool options_parse(enum command command, char **arguments, struct options *options,
                   struct error *error);

/* Whether every option that was given is one for this model. */
bool options_fit_model(const struct options *options, enum pxemu_model model, struct error *error);

/* Takes the first operand off; NULL if there is none. */
const char *options_take_operand(struct options *options);

void options_print_help(FILE *out);

/* Takes ",ro" off the end of a path, if it is there. */
bool options_cut_read_only(char *path);

/* In a window or a terminal. */
static inline bool options_are_interactive(const struct options *options) {
    return options->command == COMMAND_WINDOW || options->command == COMMAND_TERM;
}

#endif

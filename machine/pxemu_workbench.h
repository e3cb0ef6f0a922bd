/* libpxemu's workbench: registers, names, breakpoints, calls, measurements and going back in time.
 *
 * Until one of these asks for it, nothing is watched and the machine runs at full speed. Watching
 * never changes a run. Traces and the hook checks are asked for in struct pxemu_config. */
#ifndef MACHINE_PXEMU_WORKBENCH_H
#define MACHINE_PXEMU_WORKBENCH_H

#include "machine/pxemu.h"

/* Registers */

/* A register, a pair, or a flag such as zf, by its name in any letter case. */
struct pxemu_register {
    const char *name;
    uint8_t word, shift; /* where it lies, which is the library's business */
    uint16_t most;
};

const struct pxemu_register *pxemu_register_named(const char *name);
uint16_t pxemu_register(const struct pxemu *machine, const struct pxemu_register *which);

enum {
    PXEMU_MOST_VALUES = 16
};

struct pxemu_values {
    size_t count;
    struct pxemu_value {
        const struct pxemu_register *which;
        uint16_t value;
    } items[PXEMU_MOST_VALUES];
};

void pxemu_set_registers(struct pxemu *machine, const struct pxemu_values *values);

/* Addresses and their names */

/* Banks are those of pxemu_peek. */
struct pxemu_address {
    uint8_t bank;
    uint16_t offset;
};

struct pxemu_address pxemu_pc(const struct pxemu *machine);

/* Adds the names in a symbol file of pasmo, L80 or M80. Code that is copied elsewhere to run has
 * them moved: `first`, unless it is NULL, names the place that goes to `to`. */
bool pxemu_read_symbols(struct pxemu *machine, const char *path, const char *first, uint16_t to,
                        struct error *error);

/* Those of the files, and then those of the manual, in any letter case. */
bool pxemu_symbol_named(const struct pxemu *machine, const char *name, struct pxemu_address *place);

/* Such as "loop+3", or nothing. */
struct pxemu_name {
    char text[72];
};

struct pxemu_name pxemu_name_at(const struct pxemu *machine, struct pxemu_address place);

struct pxemu_instruction {
    uint8_t size, bytes[4];
    char text[112]; /* as pasmo takes it, with names for addresses */
};

struct pxemu_instruction pxemu_instruction(struct pxemu *machine, struct pxemu_address place);

/* The system's functions */

enum pxemu_service {
    PXEMU_BIOS,
    PXEMU_BDOS,
    PXEMU_HBIOS,
    PXEMU_SERVICES,
};

/* A BIOS function's number is its offset from BOOT, as in BIOSFN. */
struct pxemu_function {
    enum pxemu_service service;
    uint8_t number;
};

/* The first gives NULL for a number that has no function. */
const char *pxemu_function_name(struct pxemu_function function);
bool pxemu_function_named(enum pxemu_service service, const char *name, uint8_t *number);

/* Calls are followed and counted while anything is watched. This is a reason to watch. */
bool pxemu_follow_calls(struct pxemu *machine, bool follows, struct error *error);
void pxemu_clear_calls(struct pxemu *machine);
uint64_t pxemu_calls(const struct pxemu *machine, struct pxemu_function function);

/* The calls, hooks and interrupts in progress, a line each, innermost first. Those that began
 * unwatched are sought in the history. */
void pxemu_describe_calls(struct pxemu *machine, struct buffer *lines);

/* Traces the calls that have not returned, for the end of a run. */
void pxemu_end_traces(struct pxemu *machine);

/* Calling the guest. The CPU is borrowed where a program runs or waits for a key. A run ends with
 * PXEMU_RETURNED and the results in the registers; the next run gives the CPU back. */

enum pxemu_chance {
    PXEMU_NO_CHANCE,
    PXEMU_IN_PROGRAM,
    PXEMU_AT_REST, /* it waits for a key, or for the next call */
};

enum pxemu_chance pxemu_chance_to_call(const struct pxemu *machine);
bool pxemu_call_function(struct pxemu *machine, struct pxemu_function function,
                         const struct pxemu_values *values, struct error *error);
bool pxemu_call(struct pxemu *machine, uint16_t address, const struct pxemu_values *values,
                struct error *error);

/* Stopping */

enum pxemu_break_kind {
    PXEMU_AT_ADDRESS, /* before the instruction at `place`, in any bank that shows the same byte */
    PXEMU_IN_BANK,    /* on a change to the bank of `place` */
    PXEMU_AT_FUNCTION,
    PXEMU_ON_MEMORY, /* after an access to `size` bytes at `place` */
    PXEMU_ON_PORT,   /* the same, for the port in its offset */
    PXEMU_ON_FAULT,  /* of a hook */
};

struct pxemu_breakpoint {
    enum pxemu_break_kind kind;
    struct pxemu_address place;
    uint32_t size;
    bool on_read, on_write;
    struct pxemu_function function;
    struct pxemu_values when; /* all of which must hold */
};

enum {
    PXEMU_MOST_BREAKPOINTS = 64
};

/* They are numbered from 1, and end a run with PXEMU_BREAKPOINT. The second gives NULL for a number
 * that is not in use. */
bool pxemu_add_breakpoint(struct pxemu *machine, const struct pxemu_breakpoint *breakpoint,
                          uint32_t *number, struct error *error);
const struct pxemu_breakpoint *pxemu_breakpoint(const struct pxemu *machine, uint32_t number);
void pxemu_remove_breakpoint(struct pxemu *machine, uint32_t number);

enum pxemu_goal {
    PXEMU_NO_GOAL,
    PXEMU_STEP,      /* an instruction, the taking of an interrupt, or a HALT's wait for an event */
    PXEMU_STEP_OVER, /* an instruction, with whatever it calls and whatever interrupts it */
    PXEMU_STEP_OUT,  /* those, up to a return */
};

/* Runs end with PXEMU_ARRIVED once this has happened `count` times. A breakpoint cancels it. */
bool pxemu_set_goal(struct pxemu *machine, enum pxemu_goal goal, uint64_t count,
                    struct error *error);

/* Measuring a routine */

enum {
    PXEMU_MOST_PROFILES = 16
};

struct pxemu_profile {
    struct pxemu_address routine;
    uint64_t calls, least, most, total; /* T-states, with what it calls and without interrupts */
    uint32_t instructions, instructions_run;
    bool jumps_indirectly; /* what lies behind that is counted only once it has run */
};

struct pxemu_count {
    uint16_t address;
    uint64_t runs;
};

/* For a routine that is being measured already, it starts afresh. */
bool pxemu_start_profile(struct pxemu *machine, struct pxemu_address routine, struct error *error);

/* By the order of starting, from 0. `counts`, unless it is NULL, gets a struct pxemu_count for each
 * instruction that ran or can be reached, outside the system. */
bool pxemu_profile(struct pxemu *machine, size_t index, struct pxemu_profile *profile,
                   struct buffer *counts);

/* History. The machine notes its state now and then, what each call from outside changed, and
 * every answer of a disk or tape. So it can go back, and then run the same way again without
 * touching the host: the printer, the ports, the speaker and notices stay silent meanwhile.
 *
 * In the past, any call that changes the machine or saves it makes that moment the present. A disk
 * or tape that has been written since then counts as a changed one. */

/* From now on. Beyond `most_bytes`, the oldest is forgotten. */
bool pxemu_keep_history(struct pxemu *machine, size_t most_bytes, struct error *error);

struct pxemu_history {
    bool is_kept;
    bool is_past;
    bool repeats;      /* what the listeners hear now, they have heard before */
    bool is_shortened; /* its start has been forgotten */
    bool has_diverged; /* a replay has not come to the state that was recorded */
};

struct pxemu_history pxemu_history(const struct pxemu *machine);

/* Both are false if they stopped at the start of the history. The second goes to the previous
 * breakpoint, and asks `gives_up`, which may be NULL, now and then. */
bool pxemu_step_back(struct pxemu *machine, uint64_t steps);
bool pxemu_run_back(struct pxemu *machine, bool (*gives_up)(void *context), void *context);

/* From a past that the machine has lived through itself. */
void pxemu_return_to_present(struct pxemu *machine);

/* The history as a file, which is replaced whole or not at all. */
bool pxemu_save_recording(struct pxemu *machine, const char *path, struct error *error);

/* Goes to the start of that history, which needs none of its media; a run stops at its end with
 * PXEMU_REPLAY_ENDED. For a machine of its model that keeps no history yet. */
bool pxemu_replay(struct pxemu *machine, const char *path, struct error *error);
bool pxemu_recorded_model(const char *path, enum pxemu_model *model, struct error *error);

#endif

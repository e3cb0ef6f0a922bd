/* Watching a machine a step at a time. It follows the calls in progress from outside, by the
 * addresses that they pass and the stack that they return on, so the guest cannot tell. Traces, the
 * rules for hooks, profiles and breakpoints all look at the same step and the same frames. */
#ifndef MACHINE_WORKBENCH_WATCH_H
#define MACHINE_WORKBENCH_WATCH_H

#include "cpu/z80_text.h"
#include "machine/machine.h"
#include "machine/pxemu_workbench.h"

enum {
    MOST_FRAMES = 24,
    MOST_HOOKS = 16,
    MOST_HOOK_CALLS = 32, /* within one another */
    DECODED_KEPT = 1024,
    SUBJECT_SIZE = 48,
    UPPER_HALF = 0x8000,
};

struct step {
    struct z80 before;
    uint8_t bank; /* before it, too */
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    struct z80_instruction instruction;
    bool calls, returns;    /* and its condition held */
    size_t depth;           /* of the frames before it */
    size_t interrupt_depth; /* that of the innermost interrupt among them; 0 for none */
};

/* The first three are the services. */
enum frame_kind {
    FRAME_BIOS,
    FRAME_BDOS,
    FRAME_HBIOS,
    FRAME_HOOK,
    FRAME_INTERRUPT,
    FRAME_HOST, /* see guest_call.h */
};

struct hook_call {
    uint16_t routine, last_pc;   /* the latest instruction of its own */
    uint16_t function, skips_to; /* the two words under the BIOS hook's way back */
    uint8_t low_bank, last_bank;
    uint16_t own_stack, keeps_sp_at; /* 0 if it has none */
    uint64_t time;                   /* that it has spent by itself */
    uint16_t odd_return;             /* the latest RET that no CALL or PUSH led to; or 0 */
    int32_t odd_bytes;
    bool has_just_pushed;
    bool is_sequel; /* code that the BIOS hook has put in the place of one of those two words */
    bool has_left_area;
    bool is_astray; /* after a fault from which nothing that follows makes sense */
    uint8_t call_count;
    uint16_t calls[MOST_HOOK_CALLS]; /* where on the stack its CALLs have their ways back */
};

struct frame {
    enum frame_kind kind;
    uint8_t number; /* a function's, a hook's place in the table, or a vector */
    uint16_t returns_to, sp, caller;
    uint8_t bank;
    struct z80 in;
    char subject[SUBJECT_SIZE]; /* the file or text that an argument points at */

    /* A BIOS call */
    bool is_direct; /* to the ROM's bare function, past the hook */
    bool is_in_rom, was_hooked, has_run;
    struct z80 to_hook, from_hook;
    uint16_t function, post_processing; /* as the hook found them on its stack */

    struct hook_call hook;
};

struct goal {
    enum pxemu_goal kind;
    uint64_t count;
    bool is_away; /* in a call or an interrupt, until it is back at these two */
    uint16_t pc, sp;
    bool is_in_interrupt, was_halted;
};

struct watch {
    uint32_t traces;
    bool traces_json, follows_calls;
    struct step step;
    struct decoded {
        uint64_t key; /* its address and bytes, plus one */
        struct z80_instruction instruction;
    } decoded[DECODED_KEPT];
    uint8_t switches; /* as the power trace last saw them */

    struct frame frames[MOST_FRAMES];
    size_t depth;
    bool has_lost_track; /* there may be calls in progress that it has not seen begin */
    uint64_t calls[PXEMU_SERVICES][256];

    struct rules *rules;  /* NULL unless hooks are checked */
    struct buffer faults; /* a struct fault for each that was reported */

    struct pxemu_breakpoint breakpoints[PXEMU_MOST_BREAKPOINTS];
    uint64_t breakpoints_set;    /* a bit for each */
    struct buffer watched_bytes; /* as they were before a trap */
    struct goal goal;

    struct profile *profiles[PXEMU_MOST_PROFILES];
    size_t profile_count;

    struct buffer symbols; /* by value */
};

struct fault {
    uint64_t time;
    uint8_t rule, hook;
    uint16_t address;
    bool hides_others; /* which would only follow from it */
};

/* watch.c. The first gives the machine's, which it makes if need be. */
struct watch *watch_open(struct pxemu *machine, struct error *error);
bool watch_configure(struct pxemu *machine, const struct pxemu_config *config, struct error *error);
void watch_free(struct watch *watch);
bool watch_is_needed(const struct watch *watch);

static inline bool watch_counts_steps(const struct watch *watch) {
    return watch->goal.kind == PXEMU_STEP;
}

/* The CPU's part of a turn; and what follows the whole turn. */
void watch_step(struct pxemu *machine);
void watch_after_step(struct pxemu *machine);

/* After a leap in time. These two take a machine that is not watched, too. */
void watch_lose_track(struct pxemu *machine);
void watch_forget_faults_after(struct pxemu *machine, uint64_t time);

/* frames.c */
void frames_enter(struct pxemu *machine);
void frames_leave(struct pxemu *machine);
bool frames_has_returned(const struct pxemu *machine, const struct frame *frame);

/* The function that is about to be called at this address, if any. */
bool frames_function_at(const struct pxemu *machine, struct pxemu_address place,
                        const struct z80 *cpu, struct pxemu_function *function);

/* Such as "CONOUT" or "the BIOS hook". */
struct pxemu_name frames_name(const struct pxemu *machine, const struct frame *frame);

/* Who made the call: program, bdos, bios, hbios, hook, interrupt, system or host. */
const char *frames_origin(const struct pxemu *machine, const struct frame *frame);

static inline struct frame *frames_top(struct watch *watch) {
    return watch->depth > 0 ? &watch->frames[watch->depth - 1] : NULL;
}

/* functions.c. The arguments and results of a function, such as "C:drive > HL:header". */
const char *functions_signature(struct pxemu_function function);

/* names.c. The hooks are numbered by their addresses, and the BIOS's comes last. */
size_t names_hook_count(const struct bios *bios);
uint16_t names_hook_place(const struct bios *bios, size_t hook);
const char *names_port(const struct pxemu *machine, uint8_t port, bool is_output);
const char *names_interrupt(const struct pxemu *machine, uint8_t vector);

static inline bool names_is_bios_hook(const struct bios *bios, size_t hook) {
    return hook + 1 == names_hook_count(bios);
}

/* Whether code there is the firmware's. */
bool names_is_system(const struct pxemu *machine, struct pxemu_address place);

/* registers.c */
uint16_t registers_get(const struct z80 *cpu, const struct pxemu_register *which);

/* trace.c */
void trace_step(struct pxemu *machine);
void trace_note_subject(const struct pxemu *machine, struct frame *frame);
void trace_call(struct pxemu *machine, const struct frame *frame, bool has_returned);
void trace_panic(void *context, const char *text);

/* hook_memory.c. The last takes a machine that is not watched, too. */
struct rules *rules_new(void);
void rules_check_installed(struct pxemu *machine);
void rules_lose_track(struct rules *rules);
void rules_note_poke(struct pxemu *machine, uint16_t address, size_t size);

/* hook_report.c. After what may mend a wrecked one: a reset, a poke or a loaded state. */
void rules_note_fresh_system(struct pxemu *machine);

/* hook_rules.c */
void rules_check_entry(struct pxemu *machine, struct frame *frame);
void rules_check_step(struct pxemu *machine);
void rules_abandon(struct pxemu *machine, struct frame *frame);

/* breakpoints.c. The second sets the reason for the stop. */
void breakpoints_before_trap(struct pxemu *machine);
bool breakpoints_are_met(struct pxemu *machine);
bool breakpoints_goal_is_met(struct pxemu *machine);

/* rewind.c. Finds the calls in progress again from the history, if there is one. */
void rewind_retrace_calls(struct pxemu *machine);

/* profile.c */
void profile_step(struct pxemu *machine, struct profile *profile);
void profile_lose_track(struct watch *watch); /* of the calls in progress; `watch` may be NULL */

#endif

/* Private to the files that hold hook routines to the rules of the manual's section 3.3.3. */
#ifndef MACHINE_WORKBENCH_HOOK_RULES_H
#define MACHINE_WORKBENCH_HOOK_RULES_H

#include "machine/workbench/watch.h"

enum rule {
    RULE_BELOW_8000,
    RULE_OUTSIDE_AREA,
    RULE_OVERWRITTEN,
    RULE_CALLS_BDOS,
    RULE_CALLS_BIOS,
    RULE_UNBALANCED,
    RULE_OVERFLOW,
    RULE_WRONG_BANK,
    RULE_NEVER_RETURNS,
};

enum byte_use {
    BYTE_UNKNOWN,
    BYTE_OPCODE,
    BYTE_OPERAND,
    BYTE_VARIABLE,
};

/* What the installed routines have been seen to use of the upper half of RAM. */
struct rules {
    struct known_byte {
        uint8_t use, hook, value;
        bool has_writer; /* an instruction that is no hook's has changed it */
        struct pxemu_address writer;
    } bytes[UPPER_HALF];
    struct installed {
        uint16_t routine;
        uint16_t lowest, highest; /* of its known bytes; 0 if it has none */
        bool is_spoiled;
    } hooks[MOST_HOOKS];
};

/* hook_report.c. Tells of a fault, unless it has been told of. */
void rules_report(struct pxemu *machine, enum rule rule, uint8_t hook, uint16_t address,
                  const char *format, ...) PRINTF_LIKE(5, 6);

/* hook_memory.c. The first is for a step of a hook's own code, and the second for any other. */
void rules_note_own_step(struct pxemu *machine, const struct frame *frame);
void rules_note_other_step(struct pxemu *machine);
enum byte_use rules_use_of(const struct rules *rules, uint16_t address);

#endif

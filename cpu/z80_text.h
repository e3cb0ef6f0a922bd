/* The disassembler. An instruction is what one step of the CPU takes, so a DD or FD that another
 * prefix follows is one by itself. */
#ifndef CPU_Z80_TEXT_H
#define CPU_Z80_TEXT_H

#include "base/bytes.h"

enum {
    Z80_LONGEST_INSTRUCTION = 4
};

enum z80_flow {
    Z80_GOES_ON,
    Z80_JUMPS,
    Z80_CALLS, /* RST too */
    Z80_RETURNS,
    Z80_JUMPS_INDIRECTLY,
    Z80_REPEATS, /* LDIR and its kind */
    Z80_HALTS,
};

struct z80_instruction {
    uint8_t size;
    enum z80_flow flow;
    bool is_conditional;
    bool has_address; /* a target, an (nn), or a word that is loaded */
    bool is_access;   /* it is an (nn) */
    uint16_t address;
};

struct z80_instruction z80_decode(const uint8_t bytes[static Z80_LONGEST_INSTRUCTION], uint16_t pc);

/* As pasmo takes it; what that cannot assemble is a `db` with its meaning as a comment. `name`,
 * unless it is NULL, stands for the address. */
void z80_text(const uint8_t bytes[static Z80_LONGEST_INSTRUCTION], uint16_t pc, const char *name,
              char *text, size_t size);

#endif

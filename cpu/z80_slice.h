/* Private to cpu/: the instruction loops, all made from z80_loop.h. */
#ifndef CPU_Z80_SLICE_H
#define CPU_Z80_SLICE_H

#include "cpu/z80.h"

enum {
    Z80_LONGEST_SLICE = 1 << 21 /* T-states; see `clock` in z80_core.h */
};

/* Runs at least one instruction, and more until `budget` T-states are spent or one of them does
 * something that z80_run must look at: I/O, EI, HALT, RETN or a trap. */
void z80_slice_flat(struct z80 *cpu, uint32_t budget);
void z80_slice_paged(struct z80 *cpu, uint32_t budget);
void z80_slice_logged(struct z80 *cpu, uint32_t budget);

static inline void z80_note(struct z80 *cpu, enum z80_access_kind kind, uint16_t address,
                            uint8_t value) {
    struct z80_log *log = &cpu->log;
    log->accesses[log->count++ % COUNT_OF(log->accesses)] =
        (struct z80_access){kind, address, value};
}

/* R counts opcode fetches in its low seven bits. */
static inline uint8_t z80_refreshed(uint8_t r, uint64_t fetches) {
    return (uint8_t)((r & 0x80) | ((r + fetches) & 0x7F));
}

#endif

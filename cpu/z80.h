/* A Z80, exact to the instruction: undocumented opcodes and flags, WZ, Q, R and T-states.
 *
 * Set `map` and `bus`, call z80_reset, then set `deadline` and call z80_run. Between calls every
 * field may be read and changed. Where NMOS and CMOS parts differ this is the Zilog NMOS part,
 * which the public test vectors describe. */
#ifndef CPU_Z80_H
#define CPU_Z80_H

#include "base/archive.h"
#include "cpu/memory_map.h"

enum z80_flag {
    Z80_C = 0x01,
    Z80_N = 0x02,
    Z80_PV = 0x04,
    Z80_X = 0x08,
    Z80_H = 0x10,
    Z80_Y = 0x20,
    Z80_Z = 0x40,
    Z80_S = 0x80,
};

/* ED FE does nothing on a Z80. Here it also ends z80_run, for the caller to act on or ignore. */
enum {
    Z80_TRAP_OPCODE = 0xFE
};

/* During a callback `cycles` is current and the registers are not. A callback may change `map`,
 * `irq`, `nmi` and `deadline`; they count from the next instruction. */
struct z80_bus {
    uint8_t (*in)(void *context, uint16_t port);
    void (*out)(void *context, uint16_t port, uint8_t value);
    uint8_t (*acknowledge)(void *context); /* the byte on the data bus when INT is taken */
    void *context;
};

enum z80_access_kind {
    Z80_READ,
    Z80_WRITE,
    Z80_IN,
    Z80_OUT,
};

struct z80_access {
    enum z80_access_kind kind;
    uint16_t address;
    uint8_t value;
};

/* What one z80_step did. The bytes of the instruction itself are not among the accesses. */
struct z80_log {
    bool ran;         /* an instruction */
    bool interrupted; /* if neither, it waited in a HALT */
    uint8_t vector;
    uint8_t count;
    struct z80_access accesses[4];
};

struct z80 {
    uint8_t a, f;
    uint16_t bc, de, hl, ix, iy, sp, pc;
    uint16_t af_alt, bc_alt, de_alt, hl_alt;
    uint16_t wz; /* the hidden address latch, seen in the flags of BIT n,(HL) */
    uint8_t i, r, im;
    uint8_t q; /* F if the last instruction computed flags, else 0; seen in SCF and CCF */
    bool iff1, iff2, halted;
    bool after_ei;     /* INT waits for one more instruction */
    bool after_prefix; /* inside a run of DD and FD bytes, where NMI waits too */
    bool after_ld_air; /* LD A,I or LD A,R came last: taking INT clears P/V */

    bool cmos; /* set by the caller for a part that lacks that fault */

    bool irq; /* the level of INT */
    bool nmi; /* an edge that has not been taken yet */
    uint64_t cycles;
    uint64_t deadline;
    bool trapped;

    const struct memory_map *map;
    struct z80_bus bus;
    struct z80_log log;
};

void z80_reset(struct z80 *cpu);

/* Runs whole instructions until `cycles` reaches `deadline`, or a trap sets `trapped`. */
void z80_run(struct z80 *cpu);

/* The same for one instruction or interrupt, or a HALT up to `deadline`; and it fills `log`. */
void z80_step(struct z80 *cpu);

/* Whether an interrupt comes before the next instruction. */
bool z80_takes_interrupt(const struct z80 *cpu);

void z80_archive(struct z80 *cpu, struct archive *archive);

#endif

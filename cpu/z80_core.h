/* Private to cpu/: the working copy of the CPU during a slice, and its operands.
 *
 * Every function from here to z80_loop.h is inlined into the loop with its opcode as a constant.
 * So the decoding folds away, and `struct core` dissolves into host registers. */
#ifndef CPU_Z80_CORE_H
#define CPU_Z80_CORE_H

#include <endian.h>
#include <string.h>

#include "cpu/z80_slice.h"

/* Instrumented and unrolled, the loop would take minutes to compile. */
#if defined PXEMU_SANITIZE || Z80_LOGS
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* What is best kept on the host's stack, to leave its registers to `struct core`. */
struct frame {
    volatile int64_t flags_clock; /* `clock` after the last instruction to compute flags: gives Q */
    volatile uint64_t end;        /* cpu->cycles at the end of the slice */
    /* For each page, what to add to an address to find it in host memory. */
    uintptr_t read[MEMORY_PAGES], write[MEMORY_PAGES];
};

struct core {
    struct z80 *cpu; /* the registers that are used less stay in here */
    struct frame *frame;
    uint8_t *ram;
    /* T-states past the end of the slice, above FETCH_BITS bits that count opcode fetches. One
     * addition keeps both time and R, and its sign says whether to go on. */
    int64_t clock;
    uint16_t pc, sp, bc, de, hl;
    uint16_t *xy; /* IX or IY, during a prefixed instruction */
    uint8_t a, f;
};

enum {
    FETCH_BITS = 20,
    T_STATE = 1 << FETCH_BITS,
    NEVER = INT32_MAX, /* a flags_clock that no instruction starts at */
};

/* An opcode: xx yyy zzz. With INDEXED, HL stands for IX or IY. */
enum {
    INDEXED = 0x100
};

enum operand {
    REG_B,
    REG_C,
    REG_D,
    REG_E,
    REG_H,
    REG_L,
    AT_HL,
    REG_A,
};

enum pair {
    PAIR_BC,
    PAIR_DE,
    PAIR_HL,
    PAIR_SP,
    PAIR_AF = PAIR_SP, /* in PUSH and POP */
};

INLINE uint32_t field_y(uint32_t op) {
    return op >> 3 & 7;
}

INLINE uint32_t field_z(uint32_t op) {
    return op & 7;
}

INLINE uint32_t field_pair(uint32_t op) {
    return op >> 4 & 3;
}

/* Time */

/* Counts an opcode fetch with the T-states of its instruction. It comes before any set_flags. */
INLINE void take(struct core *c, int32_t t_states) {
    c->clock += t_states * T_STATE + 1;
}

INLINE void take_more(struct core *c, int32_t t_states) {
    c->clock += t_states * T_STATE;
}

INLINE uint64_t fetches(const struct core *c) {
    return (uint64_t)c->clock % T_STATE;
}

INLINE uint64_t now(const struct core *c) {
    return c->frame->end + (uint64_t)(c->clock >> FETCH_BITS);
}

/* Makes this instruction the last of the slice. It comes before any set_flags. */
INLINE void end_slice(struct core *c) {
    c->frame->end = now(c);
    c->clock = (int64_t)fetches(c);
    c->frame->flags_clock = NEVER;
}

INLINE void set_flags(struct core *c, uint32_t flags) {
    c->f = (uint8_t)flags;
    c->frame->flags_clock = c->clock;
}

INLINE uint8_t current_q(const struct core *c) {
    return c->frame->flags_clock == c->clock ? c->f : 0;
}

/* Memory and ports */

INLINE uint8_t *place_in(const struct core *c, const uintptr_t *pages, size_t address) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): only the sum points into an object
    return Z80_FLAT ? c->ram + address : (uint8_t *)(pages[address / MEMORY_PAGE_SIZE] + address);
}

INLINE const uint8_t *place_to_read(const struct core *c, uint16_t address) {
    return place_in(c, c->frame->read, address);
}

INLINE uint8_t *place_to_write(const struct core *c, uint16_t address) {
    return place_in(c, c->frame->write, address);
}

INLINE uint8_t noted(const struct core *c, enum z80_access_kind kind, uint16_t address,
                     uint8_t value) {
    if (Z80_LOGS) {
        z80_note(c->cpu, kind, address, value);
    }
    return value;
}

INLINE uint8_t read8(const struct core *c, uint16_t address) {
    return noted(c, Z80_READ, address, *place_to_read(c, address));
}

INLINE void write8(const struct core *c, uint16_t address, uint8_t value) {
    *place_to_write(c, address) = noted(c, Z80_WRITE, address, value);
}

/* Whether the next byte is also the next in host memory, and both can be had at once. They are
 * copied as a word, since clang would not join two single bytes here. */
INLINE bool is_word_unbroken(uint16_t address) {
    bool is_last = Z80_FLAT ? address == MEMORY_SIZE - 1 : (address + 1U) % MEMORY_PAGE_SIZE == 0;
    return !Z80_LOGS && __builtin_expect(!is_last, 1);
}

INLINE uint16_t read16(const struct core *c, uint16_t address) {
    if (is_word_unbroken(address)) {
        uint16_t stored = 0;
        memcpy(&stored, place_to_read(c, address), sizeof stored);
        return le16toh(stored);
    }
    uint8_t low = read8(c, address);
    return word_of(read8(c, (uint16_t)(address + 1)), low);
}

INLINE void write16(const struct core *c, uint16_t address, uint16_t value) {
    if (is_word_unbroken(address)) {
        uint16_t stored = htole16(value);
        memcpy(place_to_write(c, address), &stored, sizeof stored);
        return;
    }
    write8(c, address, low_byte(value));
    write8(c, (uint16_t)(address + 1), high_byte(value));
}

INLINE uint8_t fetch8(struct core *c) {
    return *place_to_read(c, c->pc++);
}

INLINE uint16_t fetch16(struct core *c) {
    if (Z80_LOGS) {
        uint8_t low = fetch8(c);
        return word_of(fetch8(c), low);
    }
    uint16_t value = read16(c, c->pc);
    c->pc += 2;
    return value;
}

INLINE void push16(struct core *c, uint16_t value) {
    c->sp -= 2;
    write16(c, c->sp, value);
}

INLINE uint16_t pop16(struct core *c) {
    uint16_t value = read16(c, c->sp);
    c->sp += 2;
    return value;
}

INLINE void set_wz(const struct core *c, uint32_t value) {
    c->cpu->wz = (uint16_t)value;
}

INLINE uint8_t port_in(struct core *c, uint16_t port) {
    end_slice(c);
    c->cpu->cycles = c->frame->end;
    return noted(c, Z80_IN, port, c->cpu->bus.in(c->cpu->bus.context, port));
}

INLINE void port_out(struct core *c, uint16_t port, uint8_t value) {
    end_slice(c);
    c->cpu->cycles = c->frame->end;
    c->cpu->bus.out(c->cpu->bus.context, port, noted(c, Z80_OUT, port, value));
}

/* Registers */

INLINE uint16_t get_pair(const struct core *c, uint32_t op, uint32_t pair) {
    switch (pair) {
    case PAIR_BC: return c->bc;
    case PAIR_DE: return c->de;
    case PAIR_HL: return op & INDEXED ? *c->xy : c->hl;
    default: return c->sp;
    }
}

INLINE void set_pair(struct core *c, uint32_t op, uint32_t pair, uint32_t value) {
    if (pair == PAIR_BC) {
        c->bc = (uint16_t)value;
    } else if (pair == PAIR_DE) {
        c->de = (uint16_t)value;
    } else if (pair == PAIR_SP) {
        c->sp = (uint16_t)value;
    } else if (op & INDEXED) {
        *c->xy = (uint16_t)value;
    } else {
        c->hl = (uint16_t)value;
    }
}

INLINE uint8_t get_register(const struct core *c, uint32_t op, uint32_t reg) {
    if (reg == REG_A) {
        return c->a;
    }
    uint16_t pair = get_pair(c, op, reg / 2);
    return reg & 1 ? low_byte(pair) : high_byte(pair);
}

INLINE void set_register(struct core *c, uint32_t op, uint32_t reg, uint8_t value) {
    if (reg == REG_A) {
        c->a = value;
        return;
    }
    uint16_t pair = get_pair(c, op, reg / 2);
    set_pair(c, op, reg / 2, reg & 1 ? (pair & 0xFF00U) | value : word_of(value, low_byte(pair)));
}

INLINE uint16_t displaced(struct core *c, uint16_t base) {
    uint16_t address = (uint16_t)(base + (int8_t)fetch8(c));
    set_wz(c, address);
    return address;
}

/* The address that (HL) means; (IX+d) costs 8 T-states more. */
INLINE uint16_t operand_address(struct core *c, uint32_t op) {
    if (op & INDEXED) {
        take_more(c, 8);
        return displaced(c, *c->xy);
    }
    return c->hl;
}

#endif

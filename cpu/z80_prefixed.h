/* Private to cpu/: the CB instructions, and the DD and FD prefixes. */
#ifndef CPU_Z80_PREFIXED_H
#define CPU_Z80_PREFIXED_H

#include "cpu/z80_base.h"

enum {
    PREFIX_BITS = 0xCB,
    PREFIX_IX = 0xDD,
};

INLINE bool is_bit_test(uint32_t op) {
    return op >> 6 == 1;
}

/* BIT takes X and Y from its register, or from the high byte of WZ for a byte in memory. */
INLINE void test_bit(struct core *c, uint32_t op, uint8_t value, uint8_t xy_source) {
    uint8_t bit = value & (uint8_t)(1 << field_y(op));
    set_flags(c, (c->f & Z80_C) | Z80_H | (flags_of.logic[bit] & SZP) | (xy_source & XY));
}

/* A shift, RES or SET. */
INLINE uint8_t change_bits(struct core *c, uint32_t op, uint8_t value) {
    if (op < 0x40) {
        uint32_t result = shifted(c, op, value);
        return logic8(c, (uint8_t)result, result >> 8);
    }
    uint32_t bit = 1U << field_y(op);
    return (uint8_t)(op & 0x40 ? value | bit : value & ~bit);
}

INLINE uint8_t bits_in_memory(struct core *c, uint32_t op, uint16_t address) {
    uint8_t value = read8(c, address);
    take_more(c, is_bit_test(op) ? 4 : 7);
    if (is_bit_test(op)) {
        test_bit(c, op, value, high_byte(c->cpu->wz));
    } else {
        value = change_bits(c, op, value);
        write8(c, address, value);
    }
    return value;
}

INLINE void bits_on(struct core *c, uint32_t op, uint32_t reg) {
    uint8_t value = get_register(c, 0, reg);
    if (is_bit_test(op)) {
        test_bit(c, op, value, value);
    } else {
        set_register(c, 0, reg, change_bits(c, op, value));
    }
}

INSTRUCTION(bits) {
    take(c, 4);
    take(c, 4);
    uint32_t second = fetch8(c);
    switch (field_z(second)) {
    case REG_B: bits_on(c, second, REG_B); break;
    case REG_C: bits_on(c, second, REG_C); break;
    case REG_D: bits_on(c, second, REG_D); break;
    case REG_E: bits_on(c, second, REG_E); break;
    case REG_H: bits_on(c, second, REG_H); break;
    case REG_L: bits_on(c, second, REG_L); break;
    case REG_A: bits_on(c, second, REG_A); break;
    default: bits_in_memory(c, second, c->hl);
    }
}

/* DD CB d op works on (IX+d), and copies a changed byte to the register that op names. */
INSTRUCTION(indexed_bits) {
    take(c, 12);
    uint16_t address = displaced(c, *c->xy);
    uint32_t last = fetch8(c);
    uint8_t value = bits_in_memory(c, last, address);
    if (!is_bit_test(last) && field_z(last) != AT_HL) {
        set_register(c, 0, field_z(last), value);
    }
}

/* Before ED, DD or FD the prefix means nothing, but no interrupt can come after it. Ending the
 * slice there keeps a memory full of prefixes from running for ever. */
INLINE void prefix_after_index(struct core *c, uint32_t op) {
    if (op == PREFIX_BITS) {
        indexed_bits(c, op);
    } else {
        c->pc--;
        end_slice(c);
        c->cpu->after_prefix = true;
    }
}

INSTRUCTION(indexed) {
    c->xy = op == PREFIX_IX ? &c->cpu->ix : &c->cpu->iy;
    bool q_set = c->frame->flags_clock == c->clock;
    take(c, 4);
    if (q_set) { /* the prefix leaves Q as it is */
        c->frame->flags_clock = c->clock;
    }
    uint32_t second = fetch8(c);
    switch (second) {
#define OP(code, name)                                                                             \
    case code:                                                                                     \
        name(c, (code) | INDEXED);                                                                 \
        break;
#define PREFIX(code, name)
#include "cpu/z80_opcodes.def"
#undef OP
#undef PREFIX
    default: prefix_after_index(c, second);
    }
}

#endif

/* Private to cpu/: arithmetic and its flags. X and Y are the undocumented bits 3 and 5. */
#ifndef CPU_Z80_ALU_H
#define CPU_Z80_ALU_H

#include "cpu/z80_core.h"

enum {
    XY = Z80_X | Z80_Y,
    SZP = Z80_S | Z80_Z | Z80_PV,
};

#define FOR_4(each, n) each(n) each((n) + 1) each((n) + 2) each((n) + 3)
#define FOR_16(each, n)                                                                            \
    FOR_4(each, n) FOR_4(each, (n) + 4) FOR_4(each, (n) + 8) FOR_4(each, (n) + 12)
#define FOR_64(each, n)                                                                            \
    FOR_16(each, n) FOR_16(each, (n) + 16) FOR_16(each, (n) + 32) FOR_16(each, (n) + 48)
#define FOR_EACH_BYTE(each) FOR_64(each, 0) FOR_64(each, 64) FOR_64(each, 128) FOR_64(each, 192)

/* The flags that follow from a result alone, by kind of instruction. */
#define SIGN_ZERO(n) (((n) & (Z80_S | XY)) | ((n) == 0) * Z80_Z)
#define ROW_PLAIN(n) SIGN_ZERO(n),
#define ROW_LOGIC(n) SIGN_ZERO(n) | !__builtin_parity(n) * Z80_PV,
#define ROW_INC(n) SIGN_ZERO(n) | ((n) % 16 == 0) * Z80_H | ((n) == 0x80) * Z80_PV,
#define ROW_DEC(n) SIGN_ZERO(n) | ((n) % 16 == 15) * Z80_H | ((n) == 0x7F) * Z80_PV | Z80_N,

/* H, P/V and C of a sum or difference, from the carries into bits 4 to 8. */
#define ROW_CARRIES(n) ((n)&1) * Z80_H | (((n) >> 3 ^ (n) >> 4) & 1) * Z80_PV | ((n) >> 4) * Z80_C,

static const struct {
    uint8_t plain[256], logic[256], inc[256], dec[256], carries[32];
} flags_of = {
    {FOR_EACH_BYTE(ROW_PLAIN)},
    {FOR_EACH_BYTE(ROW_LOGIC)},
    {FOR_EACH_BYTE(ROW_INC)},
    {FOR_EACH_BYTE(ROW_DEC)},
    {FOR_16(ROW_CARRIES, 0) FOR_16(ROW_CARRIES, 16)},
};

INLINE uint32_t carry_flags(uint32_t carries) {
    return flags_of.carries[carries >> 4 & 31];
}

INLINE uint8_t add8(struct core *c, uint32_t value, uint32_t carry) {
    uint32_t sum = c->a + value + carry;
    set_flags(c, flags_of.plain[(uint8_t)sum] | carry_flags(c->a ^ value ^ sum));
    return (uint8_t)sum;
}

INLINE uint8_t subtract8(struct core *c, uint32_t from, uint32_t value, uint32_t carry) {
    uint32_t rest = from - value - carry;
    set_flags(c, flags_of.plain[(uint8_t)rest] | carry_flags(from ^ value ^ rest) | Z80_N);
    return (uint8_t)rest;
}

INLINE uint8_t logic8(struct core *c, uint8_t result, uint32_t more_flags) {
    set_flags(c, flags_of.logic[result] | more_flags);
    return result;
}

/* ADD ADC SUB SBC AND XOR OR CP, by the opcode's y field. */
INLINE void accumulate(struct core *c, uint32_t op, uint8_t value) {
    switch (field_y(op)) {
    case 0: c->a = add8(c, value, 0); break;
    case 1: c->a = add8(c, value, c->f & Z80_C); break;
    case 2: c->a = subtract8(c, c->a, value, 0); break;
    case 3: c->a = subtract8(c, c->a, value, c->f & Z80_C); break;
    case 4: c->a = logic8(c, c->a & value, Z80_H); break;
    case 5: c->a = logic8(c, c->a ^ value, 0); break;
    case 6: c->a = logic8(c, c->a | value, 0); break;
    default: /* CP takes X and Y from its operand */
        subtract8(c, c->a, value, 0);
        c->f = (uint8_t)((c->f & ~XY) | (value & XY));
    }
}

/* INC, or DEC if bit 0 of the opcode is set. */
INLINE uint8_t step8(struct core *c, uint32_t op, uint8_t value) {
    uint8_t result = (uint8_t)(op & 1 ? value - 1 : value + 1);
    set_flags(c, (c->f & Z80_C) | (op & 1 ? flags_of.dec[result] : flags_of.inc[result]));
    return result;
}

/* RLC RRC RL RR SLA SRA SLL SRL, by the y field. The bit shifted out is returned as bit 8. */
INLINE uint32_t shifted(const struct core *c, uint32_t op, uint32_t value) {
    uint32_t right = value >> 1 | (value & 1) << 8;
    switch (field_y(op)) {
    case 0: return value << 1 | value >> 7;
    case 1: return right | (value & 1) << 7;
    case 2: return value << 1 | (c->f & Z80_C);
    case 3: return right | (c->f & 1U) << 7;
    case 4: return value << 1;
    case 5: return right | (value & 0x80);
    case 6: return value << 1 | 1;
    default: return right;
    }
}

/* ADC HL or SBC HL. */
INLINE void carry16(struct core *c, bool subtract, uint32_t value) {
    uint32_t carry = c->f & Z80_C;
    uint32_t result = subtract ? c->hl - value - carry : c->hl + value + carry;
    set_wz(c, c->hl + 1U);
    set_flags(c, carry_flags((c->hl ^ value ^ result) >> 8) | (result >> 8 & (Z80_S | XY)) |
                     ((uint16_t)result == 0 ? Z80_Z : 0) | (subtract ? Z80_N : 0));
    c->hl = (uint16_t)result;
}

/* NZ Z NC C PO PE P M */
INLINE bool condition(const struct core *c, uint32_t code) {
    uint32_t flag = code < 2 ? Z80_Z : code < 4 ? Z80_C : code < 6 ? Z80_PV : Z80_S;
    return ((c->f & flag) != 0) == (code & 1);
}

#endif

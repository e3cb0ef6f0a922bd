/* Private to cpu/: the instructions without a prefix, which DD and FD turn to IX and IY.
 * z80_opcodes.def says which opcode each one serves. In names, r is a register, m is (HL),
 * rr a pair, n and nn constants, and `at` a memory operand. */
#ifndef CPU_Z80_BASE_H
#define CPU_Z80_BASE_H

#include "cpu/z80_alu.h"

#define INSTRUCTION(name) INLINE void name(struct core *c, uint32_t op __attribute__((unused)))

/* Loads */

INSTRUCTION(ld_r_r) {
    take(c, 4);
    set_register(c, op, field_y(op), get_register(c, op, field_z(op)));
}

INSTRUCTION(ld_r_n) {
    take(c, 7);
    set_register(c, op, field_y(op), fetch8(c));
}

/* Beside (IX+d), H and L are themselves. */
INSTRUCTION(ld_r_m) {
    take(c, 7);
    set_register(c, 0, field_y(op), read8(c, operand_address(c, op)));
}

INSTRUCTION(ld_m_r) {
    take(c, 7);
    write8(c, operand_address(c, op), get_register(c, 0, field_z(op)));
}

INSTRUCTION(ld_m_n) {
    take(c, op & INDEXED ? 7 : 10);
    uint16_t address = operand_address(c, op);
    write8(c, address, fetch8(c));
}

/* (BC), (DE) or (nn) */
INLINE uint16_t accumulator_address(struct core *c, uint32_t op) {
    bool direct = field_pair(op) == PAIR_SP;
    take(c, direct ? 13 : 7);
    return direct ? fetch16(c) : get_pair(c, op, field_pair(op));
}

INSTRUCTION(ld_a_at) {
    uint16_t address = accumulator_address(c, op);
    c->a = read8(c, address);
    set_wz(c, address + 1U);
}

INSTRUCTION(ld_at_a) {
    uint16_t address = accumulator_address(c, op);
    write8(c, address, c->a);
    set_wz(c, word_of(c->a, (uint8_t)(address + 1)));
}

INSTRUCTION(ld_rr_nn) {
    take(c, 10);
    set_pair(c, op, field_pair(op), fetch16(c));
}

INSTRUCTION(ld_rr_at) {
    take(c, 16);
    uint16_t address = fetch16(c);
    set_pair(c, op, field_pair(op), read16(c, address));
    set_wz(c, address + 1U);
}

INSTRUCTION(ld_at_rr) {
    take(c, 16);
    uint16_t address = fetch16(c);
    write16(c, address, get_pair(c, op, field_pair(op)));
    set_wz(c, address + 1U);
}

INSTRUCTION(ld_sp_hl) {
    take(c, 6);
    c->sp = get_pair(c, op, PAIR_HL);
}

INSTRUCTION(push) {
    take(c, 11);
    push16(c, field_pair(op) == PAIR_AF ? word_of(c->a, c->f) : get_pair(c, op, field_pair(op)));
}

INSTRUCTION(pop) {
    take(c, 10);
    uint16_t value = pop16(c);
    if (field_pair(op) == PAIR_AF) {
        c->a = high_byte(value);
        c->f = low_byte(value);
    } else {
        set_pair(c, op, field_pair(op), value);
    }
}

/* Exchanges */

INLINE uint16_t exchanged(uint16_t *other, uint16_t value) {
    uint16_t old = *other;
    *other = value;
    return old;
}

INSTRUCTION(ex_af) {
    take(c, 4);
    uint16_t af = exchanged(&c->cpu->af_alt, word_of(c->a, c->f));
    c->a = high_byte(af);
    c->f = low_byte(af);
}

INSTRUCTION(exx) {
    take(c, 4);
    c->bc = exchanged(&c->cpu->bc_alt, c->bc);
    c->de = exchanged(&c->cpu->de_alt, c->de);
    c->hl = exchanged(&c->cpu->hl_alt, c->hl);
}

INSTRUCTION(ex_de_hl) {
    take(c, 4);
    c->hl = exchanged(&c->de, c->hl);
}

INSTRUCTION(ex_sp_hl) {
    take(c, 19);
    uint16_t value = read16(c, c->sp);
    write16(c, c->sp, get_pair(c, op, PAIR_HL));
    set_pair(c, op, PAIR_HL, value);
    set_wz(c, value);
}

/* Arithmetic */

INSTRUCTION(alu_r) {
    take(c, 4);
    accumulate(c, op, get_register(c, op, field_z(op)));
}

INSTRUCTION(alu_m) {
    take(c, 7);
    accumulate(c, op, read8(c, operand_address(c, op)));
}

INSTRUCTION(alu_n) {
    take(c, 7);
    accumulate(c, op, fetch8(c));
}

INSTRUCTION(step_r) {
    take(c, 4);
    set_register(c, op, field_y(op), step8(c, op, get_register(c, op, field_y(op))));
}

INSTRUCTION(step_m) {
    take(c, 11);
    uint16_t address = operand_address(c, op);
    write8(c, address, step8(c, op, read8(c, address)));
}

INSTRUCTION(step_rr) {
    take(c, 6);
    set_pair(c, op, field_pair(op), get_pair(c, op, field_pair(op)) + (op & 8 ? 0xFFFFU : 1U));
}

INSTRUCTION(add_hl) {
    take(c, 11);
    uint32_t hl = get_pair(c, op, PAIR_HL);
    uint32_t value = get_pair(c, op, field_pair(op));
    uint32_t sum = hl + value;
    set_wz(c, hl + 1);
    set_pair(c, op, PAIR_HL, sum);
    set_flags(c, (c->f & SZP) | ((hl ^ value ^ sum) >> 8 & Z80_H) | (sum >> 8 & XY) | sum >> 16);
}

INSTRUCTION(rotate_a) {
    take(c, 4);
    uint32_t result = shifted(c, op, c->a);
    c->a = (uint8_t)result;
    set_flags(c, (c->f & SZP) | (result & XY) | result >> 8);
}

INSTRUCTION(daa) {
    take(c, 4);
    bool carry = (c->f & Z80_C) || c->a > 0x99;
    uint32_t adjust = (carry ? 0x60U : 0) | ((c->f & Z80_H) || (c->a & 0x0F) > 9 ? 0x06U : 0);
    uint8_t result = (uint8_t)(c->f & Z80_N ? c->a - adjust : c->a + adjust);
    c->a = logic8(c, result, (c->f & Z80_N) | ((c->a ^ result) & Z80_H) | carry);
}

INSTRUCTION(cpl) {
    take(c, 4);
    c->a ^= 0xFF;
    set_flags(c, (c->f & (SZP | Z80_C)) | (c->a & XY) | Z80_H | Z80_N);
}

/* SCF, or CCF. X and Y of the old F show through unless the last instruction computed it. */
INSTRUCTION(scf_ccf) {
    uint32_t xy = ((current_q(c) ^ c->f) | c->a) & XY;
    take(c, 4);
    set_flags(c, (c->f & SZP) | xy | ((op & 8) && (c->f & Z80_C) ? Z80_H : Z80_C));
}

/* Jumps */

INLINE void jump(struct core *c, uint16_t address) {
    c->pc = address;
    set_wz(c, address);
}

INLINE void branch_if(struct core *c, bool taken) {
    int8_t distance = (int8_t)fetch8(c);
    if (taken) {
        take_more(c, 5);
        jump(c, (uint16_t)(c->pc + distance));
    }
}

INSTRUCTION(jr) {
    take(c, 7);
    branch_if(c, field_y(op) == 3 || condition(c, field_y(op) & 3));
}

INSTRUCTION(djnz) {
    take(c, 8);
    c->bc -= 0x100;
    branch_if(c, c->bc >= 0x100);
}

/* JP, CALL and RET are unconditional when bit 0 of the opcode is set. */
INLINE bool wanted(const struct core *c, uint32_t op) {
    return (op & 1) || condition(c, field_y(op));
}

INSTRUCTION(jp) {
    take(c, 10);
    uint16_t address = fetch16(c);
    set_wz(c, address);
    if (wanted(c, op)) {
        /* This keeps a branch. After a conditional move the host mispredicts the next opcode. */
        __asm__ volatile("");
        c->pc = address;
    }
}

INSTRUCTION(jp_hl) {
    take(c, 4);
    c->pc = get_pair(c, op, PAIR_HL);
}

INSTRUCTION(call) {
    take(c, 10);
    uint16_t address = fetch16(c);
    set_wz(c, address);
    if (wanted(c, op)) {
        take_more(c, 7);
        push16(c, c->pc);
        c->pc = address;
    }
}

INSTRUCTION(ret) {
    take(c, op & 1 ? 4 : 5);
    if (wanted(c, op)) {
        take_more(c, 6);
        jump(c, pop16(c));
    }
}

INSTRUCTION(rst) {
    take(c, 11);
    push16(c, c->pc);
    jump(c, op & 0x38);
}

/* Control and ports */

INSTRUCTION(nop) {
    take(c, 4);
}

INSTRUCTION(halt) {
    take(c, 4);
    end_slice(c);
    c->cpu->halted = true;
}

INSTRUCTION(di) {
    take(c, 4);
    c->cpu->iff1 = c->cpu->iff2 = false;
}

INSTRUCTION(ei) {
    take(c, 4);
    end_slice(c);
    c->cpu->iff1 = c->cpu->iff2 = c->cpu->after_ei = true;
}

INSTRUCTION(in_a) {
    take(c, 11);
    uint16_t port = word_of(c->a, fetch8(c));
    c->a = port_in(c, port);
    set_wz(c, port + 1U);
}

INSTRUCTION(out_a) {
    take(c, 11);
    uint8_t port = fetch8(c);
    port_out(c, word_of(c->a, port), c->a);
    set_wz(c, word_of(c->a, (uint8_t)(port + 1)));
}

#endif

/* What a step behind a trap works with: the registers, the caller's memory, and the ways to end.
 * A step that simply returns lets the ROM go on after the trap. */
#ifndef BIOS_STEP_H
#define BIOS_STEP_H

#include "bios/bios.h"

#define IN_ROM(name, ...)
#define IN_C(name, function, cost, ...) void function(struct bios *bios);
#define TRAP(name, number, function, cost) void function(struct bios *bios);
// NOLINTBEGIN(readability-redundant-declaration): entries may share a function
#include "bios/calls.def"
#include "bios/traps.def"
// NOLINTEND(readability-redundant-declaration)
#undef IN_ROM
#undef IN_C
#undef TRAP

static inline uint8_t register_b(const struct bios *bios) {
    return high_byte(bios->cpu->bc);
}

static inline uint8_t register_c(const struct bios *bios) {
    return low_byte(bios->cpu->bc);
}

static inline void set_c(struct bios *bios, uint8_t value) {
    bios->cpu->bc = word_of(register_b(bios), value);
}

static inline void set_flag(struct bios *bios, enum z80_flag flag, bool on) {
    bios->cpu->f = (uint8_t)((bios->cpu->f & ~flag) | (on ? flag : 0));
}

/* Sets A, and the flags as OR A would, since callers branch on them at once. */
static inline void set_result(struct bios *bios, uint8_t value) {
    bios->cpu->a = value;
    bios->cpu->f = (uint8_t)((value & Z80_S) | (value == 0 ? Z80_Z : 0));
}

static inline void set_bits(uint8_t *byte, uint8_t bits, bool on) {
    *byte = (uint8_t)((*byte & ~bits) | (on ? bits : 0));
}

static inline void set_jump(uint8_t *at, uint16_t target) {
    at[0] = JUMP_OPCODE;
    le16_put(at + 1, target);
}

static inline void step_charge(struct bios *bios, uint64_t t_states) {
    bios->cpu->cycles += t_states;
}

/* The same trap again in a millisecond, with interrupts served in between. */
void step_retry(struct bios *bios);

/* The same at a T-state count, if that is sooner. */
void step_retry_at(struct bios *bios, uint64_t time);

/* Calls a routine in the system bank, and then comes back to the same trap. */
void step_call_and_retry(struct bios *bios, uint16_t routine);

/* The same trap again after the next interrupt. */
void step_sleep(struct bios *bios);

/* Goes on in another BIOS function, as by a jump. */
void step_go_to(struct bios *bios, enum bios_call call);

/* The bank in which the pointers given to `call` are meant: the program's if it came through RAM,
 * and otherwise RAM. */
uint8_t step_caller_bank(const struct bios *bios, enum bios_call call);

uint8_t step_peek(const struct bios *bios, uint8_t bank, uint16_t address);
uint16_t step_peek_word(const struct bios *bios, uint8_t bank, uint16_t address);
void step_poke(const struct bios *bios, uint8_t bank, uint16_t address, uint8_t value);

/* Writes a write-only port together with its copy in RAM. */
void step_out(struct bios *bios, uint8_t port, uint8_t *copy, uint8_t value);

/* A 7508 command that answers with one byte. */
uint8_t step_ask_7508(struct bios *bios, enum upd7508_command command);

#endif

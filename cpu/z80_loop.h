/* Private to cpu/: the instruction loop. The includer defines Z80_SLICE, the function's name,
 * Z80_FLAT and Z80_LOGS. Each opcode has its own copy of the jump to the next, which the host
 * predicts far better than one shared `switch`. Labels as values are an extension of gcc and clang.
 */

/* Left alone, gcc packs the Z80's registers into a vector, and runs several times slower. */
#ifndef __clang__
#pragma GCC optimize("no-tree-slp-vectorize")
#endif

#include "cpu/z80_extended.h"
#include "cpu/z80_prefixed.h"

INLINE void take_pages(struct frame *frame, const struct memory_map *map) {
#pragma GCC unroll 8
    for (size_t page = 0; page < MEMORY_PAGES; page++) {
        frame->read[page] = (uintptr_t)map->read[page] - page * MEMORY_PAGE_SIZE;
        frame->write[page] = (uintptr_t)map->write[page] - page * MEMORY_PAGE_SIZE;
    }
}

INLINE struct core core_enter(struct z80 *cpu, struct frame *frame, uint32_t budget) {
    int64_t clock = -(int64_t)budget * T_STATE;
    frame->flags_clock = cpu->q ? clock : NEVER;
    frame->end = cpu->cycles + budget;
    if (!Z80_FLAT) {
        take_pages(frame, cpu->map);
    }
    return (struct core){
        .cpu = cpu,
        .frame = frame,
        .ram = cpu->map->flat,
        .clock = clock,
        .pc = cpu->pc,
        .sp = cpu->sp,
        .bc = cpu->bc,
        .de = cpu->de,
        .hl = cpu->hl,
        .a = cpu->a,
        .f = cpu->f,
    };
}

INLINE void core_leave(const struct core *c) {
    struct z80 *cpu = c->cpu;
    cpu->cycles = now(c);
    cpu->r = z80_refreshed(cpu->r, fetches(c));
    cpu->q = current_q(c);
    cpu->pc = c->pc;
    cpu->sp = c->sp;
    cpu->bc = c->bc;
    cpu->de = c->de;
    cpu->hl = c->hl;
    cpu->a = c->a;
    cpu->f = c->f;
}

void Z80_SLICE(struct z80 *cpu, uint32_t budget) {
#define PREFIX OP
#define OP(code, name) &&opcode_##code,
    static const void *const opcodes[256] = {
#include "cpu/z80_opcodes.def"
    };
#undef OP

    struct frame frame;
    struct core core = core_enter(cpu, &frame, budget);
    goto *opcodes[fetch8(&core)];

#define OP(code, name)                                                                             \
    opcode_##code : name(&core, code);                                                             \
    if (__builtin_expect(core.clock >= 0, 0)) {                                                    \
        goto leave;                                                                                \
    }                                                                                              \
    goto *opcodes[fetch8(&core)];
#include "cpu/z80_opcodes.def"
#undef OP
#undef PREFIX

leave:
    core_leave(&core);
}

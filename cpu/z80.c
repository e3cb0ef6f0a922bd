/* What happens between instructions: reset, interrupts, HALT and the choice of loop. */
#include "cpu/z80.h"

#include "cpu/z80_slice.h"

enum {
    NMI_ADDRESS = 0x66,
    MODE_1_ADDRESS = 0x38,
    RST_BITS = 0xC7,
};

void z80_reset(struct z80 *cpu) {
    cpu->a = cpu->f = 0xFF;
    cpu->sp = 0xFFFF;
    cpu->pc = cpu->wz = 0;
    cpu->i = cpu->r = cpu->im = cpu->q = 0;
    cpu->iff1 = cpu->iff2 = cpu->halted = cpu->nmi = false;
    cpu->after_ei = cpu->after_prefix = cpu->after_ld_air = false;
}

static void spend(struct z80 *cpu, uint64_t t_states, uint64_t fetches) {
    cpu->cycles += t_states;
    cpu->r = z80_refreshed(cpu->r, fetches);
    cpu->q = 0;
    cpu->after_ei = cpu->after_ld_air = false;
}

static void push_pc(struct z80 *cpu) {
    const uint8_t bytes[] = {high_byte(cpu->pc), low_byte(cpu->pc)};
    for (size_t i = 0; i < sizeof bytes; i++) {
        memory_write(cpu->map, --cpu->sp, bytes[i]);
        z80_note(cpu, Z80_WRITE, cpu->sp, bytes[i]);
    }
    cpu->log.interrupted = true;
}

static void take_nmi(struct z80 *cpu) {
    cpu->nmi = cpu->halted = cpu->iff1 = false;
    push_pc(cpu);
    cpu->pc = cpu->wz = NMI_ADDRESS;
    spend(cpu, 11, 1);
}

/* Mode 0 takes the one-byte instructions that devices really send: RST, or else a no-op. */
static void take_irq(struct z80 *cpu) {
    if (cpu->after_ld_air && !cpu->cmos) {
        cpu->f &= (uint8_t)~Z80_PV;
    }
    cpu->halted = cpu->iff1 = cpu->iff2 = false;
    uint8_t data = cpu->log.vector = cpu->bus.acknowledge(cpu->bus.context);
    if (cpu->im == 0 && (data & RST_BITS) != RST_BITS) {
        spend(cpu, 6, 1);
        return;
    }
    push_pc(cpu);
    if (cpu->im == 2) {
        uint16_t vector = word_of(cpu->i, data);
        cpu->pc =
            word_of(memory_read(cpu->map, (uint16_t)(vector + 1)), memory_read(cpu->map, vector));
    } else {
        cpu->pc = cpu->im == 1 ? MODE_1_ADDRESS : data & 0x38;
    }
    cpu->wz = cpu->pc;
    spend(cpu, cpu->im == 2 ? 19 : 13, 1);
}

bool z80_takes_interrupt(const struct z80 *cpu) {
    return !cpu->after_prefix && (cpu->nmi || (cpu->irq && cpu->iff1 && !cpu->after_ei));
}

/* False if an instruction is next. */
static bool interrupt_or_wait(struct z80 *cpu) {
    if (z80_takes_interrupt(cpu)) {
        (cpu->nmi ? take_nmi : take_irq)(cpu);
    } else if (cpu->halted) {
        uint64_t fetches = (cpu->deadline - cpu->cycles - 1) / 4 + 1;
        spend(cpu, 4 * fetches, fetches);
    } else {
        cpu->after_ei = cpu->after_prefix = cpu->after_ld_air = false;
        return false;
    }
    return true;
}

void z80_run(struct z80 *cpu) {
    cpu->trapped = false;
    while (cpu->cycles < cpu->deadline && !cpu->trapped) {
        if (!interrupt_or_wait(cpu)) {
            uint64_t left = (cpu->irq && cpu->iff1) || cpu->nmi ? 1 : cpu->deadline - cpu->cycles;
            (cpu->map->flat ? z80_slice_flat : z80_slice_paged)(
                cpu, left < Z80_LONGEST_SLICE ? (uint32_t)left : Z80_LONGEST_SLICE);
        }
    }
}

void z80_step(struct z80 *cpu) {
    cpu->trapped = cpu->log.ran = cpu->log.interrupted = false;
    cpu->log.count = 0;
    if (cpu->cycles < cpu->deadline && !interrupt_or_wait(cpu)) {
        cpu->log.ran = true;
        z80_slice_logged(cpu, 1);
    }
}

void z80_archive(struct z80 *cpu, struct archive *archive) {
    uint16_t *words[] = {&cpu->bc,     &cpu->de,     &cpu->hl,     &cpu->ix,
                         &cpu->iy,     &cpu->sp,     &cpu->pc,     &cpu->wz,
                         &cpu->af_alt, &cpu->bc_alt, &cpu->de_alt, &cpu->hl_alt};
    uint8_t *bytes[] = {&cpu->a, &cpu->f, &cpu->i, &cpu->r, &cpu->im, &cpu->q};
    bool *flags[] = {&cpu->iff1,         &cpu->iff2,         &cpu->halted, &cpu->after_ei,
                     &cpu->after_prefix, &cpu->after_ld_air, &cpu->irq,    &cpu->nmi};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        archive_u16(archive, words[i]);
    }
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        archive_u8(archive, bytes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
    archive_u64(archive, &cpu->cycles);
    archive->failed |= cpu->cycles > INT64_MAX;
}

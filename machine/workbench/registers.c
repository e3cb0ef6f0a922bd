/* The CPU's registers, by name. */
#include <strings.h>

#include "machine/workbench/watch.h"

enum word {
    AF,
    IR,
    MODE, /* the interrupt mode, above IFF1 */
    BC,
    DE,
    HL,
    IX,
    IY,
    SP,
    PC,
    AF_ALT,
    BC_ALT,
    DE_ALT,
    HL_ALT,
};

static const struct pxemu_register registers[] = {
    {"a", AF, 8, 0xFF},         {"f", AF, 0, 0xFF},         {"b", BC, 8, 0xFF},
    {"c", BC, 0, 0xFF},         {"d", DE, 8, 0xFF},         {"e", DE, 0, 0xFF},
    {"h", HL, 8, 0xFF},         {"l", HL, 0, 0xFF},         {"af", AF, 0, 0xFFFF},
    {"bc", BC, 0, 0xFFFF},      {"de", DE, 0, 0xFFFF},      {"hl", HL, 0, 0xFFFF},
    {"ix", IX, 0, 0xFFFF},      {"iy", IY, 0, 0xFFFF},      {"sp", SP, 0, 0xFFFF},
    {"pc", PC, 0, 0xFFFF},      {"af'", AF_ALT, 0, 0xFFFF}, {"bc'", BC_ALT, 0, 0xFFFF},
    {"de'", DE_ALT, 0, 0xFFFF}, {"hl'", HL_ALT, 0, 0xFFFF}, {"i", IR, 8, 0xFF},
    {"r", IR, 0, 0xFF},         {"im", MODE, 8, 3},         {"iff", MODE, 0, 1},
    {"sf", AF, 7, 1},           {"zf", AF, 6, 1},           {"hf", AF, 4, 1},
    {"pf", AF, 2, 1},           {"nf", AF, 1, 1},           {"cf", AF, 0, 1},
};

const struct pxemu_register *pxemu_register_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        if (strcasecmp(name, registers[i].name) == 0) {
            return &registers[i];
        }
    }
    return NULL;
}

static uint16_t get_word(const struct z80 *cpu, enum word word) {
    return (uint16_t[]){word_of(cpu->a, cpu->f),
                        word_of(cpu->i, cpu->r),
                        word_of(cpu->im, cpu->iff1),
                        cpu->bc,
                        cpu->de,
                        cpu->hl,
                        cpu->ix,
                        cpu->iy,
                        cpu->sp,
                        cpu->pc,
                        cpu->af_alt,
                        cpu->bc_alt,
                        cpu->de_alt,
                        cpu->hl_alt}[word];
}

static void set_word(struct z80 *cpu, enum word word, uint16_t value) {
    uint16_t *const pairs[] = {&cpu->bc,     &cpu->de,     &cpu->hl,    &cpu->ix,
                               &cpu->iy,     &cpu->sp,     &cpu->pc,    &cpu->af_alt,
                               &cpu->bc_alt, &cpu->de_alt, &cpu->hl_alt};
    if (word == MODE) {
        cpu->im = high_byte(value) < 2 ? high_byte(value) : 2;
        cpu->iff1 = cpu->iff2 = value & 1;
    } else if (word < BC) {
        *(word == AF ? &cpu->a : &cpu->i) = high_byte(value);
        *(word == AF ? &cpu->f : &cpu->r) = low_byte(value);
    } else {
        *pairs[word - BC] = value;
    }
}

uint16_t registers_get(const struct z80 *cpu, const struct pxemu_register *which) {
    return (uint16_t)(get_word(cpu, which->word) >> which->shift & which->most);
}

uint16_t pxemu_register(const struct pxemu *machine, const struct pxemu_register *which) {
    return registers_get(&machine->board.cpu, which);
}

void pxemu_set_registers(struct pxemu *machine, const struct pxemu_values *values) {
    struct z80 *cpu = &machine->board.cpu;
    history_before_input(machine);
    for (const struct pxemu_value *item = values->items; item < values->items + values->count;
         item++) {
        const struct pxemu_register *which = item->which;
        uint32_t others = get_word(cpu, which->word) & ~((uint32_t)which->most << which->shift);
        set_word(cpu, which->word,
                 (uint16_t)(others | (uint32_t)(item->value & which->most) << which->shift));
        cpu->halted &= which->word != PC || !pxemu_is_on(machine);
    }
}

struct pxemu_address pxemu_pc(const struct pxemu *machine) {
    const struct board *board = &machine->board;
    uint8_t bank = machine->wbw ? wbw_bank(machine->wbw) : machine->bios.low_bank;
    uint8_t chosen = board->gapnit.bankr >> 6; /* the system's, RAM, or a socket's */
    if (machine->wbw ? bank == BANK_BOOT : chosen == 0) {
        bank = BANK_SYSTEM;
    } else if (!machine->wbw && (chosen > 1 || bank == 0)) {
        bank = chosen - 1;
    }
    return (struct pxemu_address){bank, board->cpu.pc};
}

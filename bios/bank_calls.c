/* The entries that reach across banks. CALLX and the rest of JUMPX are in the ROM. */
#include "bios/step.h"

void bios_memory(struct bios *bios) {
    set_c(bios, WORK(bios, OLDBNK));
}

void bios_loadx(struct bios *bios) {
    bios->cpu->a = step_peek(bios, register_c(bios), bios->cpu->hl);
}

void bios_storx(struct bios *bios) {
    step_poke(bios, register_c(bios), bios->cpu->hl, bios->cpu->a);
}

/* A names the source's bank: that is how Epson's BASIC reads its own ROM. A count of 0 copies
 * nothing. */
void bios_ldirx(struct bios *bios) {
    struct z80 *cpu = bios->cpu;
    step_charge(bios, 21ULL * cpu->bc);
    for (; cpu->bc > 0; cpu->bc--) {
        bios->ram[cpu->de++] = step_peek(bios, cpu->a, cpu->hl++);
    }
}

/* JUMPX goes on with the caller's stack, unless the new bank has ROM over it. */
void bank_jump_stack(struct bios *bios) {
    const struct bank_unit *banks = &bios->hbios->banks;
    const struct memory_map *map = banks->map(banks->context, WORK(bios, DISBNK));
    uint32_t page = (uint16_t)(WORD(bios, USRSBI) - 1) / MEMORY_PAGE_SIZE;
    if (map->read[page] != map->write[page]) {
        SET_WORD(bios, USRSBI, PLACE_OF(bios, START_STACK));
    }
}

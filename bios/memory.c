#include "bios/memory.h"

#include <string.h>

#include "bios/drives.h"
#include "bios/model.h"
#include "devices/ports.h"

/* Offsets in the user BIOS header. */
enum {
    HEADER_MAY_OVERWRITE = 11,
    HEADER_RELEASE = 12,
    HEADER_SIZE = 16,
};

struct layout {
    uint16_t topram, rbios, rbdos_entry, ccp;
};

bool memory_sizes_fit(const struct bios_model *model, uint32_t ram_disk_kb,
                      uint32_t user_bios_pages) {
    return (ram_disk_kb == 0 || ram_disk_kb >= LEAST_RAM_DISK_KB) &&
           ram_disk_kb <= model->most_ram_disk_kb &&
           (uint64_t)ram_disk_kb * PAGES_PER_KB + user_bios_pages <= MOST_RESERVED_PAGES;
}

static struct layout layout_of(const struct bios *bios) {
    struct layout layout;
    layout.topram = (uint16_t)(PLACE_OF(bios, SYSTEM_AREA) - WORK(bios, USERBIOS) * PAGE_SIZE);
    layout.rbios = (uint16_t)(layout.topram - (WORK(bios, SIZRAM) * PAGES_PER_KB + 1) * PAGE_SIZE);
    layout.rbdos_entry = (uint16_t)(layout.rbios - PAGE_SIZE + RBDOS_ENTRY);
    layout.ccp = (uint16_t)(layout.rbios - PAGE_SIZE - CCP_SIZE);
    return layout;
}

void memory_lay_out(struct bios *bios) {
    struct layout layout = layout_of(bios);
    SET_WORD(bios, TOPRAM, layout.topram);
    SET_WORD(bios, BI1LAD, layout.rbios);
    SET_WORD(bios, BDSLAD, layout.rbdos_entry);
    SET_WORD(bios, CCPLAD, layout.ccp);
}

void memory_caladrs(struct bios *bios) {
    struct layout layout = layout_of(bios);
    bios->cpu->bc = layout.topram;
    bios->cpu->de = layout.rbios;
    bios->cpu->ix = layout.rbdos_entry;
    bios->cpu->iy = layout.ccp;
}

static void load_resident(struct bios *bios, uint16_t to, uint16_t from, size_t size) {
    hbios_poke(bios->hbios, BANK_RAM, to,
               bios->board->os_rom + ROM_RESIDENT + (from - PLACE_OF(bios, RESIDENT_CODE)), size);
}

void memory_load_rbios(struct bios *bios) {
    load_resident(bios, PLACE_OF(bios, RBIOS2), PLACE_OF(bios, RBIOS2),
                  JUMP_SIZE * (size_t)bios->model->calls);
    for (uint8_t call = 0; call < bios->model->calls; call++) {
        uint16_t offset = (uint16_t)(JUMP_SIZE * call);
        uint16_t stub = PLACE_OF(bios, BIOS_STUBS) + offset;
        hbios_poke(bios->hbios, BANK_RAM, WORD(bios, BI1LAD) + offset,
                   (uint8_t[]){JUMP_OPCODE, low_byte(stub), high_byte(stub)}, JUMP_SIZE);
    }
}

void memory_load_rbdos(struct bios *bios) {
    load_resident(bios, PLACE_OF(bios, RBDOS2), PLACE_OF(bios, RBDOS2), RBDOS_SIZE);
    load_resident(bios, WORD(bios, BDSLAD) - RBDOS_ENTRY, PLACE_OF(bios, RBDOS2), RBDOS_SIZE);
}

/* CONFIG goes on to use the BDOS at its new place without a warm boot. */
void memory_biosjtld(struct bios *bios) {
    memory_load_rbios(bios);
    memory_load_rbdos(bios);
}

/* Whether the area has a sound header, and `pages` would cut into what it describes. */
static bool loses_owner(const struct bios *bios, uint32_t pages) {
    const uint8_t *header = AREA(bios, UB_HEAD);
    uint8_t sum = 0;
    for (size_t i = 0; i < HEADER_SIZE; i++) {
        sum = (uint8_t)(sum + header[i]);
    }
    return pages < WORK(bios, USERBIOS) && header[0] == 'U' && header[1] == 'B' && sum == 0;
}

bool memory_may_shrink_user_bios(const struct bios *bios, uint32_t pages) {
    return !loses_owner(bios, pages) || AREA(bios, UB_HEAD)[HEADER_MAY_OVERWRITE] != 0;
}

uint16_t memory_release_routine(const struct bios *bios, uint32_t pages) {
    uint16_t routine =
        loses_owner(bios, pages) ? le16_get(AREA(bios, UB_HEAD) + HEADER_RELEASE) : 0;
    return routine ? routine : PLACE_OF(bios, HOOK_RETURN);
}

/* A hook into memory that is given up would hang the warm boot. */
static void unhook_if_given_up(const struct bios *bios, uint8_t *hook, uint16_t old_top) {
    if (le16_get(hook + 1) >= old_top && le16_get(hook + 1) < WORD(bios, TOPRAM)) {
        le16_put(hook + 1, PLACE_OF(bios, HOOK_RETURN));
    }
}

void memory_resize(struct bios *bios, uint8_t ram_disk_kb, uint8_t user_bios_pages) {
    uint16_t old_top = WORD(bios, TOPRAM);
    if (loses_owner(bios, user_bios_pages)) {
        memset(AREA(bios, UB_HEAD), 0, HEADER_SIZE);
    }
    WORK(bios, SIZRAM) = ram_disk_kb;
    WORK(bios, USERBIOS) = user_bios_pages;
    WORK(bios, RESIDENT_FLAG) = 0;
    memory_lay_out(bios);
    for (uint8_t *hook = AREA(bios, ALMHK); hook < AREA(bios, HOOKS_END); hook += JUMP_SIZE) {
        unhook_if_given_up(bios, hook, old_top);
    }
    unhook_if_given_up(bios, AREA(bios, BIOSHK), old_top);
    drives_resize_ram_disk(bios, ram_disk_kb);
    drives_check(bios);
    memory_biosjtld(bios);
}

void memory_check_banks(struct bios *bios) {
    uint8_t *values = AREA(bios, BANK_VALUES_OF);
    values[0] = BANKR_SYSTEM;
    values[1] = bios->model->has_capsule_banks ? BANKR_RAM : CTLR1_RAM_BANK;
    for (uint32_t socket = 0; socket < SOCKETS; socket++) {
        values[2 + socket] = bios->model->has_capsule_banks
                                 ? board_capsule_bankr(bios->board, socket)
                                 : BANKR_SYSTEM;
    }
}

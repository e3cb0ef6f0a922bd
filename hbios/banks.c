/* The banks of 32K, copies between them, and what the HBIOS bank holds. */
#include <stdlib.h>
#include <string.h>

#include "hbios/call.h"

enum {
    COPY_COST = 21, /* for each byte, as LDIR */
    NO_BANK = 0xFF,
    FIRST_SYSTEM_ROM_BANKS = 4,
    DRIVER_FUNCTIONS = (UNIT_DATA - DRIVER_ENTRIES) / DRIVER_ENTRY_SIZE,
};

static uint32_t own_banks(const struct services *services) {
    return services->platform->ram_banks - 2U;
}

static void write_hcb(const struct services *services) {
    const struct platform *platform = services->platform;
    uint8_t *hcb = services->ram + HCB;
    uint8_t user = services_user_bank(services);
    uint32_t khz = services->events->hz / 1000;
    const uint8_t head[] = {
        0xC3, low_byte(platform->invoke), high_byte(platform->invoke), 'W',
        0xA8, high_byte(HBIOS_VERSION),   low_byte(HBIOS_VERSION),     platform->id};
    const uint8_t banks[] = {
        user + 1,
        user,
        BANK_HBIOS,
        user - 1,
        platform->ram_disk_banks ? BANK_HBIOS + 1 : NO_BANK,
        platform->ram_disk_banks,
        platform->rom_disk_banks ? FIRST_SYSTEM_ROM_BANKS : NO_BANK,
        platform->rom_disk_banks,
        platform->first_app_bank,
        platform->app_banks,
    };
    memcpy(hcb, head, sizeof head);
    hcb[0x08] = (uint8_t)(khz / 1000);
    le16_put(hcb + 0x09, (uint16_t)khz);
    hcb[0x0B] = platform->ram_banks;
    hcb[0x0C] = platform->rom_banks;
    hcb[0x10] = UNIT_RS232;
    le16_put(hcb + 0x20, HEAP);
    le16_put(services->ram + HCB_HEAP_TOP, HEAP);
    memcpy(hcb + 0xD8, banks, sizeof banks);
    rtc_copy_switches(services);
}

/* A driver's entry is LD B,function; LD C,(IY+0); JP invoke. A unit's data is its number. */
void banks_start(struct services *services) {
    uint16_t invoke = services->platform->invoke;
    memset(services->ram, 0, BANK_SIZE);
    write_hcb(services);
    for (size_t number = 0; number < DRIVER_FUNCTIONS; number++) {
        const uint8_t code[DRIVER_ENTRY_SIZE] = {
            0x06, (uint8_t)number, 0xFD, 0x4E, 0x00, 0xC3, low_byte(invoke), high_byte(invoke)};
        memcpy(services->ram + DRIVER_ENTRIES + number * sizeof code, code, sizeof code);
    }
    for (size_t unit = 0; unit < DISK_UNITS; unit++) {
        services->ram[UNIT_DATA + unit] = (uint8_t)unit;
    }
}

static bool allocate(struct services *services) {
    if (!services->ram && (services->ram = calloc(own_banks(services), BANK_SIZE))) {
        banks_start(services);
    }
    return services->ram != NULL;
}

uint8_t *services_ram_bank(struct services *services, uint8_t bank) {
    size_t index = (uint8_t)(bank - BANK_HBIOS);
    if (index >= services->platform->ram_banks) {
        return NULL;
    }
    if (index >= own_banks(services)) {
        return services->main_ram + (index - own_banks(services)) * BANK_SIZE;
    }
    return allocate(services) ? services->ram + index * BANK_SIZE : NULL;
}

const uint8_t *services_bank(struct services *services, uint8_t bank) {
    return bank < services->platform->rom_banks ? services->platform->rom(services->context, bank)
                                                : services_ram_bank(services, bank);
}

enum hbios_result banks_check(struct services *services, uint8_t bank, uint16_t address,
                              size_t size, bool to_write) {
    bool is_banked = address < BANK_SIZE && size > 0;
    if (address + size > MEMORY_SIZE || (is_banked && !services_bank(services, bank))) {
        return HBIOS_RANGE;
    }
    return is_banked && to_write && bank < BANK_HBIOS ? HBIOS_READ_ONLY : HBIOS_OK;
}

void banks_read(struct services *services, uint8_t bank, uint16_t address, uint8_t *data,
                size_t size) {
    const uint8_t *low = address < BANK_SIZE ? services_bank(services, bank) : services->main_ram;
    for (size_t at = address; at < address + size; at++) {
        *data++ = (at < BANK_SIZE ? low : services->main_ram)[at];
    }
}

void banks_write(struct services *services, uint8_t bank, uint16_t address, const uint8_t *data,
                 size_t size) {
    uint8_t *low = address < BANK_SIZE ? services_ram_bank(services, bank) : services->main_ram;
    for (size_t at = address; at < address + size; at++) {
        (at < BANK_SIZE ? low : services->main_ram)[at] = *data++;
    }
}

enum hbios_result services_copy(struct services *services, uint16_t *from, uint16_t *to,
                                uint16_t count) {
    uint8_t from_bank = services->copy[COPY_FROM];
    uint8_t to_bank = services->copy[COPY_TO];
    enum hbios_result result = banks_check(services, from_bank, *from, count, false);
    result = result ? result : banks_check(services, to_bank, *to, count, true);
    while (result == HBIOS_OK && count > 0) {
        uint8_t part[RECORD_SIZE];
        uint16_t size = count < sizeof part ? count : sizeof part;
        banks_read(services, from_bank, *from, part, size);
        banks_write(services, to_bank, *to, part, size);
        *from += size;
        *to += size;
        count -= size;
        services->events->cpu->cycles += (uint64_t)COPY_COST * size;
    }
    return result;
}

void services_note_boot(struct services *services, uint8_t unit, uint8_t slice) {
    if (allocate(services)) {
        le16_put(services->ram + HCB_HEAP_TOP, HEAP);
        services->ram[HCB_BOOT_UNIT] = unit;
        services->ram[HCB_BOOT_SLICE] = slice;
        services->ram[HCB_BOOT_BANK] = services_user_bank(services);
    }
}

int32_t banks_set(struct call *call) {
    uint8_t prior = call->platform->bank(call->context);
    if (!services_bank(call->services, call->c)) {
        return HBIOS_RANGE;
    }
    call->platform->select(call->context, call->c);
    call->c = prior;
    return HBIOS_OK;
}

int32_t banks_get(struct call *call) {
    call->c = call->platform->bank(call->context);
    return HBIOS_OK;
}

int32_t banks_set_copy(struct call *call) {
    call->services->copy[COPY_FROM] = call->e;
    call->services->copy[COPY_TO] = call->d;
    le16_put(call->services->copy + COPY_COUNT, call->hl);
    return HBIOS_OK;
}

int32_t banks_copy(struct call *call) {
    uint16_t to = word_of(call->d, call->e);
    enum hbios_result result =
        services_copy(call->services, &call->hl, &to, le16_get(call->services->copy + COPY_COUNT));
    call_set_de(call, to);
    return result;
}

int32_t banks_allocate(struct call *call) {
    uint8_t *own = services_ram_bank(call->services, BANK_HBIOS);
    uint16_t top = own ? le16_get(own + HCB_HEAP_TOP) : 0;
    if (!own || top + call->hl > BANK_SIZE) {
        return HBIOS_NO_MEMORY;
    }
    le16_put(own + HCB_HEAP_TOP, top + call->hl);
    call->hl = top;
    return HBIOS_OK;
}

int32_t banks_peek(struct call *call) {
    enum hbios_result result = banks_check(call->services, call->d, call->hl, 1, false);
    if (result == HBIOS_OK) {
        banks_read(call->services, call->d, call->hl, &call->e, 1);
    }
    return result;
}

int32_t banks_poke(struct call *call) {
    enum hbios_result result = banks_check(call->services, call->d, call->hl, 1, true);
    if (result == HBIOS_OK) {
        banks_write(call->services, call->d, call->hl, &call->e, 1);
    }
    return result;
}

/* Whether there are banks; then for each, whether it holds anything but zeros, and if so that. */
void banks_archive(struct services *services, struct archive *archive) {
    bool has_banks = services->ram != NULL;
    archive_bool(archive, &has_banks);
    archive->failed |= has_banks ? !allocate(services) : services->platform->ram_disk_banks > 0;
    if (!has_banks && !archive->failed) {
        free(services->ram);
        services->ram = NULL;
    }
    for (size_t index = 0; has_banks && services->ram && index < own_banks(services); index++) {
        uint8_t *bank = services->ram + index * BANK_SIZE;
        bool is_used = bank[0] != 0 || memcmp(bank, bank + 1, BANK_SIZE - 1) != 0;
        bool was_used = is_used;
        archive_bool(archive, &is_used);
        if (is_used) {
            archive_bytes(archive, bank, BANK_SIZE);
        } else if (was_used) {
            memset(bank, 0, BANK_SIZE);
        }
    }
}

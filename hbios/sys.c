/* SYS: the resets, SYSGET, SYSSET and the interrupt vectors. */
#include "hbios/call.h"

enum {
    RESET_SOFT,
    RESET_WARM,
    RESET_COLD,
    RESET_USER,
};

/* Subfunctions of SYSGET and SYSSET */
enum {
    CIOCNT = 0x00,
    CIOFN = 0x01,
    DIOCNT = 0x10,
    DIOFN = 0x11,
    RTCCNT = 0x20,
    DSKYCNT = 0x30,
    VDACNT = 0x40,
    VDAFN = 0x41,
    SNDCNT = 0x50,
    SNDFN = 0x51,
    SWITCH = 0xC0,
    TIMER = 0xD0,
    SECONDS = 0xD1,
    BOOTINFO = 0xE0,
    CPUINFO = 0xF0,
    MEMINFO = 0xF1,
    BNKINFO = 0xF2,
    CPUSPD = 0xF3,
    PANEL = 0xF4,
    APPBNKS = 0xF5,
};

enum {
    INTINF = 0x00,
    INTGET = 0x10,
    INTSET = 0x20,

    TICKS_PER_SECOND = 50,
    FULL_SPEED = 1,
    DOUBLE_SPEED = 2,
    LEAVE_ALONE = 0xFF,
};

int32_t sys_reset(struct call *call) {
    uint8_t *own = call->services->ram;
    if (call->c > RESET_USER) {
        return HBIOS_NO_FUNCTION;
    }
    if (call->c == RESET_USER) {
        terminal_reset(call->services);
    } else if (own) {
        le16_put(own + HCB_HEAP_TOP, HEAP);
    }
    if (call->c == RESET_WARM || call->c == RESET_COLD) {
        call->platform->restart(call->context, call->c == RESET_COLD);
    }
    return HBIOS_OK;
}

int32_t sys_version(struct call *call) {
    call_set_de(call, HBIOS_VERSION);
    call->hl = call->platform->id;
    return HBIOS_OK;
}

static uint64_t ticks_since_start(const struct services *services) {
    return (events_now(services->events) - services->started) /
           (services->events->hz / TICKS_PER_SECOND);
}

static int32_t give_count(struct call *call, enum unit_class class) {
    call->e = call_units(call, class);
    return HBIOS_OK;
}

/* D may be the function's whole number, or only its low digit. */
static int32_t give_entry(struct call *call, enum unit_class class) {
    const uint8_t *own = services_ram_bank(call->services, BANK_HBIOS);
    uint8_t number = call->d < 0x10 ? (call->c & 0xF0) | call->d : call->d;
    if (!own) {
        return HBIOS_NO_MEMORY;
    }
    uint8_t unit = class == CLASS_CIO && (call->e & ANY_CONSOLE) ? own[HCB_CONSOLE] : call->e;
    if (unit >= call_units(call, class)) {
        return HBIOS_NO_UNIT;
    }
    if (!call_is_function_of(number, class)) {
        return HBIOS_NO_FUNCTION;
    }
    call->hl = (uint16_t)(DRIVER_ENTRIES + number * DRIVER_ENTRY_SIZE);
    call_set_de(call, UNIT_DATA + unit);
    return HBIOS_OK;
}

static int32_t move_boot_info(struct call *call, bool sets) {
    uint8_t *own = services_ram_bank(call->services, BANK_HBIOS);
    if (!own) {
        return HBIOS_NO_MEMORY;
    }
    if (sets) {
        own[HCB_BOOT_BANK] = low_byte(call->hl);
        own[HCB_BOOT_UNIT] = call->d;
        own[HCB_BOOT_SLICE] = call->e;
    }
    call->hl = own[HCB_BOOT_BANK];
    call->d = own[HCB_BOOT_UNIT];
    call->e = own[HCB_BOOT_SLICE];
    return HBIOS_OK;
}

static int32_t get_of_machine(struct call *call) {
    const struct platform *platform = call->platform;
    uint16_t khz = (uint16_t)(call->services->events->hz / 1000);
    switch (call->c) {
    case CPUINFO:
        call->hl = khz / 1000;
        call_set_de(call, khz);
        call_set_bc(call, khz);
        return HBIOS_OK;
    case MEMINFO: call_set_de(call, word_of(platform->rom_banks, platform->ram_banks)); break;
    case BNKINFO: call_set_de(call, word_of(BANK_HBIOS, services_user_bank(call->services))); break;
    case CPUSPD: return call_give_dehl(call, FULL_SPEED);
    case PANEL: return HBIOS_NO_HARDWARE;
    case APPBNKS:
        call->hl = word_of(platform->first_app_bank, platform->app_banks);
        call->e = high_byte(BANK_SIZE);
        break;
    default: return HBIOS_NO_FUNCTION;
    }
    return HBIOS_OK;
}

int32_t sys_get(struct call *call) {
    const struct services *services = call->services;
    uint64_t ticks = ticks_since_start(services);
    switch (call->c) {
    case CIOCNT: return give_count(call, CLASS_CIO);
    case DIOCNT: return give_count(call, CLASS_DIO);
    case RTCCNT:
    case DSKYCNT:
    case VDACNT:
    case SNDCNT: return give_count(call, CLASS_NONE);
    case CIOFN: return give_entry(call, CLASS_CIO);
    case DIOFN: return give_entry(call, CLASS_DIO);
    case VDAFN: return give_entry(call, CLASS_VDA);
    case SNDFN: return give_entry(call, CLASS_SND);
    case SWITCH: return rtc_get_switch(call);
    case TIMER:
        call->c = TICKS_PER_SECOND;
        return call_give_dehl(call, (uint32_t)ticks + services->tick_offset);
    case SECONDS:
        call->c = (uint8_t)(ticks % TICKS_PER_SECOND);
        return call_give_dehl(call, (uint32_t)(ticks / TICKS_PER_SECOND) + services->second_offset);
    case BOOTINFO: return move_boot_info(call, false);
    default: return get_of_machine(call);
    }
}

/* The CPU has one speed and no wait states, so only those can be asked for. */
static int32_t set_speed(const struct call *call) {
    uint8_t speed = low_byte(call->hl);
    if (speed > DOUBLE_SPEED && speed != LEAVE_ALONE) {
        return HBIOS_RANGE;
    }
    bool is_as_now = (speed == FULL_SPEED || speed == LEAVE_ALONE) &&
                     (call->d == 0 || call->d == LEAVE_ALONE) &&
                     (call->e == 0 || call->e == LEAVE_ALONE);
    return is_as_now ? HBIOS_OK : HBIOS_NO_HARDWARE;
}

int32_t sys_set(struct call *call) {
    struct services *services = call->services;
    uint64_t ticks = ticks_since_start(services);
    switch (call->c) {
    case SWITCH: return rtc_set_switch(call);
    case TIMER: services->tick_offset = call_dehl(call) - (uint32_t)ticks; return HBIOS_OK;
    case SECONDS:
        services->second_offset = call_dehl(call) - (uint32_t)(ticks / TICKS_PER_SECOND);
        return HBIOS_OK;
    case BOOTINFO: return move_boot_info(call, true);
    case CPUSPD: return set_speed(call);
    case PANEL: return HBIOS_NO_HARDWARE;
    default: return HBIOS_NO_FUNCTION;
    }
}

int32_t sys_interrupt(struct call *call) {
    if (call->c == INTINF) {
        call_set_de(call, word_of(2, call->platform->vectors));
        return HBIOS_OK;
    }
    if (call->c != INTGET && call->c != INTSET) {
        return HBIOS_NO_FUNCTION;
    }
    if (call->e >= call->platform->vectors) {
        return HBIOS_RANGE;
    }
    uint8_t *word = call->services->main_ram + call->platform->vector(call->context, call->e);
    uint16_t previous = le16_get(word);
    le16_put(word, call->c == INTSET ? call->hl : previous);
    call->hl = previous;
    return HBIOS_OK;
}

/* Dispatch, and saved state. */
#include <stdlib.h>
#include <string.h>

#include "hbios/call.h"

static const struct function {
    int32_t (*run)(struct call *call);
    enum unit_class class;
    uint32_t cost;
} functions[256] = {
#define FUNCTION(number, name, function, class, cost, ...) [number] = {function, class, cost},
#include "hbios/functions.def"
#undef FUNCTION
};

const char *services_result_text(enum hbios_result result) {
    static const char *const texts[] = {
        "function succeeded",
        "undefined error",
        "function not implemented",
        "invalid function",
        "invalid unit number",
        "out of memory",
        "parameter out of range",
        "media not present",
        "hardware not present",
        "I/O error",
        "write request to read-only media",
        "device timeout",
        "invalid configuration",
    };
    return texts[result >= HBIOS_BAD_CONFIGURATION ? -result : -HBIOS_UNDEFINED];
}

void services_init(struct services *services) {
    services->copy = services->own_copy;
    services->terminal.colour = WHITE_ON_BLACK;
}

void services_free(struct services *services) {
    free(services->ram);
}

void services_start(struct services *services) {
    services->started = events_now(services->events);
    services->tick_offset = services->second_offset = 0;
    services->volume = 0;
    services->period = 0;
    services->beeps = false;
    services->terminal = (struct terminal){.colour = WHITE_ON_BLACK};
    memset(services->sectors, 0, sizeof services->sectors);
    memset(services->disk_status, 0, sizeof services->disk_status);
    if (services->ram) {
        banks_start(services);
    }
}

int32_t call_absent(struct call *call) {
    (void)call;
    return HBIOS_NOT_IMPLEMENTED;
}

int32_t call_ignored(struct call *call) {
    (void)call;
    return HBIOS_OK;
}

bool call_fetch(const struct call *call, uint8_t *data, size_t size) {
    bool fits = call->hl + size <= MEMORY_SIZE;
    for (size_t i = 0; fits && i < size; i++) {
        data[i] = memory_read(call->services->events->cpu->map, (uint16_t)(call->hl + i));
    }
    return fits;
}

bool call_store(const struct call *call, const uint8_t *data, size_t size) {
    bool fits = call->hl + size <= MEMORY_SIZE;
    for (size_t i = 0; fits && i < size; i++) {
        memory_write(call->services->events->cpu->map, (uint16_t)(call->hl + i), data[i]);
    }
    return fits;
}

uint8_t call_units(const struct call *call, enum unit_class class) {
    return class == CLASS_CIO   ? call->platform->char_units
           : class == CLASS_DIO ? call->platform->disk_units(call->context)
                                : 1;
}

bool call_is_function_of(uint8_t number, enum unit_class class) {
    return functions[number].class == class;
}

static int32_t dispatch(struct call *call) {
    const struct function *function = &functions[call->b];
    const uint8_t *own_bank = call->services->ram;
    if (!function->run) {
        return HBIOS_NO_FUNCTION;
    }
    if (function->class == CLASS_CIO && (call->c & ANY_CONSOLE)) {
        call->c = own_bank ? own_bank[HCB_CONSOLE] : UNIT_CONSOLE;
    }
    if (function->class != CLASS_NONE && call->c >= call_units(call, function->class)) {
        return HBIOS_NO_UNIT;
    }
    call->services->events->cpu->cycles += function->cost;
    return function->run(call);
}

enum hbios_outcome services_call(struct services *services) {
    struct z80 *cpu = services->events->cpu;
    struct call call = {.services = services,
                        .platform = services->platform,
                        .context = services->context,
                        .hl = cpu->hl};
    call_set_bc(&call, cpu->bc);
    call_set_de(&call, cpu->de);
    int32_t result = dispatch(&call);
    if (call.outcome >= OUTCOME_WAITS_FOR_KEY) {
        return call.outcome;
    }
    cpu->a = (uint8_t)result;
    cpu->f = (uint8_t)((cpu->a & Z80_S) | ((cpu->a == 0) != call.inverts_zero ? Z80_Z : 0));
    cpu->bc = word_of(call.b, call.c);
    cpu->de = word_of(call.d, call.e);
    cpu->hl = call.hl;
    return call.outcome;
}

static void archive_terminal(struct terminal *terminal, struct archive *archive) {
    uint8_t *bytes[] = {&terminal->stage,   &terminal->count,   &terminal->attributes,
                        &terminal->saved_x, &terminal->saved_y, &terminal->top,
                        &terminal->bottom};
    bool *flags[] = {&terminal->is_private, &terminal->wraps_next, &terminal->no_wrap,
                     &terminal->hides_cursor, &terminal->underline_cursor};
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        archive_u8(archive, bytes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
    archive_bytes(archive, terminal->parameters, sizeof terminal->parameters);
    archive_bytes(archive, terminal->reply, sizeof terminal->reply);
    /* Stored so that a file without it gives white on black. */
    terminal->colour ^= WHITE_ON_BLACK;
    archive_u8(archive, &terminal->colour);
    terminal->colour ^= WHITE_ON_BLACK;
}

void services_archive(struct services *services, struct archive *archive) {
    archive_bytes(archive, services->own_copy, sizeof services->own_copy);
    archive_bytes(archive, services->nvram, sizeof services->nvram);
    archive_bytes(archive, services->alarm, sizeof services->alarm);
    archive_u64(archive, &services->started);
    archive_u32(archive, &services->tick_offset);
    archive_u32(archive, &services->second_offset);
    for (size_t unit = 0; unit < DISK_UNITS; unit++) {
        archive_u32(archive, &services->sectors[unit]);
        archive_u8(archive, &services->disk_status[unit]);
    }
    archive_u8(archive, &services->volume);
    archive_u16(archive, &services->period);
    archive_bool(archive, &services->beeps);
    archive_terminal(&services->terminal, archive);
    banks_archive(services, archive);
}

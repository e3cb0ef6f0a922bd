/* Private to hbios/: what a function works with. It gives an enum hbios_result, or a count. */
#ifndef HBIOS_CALL_H
#define HBIOS_CALL_H

#include "hbios/services.h"

enum unit_class {
    CLASS_NONE,
    CLASS_CIO,
    CLASS_DIO,
    CLASS_VDA,
    CLASS_SND,
};

enum {
    ANY_CONSOLE = 0x80 /* a character unit with this bit is the one at HCB_CONSOLE */
};

/* The HBIOS bank */
enum {
    HCB = 0x0100,
    HCB_BOOT_SLICE = HCB + 0x0D,
    HCB_BOOT_UNIT = HCB + 0x0E,
    HCB_BOOT_BANK = HCB + 0x0F,
    HCB_CONSOLE = HCB + 0x12,
    HCB_HEAP_TOP = HCB + 0x22,
    HCB_SWITCHES = HCB + 0x30,
    DRIVER_ENTRIES = 0x0200,
    DRIVER_ENTRY_SIZE = 8,
    UNIT_DATA = 0x0500,
    HEAP = 0x0600,
};

struct call {
    struct services *services;
    const struct platform *platform;
    void *context;
    uint8_t b, c, d, e;
    uint16_t hl;
    enum hbios_outcome outcome;
    bool inverts_zero; /* Z is set when A is not 0, as the status of the switches asks */
};

#define FUNCTION(number, name, function, class, cost, ...) int32_t function(struct call *call);
// NOLINTBEGIN(readability-redundant-declaration): entries may share a function
#include "hbios/functions.def"
// NOLINTEND(readability-redundant-declaration)
#undef FUNCTION

static inline void call_set_de(struct call *call, uint16_t value) {
    call->d = high_byte(value);
    call->e = low_byte(value);
}

static inline void call_set_bc(struct call *call, uint16_t value) {
    call->b = high_byte(value);
    call->c = low_byte(value);
}

static inline uint32_t call_dehl(const struct call *call) {
    return (uint32_t)word_of(call->d, call->e) << 16 | call->hl;
}

static inline int32_t call_give_dehl(struct call *call, uint32_t value) {
    call_set_de(call, (uint16_t)(value >> 16));
    call->hl = (uint16_t)value;
    return HBIOS_OK;
}

static inline int32_t call_give_device(struct call *call, struct device device, uint8_t port) {
    call->c = device.attributes;
    call->d = device.type;
    call->e = device.number;
    call->hl = port;
    return HBIOS_OK;
}

static inline int32_t call_end(struct call *call, enum hbios_outcome outcome) {
    call->outcome = outcome;
    return HBIOS_OK;
}

/* services.c. The first two move the buffer at HL, and are false if it runs past FFFFh. */
bool call_fetch(const struct call *call, uint8_t *data, size_t size);
bool call_store(const struct call *call, const uint8_t *data, size_t size);
uint8_t call_units(const struct call *call, enum unit_class class);
bool call_is_function_of(uint8_t number, enum unit_class class);

/* banks.c. From 8000h up an address means common memory, whatever the bank. */
enum hbios_result banks_check(struct services *services, uint8_t bank, uint16_t address,
                              size_t size, bool to_write);
void banks_read(struct services *services, uint8_t bank, uint16_t address, uint8_t *data,
                size_t size);
void banks_write(struct services *services, uint8_t bank, uint16_t address, const uint8_t *data,
                 size_t size);
void banks_start(struct services *services);
void banks_archive(struct services *services, struct archive *archive);

/* rtc.c */
int32_t rtc_get_switch(struct call *call);
int32_t rtc_set_switch(struct call *call);
void rtc_copy_switches(const struct services *services); /* to the HCB */

/* snd.c */
void snd_start_beep(struct services *services);

/* vda.c. Cells are counted row by row, and those beyond the last are left out. */
void vda_fill_cells(struct services *services, int32_t first, int32_t count, uint8_t code);
void vda_copy_cells(struct services *services, int32_t from, int32_t to, int32_t count);
void vda_scroll_rows(struct services *services, int32_t first, int32_t count, int32_t lines);
void vda_move(struct services *services, int32_t x, int32_t y); /* no further than the edges */
void vda_shape_cursor(struct services *services);
struct video_key vda_take_key(struct services *services);

static inline struct video_view vda_view(const struct services *services) {
    return services->platform->video.view(services->context);
}

static inline bool vda_has_key(const struct services *services) {
    return hbios_can_get(services->units, UNIT_CONSOLE);
}

#endif

/* The functions of RomWBW's HBIOS, over a model's units. docs/hbios.md describes them.
 *
 * A call is one step on the CPU's registers. One that must wait leaves them as they are, and the
 * model tries it again. */
#ifndef HBIOS_SERVICES_H
#define HBIOS_SERVICES_H

#include "devices/events.h"
#include "hbios/platform.h"

enum hbios_result {
    HBIOS_OK = 0,
    HBIOS_UNDEFINED = -1,
    HBIOS_NOT_IMPLEMENTED = -2,
    HBIOS_NO_FUNCTION = -3,
    HBIOS_NO_UNIT = -4,
    HBIOS_NO_MEMORY = -5,
    HBIOS_RANGE = -6,
    HBIOS_NO_MEDIA = -7,
    HBIOS_NO_HARDWARE = -8,
    HBIOS_IO_ERROR = -9,
    HBIOS_READ_ONLY = -10,
    HBIOS_TIMEOUT = -11,
    HBIOS_BAD_CONFIGURATION = -12,
};

enum hbios_outcome {
    OUTCOME_DONE,
    OUTCOME_WORKED, /* done, and it moved data, which a loop that only polls does not */
    OUTCOME_NO_KEY, /* done, and it was a poll of the keyboard that found nothing */
    OUTCOME_WAITS_FOR_KEY,
    OUTCOME_WAITS_TO_GET, /* on the character unit in C, like the next */
    OUTCOME_WAITS_TO_PUT,
    OUTCOME_WAITS,
};

enum {
    HBIOS_VERSION = 0x3510,
    NVRAM_SIZE = 31,
    TERMINAL_PARAMETERS = 8,
    COPY_FROM = 0, /* offsets in `copy`, as the proxy has them */
    COPY_TO = 3,
    COPY_COUNT = 4,
    COPY_SIZE = 6,
};

/* The switches in the NVRAM */
enum {
    BOOTS_FROM_ROM = 0x8000,
    AUTO_BOOT_ON = 0x20,
    AUTO_BOOT_SECONDS = 0x0F,
};

struct switches {
    uint16_t boot;
    uint8_t auto_boot;
};

struct terminal {
    uint8_t stage, count, parameters[TERMINAL_PARAMETERS];
    bool is_private, wraps_next, no_wrap, hides_cursor, underline_cursor;
    uint8_t colour, attributes;
    uint8_t saved_x, saved_y, top, bottom; /* the last two from 1; 0 for the screen's own */
    uint8_t reply[2];                      /* the rest of an arrow key's sequence */
};

struct services {
    const struct platform *platform;
    void *context;
    struct hbios *units;
    struct events *events;
    uint8_t *main_ram;    /* 64K: the user bank and the common one */
    uint8_t *copy;        /* COPY_SIZE bytes: `own_copy`, unless the model has a proxy */
    struct notices trace; /* hears of a panic */

    uint8_t *ram; /* the other banks, or NULL until one is used */
    uint8_t own_copy[COPY_SIZE];
    uint8_t nvram[NVRAM_SIZE];
    uint8_t alarm[TIME_SIZE];
    uint64_t started;
    uint32_t tick_offset, second_offset;
    uint32_t sectors[DISK_UNITS];
    uint8_t disk_status[DISK_UNITS];
    uint8_t volume;
    uint16_t period;
    bool beeps;
    struct terminal terminal;
};

/* The caller has set the fields up to `main_ram`, and zeroed the rest. */
void services_init(struct services *services);
void services_free(struct services *services);

/* A cold start. The NVRAM, the alarm and the banks other than HBIOS's own are kept. */
void services_start(struct services *services);

/* Carries out the function in B. */
enum hbios_outcome services_call(struct services *services);

/* The guide's words for an error. */
const char *services_result_text(enum hbios_result result);

void services_archive(struct services *services, struct archive *archive);

/* banks.c. The bytes of a bank, or NULL if it is not there; the second gives NULL for ROM too. */
const uint8_t *services_bank(struct services *services, uint8_t bank);
uint8_t *services_ram_bank(struct services *services, uint8_t bank);

static inline uint8_t services_user_bank(const struct services *services) {
    return (uint8_t)(BANK_HBIOS + services->platform->ram_banks - 2);
}

/* Between the banks in `copy`. Both addresses move on. */
enum hbios_result services_copy(struct services *services, uint16_t *from, uint16_t *to,
                                uint16_t count);

/* Frees the heap, and notes where a system comes from. */
void services_note_boot(struct services *services, uint8_t unit, uint8_t slice);

/* rtc.c. The first is false if they have never been set. */
bool services_switches(const struct services *services, struct switches *switches);
void services_set_switches(struct services *services, struct switches switches);

/* terminal.c */
void terminal_put(struct services *services, uint8_t byte);
void terminal_reset(struct services *services); /* which keeps the text and the cursor's place */

#endif

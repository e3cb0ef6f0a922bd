/* The banked services, as a table of units. A model fills the table; the Epson BIOS reaches its
 * character devices, disks, clock, speaker and banks through it. Only the entries for what Epson
 * alone has, such as RSIOX's ports or the tape deck, go to the devices themselves. */
#ifndef HBIOS_HBIOS_H
#define HBIOS_HBIOS_H

#include "devices/calendar.h"
#include "hbios/transcript.h"
#include "media/disk.h"

enum char_unit_id {
    UNIT_CONSOLE,
    UNIT_RS232,
    UNIT_SIO,
    UNIT_PRINTER,
    CHAR_UNITS,
};

enum {
    DISK_UNITS = 16
};

/* No call blocks: ask first. A unit that cannot receive leaves `can_get` and `get` NULL. */
struct char_unit {
    bool (*can_get)(void *context);
    uint8_t (*get)(void *context);
    bool (*can_put)(void *context);
    void (*put)(void *context, uint8_t byte);
    void *context;
};

struct clock_unit {
    void (*get)(void *context, uint8_t time[static TIME_SIZE]);
    void (*set)(void *context, const uint8_t time[static TIME_SIZE]); /* FFh keeps a field */
    void *context;
};

/* Times are T-states. A half period of 0 is a rest, and a duration of 0 ends the note. */
struct sound_unit {
    void (*play)(void *context, uint32_t half_period, uint64_t duration);
    bool (*is_playing)(void *context);
    void *context;
};

struct bank_unit {
    const struct memory_map *(*map)(void *context, uint8_t bank);
    void *context;
};

struct hbios {
    struct char_unit chars[CHAR_UNITS];
    struct disk *disks[DISK_UNITS]; /* NULL: not ready */
    struct clock_unit clock;
    struct sound_unit sound;
    struct bank_unit banks;
    struct transcript transcript; /* of the console unit */
    struct notices notices;
};

bool hbios_can_get(const struct hbios *hbios, enum char_unit_id unit);
uint8_t hbios_get(const struct hbios *hbios, enum char_unit_id unit);
bool hbios_can_put(const struct hbios *hbios, enum char_unit_id unit);
void hbios_put(const struct hbios *hbios, enum char_unit_id unit, uint8_t byte);

/* The unit is ready. */
enum disk_status hbios_read(const struct hbios *hbios, uint32_t unit, uint32_t record,
                            uint8_t data[static RECORD_SIZE]);
enum disk_status hbios_write(const struct hbios *hbios, uint32_t unit, uint32_t record,
                             const uint8_t data[static RECORD_SIZE]);

/* Puts a unit's held writes on the host. The cause of a failure goes to the notices. */
bool hbios_flush(const struct hbios *hbios, uint32_t unit);

/* Memory as the CPU sees it in a bank: addresses wrap, and a write to ROM is dropped. */
void hbios_peek(const struct hbios *hbios, uint8_t bank, uint16_t address, uint8_t *data,
                size_t size);
void hbios_poke(const struct hbios *hbios, uint8_t bank, uint16_t address, const uint8_t *data,
                size_t size);

#endif

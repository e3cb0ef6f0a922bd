/* The serial driver under the RS-232C entries and the IOBYTE's devices: one open port, with its
 * ring buffer, XON/XOFF and SI/SO. Its state is in the work area. */
#ifndef BIOS_SERIAL_H
#define BIOS_SERIAL_H

#include "bios/bios.h"

/* A block for RSIOX's OPEN, as at RS_DEFAULT_BUFFER and RS_DEFAULT_LINE. */
enum {
    RS_LINE_RATE,
    RS_LINE_LENGTH,
    RS_LINE_PARITY,
    RS_LINE_STOP_BITS,
    RS_LINE_SPECIAL,
    RS_LINE_SIZE,

    RS_BLOCK_LINE = 4, /* after the buffer's address and size */
    RS_BLOCK_SIZE = RS_BLOCK_LINE + RS_LINE_SIZE,
};

/* The status block's first byte */
enum {
    RS_IS_OPEN = 0x01,
    RS_HAS_DATA = 0x02,
    RS_BUFFER_OVERRAN = 0x04,
    RS_CARRIER = 0x08,
    RS_ERROR_BITS = 0x74, /* with parity, overrun and framing */
    RS_DSR = 0x80,
};

enum serial_use {
    SERIAL_FOR_INPUT,
    SERIAL_FOR_OUTPUT,
    SERIAL_FOR_LIST,
};

static inline bool serial_is_unit(enum char_unit_id unit) {
    return unit == UNIT_RS232 || unit == UNIT_SIO;
}

static inline enum jack_id serial_jack_of(enum char_unit_id unit) {
    return unit == UNIT_SIO ? JACK_SIO : JACK_RS232;
}

void serial_initialize(struct bios *bios);
void serial_default_block(const struct bios *bios, uint8_t block[static RS_BLOCK_SIZE]);

/* False if the block makes no sense. */
bool serial_open(struct bios *bios, enum jack_id id, const uint8_t block[static RS_BLOCK_SIZE]);
void serial_close(struct bios *bios);
void serial_warm_boot(struct bios *bios);

/* The same in HBIOS's terms, with the system's buffer. A closed port has the system's settings. */
bool serial_open_line(struct bios *bios, enum jack_id id, struct line_settings line);
struct line_settings serial_line(const struct bios *bios, enum jack_id id);

/* Sets the ports from the work area, as after power-on. */
void serial_connect(struct bios *bios);

/* Opens a jack with the system's settings for an IOBYTE device, unless a program has one open. */
void serial_use(struct bios *bios, enum jack_id id, enum serial_use use);

/* The jack that a program has opened, or JACKS. */
enum jack_id serial_programs_jack(const struct bios *bios);

uint16_t serial_waiting(const struct bios *bios);
uint8_t serial_get(struct bios *bios);

bool serial_can_put(struct bios *bios, enum jack_id id);
void serial_put(struct bios *bios, enum jack_id id, uint8_t byte);

void serial_set_controls(struct bios *bios, bool dtr, bool rts);
uint8_t serial_flags(const struct bios *bios);

/* serial_calls.c. Whether the RSIOX that the registers ask for only gives a status. */
bool serial_call_only_looks(const struct bios *bios);

/* Ends a step that cannot go on yet, so that it is tried again. */
void serial_wait(struct bios *bios, enum jack_id id, bool for_input);

#endif

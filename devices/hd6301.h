/* The PX-8's slave CPU, at command level: its memory, the LCD, the capsules, the speaker and the
 * SIO port. It runs no 6301 code, and its own timing is unknown, so it answers at once unless the
 * work itself takes time. */
#ifndef DEVICES_HD6301_H
#define DEVICES_HD6301_H

#include "devices/art.h"
#include "devices/deck.h"
#include "devices/lcd.h"
#include "devices/speaker.h"
#include "devices/tf20.h"
#include "media/capsule.h"

enum {
    HD6301_RAM = 0x8000,
    HD6301_RAM_SIZE = 6 * 1024,
    HD6301_TEXT = 0x8100, /* the user glyphs come before it */
    HD6301_BITMAP = 0x8380,
    HD6301_SHAPES = 0x9500, /* up to the end */
    HD6301_COLUMNS = 80,
    HD6301_ROW_BYTES = LCD_MOST_WIDTH / 8,
    HD6301_BITMAP_SIZE = HD6301_ROW_BYTES * LCD_HEIGHT,
    HD6301_MOST_FLASHING = 144,
    HD6301_LONGEST_MESSAGE = 2 + 3 * 255,
};

/* Return codes */
enum {
    HD6301_DONE = 0x00,
    HD6301_BROKEN_OFF = 0x01,
    HD6301_UNKNOWN = 0x02,
    HD6301_CUT_SHORT = 0x03,
    HD6301_OFF_SCREEN = 0x11,
    HD6301_NO_SUCH_SHAPE = 0x12,
    HD6301_NOT_DEFINABLE = 0x13,
    HD6301_NO_LINK = 0x61,
    HD6301_TIME_OUT = 0x63,
    HD6301_STILL_SOUNDS = 0x71,
};

enum {
    HD6301_REPLY_WAITS = 0x02, /* in the status */
    HD6301_IS_CODE = 0x08,

    HD6301_CURSOR_ON = 0x01,
    HD6301_CURSOR_BLINKS = 0x02,
    HD6301_CURSOR_BLOCK = 0x04,

    HD6301_CLEAR = 1, /* what is done to a dot */
    HD6301_SET = 2,
    HD6301_INVERT = 3,
};

struct hd6301_display {
    bool on, shows_text, seven_lines, flashes;
    uint16_t text, bitmap, start;
    uint8_t cursor_kind;
    uint8_t cursor[2], origin[2]; /* across, then down */
    uint64_t blink_start;
    uint8_t flashing[2]
                    [1 + 3 * HD6301_MOST_FLASHING]; /* on the bitmap, and in text; a count first */
};

struct hd6301 {
    struct events *events;
    struct speaker *speaker;
    struct deck *deck;
    const struct capsule *capsules;       /* two */
    const uint8_t *(*font)(uint8_t code); /* the rows of a glyph below FIRST_USER_CODE */

    struct tf20 *tf20;
    struct art art;

    uint8_t ram[HD6301_RAM_SIZE];
    struct hd6301_display display;
    uint16_t melody, next_note;
    uint8_t repeats;

    uint8_t request[HD6301_LONGEST_MESSAGE], reply[HD6301_LONGEST_MESSAGE];
    uint32_t request_size, reply_next, reply_size;
    uint64_t reply_at; /* a command may put this off */
};

/* The caller has set the first four fields and zeroed the rest. `font` is set before it is used.
 */
void hd6301_init(struct hd6301 *slave);

/* The power goes off or on. Its RAM is kept. */
void hd6301_power(struct hd6301 *slave);

/* The ports. */
uint8_t hd6301_status(const struct hd6301 *slave);
uint8_t hd6301_read(struct hd6301 *slave);
void hd6301_command(struct hd6301 *slave, uint8_t code);
void hd6301_parameter(struct hd6301 *slave, uint8_t value);

/* A command is being carried out, and its reply is yet to come. */
bool hd6301_is_busy(const struct hd6301 *slave);

/* `size` bytes of its RAM; NULL if they are not all there. */
uint8_t *hd6301_memory(struct hd6301 *slave, uint32_t address, uint32_t size);

/* In T-states, of a note whose period is in units of 3.2 microseconds. */
uint32_t hd6301_half_period(const struct hd6301 *slave, uint16_t period);

void hd6301_archive(struct hd6301 *slave, struct archive *archive);

/* hd6301_text.c */

const uint8_t *hd6301_glyph(const struct hd6301 *slave, uint8_t code);

/* The code in a cell of the text that is shown. */
uint8_t hd6301_shown(const struct hd6301 *slave, uint32_t column, uint32_t row);

/* The dots that the cursor flips just now in a line of a cell. */
uint8_t hd6301_cursor_dots(const struct hd6301 *slave, uint32_t column, uint32_t row,
                           uint32_t line);

void hd6301_picture(const struct hd6301 *slave, struct lcd_picture *picture);

/* hd6301_bitmap.c. What lies off the screen is left out. */

uint32_t hd6301_bitmap_offset(const struct hd6301 *slave); /* in `ram` */
uint8_t *hd6301_bitmap(struct hd6301 *slave);
void hd6301_put_glyph(struct hd6301 *slave, uint32_t x, uint32_t y, uint8_t code);
void hd6301_put_dot(struct hd6301 *slave, int32_t x, int32_t y, uint8_t operation);

/* From the parameters of command 29h. Gives the number of dots that it spans. */
uint32_t hd6301_put_line(struct hd6301 *slave, const uint8_t *parameters);

#endif

/* The 6301's display settings and text commands, and the picture on the LCD. That text coordinates
 * count from the start of what is shown is a guess. */
#include <string.h>

#include "devices/hd6301_commands.h"

enum {
    ROWS = LCD_HEIGHT / GLYPH_HEIGHT,
    SEVEN_LINE_PITCH = 9,
    MOST_FLASHING_CELLS = 40,
    BLINK_MS = 500,
};

/* Commands that share a function */
enum {
    SWITCH_DISPLAY = 0x11,
    SWITCH_TEXT = 0x12,
    SWITCH_SEVEN_LINES = 0x15,
    FLASH_CELLS = 0x31,
    GET_ORIGIN = 0x32,
};

/* Settings */

HD6301_COMMAND(set_layout) {
    uint16_t text = hd6301_word(given);
    uint16_t bitmap = hd6301_word(given + 2);
    if (!hd6301_memory(slave, text, ROWS * HD6301_COLUMNS) ||
        !hd6301_memory(slave, bitmap, HD6301_BITMAP_SIZE)) {
        return HD6301_OFF_SCREEN;
    }
    slave->display.text = slave->display.start = text;
    slave->display.bitmap = bitmap;
    return HD6301_DONE;
}

HD6301_COMMAND(set_switch) {
    struct hd6301_display *display = &slave->display;
    switch (hd6301_code(slave)) {
    case SWITCH_DISPLAY: display->on = given[0]; break;
    case SWITCH_TEXT: display->shows_text = given[0]; break;
    case SWITCH_SEVEN_LINES: display->seven_lines = given[0]; break;
    default: display->flashes = given[0]; break;
    }
    return HD6301_DONE;
}

HD6301_COMMAND(get_start) {
    hd6301_answer_word(slave, slave->display.start);
    return HD6301_DONE;
}

HD6301_COMMAND(set_start) {
    slave->display.start = hd6301_word(given);
    return HD6301_DONE;
}

HD6301_COMMAND(set_cursor_kind) {
    slave->display.cursor_kind = given[0];
    return HD6301_DONE;
}

/* The cursor's, or the window's origin, which is only kept. */
static uint8_t *position_of(struct hd6301 *slave) {
    return hd6301_code(slave) < GET_ORIGIN ? slave->display.cursor : slave->display.origin;
}

HD6301_COMMAND(get_position) {
    hd6301_answer(slave, position_of(slave), 2);
    return HD6301_DONE;
}

HD6301_COMMAND(set_position) {
    if (position_of(slave) == slave->display.cursor &&
        (given[0] >= HD6301_COLUMNS || given[1] >= ROWS)) {
        return HD6301_OFF_SCREEN;
    }
    memcpy(position_of(slave), given, 2);
    return HD6301_DONE;
}

HD6301_COMMAND(set_flashing) {
    bool in_text = hd6301_code(slave) == FLASH_CELLS;
    if (given[0] > (in_text ? MOST_FLASHING_CELLS : HD6301_MOST_FLASHING)) {
        return HD6301_OFF_SCREEN;
    }
    memcpy(slave->display.flashing[in_text], given, 1 + 3U * given[0]);
    return HD6301_DONE;
}

/* Glyphs */

const uint8_t *hd6301_glyph(const struct hd6301 *slave, uint8_t code) {
    return code >= FIRST_USER_CODE ? slave->ram + (code - FIRST_USER_CODE) * GLYPH_HEIGHT
                                   : slave->font(code);
}

HD6301_COMMAND(read_glyph) {
    hd6301_answer(slave, hd6301_glyph(slave, given[0]), GLYPH_HEIGHT);
    return HD6301_DONE;
}

HD6301_COMMAND(define_glyph) {
    if (given[0] < FIRST_USER_CODE) {
        return HD6301_NOT_DEFINABLE;
    }
    memcpy(slave->ram + (given[0] - FIRST_USER_CODE) * GLYPH_HEIGHT, given + 1, GLYPH_HEIGHT);
    return HD6301_DONE;
}

/* Text */

static uint8_t *text_at(struct hd6301 *slave, uint32_t x, uint32_t y, uint32_t size) {
    return x < HD6301_COLUMNS
               ? hd6301_memory(slave, slave->display.start + y * HD6301_COLUMNS + x, size)
               : NULL;
}

/* Epson's MAPTST shows that a line of the bitmap is one row of dots. */
HD6301_COMMAND(fill_lines) {
    uint32_t line_size = given[0] ? HD6301_COLUMNS : HD6301_ROW_BYTES;
    uint32_t size = given[3] * line_size;
    uint8_t *lines = given[0] ? text_at(slave, 0, given[2], size)
                     : given[2] + given[3] <= LCD_HEIGHT
                         ? hd6301_bitmap(slave) + given[2] * line_size
                         : NULL;
    if (lines) {
        memset(lines, given[1], size);
    }
    return lines ? HD6301_DONE : HD6301_OFF_SCREEN;
}

HD6301_COMMAND(read_text) {
    const uint8_t *text = text_at(slave, given[0], given[1], hd6301_count(given[2]));
    if (text) {
        hd6301_answer(slave, text, hd6301_count(given[2]));
    }
    return text ? HD6301_DONE : HD6301_OFF_SCREEN;
}

HD6301_COMMAND(write_text) {
    uint8_t *text = text_at(slave, given[0], given[1], given[2]);
    if (text) {
        memcpy(text, given + 3, given[2]);
    }
    return text ? HD6301_DONE : HD6301_OFF_SCREEN;
}

HD6301_COMMAND(copy_text) {
    uint32_t width = given[2];
    uint32_t height = given[3];
    uint32_t size = height > 0 ? (height - 1) * HD6301_COLUMNS + width : 0;
    const uint8_t *from = text_at(slave, given[0], given[1], size);
    uint8_t *to = text_at(slave, given[4], given[5], size);
    if (!from || !to || given[0] + width > HD6301_COLUMNS || given[4] + width > HD6301_COLUMNS) {
        return HD6301_OFF_SCREEN;
    }
    for (uint32_t i = 0; i < height; i++) {
        uint32_t offset = (to < from ? i : height - 1 - i) * HD6301_COLUMNS;
        memmove(to + offset, from + offset, width);
    }
    return HD6301_DONE;
}

/* The picture */

uint8_t hd6301_shown(const struct hd6301 *slave, uint32_t column, uint32_t row) {
    uint32_t offset = slave->display.start + row * HD6301_COLUMNS + column - HD6301_RAM;
    return offset < HD6301_RAM_SIZE ? slave->ram[offset] : ' ';
}

static bool is_second_half_of_blink(const struct hd6301 *slave) {
    return (events_now(slave->events) - slave->display.blink_start) /
           events_ms(slave->events, BLINK_MS) % 2;
}

uint8_t hd6301_cursor_dots(const struct hd6301 *slave, uint32_t column, uint32_t row,
                           uint32_t line) {
    const struct hd6301_display *display = &slave->display;
    bool shows = (display->cursor_kind & HD6301_CURSOR_ON) && display->cursor[0] == column &&
                 display->cursor[1] == row &&
                 ((display->cursor_kind & HD6301_CURSOR_BLOCK) || line == GLYPH_HEIGHT - 1) &&
                 !((display->cursor_kind & HD6301_CURSOR_BLINKS) && is_second_half_of_blink(slave));
    return shows ? ALL_DOTS : 0;
}

static uint32_t pitch_of(const struct hd6301 *slave) {
    return slave->display.seven_lines && slave->display.shows_text ? SEVEN_LINE_PITCH
                                                                   : GLYPH_HEIGHT;
}

static void paint_cell(const struct hd6301 *slave, struct lcd_picture *picture, uint32_t column,
                       uint32_t row, const uint8_t *glyph) {
    for (uint32_t line = 0;
         line < GLYPH_HEIGHT && column < HD6301_COLUMNS && row < LCD_HEIGHT / pitch_of(slave);
         line++) {
        lcd_change_cell(
            picture->rows[row * pitch_of(slave) + line], column * GLYPH_WIDTH, glyph ? ALL_DOTS : 0,
            glyph ? glyph[line] & ALL_DOTS : hd6301_cursor_dots(slave, column, row, line));
    }
}

/* A cell, or 8 x 8 dots of the bitmap, goes blank for half the time. That is a guess. */
static void paint_flashing(const struct hd6301 *slave, struct lcd_picture *picture) {
    const uint8_t *list = slave->display.flashing[slave->display.shows_text];
    for (uint32_t i = 0; i < list[0] && i < HD6301_MOST_FLASHING; i++) {
        uint32_t x = list[1 + 3 * i];
        uint32_t y = list[2 + 3 * i];
        if (slave->display.shows_text) {
            paint_cell(slave, picture, x, y, slave->font(' '));
        }
        for (uint32_t end = y + 8;
             !slave->display.shows_text && x < HD6301_ROW_BYTES && y < end && y < LCD_HEIGHT; y++) {
            picture->rows[y][x] = 0;
        }
    }
}

void hd6301_picture(const struct hd6301 *slave, struct lcd_picture *picture) {
    const struct hd6301_display *display = &slave->display;
    *picture = (struct lcd_picture){.width = LCD_MOST_WIDTH};
    if (!display->on) {
        return;
    }
    for (uint32_t cell = 0; display->shows_text && cell < ROWS * HD6301_COLUMNS; cell++) {
        uint32_t column = cell % HD6301_COLUMNS;
        uint32_t row = cell / HD6301_COLUMNS;
        paint_cell(slave, picture, column, row,
                   hd6301_glyph(slave, hd6301_shown(slave, column, row)));
    }
    if (!display->shows_text) {
        memcpy(picture->rows, slave->ram + hd6301_bitmap_offset(slave), HD6301_BITMAP_SIZE);
    }
    if (display->flashes && is_second_half_of_blink(slave)) {
        paint_flashing(slave, picture);
    }
    paint_cell(slave, picture, display->cursor[0], display->cursor[1], NULL);
}

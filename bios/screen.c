/* The virtual screen, its window, and CONOUT's characters and control codes. */
#include <string.h>

#include "bios/model.h"
#include "bios/screen_driver.h"

enum {
    TAB_STOPS = 8,
    BELL_NOTE = 34,           /* 880 Hz for the PX-4's BEEP */
    BELL_PERIOD = 355,        /* and for the PX-8's */
    USER_CHARACTERS = 0xE000, /* Unicode's private area, plus the code */
};

uint32_t screen_character(uint8_t country, uint8_t code) {
    return code >= FIRST_USER_CODE ? USER_CHARACTERS + (uint32_t)code
                                   : charset_glyph(country & COUNTRY_BITS, code)->character;
}

struct screen screen_look(struct bios *bios) {
    struct screen screen = {
        .bios = bios, .driver = bios->model->screen, .block = AREA(bios, SCREEN_BLOCK)};
    screen.driver->look(&screen);
    return screen;
}

struct screen screen_open(struct bios *bios) {
    struct screen screen = screen_look(bios);
    screen.driver->open(&screen);
    return screen;
}

void screen_close(const struct screen *screen) {
    screen->driver->close(screen);
}

void screen_load_positions(struct screen *screen, const uint8_t *cursor, const uint8_t *window) {
    screen->x = clamp(cursor[0] - 1, 0, screen->columns - 1);
    screen->y = clamp(cursor[1] - 1, 0, screen->rows - 1);
    screen->left = clamp(window[0] - 1, 0, screen->columns - screen->width);
    screen->top = clamp(window[1] - 1, 0, screen->rows - screen->height);
}

void screen_store_positions(const struct screen *screen) {
    uint8_t *block = screen->block;
    block[BLOCK_CURSOR] = (uint8_t)(screen->x + 1);
    block[BLOCK_CURSOR + 1] = (uint8_t)(screen->y + 1);
    block[BLOCK_WINDOW] = (uint8_t)(screen->left + 1);
    block[BLOCK_WINDOW + 1] = (uint8_t)(screen->top + 1);
    block[BLOCK_CURSOR_IN_WINDOW] = (uint8_t)(screen->x - screen->left);
    block[BLOCK_CURSOR_IN_WINDOW + 1] = (uint8_t)(screen->y - screen->top);
}

/* The window */

void screen_set_window(struct screen *screen, int32_t left, int32_t top) {
    left = clamp(left, 0, screen->columns - screen->width);
    top = clamp(top, 0, screen->rows - screen->height);
    if (left != screen->left || top >= screen->top + screen->height ||
        top <= screen->top - screen->height) {
        screen->left = left;
        screen->top = top;
        screen->driver->redraw(screen, false);
    }
    while (screen->top != top) {
        bool up = top > screen->top;
        screen->top += up ? 1 : -1;
        screen->driver->scroll(screen, 0, screen->height - 1, up);
    }
}

static int32_t step_across(const struct screen *screen) {
    uint8_t step = screen->block[BLOCK_STEP_ACROSS];
    return step == 0 ? DEFAULT_STEP_ACROSS : clamp(step, 1, screen->width);
}

void screen_step_window(struct screen *screen, enum direction direction) {
    int32_t down = clamp(screen->block[BLOCK_STEP_DOWN], 1, screen->height);
    screen_set_window(
        screen, screen->left + ((direction == RIGHT) - (direction == LEFT)) * step_across(screen),
        screen->top + ((direction == DOWN) - (direction == UP)) * down);
}

static int32_t left_that_shows_cursor(const struct screen *screen) {
    int32_t left = screen->left;
    while (screen->x < left) {
        left -= step_across(screen);
    }
    while (screen->x >= left + screen->width) {
        left += step_across(screen);
    }
    return left;
}

void screen_centre_window(struct screen *screen) {
    screen_set_window(screen, left_that_shows_cursor(screen), screen->y - screen->height / 2);
}

void screen_find_cursor(struct bios *bios) {
    struct screen screen = screen_open(bios);
    screen_centre_window(&screen);
    screen_close(&screen);
}

void screen_move_cursor(struct screen *screen, int32_t x, int32_t y) {
    uint8_t tracking = *screen->tracking;
    screen->block[BLOCK_WRAPPED] = 0;
    screen->x = clamp(x, 0, screen->columns - 1);
    screen->y = clamp(y, 0, screen->rows - 1);
    if (tracking != TRACK_NOT) {
        screen_set_window(
            screen, tracking == TRACK_VERTICALLY ? screen->left : left_that_shows_cursor(screen),
            clamp(screen->top, screen->y - (screen->height - 1), screen->y));
    }
}

/* The text */

/* Moves the part of a band that shows, so that its graphics and reverse cells go with it. */
static void scroll_window(const struct screen *screen, int32_t first, int32_t last, bool up) {
    int32_t from = first > screen->top ? first - screen->top : 0;
    int32_t to = last - screen->top < screen->height ? last - screen->top : screen->height - 1;
    if (from <= to) {
        screen->driver->scroll(screen, from, to, up);
    }
}

void screen_scroll(const struct screen *screen, int32_t first, int32_t count, bool up) {
    count = first + count > screen->rows ? screen->rows - first : count;
    if (count > 0) {
        uint8_t *band = screen->text + first * screen->columns;
        size_t width = (size_t)screen->columns;
        size_t kept = (size_t)(count - 1) * width;
        memmove(up ? band : band + width, up ? band + width : band, kept);
        memset(up ? band + kept : band, ' ', width);
        scroll_window(screen, first, first + count - 1, up);
    }
}

void screen_set_cell(const struct screen *screen, int32_t x, int32_t y, uint8_t stored,
                     bool reverse) {
    screen->text[y * screen->columns + x] = stored;
    screen->driver->draw(screen, x - screen->left, y - screen->top, stored, reverse);
}

void screen_erase(const struct screen *screen, bool to_end_of_screen) {
    int32_t end = (to_end_of_screen ? screen->rows : screen->y + 1) * screen->columns;
    for (int32_t cell = screen->y * screen->columns + screen->x; cell < end; cell++) {
        screen_set_cell(screen, cell % screen->columns, cell / screen->columns, ' ', false);
    }
}

void screen_clear(struct screen *screen) {
    memset(screen->text, ' ', (size_t)screen->columns * (size_t)screen->rows);
    screen->x = screen->y = screen->left = screen->top = 0;
    screen->block[BLOCK_WRAPPED] = 0;
    screen->driver->redraw(screen, true);
}

static void next_line(struct screen *screen, int32_t x) {
    bool at_bottom = screen->y == screen->rows - 1;
    screen_move_cursor(screen, x, screen->y + 1);
    if (at_bottom) {
        screen_scroll(screen, 0, screen->rows, true);
    }
}

static void advance_to(struct screen *screen, int32_t x) {
    if (x < screen->columns) {
        screen_move_cursor(screen, x, screen->y);
    } else {
        next_line(screen, 0);
        screen->block[BLOCK_WRAPPED] = 0xFF;
    }
}

void screen_print(struct screen *screen, uint8_t code, bool as_glyph) {
    struct bios *bios = screen->bios;
    code = screen->block[BLOCK_SECRET] ? ' ' : code;
    transcript_character(&bios->hbios->transcript, screen_character(WORK(bios, YDCOUNTRY), code));
    screen_move_cursor(screen, screen->x, screen->y);
    screen_set_cell(screen, screen->x, screen->y,
                    as_glyph ? code : screen->driver->stored_code(bios, code),
                    screen->block[BLOCK_REVERSE]);
    advance_to(screen, screen->x + 1);
}

/* Control codes */

static void erase_line(struct screen *screen) {
    screen_erase(screen, false);
}

static void erase_screen(struct screen *screen) {
    screen_erase(screen, true);
}

static void bell(struct screen *screen) {
    screen->bios->cpu->bc = word_of(BELL_NOTE, 1);
    screen->bios->cpu->de = BELL_PERIOD;
    step_go_to(screen->bios, CALL_BEEP);
}

static void tab(struct screen *screen) {
    advance_to(screen, (screen->x / TAB_STOPS + 1) * TAB_STOPS);
}

static void line_feed(struct screen *screen) {
    next_line(screen, screen->x);
}

/* Just after a wrap it goes back to the row that was filled, so that a full line and CR LF leave no
 * empty row. Epson's BASIC sends CR LF at every wrap, and its screen editor counts on this. */
static void carriage_return(struct screen *screen) {
    screen_move_cursor(screen, 0, screen->y - (screen->block[BLOCK_WRAPPED] != 0));
}

static void home(struct screen *screen) {
    screen_move_cursor(screen, 0, 0);
}

static void move_by_cells(struct screen *screen, int32_t cells) {
    int32_t cell = screen->y * screen->columns + screen->x + cells;
    if (cell >= 0 && cell < screen->columns * screen->rows) {
        screen_move_cursor(screen, cell % screen->columns, cell / screen->columns);
    }
}

static void cursor_right(struct screen *screen) {
    move_by_cells(screen, 1);
}

static void cursor_left(struct screen *screen) {
    move_by_cells(screen, -1);
}

static void cursor_up(struct screen *screen) {
    move_by_cells(screen, -screen->columns);
}

static void cursor_down(struct screen *screen) {
    move_by_cells(screen, screen->columns);
}

static void page_up(struct screen *screen) {
    screen_set_window(screen, screen->left, screen->top - screen->height);
}

static void page_down(struct screen *screen) {
    screen_set_window(screen, screen->left, screen->top + screen->height);
}

static void (*const controls[' '])(struct screen *screen) = {
#define CONTROL(code, function) [code] = (function),
#include "bios/controls.def"
#undef CONTROL
};

void screen_put(struct bios *bios, uint8_t byte) {
    struct screen screen = screen_open(bios);
    WORK(bios, BLINK_COUNT) = 0;
    if (screen.block[BLOCK_ESC_FLAG] || byte == ESC) {
        screen_escape(&screen, byte);
    } else if (byte >= ' ') {
        screen_print(&screen, byte, false);
    } else if (controls[byte]) {
        transcript_character(&bios->hbios->transcript, byte);
        controls[byte](&screen);
    }
    screen_close(&screen);
}

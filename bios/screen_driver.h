/* Inside the console: a virtual screen with a window on it, and what a model's driver does for it.
 * A step opens the state in guest RAM as a `struct screen`, which is sound whatever that RAM says.
 */
#ifndef BIOS_SCREEN_DRIVER_H
#define BIOS_SCREEN_DRIVER_H

#include "bios/screen_view.h"

/* Offsets in the PX-4's screen block. The PX-8 keeps one too, for what it has no known place for.
 * Positions in it count from 1, and the column comes first. */
enum {
    BLOCK_TEXT = 0x00,
    BLOCK_SIZE = 0x02,
    BLOCK_VRAM = 0x04,
    BLOCK_CURSOR_STATUS = 0x06,
    BLOCK_REVERSE = 0x07,
    BLOCK_CURSOR = 0x08,
    BLOCK_COLUMNS = 0x0A,
    BLOCK_ROWS = 0x0B,
    BLOCK_WINDOW = 0x0C,
    BLOCK_CURSOR_IN_WINDOW = 0x0E, /* from 0 */
    BLOCK_Y_OFFSET = 0x10,
    BLOCK_IS_SYSTEM = 0x11,
    BLOCK_SECRET = 0x12,
    BLOCK_TRACKING = 0x13,
    BLOCK_STEP_ACROSS = 0x14,
    BLOCK_STEP_DOWN = 0x15,
    BLOCK_WRAPPED = 0x16, /* the last character filled its row */
    BLOCK_ESC_CODE = 0x17,
    BLOCK_ESC_HANDLER = 0x18,
    BLOCK_ESC_FLAG = 0x1A,
    BLOCK_ESC_COUNT = 0x1B,
    BLOCK_ESC_PARAMETERS = 0x1C,
    SCREEN_BLOCK_SIZE = 0x27,
};

/* Epson's PX-4 samples show only that 0 is a blinking block; the bits are our choice. */
enum {
    CURSOR_OFF = 0x01,
    CURSOR_STEADY = 0x02,
    CURSOR_UNDERLINE = 0x04,
};

enum {
    TRACK_BOTH_WAYS,
    TRACK_NOT,
    TRACK_VERTICALLY,
};

enum {
    ESC = 0x1B,
    DEFAULT_STEP_ACROSS = 20,
    BLINK_OVERFLOWS = 5, /* of 107 ms, for each half of a blink */
    PAST_THE_END = 1,    /* a result of PSET and RDVRAM */
};

/* Positions here count from 0. */
struct screen {
    struct bios *bios;
    const struct screen_driver *driver;
    uint8_t *block, *text, *tracking;
    int32_t columns, rows;
    int32_t width, height; /* of the window */
    int32_t left, top;
    int32_t x, y;   /* the cursor */
    uint8_t cursor; /* its kind */
};

struct escape {
    uint8_t parameters;
    void (*run)(struct screen *screen, uint8_t code, const uint8_t *parameters);
    /* If not NULL: how many parameters there are in all, given the first. */
    uint8_t (*length)(uint8_t first);
};

#define ESCAPE_HANDLER(name)                                                                       \
    static void name(struct screen *screen, uint8_t code __attribute__((unused)),                  \
                     const uint8_t *parameters __attribute__((unused)))

/* What SCRNDUMP prints: rows of text, or else the dots. */
struct dump_source {
    bool is_text;
    int32_t rows;
};

/* Cells are those of the window. */
struct screen_driver {
    uint32_t lcd_columns;
    bool has_reverse;
    const struct escape *escapes; /* 256, which go before the shared ones */

    /* `look` has the bios, driver and block set. Between `open` and `close` the screen may change.
     */
    void (*look)(struct screen *screen);
    void (*open)(const struct screen *screen);
    void (*close)(const struct screen *screen);

    uint8_t (*stored_code)(const struct bios *bios, uint8_t code);
    void (*draw)(const struct screen *screen, int32_t column, int32_t row, uint8_t stored,
                 bool reverse);
    /* Moves rows `from` to `to` by one, graphics and all, and draws the row that comes in. */
    void (*scroll)(const struct screen *screen, int32_t from, int32_t to, bool up);
    void (*redraw)(const struct screen *screen, bool was_cleared);
    uint8_t *(*user_glyphs)(struct bios *bios);

    void (*reset)(struct bios *bios);
    void (*connect)(struct bios *bios);
    void (*show_cursor)(struct bios *bios);
    bool (*take_arrow_code)(struct screen *screen, uint8_t code);
    struct dump_source (*dump_source)(const struct screen *screen);

    /* For screen_view.h */
    struct screen_cell (*view_text)(struct bios *bios, uint8_t stored);
    struct screen_cell (*view_lcd)(struct bios *bios, bool our_firmware,
                                   const struct lcd_picture *picture, uint32_t column,
                                   uint32_t row);
    struct screen_extent (*view_extent)(struct bios *bios);
};

static inline int32_t clamp(int32_t value, int32_t least, int32_t most) {
    return value < least ? least : value > most ? most : value;
}

/* screen.c */

struct screen screen_look(struct bios *bios);
struct screen screen_open(struct bios *bios);
void screen_close(const struct screen *screen);

/* For a driver's `look` and `close`, once it has set the sizes. */
void screen_load_positions(struct screen *screen, const uint8_t *cursor, const uint8_t *window);
void screen_store_positions(const struct screen *screen);

void screen_print(struct screen *screen, uint8_t code, bool as_glyph);
void screen_set_cell(const struct screen *screen, int32_t x, int32_t y, uint8_t stored,
                     bool reverse);
void screen_clear(struct screen *screen);
void screen_erase(const struct screen *screen, bool to_end_of_screen);
void screen_move_cursor(struct screen *screen, int32_t x, int32_t y);
void screen_set_window(struct screen *screen, int32_t left, int32_t top);
void screen_step_window(struct screen *screen, enum direction direction);
void screen_centre_window(struct screen *screen);
void screen_scroll(const struct screen *screen, int32_t first, int32_t count, bool up);

/* screen_escape.c: takes ESC, or a byte of the sequence that is under way. */
void screen_escape(struct screen *screen, uint8_t byte);

/* screen_calls.c */

/* A block as reset leaves it, for the driver to add to. */
void screen_start_block(struct bios *bios, bool is_system);

/* PSET's work on one byte. */
void screen_change_byte(struct bios *bios, uint8_t *dots);

/* RDVRAM, with `code_of` turning each stored code back into the program's. */
void screen_read_text(struct bios *bios,
                      uint8_t (*code_of)(const struct bios *bios, uint8_t stored));

/* screen_view.c: names the glyph in a cell of `picture`. `cursor` has the dots that the cursor has
 * flipped there. `expected` may be NULL. */
struct screen_cell screen_recognise(const struct lcd_picture *picture, uint32_t column,
                                    uint32_t row, const uint8_t cursor[static GLYPH_HEIGHT],
                                    const struct screen_cell *expected);

#endif

#include "bios/px4_screen.h"

#include <string.h>

#include "bios/step.h"
#include "devices/ports.h"

enum {
    ROW_COST = 12000,    /* T-states to draw a row of text */
    WINDOW_CODES = 0x80, /* an arrow with one of these four codes moves the window */
};

static void look(struct screen *screen) {
    const uint8_t *block = screen->block;
    screen->columns = clamp(block[BLOCK_COLUMNS], PX4_COLUMNS, MOST_COLUMNS);
    screen->rows = clamp(block[BLOCK_ROWS], LCD_ROWS, MOST_ROWS);
    screen->width = PX4_COLUMNS;
    screen->height = LCD_ROWS;
    screen->text = screen->bios->ram + clamp(le16_get(block + BLOCK_TEXT), 0,
                                             MEMORY_SIZE - screen->columns * screen->rows);
    screen->tracking = screen->block + BLOCK_TRACKING;
    screen->cursor = block[BLOCK_CURSOR_STATUS] & (uint8_t)~CURSOR_DRAWN;
    screen_load_positions(screen, block + BLOCK_CURSOR, block + BLOCK_WINDOW);
}

/* The bitmap */

static uint8_t *dot_row(const struct screen *screen, int32_t line) {
    uint8_t *vram = screen->bios->ram + (le16_get(screen->block + BLOCK_VRAM) & ~(VRAM_SIZE - 1));
    return vram + (line + screen->block[BLOCK_Y_OFFSET]) % LCD_HEIGHT * VRAM_ROW_BYTES;
}

static uint8_t *user_glyphs(struct bios *bios) {
    return AREA(bios, USER_GLYPHS);
}

static const uint8_t *glyph_of(struct bios *bios, uint8_t code) {
    return code >= FIRST_USER_CODE
               ? user_glyphs(bios) + (code - FIRST_USER_CODE) * GLYPH_HEIGHT
               : charset_glyph(WORK(bios, YDCOUNTRY) & COUNTRY_BITS, code)->rows;
}

static void change_cell(const struct screen *screen, int32_t column, int32_t row, uint32_t clear,
                        const uint8_t *flip, uint32_t flip_too) {
    bool in_window = column >= 0 && column < PX4_COLUMNS && row >= 0 && row < LCD_ROWS;
    for (int32_t line = 0; line < GLYPH_HEIGHT && in_window; line++) {
        lcd_change_cell(dot_row(screen, row * GLYPH_HEIGHT + line), (uint32_t)column * GLYPH_WIDTH,
                        clear, (flip[line] ^ flip_too) & ALL_DOTS);
    }
}

static void draw(const struct screen *screen, int32_t column, int32_t row, uint8_t code,
                 bool reverse) {
    change_cell(screen, column, row, ALL_DOTS, glyph_of(screen->bios, code),
                reverse ? ALL_DOTS : 0);
}

void px4_screen_invert(const struct screen *screen, int32_t column, int32_t row) {
    change_cell(screen, column, row, 0, (uint8_t[GLYPH_HEIGHT]){0}, ALL_DOTS);
}

static void draw_row(const struct screen *screen, int32_t row) {
    const uint8_t *text = screen->text + (screen->top + row) * screen->columns + screen->left;
    for (int32_t line = 0; line < GLYPH_HEIGHT; line++) {
        memset(dot_row(screen, row * GLYPH_HEIGHT + line), 0, VRAM_ROW_BYTES);
    }
    for (int32_t column = 0; column < PX4_COLUMNS; column++) {
        if (text[column] != ' ') {
            draw(screen, column, row, text[column], false);
        }
    }
    step_charge(screen->bios, ROW_COST);
}

static void connect(struct bios *bios) {
    const uint8_t *block = AREA(bios, SCREEN_BLOCK);
    board_out(bios->board, PORT_VADR, block[BLOCK_VRAM + 1]);
    board_out(bios->board, PORT_YOFF, YOFF_DISPLAY_ON | block[BLOCK_Y_OFFSET] % LCD_HEIGHT);
}

/* Programs that draw in VRAM count on the offset being 0 after a clear. */
static void redraw(const struct screen *screen, bool was_cleared) {
    if (was_cleared) {
        screen->block[BLOCK_Y_OFFSET] = 0;
        connect(screen->bios);
    }
    for (int32_t row = 0; row < LCD_ROWS; row++) {
        draw_row(screen, row);
    }
}

/* The whole window is rolled by the LCD controller. */
static void scroll(const struct screen *screen, int32_t from, int32_t to, bool up) {
    uint8_t *offset = &screen->block[BLOCK_Y_OFFSET];
    int32_t lines = (to - from) * GLYPH_HEIGHT;
    if (to - from == LCD_ROWS - 1) {
        *offset = (uint8_t)(*offset + (up ? GLYPH_HEIGHT : -GLYPH_HEIGHT)) % LCD_HEIGHT;
        board_out(screen->bios->board, PORT_YOFF, YOFF_DISPLAY_ON | *offset);
        lines = 0;
    }
    for (int32_t i = 0; i < lines; i++) {
        int32_t line = up ? from * GLYPH_HEIGHT + i : (to + 1) * GLYPH_HEIGHT - 1 - i;
        memmove(dot_row(screen, line), dot_row(screen, line + (up ? GLYPH_HEIGHT : -GLYPH_HEIGHT)),
                VRAM_ROW_BYTES);
    }
    draw_row(screen, up ? to : from);
}

void bios_pset(struct bios *bios) {
    uint16_t address = bios->cpu->hl;
    if (address >= LCD_ROW_BYTES * LCD_HEIGHT) {
        set_result(bios, PAST_THE_END);
        return;
    }
    struct screen screen = screen_open(bios);
    screen_change_byte(bios, dot_row(&screen, address / LCD_ROW_BYTES) + address % LCD_ROW_BYTES);
}

/* The cursor */

static void cursor_dots(const struct screen *screen, uint8_t dots[static GLYPH_HEIGHT]) {
    uint8_t status = screen->block[BLOCK_CURSOR_STATUS];
    for (size_t line = 0; line < GLYPH_HEIGHT; line++) {
        bool covers = !(status & CURSOR_UNDERLINE) || line == GLYPH_HEIGHT - 1;
        dots[line] = (status & CURSOR_DRAWN) && covers ? ALL_DOTS : 0;
    }
}

/* Draws a cursor that is marked as drawn, or takes it off again. */
static void flip_cursor(const struct screen *screen) {
    uint8_t dots[GLYPH_HEIGHT];
    cursor_dots(screen, dots);
    change_cell(screen, screen->block[BLOCK_CURSOR_IN_WINDOW],
                screen->block[BLOCK_CURSOR_IN_WINDOW + 1], 0, dots, 0);
}

static void open_screen(const struct screen *screen) {
    if (screen->block[BLOCK_CURSOR_STATUS] & CURSOR_DRAWN) {
        flip_cursor(screen);
        screen->block[BLOCK_CURSOR_STATUS] = screen->cursor;
    }
}

static void close_screen(const struct screen *screen) {
    screen_store_positions(screen);
    screen->block[BLOCK_CURSOR_STATUS] = screen->cursor;
}

static void show_cursor(struct bios *bios) {
    uint8_t *status = AREA(bios, SCREEN_BLOCK) + BLOCK_CURSOR_STATUS;
    bool lit = (*status & CURSOR_STEADY) ||
               WORK(bios, BLINK_COUNT) % (2 * BLINK_OVERFLOWS) < BLINK_OVERFLOWS;
    bool wanted = lit && !(*status & CURSOR_OFF);
    if (wanted != ((*status & CURSOR_DRAWN) != 0)) {
        struct screen screen = screen_open(bios);
        screen_close(&screen);
        set_bits(status, CURSOR_DRAWN, wanted);
        flip_cursor(&screen);
    }
}

/* The rest of the driver */

static void set_up(struct bios *bios, uint16_t text, uint16_t vram, uint8_t rows) {
    uint8_t *block = AREA(bios, SCREEN_BLOCK);
    screen_start_block(bios, text == PLACE_OF(bios, SYSTEM_TEXT));
    le16_put(block + BLOCK_TEXT, text);
    le16_put(block + BLOCK_SIZE, (uint16_t)(rows * PX4_COLUMNS));
    le16_put(block + BLOCK_VRAM, vram);
    block[BLOCK_COLUMNS] = PX4_COLUMNS;
    block[BLOCK_ROWS] = rows;
    struct screen screen = screen_open(bios);
    screen_clear(&screen);
    screen_close(&screen);
}

static void reset(struct bios *bios) {
    static const uint8_t size[] = {ESC, 0xD0, MOST_ROWS, PX4_COLUMNS, ESC, 0x95, 0, 0xFF};
    memcpy(AREA(bios, DEFAULT_SCREEN), size, sizeof size);
    set_up(bios, PLACE_OF(bios, SYSTEM_TEXT), PLACE_OF(bios, SYSTEM_VRAM), LCD_ROWS);
    set_up(bios, PLACE_OF(bios, USER_TEXT), PLACE_OF(bios, USER_VRAM), MOST_ROWS);
}

static uint8_t same_code(const struct bios *bios, uint8_t code) {
    (void)bios;
    return code;
}

void bios_rdvram(struct bios *bios) {
    screen_read_text(bios, same_code);
}

static bool take_arrow_code(struct screen *screen, uint8_t code) {
    bool moves = code >= WINDOW_CODES && code <= WINDOW_CODES + DOWN;
    if (moves) {
        screen_step_window(screen, (enum direction)(code - WINDOW_CODES));
    }
    return moves;
}

static struct dump_source dump_source(const struct screen *screen) {
    (void)screen;
    return (struct dump_source){false, LCD_ROWS};
}

static struct screen_cell view_text(struct bios *bios, uint8_t code) {
    return screen_view_cell(screen_character(WORK(bios, YDCOUNTRY), code), glyph_of(bios, code));
}

static struct screen_cell view_lcd(struct bios *bios, bool our_firmware,
                                   const struct lcd_picture *picture, uint32_t column,
                                   uint32_t row) {
    struct screen screen = screen_look(bios);
    bool ours = our_firmware && bios->board->slave.powered &&
                bios->board->gapndl.vadr == screen.block[BLOCK_VRAM + 1];
    struct screen_cell expected =
        screen_view_text(bios, (uint32_t)screen.left + column, (uint32_t)screen.top + row);
    uint8_t cursor[GLYPH_HEIGHT] = {0};
    if (ours && screen.block[BLOCK_CURSOR_IN_WINDOW] == column &&
        screen.block[BLOCK_CURSOR_IN_WINDOW + 1] == row) {
        cursor_dots(&screen, cursor);
    }
    return screen_recognise(picture, column, row, cursor, ours ? &expected : NULL);
}

static struct screen_extent view_extent(struct bios *bios) {
    struct screen screen = screen_look(bios);
    return (struct screen_extent){
        (uint32_t)screen.columns, (uint32_t)screen.rows, (uint32_t)screen.left,
        (uint32_t)screen.top,     PX4_COLUMNS,           LCD_ROWS};
}

const struct screen_driver px4_screen = {
    .lcd_columns = PX4_COLUMNS,
    .has_reverse = true,
    .escapes = px4_escapes,
    .look = look,
    .open = open_screen,
    .close = close_screen,
    .stored_code = same_code,
    .draw = draw,
    .scroll = scroll,
    .redraw = redraw,
    .user_glyphs = user_glyphs,
    .reset = reset,
    .connect = connect,
    .show_cursor = show_cursor,
    .take_arrow_code = take_arrow_code,
    .dump_source = dump_source,
    .view_text = view_text,
    .view_lcd = view_lcd,
    .view_extent = view_extent,
};

/* In mode 0 the LCD shows the selected virtual screen where it lies. In the other text modes, and
 * with the PF line, it shows a page of 80 x 8 cells that is put together from the windows. */
#include "bios/px8_screen.h"

#include <string.h>

#include "bios/font.h"
#include "bios/step.h"

enum {
    PAGE_SIZE = HD6301_COLUMNS * LCD_ROWS,
    TEXT_SIZE = HD6301_COLUMNS * PX8_MOST_LINES,
    COMPOSED_PAGE = HD6301_TEXT + TEXT_SIZE,
    SYSTEM_PAGE = COMPOSED_PAGE + PAGE_SIZE,
    FOLD_BOUNDARY = 0x86, /* a vertical line */
    PF_FIELDS = 5,
    PF_FIELD_WIDTH = 16,
    ROW_COST = 4000, /* T-states to move or draw a row */
    WRONG_MODE = 0xFF,
};

_Static_assert(SYSTEM_PAGE + PAGE_SIZE <= (int)HD6301_SHAPES, "the pages fit");

static struct hd6301 *slave_of(const struct bios *bios) {
    return &bios->board->hd6301;
}

static uint8_t *slave_ram(const struct bios *bios, int32_t address) {
    return slave_of(bios)->ram + (address - HD6301_RAM);
}

/* The system screen is always like mode 0. */
static uint8_t mode_of(const struct bios *bios) {
    return screen_is_system(bios) ? MODE_WIDE : bios->ram[LSCMODE] % (MODE_BITMAP + 1);
}

bool px8_screen_is_bitmap(const struct bios *bios) {
    return mode_of(bios) == MODE_BITMAP;
}

static int32_t lines_shown(const struct bios *bios) {
    return bios->ram[LUSKDSP] == LCD_ROWS - 1 && !screen_is_system(bios) ? LCD_ROWS - 1 : LCD_ROWS;
}

static bool is_composed(const struct bios *bios) {
    return mode_of(bios) != MODE_WIDE || lines_shown(bios) < LCD_ROWS;
}

static bool is_second(const struct screen *screen) {
    return screen->text != slave_ram(screen->bios, HD6301_TEXT) && !screen_is_system(screen->bios);
}

/* The state */

static void measure(struct screen *screen, bool second) {
    const struct bios *bios = screen->bios;
    uint8_t mode = mode_of(bios);
    const uint8_t *first = bios->ram + LV1SCT;
    int32_t columns = mode == MODE_FOLDED         ? FOLDED_COLUMNS
                      : mode == MODE_SIDE_BY_SIDE ? clamp(first[0], 1, SHARED_COLUMNS - 1)
                                                  : HD6301_COLUMNS;
    screen->height = lines_shown(bios) * (mode == MODE_FOLDED ? 2 : 1);
    int32_t rows = clamp(first[1], screen->height,
                         mode == MODE_WIDE ? PX8_MOST_LINES - LCD_ROWS : PX8_MOST_LINES);
    screen->text = slave_ram(bios, HD6301_TEXT + (second ? columns * rows : 0));
    screen->columns = second && mode == MODE_SIDE_BY_SIDE ? SHARED_COLUMNS - columns : columns;
    screen->rows = second && mode == MODE_WIDE
                       ? clamp(bios->ram[LV2SCT + 1], screen->height, PX8_MOST_LINES - rows)
                       : rows;
    if (mode == MODE_BITMAP || screen_is_system(bios)) {
        screen->text = slave_ram(bios, mode == MODE_BITMAP ? HD6301_TEXT : SYSTEM_PAGE);
        screen->rows = screen->height;
    }
    screen->width = screen->columns;
}

static void look(struct screen *screen) {
    uint8_t *ram = screen->bios->ram;
    uint8_t kind = ram[LUSSTS];
    measure(screen, ram[LDSPVS] != 0);
    screen->tracking = ram + LSMODE;
    screen->cursor = screen_is_system(screen->bios)
                         ? screen->block[BLOCK_CURSOR_STATUS]
                         : (uint8_t)((kind & HD6301_CURSOR_ON ? 0 : CURSOR_OFF) |
                                     (kind & HD6301_CURSOR_BLINKS ? 0 : CURSOR_STEADY) |
                                     (kind & HD6301_CURSOR_BLOCK ? 0 : CURSOR_UNDERLINE));
    screen_load_positions(screen, screen->block + BLOCK_CURSOR, screen->block + BLOCK_WINDOW);
}

static void nothing_to_open(const struct screen *screen) {
    (void)screen;
}

static void nothing_to_show(struct bios *bios) {
    (void)bios;
}

/* Turns a cell of the window into one of the LCD. False if it is outside the window. */
static bool place(const struct screen *screen, int32_t *column, int32_t *row) {
    int32_t lines = lines_shown(screen->bios);
    bool in_window = *column >= 0 && *column < screen->width && *row >= 0 && *row < screen->height;
    if (*row >= lines || (mode_of(screen->bios) == MODE_SIDE_BY_SIDE && is_second(screen))) {
        *column += HD6301_COLUMNS - screen->width;
        *row %= lines;
    }
    return in_window;
}

static void show_window(const struct screen *screen) {
    const struct bios *bios = screen->bios;
    struct hd6301 *slave = slave_of(bios);
    int32_t start =
        HD6301_RAM + (int32_t)(screen->text - slave->ram) + screen->top * HD6301_COLUMNS;
    slave->display.start = (uint16_t)(is_composed(bios) ? COMPOSED_PAGE : start);
}

static void close_screen(const struct screen *screen) {
    struct bios *bios = screen->bios;
    struct hd6301_display *display = &slave_of(bios)->display;
    int32_t column = screen->x;
    int32_t row = screen->y - screen->top;
    uint8_t kind = (uint8_t)((screen->cursor & CURSOR_OFF ? 0 : HD6301_CURSOR_ON) |
                             (screen->cursor & CURSOR_STEADY ? 0 : HD6301_CURSOR_BLINKS) |
                             (screen->cursor & CURSOR_UNDERLINE ? 0 : HD6301_CURSOR_BLOCK));
    screen_store_positions(screen);
    screen->block[BLOCK_CURSOR_STATUS] = screen->cursor;
    if (!screen_is_system(bios)) {
        bios->ram[LUSSTS] = kind;
    }
    display->cursor_kind = place(screen, &column, &row) ? kind : 0;
    display->cursor[0] = (uint8_t)clamp(column, 0, HD6301_COLUMNS - 1);
    display->cursor[1] = (uint8_t)clamp(row, 0, LCD_ROWS - 1);
    display->blink_start = bios->cpu->cycles;
    show_window(screen);
}

static void connect(struct bios *bios) {
    struct hd6301_display *display = &slave_of(bios)->display;
    struct screen screen = screen_look(bios);
    display->on = true;
    display->shows_text = !px8_screen_is_bitmap(bios);
    display->seven_lines = display->flashes = false;
    display->bitmap = HD6301_BITMAP;
    close_screen(&screen);
}

/* Drawing */

void px8_screen_put(const struct screen *screen, int32_t column, int32_t row, uint8_t code) {
    const struct bios *bios = screen->bios;
    if (column < 0 || column >= HD6301_COLUMNS || row < 0 || row >= LCD_ROWS) {
        return;
    }
    if (px8_screen_is_bitmap(bios)) {
        hd6301_put_glyph(slave_of(bios), (uint32_t)column * GLYPH_WIDTH,
                         (uint32_t)row * GLYPH_HEIGHT, code);
    } else {
        uint8_t *page = is_composed(bios) ? slave_ram(bios, COMPOSED_PAGE)
                                          : screen->text + screen->top * HD6301_COLUMNS;
        page[row * HD6301_COLUMNS + column] = code;
    }
}

static void draw(const struct screen *screen, int32_t column, int32_t row, uint8_t stored,
                 bool reverse) {
    (void)reverse;
    if (place(screen, &column, &row)) {
        px8_screen_put(screen, column, row, stored);
    }
}

static void draw_rows(const struct screen *screen, int32_t from, int32_t to) {
    for (int32_t row = from; row <= to; row++) {
        for (int32_t column = 0; column < screen->width && is_composed(screen->bios); column++) {
            draw(screen, column, row, screen->text[(screen->top + row) * screen->columns + column],
                 false);
        }
    }
}

static void scroll(const struct screen *screen, int32_t from, int32_t to, bool up) {
    enum {
        ROW_SIZE = HD6301_ROW_BYTES * GLYPH_HEIGHT
    };
    uint8_t *band = hd6301_bitmap(slave_of(screen->bios)) + from * ROW_SIZE;
    step_charge(screen->bios, ROW_COST);
    if (px8_screen_is_bitmap(screen->bios)) {
        memmove(up ? band : band + ROW_SIZE, up ? band + ROW_SIZE : band,
                (size_t)(to - from) * ROW_SIZE);
        from = to = up ? to : from;
    }
    draw_rows(screen, from, to);
}

static void redraw(const struct screen *screen, bool was_cleared) {
    (void)was_cleared;
    step_charge(screen->bios, (uint64_t)LCD_ROWS * ROW_COST);
    draw_rows(screen, 0, screen->height - 1);
}

/* The 6301 knows no national sets, and has their letters below 20h. */
static uint8_t stored_code(const struct bios *bios, uint8_t code) {
    return code >= FIRST_USER_CODE
               ? code
               : (uint8_t)(charset_glyph(WORK(bios, YDCOUNTRY) & COUNTRY_BITS, code) - font_glyphs);
}

static uint8_t program_code(const struct bios *bios, uint8_t stored) {
    uint8_t code = stored;
    return stored < ' ' && charset_code(WORK(bios, YDCOUNTRY) & COUNTRY_BITS,
                                        font_glyphs[stored].character, &code)
               ? code
               : stored;
}

static void draw_pf_line(const struct screen *screen) {
    const struct bios *bios = screen->bios;
    for (int32_t column = 0; column < PF_FIELDS * PF_FIELD_WIDTH && lines_shown(bios) < LCD_ROWS;
         column++) {
        uint16_t string =
            (uint16_t)(WORD(bios, PF_TABLE) + column / PF_FIELD_WIDTH * PF_FIELD_WIDTH);
        int32_t index = column % PF_FIELD_WIDTH;
        uint8_t code = index <= bios->ram[string] ? bios->ram[(uint16_t)(string + index)] : ' ';
        px8_screen_put(screen, column, LCD_ROWS - 1,
                       index == 0 ? FOLD_BOUNDARY : stored_code(bios, code < ' ' ? ' ' : code));
    }
}

void px8_screen_show_pf_keys(struct bios *bios) {
    struct screen screen = screen_look(bios);
    draw_pf_line(&screen);
}

static struct screen other_screen(const struct screen *screen) {
    struct screen other = *screen;
    const uint8_t *places = screen->bios->ram + OTHER_CURSOR;
    measure(&other, !is_second(screen));
    screen_load_positions(&other, places, places + 2);
    return other;
}

void px8_screen_draw_all(struct screen *screen) {
    const struct bios *bios = screen->bios;
    uint8_t mode = mode_of(bios);
    for (int32_t row = 0; row < lines_shown(bios) && mode == MODE_FOLDED; row++) {
        px8_screen_put(screen, FOLDED_COLUMNS, row, ' ');
        px8_screen_put(screen, FOLDED_COLUMNS + 1, row, FOLD_BOUNDARY);
    }
    if (mode == MODE_SIDE_BY_SIDE) {
        struct screen other = other_screen(screen);
        for (int32_t row = 0; row < lines_shown(bios); row++) {
            px8_screen_put(screen, (is_second(screen) ? other : *screen).columns, row,
                           stored_code(bios, bios->ram[LBOUNDP]));
        }
        draw_rows(&other, 0, other.height - 1);
    }
    if (mode != MODE_BITMAP) {
        redraw(screen, false);
    }
    draw_pf_line(screen);
}

void px8_screen_select(struct screen *screen, bool second) {
    uint8_t *ram = screen->bios->ram;
    if (second == is_second(screen) || px8_screen_is_bitmap(screen->bios) ||
        screen_is_system(screen->bios)) {
        return;
    }
    struct screen other = other_screen(screen);
    const uint8_t places[] = {(uint8_t)(screen->x + 1), (uint8_t)(screen->y + 1), 1,
                              (uint8_t)(screen->top + 1)};
    memcpy(ram + OTHER_CURSOR, places, sizeof places);
    ram[LDSPVS] = second;
    *screen = other;
    screen->block[BLOCK_WRAPPED] = 0;
    if (mode_of(screen->bios) != MODE_SIDE_BY_SIDE) {
        redraw(screen, false);
    }
}

void px8_screen_start_mode(struct screen *screen) {
    struct bios *bios = screen->bios;
    bios->ram[LDSPVS] = 0;
    memset(bios->ram + OTHER_CURSOR, 1, 4);
    memset(slave_ram(bios, HD6301_TEXT), ' ', TEXT_SIZE + PAGE_SIZE);
    if (px8_screen_is_bitmap(bios)) {
        memset(slave_ram(bios, HD6301_BITMAP), 0, HD6301_BITMAP_SIZE);
    }
    measure(screen, false);
    screen->x = screen->y = screen->top = screen->block[BLOCK_WRAPPED] = 0;
    screen_store_positions(screen);
    connect(bios);
    px8_screen_draw_all(screen);
}

/* The entries */

void px8_screen_pset(struct bios *bios) {
    if (!px8_screen_is_bitmap(bios) || bios->cpu->hl >= HD6301_BITMAP_SIZE) {
        set_result(bios, px8_screen_is_bitmap(bios) ? PAST_THE_END : WRONG_MODE);
    } else {
        screen_change_byte(bios, hd6301_bitmap(slave_of(bios)) + bios->cpu->hl);
    }
}

void px8_screen_rdvram(struct bios *bios) {
    if (px8_screen_is_bitmap(bios)) {
        set_result(bios, WRONG_MODE);
    } else {
        screen_read_text(bios, program_code);
    }
}

/* The rest of the driver */

static void reset(struct bios *bios) {
    static const uint8_t size[] = {
        ESC, 0xD0, MODE_WIDE, PX8_MOST_LINES / 2, PX8_MOST_LINES / 2, ESC, 0x95, 0, 0xFF};
    static const uint8_t half[] = {HD6301_COLUMNS, PX8_MOST_LINES / 2};
    memcpy(AREA(bios, DEFAULT_SCREEN), size, sizeof size);
    memcpy(bios->ram + LV1SCT, half, sizeof half);
    memcpy(bios->ram + LV2SCT, half, sizeof half);
    memset(slave_ram(bios, SYSTEM_PAGE), ' ', PAGE_SIZE);
    bios->ram[LUSKDSP] = LCD_ROWS;
    bios->ram[LBOUNDP] = FOLD_BOUNDARY;
    bios->ram[LUSSTS] = HD6301_CURSOR_ON | HD6301_CURSOR_BLINKS | HD6301_CURSOR_BLOCK;
    screen_start_block(bios, true);
    screen_start_block(bios, false);
    struct screen screen = screen_look(bios);
    px8_screen_start_mode(&screen);
}

static uint8_t *user_glyphs(struct bios *bios) {
    return slave_ram(bios, HD6301_RAM);
}

/* Which code does what is a guess, but for those of the keys' defaults. */
static bool take_arrow_code(struct screen *screen, uint8_t code) {
    switch (code) {
    case 0x80: break;
    case 0xF8: screen_set_window(screen, 0, screen->top - 1); break;
    case 0xF9: screen_set_window(screen, 0, screen->top + 1); break;
    case 0xFA: screen_set_window(screen, 0, screen->top - screen->height); break;
    case 0xFB: screen_set_window(screen, 0, screen->top + screen->height); break;
    case 0xFC: screen_set_window(screen, 0, 0); break;
    case 0xFD: screen_set_window(screen, 0, screen->rows); break;
    case 0xFE:
    case 0xFF: px8_screen_select(screen, code == 0xFF); break;
    default: return false;
    }
    return true;
}

static struct dump_source dump_source(const struct screen *screen) {
    return (struct dump_source){!px8_screen_is_bitmap(screen->bios), lines_shown(screen->bios)};
}

static struct screen_cell view_text(struct bios *bios, uint8_t stored) {
    return screen_view_cell(screen_character(COUNTRY_ASCII, stored),
                            hd6301_glyph(slave_of(bios), stored));
}

static struct screen_cell view_lcd(struct bios *bios, bool our_firmware,
                                   const struct lcd_picture *picture, uint32_t column,
                                   uint32_t row) {
    const struct hd6301 *slave = slave_of(bios);
    bool has_text = slave->display.on && slave->display.shows_text;
    uint8_t cursor[GLYPH_HEIGHT];
    uint8_t code = has_text
                       ? hd6301_shown(slave, column, row)
                       : *slave_ram(bios, HD6301_TEXT + (int32_t)(row * HD6301_COLUMNS + column));
    struct screen_cell expected = view_text(bios, code);
    for (uint32_t line = 0; line < GLYPH_HEIGHT; line++) {
        cursor[line] = slave->display.on ? hd6301_cursor_dots(slave, column, row, line) : 0;
    }
    struct screen_cell cell = screen_recognise(
        picture, column, row, cursor, our_firmware && slave->display.on ? &expected : NULL);
    if (has_text) {
        cell.character =
            slave->display.seven_lines && row == LCD_ROWS - 1 ? ' ' : expected.character;
        cell.reverse = false;
    }
    return cell;
}

/* Only in mode 0 is the LCD a plain window on the text. */
static struct screen_extent view_extent(struct bios *bios) {
    struct screen screen = screen_look(bios);
    bool is_plain = mode_of(bios) == MODE_WIDE;
    return (struct screen_extent){HD6301_COLUMNS,
                                  is_plain ? (uint32_t)screen.rows : LCD_ROWS,
                                  0,
                                  is_plain ? (uint32_t)screen.top : 0,
                                  HD6301_COLUMNS,
                                  is_plain ? (uint32_t)screen.height : LCD_ROWS};
}

const struct screen_driver px8_screen = {
    .lcd_columns = HD6301_COLUMNS,
    .escapes = px8_escapes,
    .look = look,
    .open = nothing_to_open,
    .close = close_screen,
    .stored_code = stored_code,
    .draw = draw,
    .scroll = scroll,
    .redraw = redraw,
    .user_glyphs = user_glyphs,
    .reset = reset,
    .connect = connect,
    .show_cursor = nothing_to_show,
    .take_arrow_code = take_arrow_code,
    .dump_source = dump_source,
    .view_text = view_text,
    .view_lcd = view_lcd,
    .view_extent = view_extent,
};

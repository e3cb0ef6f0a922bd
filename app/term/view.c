#include "app/term/view.h"

#include <stdio.h>
#include <string.h>

enum {
    SMALLEST_COLUMNS = 40,
    SMALLEST_LCD_ROWS = 8,
    OTHER_ROWS = 4, /* the frame, the hint and a line of notice */
    BRAILLE = 0x2800,
    BRAILLE_ACROSS = 2,
    BRAILLE_DOWN = 4,
    FIRST_USER_GLYPH = 0xE0E0,
    LAST_USER_GLYPH = 0xE0FF,
};

/* Terminal cells for each of the LCD's. The first has a dot for each dot. */
static const struct scale { uint32_t across, down; } scales[] = {{3, 2}, {2, 2}, {1, 1}};

struct layout {
    struct grid *grid;
    const struct scale *scale;
    bool has_colours;
    uint32_t first_column, first_row, columns, rows; /* the cells of the text that are shown */
    uint32_t left, top, width, height;               /* and where, inside the frame */
};

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t print(struct grid *grid, uint32_t column, uint32_t row, const char *text,
                      enum grid_style style) {
    return grid_print(grid, column, row, GRID_MOST_COLUMNS, &text, style);
}

/* Laying out */

static bool has_graphics(const struct pxemu_text *text) {
    for (uint32_t i = 0; i < text->columns * text->rows; i++) {
        uint32_t character = text->cells[i].character;
        if (character == 0 || (character >= FIRST_USER_GLYPH && character <= LAST_USER_GLYPH)) {
            return true;
        }
    }
    return false;
}

/* Of a virtual screen that does not fit, the part shown ends no sooner than the window; on a
 * monitor, which has none, than the cursor. */
static struct layout lay_out(const struct term_view *view, struct grid *grid, bool has_colours) {
    const struct pxemu_text *text = &view->text;
    const struct scale *smallest = &scales[COUNT_OF(scales) - 1];
    const struct scale *scale =
        !view->whole && !view->page && has_graphics(text) ? scales : smallest;
    uint32_t most_rows = grid->rows - OTHER_ROWS;
    while (scale != smallest && (text->columns * scale->across > grid->columns ||
                                 text->rows * scale->down > most_rows)) {
        scale++;
    }
    struct layout layout = {.grid = grid,
                            .scale = scale,
                            .columns = least(text->columns, grid->columns),
                            .rows = least(text->rows, most_rows)};
    uint32_t right = text->left + text->window_columns;
    uint32_t bottom = text->top + text->window_rows;
    layout.has_colours = has_colours;
    for (uint32_t i = 0; has_colours && i < text->columns * text->rows; i++) {
        right = text->cells[i].cursor ? i % text->columns + 1 : right;
        bottom = text->cells[i].cursor ? i / text->columns + 1 : bottom;
    }
    layout.first_column = right - least(right, layout.columns);
    layout.first_row = bottom - least(bottom, layout.rows);
    layout.width = layout.columns * scale->across;
    layout.height = layout.rows * scale->down;
    layout.left = (grid->columns - layout.width) / 2;
    layout.top = 1 + (most_rows - layout.height) / 3;
    return layout;
}

/* Cells */

/* One dot of a cell that is divided into `across` by `down`. It is dark if any that it covers is,
 * so that no thin line is lost. */
static bool is_dark(const struct pxemu_cell *cell, uint32_t x, uint32_t across, uint32_t y,
                    uint32_t down) {
    uint32_t row = 0;
    for (uint32_t i = y * PXEMU_CELL_HEIGHT / down; i < (y + 1) * PXEMU_CELL_HEIGHT / down; i++) {
        row |= cell->rows[i];
    }
    uint32_t from_first = (1U << (PXEMU_CELL_WIDTH - x * PXEMU_CELL_WIDTH / across)) - 1;
    return (row & from_first) >> (PXEMU_CELL_WIDTH - (x + 1) * PXEMU_CELL_WIDTH / across) != 0;
}

static uint32_t dots_of(const struct layout *layout, const struct pxemu_cell *cell, uint32_t column,
                        uint32_t row) {
    static const uint8_t bits[BRAILLE_DOWN][BRAILLE_ACROSS] = {
        {0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    static const char ascii[3][4] = {" .o", "':o", "\"*#"}; /* by the ink above, and below */
    uint32_t pattern = 0;
    uint32_t ink[2] = {0};
    for (uint32_t y = 0; y < BRAILLE_DOWN; y++) {
        for (uint32_t x = 0; x < BRAILLE_ACROSS; x++) {
            if (is_dark(cell, column * BRAILLE_ACROSS + x, layout->scale->across * BRAILLE_ACROSS,
                        row * BRAILLE_DOWN + y, layout->scale->down * BRAILLE_DOWN)) {
                pattern |= bits[y][x];
                ink[y / 2]++;
            }
        }
    }
    return pattern && layout->grid->is_utf8 ? BRAILLE + pattern
                                            : (uint32_t)ascii[(ink[0] + 1) / 2][(ink[1] + 1) / 2];
}

/* The character to show, or 0 for dots. Among reduced graphics only plain text stays text, since a
 * part of a picture may look like a block or a line. */
static uint32_t character_for(const struct layout *layout, const struct pxemu_cell *cell) {
    bool is_plain = cell->character > ' ' && cell->character <= '~';
    bool is_exact = layout->scale == scales && layout->grid->is_utf8;
    return layout->scale->across == 1 || (is_plain && !is_exact)
               ? grid_nearest(layout->grid, cell->character)
               : 0;
}

static void draw_cell(const struct layout *layout, const struct pxemu_cell *cell, uint32_t column,
                      uint32_t row) {
    const struct scale *scale = layout->scale;
    uint32_t character = character_for(layout, cell);
    enum grid_style style = character && cell->reverse != cell->cursor ? STYLE_REVERSE
                            : cell->underline                          ? STYLE_UNDERLINE
                                                                       : STYLE_PLAIN;
    for (uint32_t y = 0; y < scale->down; y++) {
        for (uint32_t x = 0; x < scale->across; x++) {
            uint32_t shown = !character ? dots_of(layout, cell, x, y) : x + y ? ' ' : character;
            grid_put(layout->grid, layout->left + column * scale->across + x,
                     layout->top + row * scale->down + y, shown, style);
        }
    }
    if (layout->has_colours) {
        grid_colour(layout->grid, layout->left + column, layout->top + row,
                    cell->colour % PXEMU_COLOURS, cell->colour / PXEMU_COLOURS);
    }
}

static void draw_cells(const struct layout *layout, const struct pxemu_text *text) {
    for (uint32_t row = 0; row < layout->rows; row++) {
        const struct pxemu_cell *cells =
            &text->cells[(layout->first_row + row) * text->columns + layout->first_column];
        for (uint32_t column = 0; column < layout->columns; column++) {
            draw_cell(layout, &cells[column], column, row);
        }
    }
}

static void draw_page(const struct layout *layout, const char *page) {
    for (uint32_t row = 0; *page; row++) {
        grid_print(layout->grid, layout->left, layout->top + row, (uint32_t)strcspn(page, "\n"),
                   &page, STYLE_PLAIN);
        page += *page == '\n';
    }
}

/* The frame. Its sides fall off a terminal that has no room for them. */

static void draw_frame(const struct layout *layout, const struct term_view *view) {
    struct grid *grid = layout->grid;
    uint32_t left = layout->left - 1;
    uint32_t right = layout->left + layout->width;
    uint32_t bottom = layout->top + layout->height;
    for (uint32_t column = layout->left; column < right; column++) {
        grid_put(grid, column, layout->top - 1, U'─', STYLE_FAINT);
        grid_put(grid, column, bottom, U'─', STYLE_FAINT);
    }
    for (uint32_t row = 0; row < layout->height; row++) {
        bool is_window = view->whole && !view->page &&
                         layout->first_row + row - view->text.top < view->text.window_rows;
        enum grid_style style = is_window ? STYLE_BOLD : STYLE_FAINT;
        grid_put(grid, left, layout->top + row, is_window ? U'┃' : U'│', style);
        grid_put(grid, right, layout->top + row, is_window ? U'┃' : U'│', style);
    }
    grid_put(grid, left, layout->top - 1, U'┌', STYLE_FAINT);
    grid_put(grid, right, layout->top - 1, U'┐', STYLE_FAINT);
    grid_put(grid, left, bottom, U'└', STYLE_FAINT);
    grid_put(grid, right, bottom, U'┘', STYLE_FAINT);
}

static void draw_lamps(const struct layout *layout, const struct term_view *view,
                       const struct pxemu *machine) {
    static const struct {
        enum pxemu_led led;
        const char *name;
    } leds[] = {{PXEMU_LED_INS, " INS "}, {PXEMU_LED_NUM, " NUM "}, {PXEMU_LED_CAPS, " CAPS "}};
    uint32_t row = layout->top - 1;
    uint32_t column = layout->left + 1;
    char title[16];
    snprintf(title, sizeof title, " %s %s ", pxemu_model_name(pxemu_settings(machine).model),
             pxemu_is_on(machine) ? "on" : "off");
    column += print(layout->grid, column, row, title, STYLE_BOLD);
    print(layout->grid, column, row, view->whole ? "(whole) " : "", STYLE_PLAIN);
    column = layout->left + layout->width;
    for (size_t i = 0; i < COUNT_OF(leds); i++) {
        column -= (uint32_t)strlen(leds[i].name) + 1;
        if (pxemu_is_on(machine) && (pxemu_leds(machine) & leds[i].led)) {
            print(layout->grid, column, row, leds[i].name, STYLE_REVERSE);
        }
    }
}

/* The letter of the drive that shows a slot, or the number of a wbw's unit. */
static char drive_of(const struct pxemu *machine, enum pxemu_slot slot) {
    enum pxemu_model model = pxemu_settings(machine).model;
    const char *letters = model == PXEMU_PX8 ? "ABCDEFGHIJKBCIJ" : "ABCDEFGHIJKBCJK";
    return (char)(model == PXEMU_WBW ? '0' + (int)slot : letters[slot]);
}

/* The drives that hold a host's file share the bottom edge; one that is at work is lit. */
static void draw_drives(const struct layout *layout, struct term_view *view,
                        const struct pxemu *machine) {
    enum pxemu_slot slots[PXEMU_SLOTS];
    uint32_t count = 0;
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        const char *path = pxemu_medium(machine, slot).path;
        slots[count] = slot;
        count += path && *path;
    }
    uint32_t column = layout->left + 1;
    uint32_t row = layout->top + layout->height;
    for (uint32_t i = 0; i < count; i++) {
        struct pxemu_medium medium = pxemu_medium(machine, slots[i]);
        enum grid_style style =
            medium.transfers != view->transfers[slots[i]] ? STYLE_REVERSE : STYLE_PLAIN;
        char label[128];
        const char *text = label;
        snprintf(label, sizeof label, " %c:%s", drive_of(machine, slots[i]), basename(medium.path));
        uint32_t room = (layout->left + layout->width - 2 - column) / (count - i);
        column += grid_print(layout->grid, column, row, room, &text, style);
        grid_put(layout->grid, column, row, ' ', STYLE_PLAIN);
        view->transfers[slots[i]] = medium.transfers;
    }
}

/* Breaks it at blanks, and gives it the terminal's whole width if the rows below are few. */
static void draw_notice(const struct layout *layout, const char *notice) {
    struct grid *grid = layout->grid;
    uint32_t row = layout->top + layout->height + 2;
    bool is_long = strlen(notice) > (size_t)layout->width * (grid->rows - row) * 3 / 4;
    uint32_t width = is_long ? grid->columns : layout->width;
    for (; *notice && row < grid->rows; row++) {
        const char *blank = strlen(notice) > width ? memrchr(notice, ' ', width + 1) : NULL;
        grid_print(grid, is_long ? 0 : layout->left, row,
                   blank ? (uint32_t)(blank - notice) : width, &notice, STYLE_BOLD);
        notice += *notice == ' ';
    }
}

void view_draw(struct term_view *view, struct pxemu *machine, struct grid *grid) {
    grid_clear(grid);
    if (grid->columns < SMALLEST_COLUMNS || grid->rows < SMALLEST_LCD_ROWS + OTHER_ROWS) {
        char text[64];
        snprintf(text, sizeof text, "Enlarge to %dx%d", SMALLEST_COLUMNS,
                 SMALLEST_LCD_ROWS + OTHER_ROWS);
        print(grid, 0, 0, view->hint, STYLE_PLAIN);
        print(grid, 0, 1, text, STYLE_BOLD);
        return;
    }
    pxemu_text(machine, view->whole && !view->page, &view->text);
    struct layout layout = lay_out(view, grid, pxemu_has_colours(machine));
    if (view->page) {
        draw_page(&layout, view->page);
    } else {
        draw_cells(&layout, &view->text);
    }
    draw_frame(&layout, view);
    draw_lamps(&layout, view, machine);
    draw_drives(&layout, view, machine);
    print(grid, layout.left, layout.top + layout.height + 1, view->hint, STYLE_PLAIN);
    draw_notice(&layout, view->notice);
}

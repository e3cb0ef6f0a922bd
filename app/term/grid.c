#include "app/term/grid.h"

#include <string.h>
#include <wchar.h>

#include "app/term/input.h"
#include "base/text.h"

enum {
    FIRST_BRAILLE = 0x2800,
    LAST_BRAILLE = 0x28FF,
    FIRST_PRIVATE = 0xE000,
    LAST_PRIVATE = 0xF8FF,
    FIRST_BOX = 0x2500,
    LAST_BOX = 0x259F,
};

static const struct grid_cell blank = {' ', STYLE_PLAIN, 0, 0};

/* The process keeps the C locale, in which names compare as CP/M's do. */
void grid_open(struct grid *grid, bool is_utf8) {
    grid->is_utf8 = is_utf8;
    grid->widths = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    grid->to_ascii = iconv_open("ASCII//TRANSLIT", "UTF-8");
}

void grid_close(struct grid *grid) {
    if (grid->widths) {
        freelocale(grid->widths);
    }
    if ((intptr_t)grid->to_ascii != -1) {
        iconv_close(grid->to_ascii);
    }
}

void grid_resize(struct grid *grid, uint32_t columns, uint32_t rows) {
    grid->columns = columns < GRID_MOST_COLUMNS ? columns : GRID_MOST_COLUMNS;
    grid->rows = rows < GRID_MOST_ROWS ? rows : GRID_MOST_ROWS;
    grid->is_stale = true;
}

static void fill(const struct grid *grid, struct grid_cell *cells) {
    for (uint32_t i = 0; i < grid->columns * grid->rows; i++) {
        cells[i] = blank;
    }
}

void grid_clear(struct grid *grid) {
    fill(grid, grid->drawn);
}

static bool is_printable_ascii(uint32_t character) {
    return character >= ' ' && character <= '~';
}

static uint32_t transliterate(const struct grid *grid, uint32_t character) {
    char utf8[5];
    char ascii[16] = "";
    char *in = utf8;
    char *out = ascii;
    size_t size = text_encode(character, utf8);
    size_t room = sizeof ascii;
    if ((intptr_t)grid->to_ascii != -1) {
        iconv(grid->to_ascii, &in, &size, &out, &room);
    }
    return is_printable_ascii((uint8_t)ascii[0]) && ascii[0] != '?' ? (uint8_t)ascii[0] : 0;
}

uint32_t grid_nearest(const struct grid *grid, uint32_t character) {
    bool is_drawing = (character >= FIRST_BRAILLE && character <= LAST_BRAILLE) ||
                      (character >= FIRST_BOX && character <= LAST_BOX);
    if (is_printable_ascii(character) || (is_drawing && grid->is_utf8)) {
        return character;
    }
    if (character == 0 || (character >= FIRST_PRIVATE && character <= LAST_PRIVATE)) {
        return 0;
    }
    locale_t before = uselocale(grid->widths);
    bool fits = grid->is_utf8 && wcwidth((wchar_t)character) == 1;
    character = fits ? character : transliterate(grid, character);
    uselocale(before);
    return character;
}

void grid_put(struct grid *grid, uint32_t column, uint32_t row, uint32_t character,
              enum grid_style style) {
    if (column < grid->columns && row < grid->rows) {
        character = grid_nearest(grid, character);
        grid->drawn[row * grid->columns + column] =
            (struct grid_cell){character ? character : '?', style, 0, 0};
    }
}

void grid_colour(struct grid *grid, uint32_t column, uint32_t row, uint32_t ink, uint32_t paper) {
    if (column < grid->columns && row < grid->rows) {
        struct grid_cell *cell = &grid->drawn[row * grid->columns + column];
        cell->ink = (ink < 8 ? 30 : 90) + ink % 8;
        cell->paper = (paper < 8 ? 40 : 100) + paper % 8;
    }
}

uint32_t grid_print(struct grid *grid, uint32_t column, uint32_t row, uint32_t room,
                    const char **text, enum grid_style style) {
    uint32_t count = 0;
    for (; count < room && **text; count++) {
        grid_put(grid, column + count, row, input_take_character(text), style);
    }
    return count;
}

/* Where the terminal's cursor is, and its style. */
struct pen {
    uint32_t at;
    enum grid_style style;
    uint32_t ink, paper;
};

static void send_cell(const struct grid *grid, uint32_t at, struct pen *pen, struct buffer *bytes) {
    struct grid_cell cell = grid->drawn[at];
    char utf8[5];
    if (at != pen->at || at % grid->columns == 0) {
        buffer_print(bytes, "\033[%u;%uH", at / grid->columns + 1, at % grid->columns + 1);
    }
    if (cell.style != pen->style || cell.ink != pen->ink || cell.paper != pen->paper) {
        buffer_print(bytes, "\033[0;%dm", (int)cell.style);
        if (cell.ink) {
            buffer_print(bytes, "\033[%u;%um", cell.ink, cell.paper);
        }
    }
    buffer_append(bytes, utf8, text_encode(cell.character, utf8));
    *pen = (struct pen){at + 1, cell.style, cell.ink, cell.paper};
}

void grid_update(struct grid *grid, struct buffer *bytes) {
    struct pen pen = {.style = STYLE_PLAIN};
    if (grid->is_stale) {
        grid->is_stale = false;
        fill(grid, grid->shown);
        buffer_print(bytes, "\033[m\033[2J");
    }
    for (uint32_t at = 0; at < grid->columns * grid->rows; at++) {
        if (memcmp(&grid->drawn[at], &grid->shown[at], sizeof blank) != 0) {
            send_cell(grid, at, &pen, bytes);
            grid->shown[at] = grid->drawn[at];
        }
    }
    if (pen.style != STYLE_PLAIN || pen.ink) {
        buffer_print(bytes, "\033[m");
    }
}

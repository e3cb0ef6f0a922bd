/* The terminal's cells. A frame is drawn here whole, and only what differs from the last is sent.
 * Nothing but characters of one column's width ever gets through. */
#ifndef APP_TERM_GRID_H
#define APP_TERM_GRID_H

#include <iconv.h>
#include <locale.h>

#include "base/bytes.h"

enum {
    GRID_MOST_COLUMNS = 400,
    GRID_MOST_ROWS = 100,
};

/* The values are those of SGR. */
enum grid_style {
    STYLE_PLAIN = 0,
    STYLE_BOLD = 1,
    STYLE_FAINT = 2,
    STYLE_UNDERLINE = 4,
    STYLE_REVERSE = 7,
};

struct grid_cell {
    uint32_t character;
    enum grid_style style;
    uint32_t ink, paper; /* as SGR has them, or 0 for the terminal's own */
};

struct grid {
    uint32_t columns, rows;
    bool is_utf8;
    bool is_stale; /* what the terminal shows is not known */
    locale_t widths;
    iconv_t to_ascii;
    struct grid_cell drawn[GRID_MOST_COLUMNS * GRID_MOST_ROWS];
    struct grid_cell shown[GRID_MOST_COLUMNS * GRID_MOST_ROWS];
};

void grid_open(struct grid *grid, bool is_utf8);
void grid_close(struct grid *grid);

/* The next frame is sent whole. */
void grid_resize(struct grid *grid, uint32_t columns, uint32_t rows);

void grid_clear(struct grid *grid);

/* The character, or the nearest that the terminal has, or 0. */
uint32_t grid_nearest(const struct grid *grid, uint32_t character);

/* What lies outside the grid is dropped. */
void grid_put(struct grid *grid, uint32_t column, uint32_t row, uint32_t character,
              enum grid_style style);

/* Gives a cell that has been put two of the 16 ANSI colours. */
void grid_colour(struct grid *grid, uint32_t column, uint32_t row, uint32_t ink, uint32_t paper);

/* Puts up to `room` characters of any bytes, moves `text` past them, and returns their number. */
uint32_t grid_print(struct grid *grid, uint32_t column, uint32_t row, uint32_t room,
                    const char **text, enum grid_style style);

/* Appends the bytes that bring the terminal up to date. */
void grid_update(struct grid *grid, struct buffer *bytes);

#endif

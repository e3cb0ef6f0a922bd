/* Draws the machine on a grid: the LCD in a frame that holds the LEDs, the power and the drives,
 * and below it the quit key and the latest notice. */
#ifndef APP_TERM_VIEW_H
#define APP_TERM_VIEW_H

#include "app/term/grid.h"
#include "machine/pxemu.h"

struct term_view {
    bool whole;        /* the virtual screen, not only the LCD's window on it */
    const char *page;  /* lines of up to 40 columns to show in the LCD's place, or NULL */
    const char *hint;  /* always shown */
    char notice[1024]; /* any bytes */
    uint32_t transfers[PXEMU_SLOTS];
    struct pxemu_text text;
};

void view_draw(struct term_view *view, struct pxemu *machine, struct grid *grid);

#endif

/* The host's fonts, found by fontconfig and drawn by SDL2_ttf. */
#ifndef APP_WINDOW_FONT_H
#define APP_WINDOW_FONT_H

#include "skins/lettering.h"

enum font_kind {
    FONT_SANS,
    FONT_FIXED,
};

/* All zeros if the host has none. */
struct lettering font_open(enum font_kind kind);
void font_close(struct lettering *lettering);

#endif

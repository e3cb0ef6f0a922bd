/* Which character each console code stands for, and its dots. */
#ifndef BIOS_CHARSET_H
#define BIOS_CHARSET_H

#include <stdbool.h>
#include <stddef.h>

#include "devices/lcd.h"

/* As the low four DIP switches give it. Any other value counts as ASCII. */
enum country {
    COUNTRY_NORWAY = 0x6,
    COUNTRY_JAPAN = 0x7,
    COUNTRY_SPAIN = 0x8,
    COUNTRY_ITALY = 0x9,
    COUNTRY_SWEDEN = 0xA,
    COUNTRY_DENMARK = 0xB,
    COUNTRY_ENGLAND = 0xC,
    COUNTRY_GERMANY = 0xD,
    COUNTRY_FRANCE = 0xE,
    COUNTRY_ASCII = 0xF,
};

enum {
    COUNTRY_BITS = 0x0F
};

struct glyph {
    uint32_t character;         /* Unicode */
    uint8_t rows[GLYPH_HEIGHT]; /* top first; bit 5 is the left dot */
};

/* The glyph that a code below FIRST_USER_CODE shows. Never NULL, and quick: CONOUT calls it. */
const struct glyph *charset_glyph(uint8_t country, uint8_t code);

/* The code from 20h up that shows this Unicode character, if there is one. */
bool charset_code(uint8_t country, uint32_t character, uint8_t *code);

/* The glyph of any country that has exactly these dots, or NULL. No two glyphs are alike. */
const struct glyph *charset_recognise(const uint8_t rows[static GLYPH_HEIGHT]);

#endif

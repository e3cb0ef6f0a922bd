#include "skins/lettering.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "machine/pxemu.h"

enum {
    LONGEST_LINE = 256,
};

static const float smallest_share = 0.75F;

/* Whole pixels where that is near enough, for sharp dots. */
static float dot_size(const struct type *type) {
    float size = type->size / 10;
    return size > 1 && floorf(size) > size * smallest_share ? floorf(size) : size;
}

static void draw_dots(const struct canvas *canvas, const char *text, const struct type *type,
                      float left, float middle) {
    float size = dot_size(type);
    struct box first = {roundf(left), roundf(middle - size * 3.5F), size, size};
    for (; *text; first.x += size * PXEMU_CELL_WIDTH) {
        uint8_t rows[PXEMU_CELL_HEIGHT];
        uint32_t character = text_next(&text);
        if (!pxemu_glyph(character, rows)) {
            pxemu_glyph(character == U'←' ? '<' : character == U'→' ? '>' : '?', rows);
        }
        for (uint32_t y = 0; y < PXEMU_CELL_HEIGHT; y++) {
            for (uint32_t x = 0; x < PXEMU_CELL_WIDTH; x++) {
                if (rows[y] >> (PXEMU_CELL_WIDTH - 1 - x) & 1) {
                    struct box dot = box_moved(first, (float)x * size, (float)y * size);
                    canvas_fill(canvas, box_snapped(dot), type->ink, 0);
                }
            }
        }
    }
}

float lettering_width(const struct lettering *lettering, const char *text, struct type type) {
    if (lettering->font) {
        return lettering->measure(lettering->font, text, &type);
    }
    uint32_t count = 0;
    for (; *text; count++) {
        text_next(&text);
    }
    return (float)(count * PXEMU_CELL_WIDTH) * dot_size(&type);
}

/* Returns the width of what is left. */
static float shorten(const struct lettering *lettering, char *line, struct type type, float room) {
    float width = lettering_width(lettering, line, type);
    for (size_t kept = strlen(line); width > room && kept > 0;) {
        while (--kept > 0 && text_continues((uint8_t)line[kept])) {
        }
        memcpy(line + kept, "...", sizeof "...");
        width = lettering_width(lettering, line, type);
    }
    return width;
}

void lettering_write(const struct lettering *lettering, const struct canvas *canvas,
                     const char *text, struct box box, struct type type) {
    struct canvas clipped = *canvas;
    clipped.clip = area_common(canvas->clip, box_area(box));
    if (!*text || area_is_empty(clipped.clip)) {
        return;
    }
    char line[LONGEST_LINE + sizeof "..."];
    snprintf(line, LONGEST_LINE, "%s", text);
    type.size = fminf(type.size, box.height);
    float width = lettering_width(lettering, line, type);
    for (float smallest = type.size * smallest_share; width > box.width && type.size > smallest;) {
        type.size *= 0.93F;
        width = lettering_width(lettering, line, type);
    }
    float spare =
        box.width - (width > box.width ? shorten(lettering, line, type, box.width) : width);
    float left =
        box.x + (type.align == ALIGN_LEFT ? 0 : spare / (type.align == ALIGN_RIGHT ? 1.F : 2.F));
    if (lettering->font) {
        lettering->draw(lettering->font, &clipped, line, &type, left, box.y + box.height / 2);
    } else {
        draw_dots(&clipped, line, &type, left, box.y + box.height / 2);
    }
}

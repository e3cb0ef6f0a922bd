/* A skin set in a window of some size: how it is drawn, and what lies where. */
#ifndef SKINS_STAGE_H
#define SKINS_STAGE_H

#include "skins/scene.h"

struct stage {
    const struct skin *skin;
    const struct lettering *lettering;
    float scale;     /* pixels to a unit of the skin */
    float left, top; /* of the skin, in pixels */
};

/* In the middle, and as large as fits, or a little smaller if that makes the dots sharp. */
struct stage stage_set(const struct skin *skin, const struct lettering *lettering, int32_t width,
                       int32_t height);

/* Paints every pixel of the canvas's clip, each as it would be under any other clip. */
void stage_paint(const struct stage *stage, const struct canvas *canvas, const struct scene *scene);

/* The pixels to paint again for one part, if any. */
struct area stage_change(const struct stage *stage, size_t part, const struct scene *before,
                         const struct scene *after);

/* The foremost part that takes clicks at a pixel, or NULL. */
const struct part *stage_part_at(const struct stage *stage, int32_t x, int32_t y);

#endif

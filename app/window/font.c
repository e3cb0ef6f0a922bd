#include "app/window/font.h"

#include <SDL_ttf.h>
#include <fontconfig/fontconfig.h>
#include <math.h>

enum {
    OVERSAMPLING = 4, /* SDL2_ttf puts each glyph at a whole pixel, which spaces small text badly */
    LARGEST_OVERSAMPLED = 40,
};

struct font {
    struct face {
        TTF_Font *handle;
        int32_t size;
    } faces[2]; /* plain and bold */
};

static TTF_Font *open_face(FcConfig *config, const char *name) {
    FcPattern *wish = FcNameParse((const FcChar8 *)name);
    if (!wish) {
        return NULL;
    }
    FcResult result = FcResultNoMatch;
    FcConfigSubstitute(config, wish, FcMatchPattern);
    FcDefaultSubstitute(wish);
    FcPattern *match = FcFontMatch(config, wish, &result);
    TTF_Font *face = NULL;
    if (match) {
        FcChar8 *path = NULL;
        int index = 0;
        FcPatternGetInteger(match, FC_INDEX, 0, &index);
        if (FcPatternGetString(match, FC_FILE, 0, &path) == FcResultMatch) {
            face = TTF_OpenFontIndex((const char *)path, 12, index);
        }
        FcPatternDestroy(match);
    }
    FcPatternDestroy(wish);
    return face;
}

static int32_t oversampling(const struct type *type) {
    return type->size <= LARGEST_OVERSAMPLED ? OVERSAMPLING : 1;
}

/* A change of size empties the face's cache of glyphs. */
static TTF_Font *face_for(struct font *font, const struct type *type) {
    struct face *face = &font->faces[type->bold];
    int32_t size = (int32_t)lroundf(fmaxf(type->size * (float)oversampling(type), 1));
    if (face->size != size) {
        face->size = size;
        TTF_SetFontSize(face->handle, size);
    }
    return face->handle;
}

static float measure(void *font, const char *text, const struct type *type) {
    int width = 0;
    TTF_SizeUTF8(face_for(font, type), text, &width, NULL);
    return (float)width / (float)oversampling(type);
}

static uint32_t mean_cover(const SDL_Surface *glyphs, int32_t left, int32_t top, int32_t side) {
    struct area samples = area_common((struct area){left, top, left + side, top + side},
                                      (struct area){0, 0, glyphs->w, glyphs->h});
    uint32_t sum = 0;
    for (int32_t y = samples.top; y < samples.bottom; y++) {
        const uint8_t *row = (const uint8_t *)glyphs->pixels + (ptrdiff_t)y * glyphs->pitch;
        for (int32_t x = samples.left; x < samples.right; x++) {
            sum += row[x];
        }
    }
    return sum / (uint32_t)(side * side);
}

/* Capitals are centred on `middle`, with their base between two rows of pixels. */
static void draw(void *font, const struct canvas *canvas, const char *text, const struct type *type,
                 float left, float middle) {
    TTF_Font *face = face_for(font, type);
    SDL_Surface *glyphs = TTF_RenderUTF8_Shaded(face, text, (SDL_Color){255, 255, 255, 255},
                                                (SDL_Color){0, 0, 0, 255});
    if (!glyphs) {
        return;
    }
    int32_t side = oversampling(type);
    int32_t first_x = (int32_t)lroundf(left * (float)side);
    int32_t first_y = (int32_t)lroundf(middle + type->size * 0.36F) * side - TTF_FontAscent(face);
    struct area area =
        area_common(canvas->clip, (struct area){first_x / side - 1, first_y / side - 1,
                                                (first_x + glyphs->w) / side + 1,
                                                (first_y + glyphs->h) / side + 1});
    for (int32_t y = area.top; y < area.bottom; y++) {
        for (int32_t x = area.left; x < area.right; x++) {
            canvas_blend(canvas_row(canvas, y) + x, type->ink,
                         mean_cover(glyphs, x * side - first_x, y * side - first_y, side));
        }
    }
    SDL_FreeSurface(glyphs);
}

/* The skins are laid out for DejaVu Sans, and their arrow keys need U+2190 to U+2193. */
struct lettering font_open(enum font_kind kind) {
    static const char *const names[][2] = {
        [FONT_SANS] = {"DejaVu Sans,sans-serif:charset=2190-2193",
                       "DejaVu Sans,sans-serif:bold:charset=2190-2193"},
        [FONT_FIXED] = {"DejaVu Sans Mono,monospace", "DejaVu Sans Mono,monospace:bold"},
    };
    struct font *font = calloc(1, sizeof *font);
    if (!font || TTF_Init() != 0) {
        free(font);
        return (struct lettering){0};
    }
    struct lettering lettering = {font, measure, draw};
    FcConfig *config = FcInitLoadConfigAndFonts();
    if (config) {
        font->faces[0].handle = open_face(config, names[kind][0]);
        font->faces[1].handle = open_face(config, names[kind][1]);
        FcConfigDestroy(config);
    }
    if (!font->faces[0].handle || !font->faces[1].handle) {
        font_close(&lettering);
    }
    return lettering;
}

void font_close(struct lettering *lettering) {
    struct font *font = lettering->font;
    if (font) {
        for (size_t i = 0; i < COUNT_OF(font->faces); i++) {
            if (font->faces[i].handle) {
                TTF_CloseFont(font->faces[i].handle);
            }
        }
        free(font);
        TTF_Quit();
    }
    *lettering = (struct lettering){0};
}

#include "app/window/surface.h"

bool surface_fit(SDL_Window *window, struct canvas *canvas, bool *is_stale) {
    const SDL_Surface *surface = SDL_GetWindowSurface(window);
    if (!surface || (canvas->width == surface->w && canvas->height == surface->h)) {
        return surface != NULL;
    }
    uint32_t *pixels = calloc((size_t)surface->w * (size_t)surface->h, sizeof *pixels);
    if (pixels) {
        free(canvas->pixels);
        *canvas = (struct canvas){.pixels = pixels, .width = surface->w, .height = surface->h};
        *is_stale = true;
    }
    return pixels != NULL;
}

void surface_send(SDL_Window *window, const struct canvas *canvas, struct area area) {
    SDL_Rect rect = {area.left, area.top, area.right - area.left, area.bottom - area.top};
    SDL_Surface *surface = SDL_GetWindowSurface(window);
    SDL_Surface *source = SDL_CreateRGBSurfaceWithFormatFrom(
        canvas->pixels, canvas->width, canvas->height, 32,
        canvas->width * (int)sizeof *canvas->pixels, SDL_PIXELFORMAT_RGB888);
    if (surface && source && SDL_BlitSurface(source, &rect, surface, &rect) == 0) {
        SDL_UpdateWindowSurfaceRects(window, &rect, 1);
    }
    SDL_FreeSurface(source);
}

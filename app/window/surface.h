/* A canvas as the pixels of an SDL window. */
#ifndef APP_WINDOW_SURFACE_H
#define APP_WINDOW_SURFACE_H

#include <SDL.h>

#include "skins/canvas.h"

/* Gives the canvas the window's size, and sets `is_stale` if that has emptied it. */
bool surface_fit(SDL_Window *window, struct canvas *canvas, bool *is_stale);
void surface_send(SDL_Window *window, const struct canvas *canvas, struct area area);

#endif

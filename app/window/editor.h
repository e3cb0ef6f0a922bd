/* The line that is being typed in the monitor's window, and those before it. */
#ifndef APP_WINDOW_EDITOR_H
#define APP_WINDOW_EDITOR_H

#include <SDL.h>

#include "base/bytes.h"

enum {
    EDITOR_LINE_SIZE = 1024,
    EDITOR_LINES = 100,
};

/* Starts as all zeros. Text is UTF-8. */
struct editor {
    char text[EDITOR_LINE_SIZE];
    size_t cursor;
    char earlier[EDITOR_LINES][EDITOR_LINE_SIZE]; /* a ring */
    size_t count, recalled;                       /* the second counts back, from 1 */
};

/* Up to the first control code, and as much as fits. */
void editor_insert(struct editor *editor, const char *text);

/* The arrows, Home, End, Backspace, Delete, Esc, Tab, and Ctrl with A, E, K, U or W. */
void editor_take_key(struct editor *editor, const SDL_Keysym *key);

/* Starts a new line, and remembers this one. */
void editor_end_line(struct editor *editor);

#endif

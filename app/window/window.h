/* The machine in a window. See docs/window.md. */
#ifndef APP_WINDOW_WINDOW_H
#define APP_WINDOW_WINDOW_H

#include "app/host_clock.h"
#include "app/timekeeper.h"
#include "app/window/display.h"
#include "app/window/keyboard.h"
#include "app/window/panel.h"
#include "app/window/sound.h"

/* Starts as all zeros, and stays where it is. Times are those of host_clock_seconds. */
struct window {
    struct display display;
    struct session session;
    struct options *options; /* its speed is the one now in force */
    double usual_speed;      /* the one that was asked for */
    uint32_t hurry;          /* the multiple of that which the speed key has chosen */
    struct keyboard keyboard;
    struct panel panel;
    struct sound sound;
    struct timekeeper timekeeper;

    struct skin skin, other_skin; /* the two views */
    struct controls controls;
    struct scene scene;
    struct overlay overlay;

    bool skips_tape; /* the machine runs flat out while the deck is in use */
    bool paused, pasting, was_on, quitting;
    double notice_until, shown_at, changed_at;
};

/* Once the display is open: makes the machine and shows it. window_end follows in any case. */
enum status window_begin(struct window *window, struct options *options);

/* Takes the host's events, runs the machine for a moment, and shows it. False at the end. */
bool window_step(struct window *window);

/* Ends the session, and returns the exit status. It makes no call to the display. */
enum status window_end(struct window *window, enum status status);

/* After that. */
void window_close(struct window *window);

/* Show a notice. A failure stays longer, and goes to stderr too. */
void window_tell(struct window *window, const char *format, ...) PRINTF_LIKE(2, 3);
void window_complain(struct window *window, const char *sentence);

#endif

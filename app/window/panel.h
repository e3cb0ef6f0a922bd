/* The monitor in a window of its own, beside the machine's. While the machine is stopped, the keys
 * of both windows are the monitor's. */
#ifndef APP_WINDOW_PANEL_H
#define APP_WINDOW_PANEL_H

#include "app/script/monitor.h"
#include "app/window/editor.h"
#include "skins/lettering.h"

/* Starts as all zeros, and stays where it is. */
struct panel {
    SDL_Window *window; /* NULL until it is first entered */
    struct lettering lettering;
    struct canvas canvas;
    bool is_stale;

    struct player player;
    bool is_entered;
    struct buffer transcript;
    int32_t scroll; /* rows back */
    struct editor editor;

    /* Called while a command runs. */
    void (*keep_showing)(void *context);
    void *context;
};

/* Stops the machine. The session is open. */
bool panel_enter(struct panel *panel, struct session *session, struct error *error);

/* Lets it run, and hides the window. */
void panel_leave(struct panel *panel);

/* False if the event is not the panel's. */
bool panel_take_event(struct panel *panel, const SDL_Event *event);

void panel_note(struct panel *panel, const char *sentence);
void panel_show(struct panel *panel);

/* The first makes no call to the display. */
void panel_end(struct panel *panel);
void panel_close(struct panel *panel);

#endif

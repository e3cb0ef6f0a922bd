/* Carries out the commands of a script or the monitor on a session. Times here are emulated. */
#ifndef APP_SCRIPT_PLAYER_H
#define APP_SCRIPT_PLAYER_H

#include "app/script/script.h"
#include "app/session.h"

/* Starts as all zeros, and stays where it is. */
struct player {
    struct session *session;
    struct pxemu *machine;
    FILE *out;
    const struct script_step *step; /* NULL between commands */

    /* Asked now and then while the machine runs, unless it is NULL. */
    bool (*gives_up)(void *context);
    void *context;

    struct buffer console, serial; /* since the previous match */
    struct buffer *heard;          /* the one that is waited on */
    struct buffer wanted;          /* its coming ends a run */
    bool is_peer;

    enum pxemu_stop stop; /* what has ended this command's running; else PXEMU_TIME_UP */
    bool is_placed;       /* a breakpoint or a step has put the machine where it is */
    bool is_at_break;     /* and no expect-break has taken it */
    struct script_address next_list, next_dump;

    /* The monitor */
    bool is_monitor;
    bool has_front_end;            /* which runs the machine once the monitor is left */
    bool leaves, continues, quits; /* the last two tell how it leaves */
    const struct script_form *last;

    struct error error;
    enum status failure; /* for the sentence in `error` */
};

/* For a session that is open. It hears the console from here on. */
void player_open(struct player *player, struct session *session, FILE *out);
void player_close(struct player *player);

/* Makes ready for commands of these traits. */
bool player_prepare(struct player *player, uint32_t traits);

/* Carries one out, and tells where the machine is if something has stopped it. */
bool player_play(struct player *player, const struct script_step *step);

void player_show_screen(struct pxemu *machine, bool whole, FILE *out);

#endif

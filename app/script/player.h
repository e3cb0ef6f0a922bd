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
    const struct script_step *step;

    /* Asked now and then while the machine runs, unless it is NULL. */
    bool (*gives_up)(void *context);
    void *context;

    struct buffer console, serial; /* since the previous match */
    struct buffer *heard;          /* the one that is waited on */
    struct buffer wanted;          /* its coming ends a run */
    bool is_peer;

    enum pxemu_stop stop; /* what has ended this command's running; else PXEMU_TIME_UP */
    bool is_at_break;     /* and no expect-break has taken it */
    struct script_address next_list, next_dump;

    /* The monitor */
    bool is_monitor;
    bool has_front_end; /* which runs the machine once the monitor is left */
    bool leaves, quits;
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

/* For the commands */

#define COMMAND(name, short_name, function, ...)                                                   \
    bool do_##function(struct player *player, const struct script_step *step);
#include "app/script/commands.def"
#undef COMMAND

#define COMMAND_FUNCTION(name) bool do_##name(struct player *player, const struct script_step *step)

typedef bool condition(struct player *player);

/* Looks at the condition, which may be NULL, every `interval` and whenever a run ends. */
bool player_run_until(struct player *player, condition *is_met, double seconds, double interval);

/* The step's duration, or else a minute. */
double player_seconds(const struct script_step *step);

struct pxemu_address player_address(const struct player *player,
                                    const struct script_address *address);
struct pxemu_values player_values(const struct script_step *step);

/* driving.c */
void player_type(struct player *player, const struct buffer *text);
void player_be_the_peer(struct player *player, bool is_there);

/* looking.c. The last gives the instruction's size. */
void player_show_screen(struct pxemu *machine, bool whole, FILE *out);
void player_show_registers(const struct player *player);
uint8_t player_show_instruction(const struct player *player, struct pxemu_address place,
                                bool names_any);

#endif

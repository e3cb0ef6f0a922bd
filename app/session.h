/* A machine as the options describe it, with its media, recordings and state file, from start to
 * exit. Every command that runs a machine does so through this. */
#ifndef APP_SESSION_H
#define APP_SESSION_H

#include "app/battery.h"
#include "app/links.h"
#include "app/pacer.h"
#include "app/power_cycles.h"
#include "app/recorders.h"
#include "app/report.h"
#include "machine/pxemu_workbench.h"

struct session {
    const struct options *options;
    struct pxemu *machine;
    struct pxemu_listeners front;
    struct pxemu_listeners player; /* a script's or the monitor's, for text and the ports */
    struct recorders recorders;
    struct links links;
    struct battery battery;
    bool started;
    bool is_at_break; /* and does not run until whoever takes that up has cleared it */
    uint32_t hook_faults;
    double saved_at;    /* host seconds */
    enum status status; /* of failures that were reported along the way */

    struct power_cycles cycles;
    struct pacer pacer;
    bool hurried; /* the speed has been raised for work, not for waiting */
};

/* Makes the machine, inserts the media, resumes the state, and inserts the operands that are files
 * for it. `front` hears all that the recorders do; its notices go to stderr if it takes none.
 * `session` stays where it is, and must be closed whatever this returns. */
enum status session_open(struct session *session, const struct options *options,
                         const struct pxemu_listeners *front);

/* The last step before running, once nothing else can be refused: creates the recordings, plugs the
 * cables in, and takes over the signals. */
enum status session_start(struct session *session);

/* From here on, unless it is kept already. A window or a terminal keeps it from the start. */
bool session_keep_history(struct session *session, struct error *error);

/* pxemu_run, with the recordings, the saving and the power cycles. It may return early. */
enum pxemu_stop session_run(struct session *session, uint64_t t_states);

/* The same, at the speed that the options ask for. One that is hurried, or at full speed in front
 * of a person, waits for keys in real time, or auto power-off would come at once. */
enum pxemu_stop session_run_paced(struct session *session, uint64_t t_states);

/* Whether a signal, the time-out or a failed recording asks for the end. */
bool session_must_end(const struct session *session);

/* Switches off in continue mode and saves, if there is a state file; flushes the media. Returns the
 * exit status: the one given, unless that is STATUS_OK and something has failed. */
enum status session_close(struct session *session, enum status status);

uint64_t session_t_states(const struct session *session, double seconds);

/* session_listeners.c. The context of each is the session. */
struct pxemu_listeners session_listeners(struct session *session);
void session_notice(void *context, const char *sentence);

#endif

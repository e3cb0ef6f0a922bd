#include "app/session.h"

#include <signal.h>
#include <string.h>

#include "app/host_clock.h"
#include "app/script/script.h"
#include "app/signals.h"

enum {
    MOST_HISTORY = 64 << 20,
    MOST_RECORDED = 512 << 20,
};

static const double paced_slice = 0.01; /* host seconds */
static const double seconds_between_saves = 60;
static const double seconds_to_switch_off = 5; /* emulated */

uint64_t session_t_states(const struct session *session, double seconds) {
    return (uint64_t)(seconds * pxemu_hz(session->machine) + 0.5);
}

/* Opening */

static bool insert_media(const struct session *session, struct error *error) {
    const struct options *options = session->options;
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        const struct medium_option *medium = &options->media[slot];
        if (medium->given && (medium->path ? !pxemu_insert(session->machine, slot, medium->path,
                                                           medium->read_only, error)
                                           : !pxemu_eject(session->machine, slot, error))) {
            return false;
        }
    }
    return true;
}

/* After the state, so that they take the drives that it leaves free. */
static bool insert_operands(const struct session *session, struct error *error) {
    for (size_t i = 0; i < session->options->operand_count; i++) {
        enum pxemu_slot slot = PXEMU_DRIVE_A;
        if (!pxemu_insert_any(session->machine, session->options->operands[i], &slot, error)) {
            return false;
        }
    }
    return true;
}

static bool choose_model(const struct session *session, enum pxemu_model *model,
                         struct error *error) {
    const struct options *options = session->options;
    return options->replay && !options->given.model
               ? pxemu_recorded_model(options->replay, model, error)
               : battery_choose_model(&session->battery, options, model, error);
}

static bool open_workbench(const struct session *session, struct error *error) {
    const struct options *options = session->options;
    uint32_t number = 0;
    for (size_t i = 0; i < options->symbol_count; i++) {
        if (!script_read_symbols(session->machine, options->symbols[i], error)) {
            return false;
        }
    }
    bool stops_at_faults =
        options->check_hooks && (options->monitor || options_are_interactive(options));
    return (!options->replay || pxemu_replay(session->machine, options->replay, error)) &&
           (!stops_at_faults ||
            pxemu_add_breakpoint(session->machine,
                                 &(struct pxemu_breakpoint){.kind = PXEMU_ON_FAULT}, &number,
                                 error));
}

enum status session_open(struct session *session, const struct options *options,
                         const struct pxemu_listeners *front) {
    struct pxemu_config config = options->config;
    struct error error;
    *session = (struct session){
        .options = options,
        .front = *front,
        .cycles = {.interval = options->cycle_interval, .seed = options->cycle_seed}};
    config.listeners = session_listeners(session);
    if (!battery_open(&session->battery, options, &error) ||
        !choose_model(session, &config.settings.model, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    if (!options->given.clock && (options->command < COMMAND_SCRIPT || session->battery.path)) {
        config.clock = host_clock_local();
    }
    session->machine = options_fit_model(options, config.settings.model, &error)
                           ? pxemu_new(&config, &error)
                           : NULL;
    bool opened = session->machine && insert_media(session, &error) &&
                  battery_load(&session->battery, options, session->machine, &error) &&
                  (options->command == COMMAND_RUN || insert_operands(session, &error)) &&
                  open_workbench(session, &error);
    return opened ? STATUS_OK : report(STATUS_BAD_INPUT, "%s", error.text);
}

bool session_keep_history(struct session *session, struct error *error) {
    return pxemu_keep_history(session->machine,
                              session->options->record ? MOST_RECORDED : MOST_HISTORY, error);
}

/* A recording is written at once too, lest it be found out only at the end that it cannot be. */
static bool start_history(struct session *session, struct error *error) {
    const struct options *options = session->options;
    return (!options->record && !options_are_interactive(options)) ||
           (session_keep_history(session, error) &&
            (!options->record || pxemu_save_recording(session->machine, options->record, error)));
}

enum status session_start(struct session *session) {
    struct error error;
    if (!links_open(&session->links, session->machine, session->options,
                    &(struct notices){session_notice, session}, &error) ||
        !start_history(session, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    session->saved_at = host_clock_seconds();
    session->started = recorders_open(&session->recorders, session->options);
    signals_take(session->options->timeout);
    return session->started ? STATUS_OK : STATUS_FAILED;
}

/* Running */

bool session_must_end(const struct session *session) {
    return signals_ending() != 0 || session->recorders.failed || session->links.failed;
}

static void save(struct session *session) {
    struct error error;
    session->saved_at = host_clock_seconds();
    if (!battery_save(&session->battery, session->machine, &error)) {
        session_notice(session, error.text);
        session->status = STATUS_FAILED;
    }
}

/* The past needs no peer and no power cycles, and is not the state to save. */
static enum pxemu_stop run_in_present(struct session *session, uint64_t t_states) {
    t_states = power_cycles_slice(&session->cycles, session->machine, t_states);
    bool was_on = pxemu_is_on(session->machine);
    uint64_t start = pxemu_now(session->machine);
    enum pxemu_stop stop = pxemu_run(session->machine, links_slice(&session->links, t_states));
    links_serve(&session->links,
                (double)(pxemu_now(session->machine) - start) / pxemu_hz(session->machine));
    bool went_off = was_on && !pxemu_is_on(session->machine);
    if (went_off && power_cycles_resume(&session->cycles, session->machine)) {
        return PXEMU_TIME_UP;
    }
    if (session->battery.path &&
        (went_off || host_clock_seconds() > session->saved_at + seconds_between_saves)) {
        save(session);
    }
    return stop;
}

enum pxemu_stop session_run(struct session *session, uint64_t t_states) {
    uint64_t longest =
        pxemu_hz(session->machine) * (pxemu_is_on(session->machine) ? 4ULL : 1000ULL);
    /* The time-out is seen between runs, and a guest's second of disk calls can take a minute. */
    longest /= session->options->timeout > 0 ? 64 : 1;
    t_states = t_states < longest ? t_states : longest;
    enum pxemu_stop stop = session->is_at_break ? PXEMU_BREAKPOINT
                           : pxemu_history(session->machine).is_past
                               ? pxemu_run(session->machine, t_states)
                               : run_in_present(session, t_states);
    recorders_flush(&session->recorders);
    session->is_at_break = stop == PXEMU_BREAKPOINT;
    if (stop == PXEMU_REPLAY_ENDED && options_are_interactive(session->options)) {
        session_notice(session, "the replay has ended");
    }
    return stop;
}

static double speed_now(const struct session *session) {
    double speed = session->options->speed;
    bool races =
        speed == 0 ? options_are_interactive(session->options) : session->hurried && speed > 1;
    return races && (pxemu_awaits_key(session->machine) || !pxemu_is_on(session->machine)) ? 1
                                                                                           : speed;
}

enum pxemu_stop session_run_paced(struct session *session, uint64_t t_states) {
    double speed = speed_now(session);
    uint64_t slice = speed > 0 ? session_t_states(session, paced_slice * speed) : t_states;
    enum pxemu_stop stop = session_run(session, t_states < slice ? t_states : slice);
    pacer_wait(&session->pacer, session->machine, speed);
    return stop;
}

/* Closing */

/* One that does not go off is saved as it runs, with its switch back on. */
static void switch_off(struct session *session) {
    struct pxemu *machine = session->machine;
    uint64_t end = pxemu_now(machine) + session_t_states(session, seconds_to_switch_off);
    if (!pxemu_is_on(machine) || pxemu_has_foreign_rom(machine) ||
        pxemu_settings(machine).model == PXEMU_WBW) {
        return;
    }
    pxemu_power(machine, PXEMU_POWER_CONTINUE);
    while (pxemu_is_on(machine) && pxemu_now(machine) < end) {
        pxemu_run(machine, end - pxemu_now(machine));
    }
    if (pxemu_is_on(machine)) {
        pxemu_power(machine, PXEMU_POWER_ON);
    }
}

static enum status report_ending(const struct session *session) {
    int ending_signal = signals_ending();
    if (ending_signal == SIGALRM) {
        return report(STATUS_FAILED, "timed out after %gs of host time (--timeout)",
                      session->options->timeout);
    }
    if (ending_signal && !options_are_interactive(session->options)) {
        return report(STATUS_FAILED, "stopped by a signal: %s", strsignal(ending_signal));
    }
    return STATUS_OK;
}

static enum status close_workbench(struct session *session) {
    struct pxemu_history history = pxemu_history(session->machine);
    const char *path = session->options->record;
    struct error error;
    pxemu_end_traces(session->machine);
    pxemu_return_to_present(session->machine);
    if (path && !pxemu_save_recording(session->machine, path, &error)) {
        return report(STATUS_FAILED, "%s", error.text);
    }
    if (path && history.is_shortened) {
        report(STATUS_OK, "%s: a recording holds %d MB, so this one lacks the start of the run",
               path, MOST_RECORDED >> 20);
    }
    if (session->hook_faults > 0) {
        return report(STATUS_FAILED, "%u hook fault%s (--check-hooks)", session->hook_faults,
                      session->hook_faults == 1 ? "" : "s");
    }
    return history.has_diverged ? STATUS_FAILED : STATUS_OK;
}

enum status session_close(struct session *session, enum status status) {
    struct error error;
    signals_cancel_timeout();
    session->front = (struct pxemu_listeners){.text = NULL};
    enum status ending = report_ending(session);
    if (session->started && close_workbench(session) != STATUS_OK) {
        ending = STATUS_FAILED;
    }
    if (session->started && session->battery.path) {
        switch_off(session);
        session->status = STATUS_OK;
        save(session);
    }
    if (session->machine && !pxemu_flush(session->machine, &error)) {
        ending = report(STATUS_FAILED, "%s", error.text);
    }
    if (!links_close(&session->links)) {
        ending = report(STATUS_FAILED, "%s", session->links.error.text);
    }
    if (!recorders_close(&session->recorders)) {
        ending = report(STATUS_FAILED, "%s", session->recorders.error.text);
    }
    if (session->started && session->options->cycle_interval > 0) {
        report(STATUS_OK, "%u power cycles", session->cycles.made);
    }
    pxemu_free(session->machine);
    battery_close(&session->battery);
    return status != STATUS_OK ? status : ending != STATUS_OK ? ending : session->status;
}

#include "app/session.h"

#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include "app/script/script.h"

enum {
    MOST_HISTORY = 64 << 20,
    MOST_RECORDED = 512 << 20,
};

static const double seconds_between_saves = 60;
static const double seconds_to_switch_off = 5; /* emulated */
static const double seconds_to_resume =
    0.001;                              /* emulated; a cycle sooner than that lets nothing run */
static const double longest_lag = 0.25; /* that pacing makes up for */

static volatile sig_atomic_t ending_signal;

double session_host_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

uint64_t session_t_states(const struct session *session, double seconds) {
    return (uint64_t)(seconds * pxemu_hz(session->machine) + 0.5);
}

/* Listening */

static void hear_text(void *context, const char *text, size_t size) {
    struct session *session = context;
    if (!pxemu_history(session->machine).repeats) {
        recorders_write(&session->recorders, RECORDING_LOG, text, size);
    }
    if (session->player.text) {
        session->player.text(session->player.context, text, size);
    }
    if (session->front.text) {
        session->front.text(session->front.context, text, size);
    }
}

static void hear_rub_out(void *context) {
    const struct session *session = context;
    if (session->front.rub_out) {
        session->front.rub_out(session->front.context);
    }
}

static void hear_console(void *context, uint8_t byte) {
    const struct session *session = context;
    if (session->front.console) {
        session->front.console(session->front.context, byte);
    }
}

static void hear_printer(void *context, uint8_t byte) {
    struct session *session = context;
    recorders_write(&session->recorders, RECORDING_PRINTER, &byte, 1);
}

static void hear_serial(void *context, enum pxemu_port port, uint8_t byte) {
    struct session *session = context;
    links_send(&session->links, port, byte);
    if (session->player.serial) {
        session->player.serial(session->player.context, port, byte);
    }
}

static void hear_line_change(void *context, enum pxemu_port port) {
    struct session *session = context;
    links_note_line(&session->links, port);
}

static void hear_sound(void *context, const int16_t *samples, size_t count) {
    struct session *session = context;
    recorders_play(&session->recorders, samples, count);
    if (session->front.sound) {
        session->front.sound(session->front.context, samples, count);
    }
}

static void hear_notice(void *context, const char *sentence) {
    const struct session *session = context;
    if (session->front.notice) {
        session->front.notice(session->front.context, sentence);
    } else {
        report(STATUS_OK, "%s", sentence);
    }
}

static void hear_trace(void *context, enum pxemu_trace kind, const char *line) {
    struct session *session = context;
    char whole[2048];
    if (session->options->config.traces_json) {
        snprintf(whole, sizeof whole, "%s\n", line);
    } else {
        snprintf(whole, sizeof whole, "%12ju %s %s\n", (uintmax_t)pxemu_now(session->machine),
                 pxemu_trace_name(kind), line);
    }
    if (!session->options->trace) {
        recorders_write_stderr(&session->recorders, whole);
    } else if (!pxemu_history(session->machine).repeats) {
        recorders_write(&session->recorders, RECORDING_TRACE, whole, strlen(whole));
    }
}

static void hear_hook_fault(void *context, const char *sentence) {
    struct session *session = context;
    session->hook_faults++;
    hear_notice(session, sentence);
}

static struct pxemu_listeners listeners_of(struct session *session) {
    const struct options *options = session->options;
    return (struct pxemu_listeners){
        .context = session,
        .text = hear_text,
        .rub_out = hear_rub_out,
        .console = hear_console,
        .printer = options->printer ? hear_printer : NULL,
        .serial = hear_serial,
        .line_changed = hear_line_change,
        .sound = options->audio_out || session->front.sound ? hear_sound : NULL,
        .notice = hear_notice,
        .trace = hear_trace,
        .hook_fault = options->check_hooks ? hear_hook_fault : NULL,
    };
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
    *session =
        (struct session){.options = options, .front = *front, .cycle_seed = options->cycle_seed};
    config.listeners = listeners_of(session);
    if (!battery_open(&session->battery, options, &error) ||
        !choose_model(session, &config.settings.model, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    if (!options->given.clock && (options->command < COMMAND_SCRIPT || session->battery.path)) {
        config.clock = battery_host_clock();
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

static void note_signal(int number) {
    ending_signal = ending_signal ? ending_signal : number;
}

/* The time-out rings again and again, in case a blocking call begins just after the first. */
static void take_signals(double timeout) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM};
    struct sigaction action = {.sa_handler = note_signal};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], &action, &before);
        if (before.sa_handler == SIG_IGN && numbers[i] == SIGHUP) {
            signal(SIGHUP, SIG_IGN); /* under nohup */
        }
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (timeout > 0) {
        uint64_t microseconds = (uint64_t)(timeout * 1e6) + 1;
        struct itimerval timer = {
            .it_interval = {1, 0},
            .it_value = {(time_t)(microseconds / 1000000), (suseconds_t)(microseconds % 1000000)}};
        setitimer(ITIMER_REAL, &timer, NULL);
    }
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
                    &(struct notices){hear_notice, session}, &error) ||
        !start_history(session, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    session->saved_at = session_host_seconds();
    session->started = recorders_open(&session->recorders, session->options);
    take_signals(session->options->timeout);
    return session->started ? STATUS_OK : STATUS_FAILED;
}

/* Running */

bool session_must_end(const struct session *session) {
    return ending_signal != 0 || session->recorders.failed || session->links.failed;
}

static void save(struct session *session) {
    struct error error;
    session->saved_at = session_host_seconds();
    if (!battery_save(&session->battery, session->machine, &error)) {
        hear_notice(session, error.text);
        session->status = STATUS_FAILED;
    }
}

static uint64_t next_random(struct session *session) {
    session->cycle_seed = session->cycle_seed * 6364136223846793005U + 1442695040888963407U;
    return session->cycle_seed >> 24;
}

/* Cuts the power if that is due, and returns how long the machine may run until it next is. */
static uint64_t cycle_power(struct session *session, uint64_t t_states) {
    uint64_t now = pxemu_now(session->machine);
    uint64_t span = 2 * session_t_states(session, session->options->cycle_interval) + 1;
    if (session->cycling || session->holds_cycles || !pxemu_is_on(session->machine) ||
        !pxemu_switch_is_on(session->machine)) {
        session->next_cycle = 0;
        return t_states;
    }
    if (session->next_cycle == 0) {
        session->next_cycle =
            now + session_t_states(session, seconds_to_resume) + next_random(session) % span;
    }
    if (now < session->next_cycle) {
        return session->next_cycle - now < t_states ? session->next_cycle - now : t_states;
    }
    pxemu_power(session->machine,
                next_random(session) % 2 ? PXEMU_POWER_CONTINUE : PXEMU_POWER_FAIL);
    session->cycling = true;
    session->next_cycle = 0;
    return t_states;
}

/* The past needs no peer and no power cycles, and is not the state to save. */
static enum pxemu_stop run_in_present(struct session *session, uint64_t t_states) {
    if (session->options->cycle_interval > 0) {
        t_states = cycle_power(session, t_states);
    }
    bool was_on = pxemu_is_on(session->machine);
    uint64_t start = pxemu_now(session->machine);
    enum pxemu_stop stop = pxemu_run(session->machine, links_slice(&session->links, t_states));
    links_serve(&session->links,
                (double)(pxemu_now(session->machine) - start) / pxemu_hz(session->machine));
    bool went_off = was_on && !pxemu_is_on(session->machine);
    if (went_off && session->cycling) {
        session->cycling = false;
        session->cycles_made++;
        pxemu_power(session->machine, PXEMU_POWER_ON);
        return PXEMU_TIME_UP;
    }
    if (session->battery.path &&
        (went_off || session_host_seconds() > session->saved_at + seconds_between_saves)) {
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
        hear_notice(session, "the replay has ended");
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
    bool same_speed = speed == session->pace_origin.speed;
    session->pace_origin.speed = speed;
    if (speed == 0) {
        return session_run(session, t_states);
    }
    uint64_t slice = session_t_states(session, 0.01 * speed);
    enum pxemu_stop stop = session_run(session, t_states < slice ? t_states : slice);
    uint64_t guest = pxemu_now(session->machine);
    double host = session_host_seconds();
    double ahead =
        ((double)guest - (double)session->pace_origin.guest) / pxemu_hz(session->machine) / speed -
        (host - session->pace_origin.host);
    if (!same_speed || ahead < -longest_lag || ahead > 1 / speed + 1) {
        session->pace_origin.guest = guest;
        session->pace_origin.host = host;
    } else if (ahead > 0) {
        nanosleep(&(struct timespec){(time_t)ahead, (long)((ahead - (double)(time_t)ahead) * 1e9)},
                  NULL);
    }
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
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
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
        report(STATUS_OK, "%u power cycles", session->cycles_made);
    }
    pxemu_free(session->machine);
    battery_close(&session->battery);
    return status != STATUS_OK ? status : ending != STATUS_OK ? ending : session->status;
}

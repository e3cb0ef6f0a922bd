/* Passes what the machine puts out to the recorders, the cables, a script and the front end. */
#include <string.h>

#include "app/session.h"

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

void session_notice(void *context, const char *sentence) {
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
    session_notice(session, sentence);
}

struct pxemu_listeners session_listeners(struct session *session) {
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
        .notice = session_notice,
        .trace = hear_trace,
        .hook_fault = options->check_hooks ? hear_hook_fault : NULL,
    };
}

/* pxemu term: the machine in a terminal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/commands.h"
#include "app/host_clock.h"
#include "app/script/monitor.h"
#include "app/term/keys.h"
#include "app/term/tty.h"
#include "app/term/view.h"
#include "app/timekeeper.h"
#include "base/text.h"

enum {
    CTRL_C = 0x03,
    PREFIX = 0x1D, /* ^] */
    MOST_KEPT_NOTICES = 8192,
};

static const double frame_seconds = 0.03;
static const double echo_seconds = 0.005; /* the frame after a key */
static const double doze_seconds = 0.1;   /* short enough for the session's pacing to make up */

struct term {
    struct session session;
    struct player monitor;
    struct timekeeper timekeeper;
    struct term_input input;
    struct term_keys keys;
    struct term_view view;
    struct grid grid;
    struct buffer notices; /* each with its NUL, for stderr once the screen has gone */
    char command_page[512];
    double read_at;
    bool quits, wants_monitor;
};

static void tell(struct term *term, const char *sentence) {
    snprintf(term->view.notice, sizeof term->view.notice, "%s", sentence);
}

static void hear_notice(void *context, const char *sentence) {
    struct term *term = context;
    tell(term, sentence);
    if (term->notices.size >= MOST_KEPT_NOTICES) {
        return;
    }
    while (*sentence) {
        char utf8[5];
        uint32_t character = grid_nearest(&term->grid, input_take_character(&sentence));
        buffer_append(&term->notices, utf8, text_encode(character ? character : '?', utf8));
    }
    buffer_extend(&term->notices, 1);
}

static void fit_terminal(struct term *term) {
    uint32_t columns = 0;
    uint32_t rows = 0;
    tty_size(&columns, &rows);
    grid_resize(&term->grid, columns, rows);
}

/* The commands that follow the prefix */

static void quit(struct term *term) {
    term->quits = true;
}

static void show_keys(struct term *term) {
    term->view.page = "Ctrl+C     STOP; also cancels a paste\n"
                      "F1-F10     PF1-PF10\n"
                      "Backspace  BS      Home          HOME\n"
                      "Delete     DEL     Shift+Delete  CLR\n"
                      "Insert     INS     End           SCRN\n"
                      "Arrows     also with Shift or Ctrl\n"
                      "PgUp PgDn  move the window\n"
                      "Any key goes back.";
}

static void cancel_typing(struct term *term) {
    term_keys_cancel(&term->keys, term->session.machine);
}

static void switch_power(struct term *term) {
    struct pxemu *machine = term->session.machine;
    cancel_typing(term);
    pxemu_power(machine, pxemu_is_on(machine) ? PXEMU_POWER_OFF : PXEMU_POWER_ON);
}

static void switch_off_to_continue(struct term *term) {
    cancel_typing(term);
    pxemu_power(term->session.machine, PXEMU_POWER_CONTINUE);
}

static void reset(struct term *term) {
    cancel_typing(term);
    pxemu_reset(term->session.machine, false);
}

static void switch_view(struct term *term) {
    term->view.whole = !term->view.whole;
}

static void suspend(struct term *term) {
    (void)term;
    tty_suspend();
}

static void ask_for_monitor(struct term *term) {
    term->wants_monitor = true;
}

/* Each runs its function, if it has one, and then presses its key, if it has one. */
static const struct term_command {
    char letter;
    const char *name;
    void (*run)(struct term *term);
    struct stroke stroke;
} commands[] = {
    {'q', "quit", quit, {0}},
    {'?', "other keys", show_keys, {0}},
    {'s', "STOP", cancel_typing, {.key = "stop"}},
    {'x', "CTRL+STOP", cancel_typing, {.key = "stop", .ctrl = true}},
    {'h', "HELP", NULL, {.key = "help"}},
    {'d', "System Display", NULL, {.key = "help", .ctrl = true}},
    {'k', "CAPS lock", NULL, {.key = "caps"}},
    {'n', "NUM lock", NULL, {.key = "num"}},
    {'p', "power off or on", switch_power, {0}},
    {'c', "off, to continue", switch_off_to_continue, {0}},
    {'r', "reset", reset, {0}},
    {'v', "whole screen", switch_view, {0}},
    {'l', "redraw", fit_terminal, {0}},
    {'z', "suspend", suspend, {0}},
    {'m', "monitor", ask_for_monitor, {0}},
};

static void write_command_page(struct term *term) {
    char *end = term->command_page;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        end += sprintf(end, " %c %-17s%s", commands[i].letter, commands[i].name, i % 2 ? "\n" : "");
    }
    sprintf(end, "%sCtrl+] types itself; Esc goes back.", COUNT_OF(commands) % 2 ? "\n" : "");
}

static void run_command(struct term *term, uint32_t letter) {
    letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
    for (const struct term_command *command = commands; command < commands + COUNT_OF(commands);
         command++) {
        if (letter == (uint32_t)command->letter && command->run) {
            command->run(term);
        }
        if (letter == (uint32_t)command->letter && command->stroke.key) {
            term_keys_press(&term->keys, term->session.machine, &command->stroke);
        }
    }
}

/* Input */

static void lose_typing(struct term *term) {
    cancel_typing(term);
    tell(term, "There is no room for so much text.");
}

static void take_stroke(struct term *term, struct stroke *stroke, bool in_lines) {
    const char *page = stroke->pasted ? NULL : term->view.page;
    bool is_prefix = !stroke->pasted && stroke->character == PREFIX;
    term->view.page = NULL;
    if (is_prefix && page != term->command_page) {
        term->view.page = term->command_page;
    } else if (page == term->command_page && !is_prefix) {
        tell(term, "");
        run_command(term, stroke->character);
    } else if (page && !is_prefix) {
        return;
    } else if (!pxemu_is_on(term->session.machine)) {
        tell(term, "It is off. Ctrl+] p switches it on.");
    } else if (stroke->character == CTRL_C && !stroke->pasted) {
        run_command(term, 's');
    } else {
        stroke->pasted |= in_lines;
        if (!term_keys_add(&term->keys, stroke)) {
            lose_typing(term);
        }
    }
}

/* Waits up to `seconds` for the first bytes. Returns whether any came. */
static bool take_input(struct term *term, double seconds) {
    struct stroke stroke;
    size_t held = term->input.bytes.size;
    term->quits |= !tty_read(&term->input.bytes, seconds);
    bool came = term->input.bytes.size > held;
    bool in_lines = input_has_lines(&term->input);
    double now = host_clock_seconds();
    term->read_at = came ? now : term->read_at;
    while (!term->quits && input_next(&term->input, now - term->read_at, &stroke)) {
        take_stroke(term, &stroke, in_lines);
    }
    return came;
}

/* Running */

static void run_frame(struct term *term, double seconds) {
    struct session *session = &term->session;
    double end = host_clock_seconds() + seconds;
    do {
        if (!term_keys_feed(&term->keys, session->machine)) {
            lose_typing(term);
        }
        session_run_paced(session, session_t_states(session, frame_seconds));
    } while (host_clock_seconds() < end && !session_must_end(session) && !session->is_at_break);
    timekeeper_check(&term->timekeeper, session->machine, host_clock_wall(),
                     session->options->speed, false);
}

/* Returns whether anything changed. */
static bool draw(struct term *term) {
    struct buffer bytes = {0};
    view_draw(&term->view, term->session.machine, &term->grid);
    grid_update(&term->grid, &bytes);
    term->quits |= !tty_write(bytes.data, bytes.size);
    bool changed = bytes.size > 0;
    buffer_free(&bytes);
    return changed;
}

static void print_notices(struct term *term) {
    for (size_t at = 0; at < term->notices.size;) {
        const char *sentence = (const char *)term->notices.data + at;
        report(STATUS_OK, "%s", sentence);
        at += strlen(sentence) + 1;
    }
    buffer_free(&term->notices);
}

/* On the terminal's first screen, where what it has printed can be scrolled back to. */
static void visit_monitor(struct term *term) {
    struct session *session = &term->session;
    tty_give_back();
    print_notices(term);
    session->front.notice = NULL;
    player_open(&term->monitor, session, stdout);
    term->monitor.has_front_end = true;
    monitor_converse(&term->monitor);
    player_close(&term->monitor);
    session->front.notice = hear_notice;
    term->quits = term->monitor.quits;
    term->wants_monitor = false;
    tty_take();
    fit_terminal(term);
}

/* While nothing happens it dozes between frames, as long as the machine keeps up. */
static void interact(struct term *term) {
    struct session *session = &term->session;
    bool dozes = false;
    while (!term->quits && !session_must_end(session)) {
        if (term->wants_monitor || session->is_at_break) {
            visit_monitor(term);
            continue;
        }
        if (tty_was_disturbed()) {
            fit_terminal(term);
            continue;
        }
        double began = host_clock_seconds();
        uint64_t guest_began = pxemu_now(session->machine);
        bool busy = take_input(term, dozes ? doze_seconds : 0);
        if (term->wants_monitor) {
            continue;
        }
        run_frame(term, busy ? echo_seconds : frame_seconds);
        busy |= draw(term) || term->input.bytes.size > 0 ||
                term_keys_are_waiting(&term->keys, session->machine);
        double due = (host_clock_seconds() - began - frame_seconds / 2) * session->options->speed;
        bool keeps_up =
            due > 0 && pxemu_now(session->machine) - guest_began >= session_t_states(session, due);
        dozes = !busy && (keeps_up || !pxemu_is_on(session->machine));
    }
}

static enum status run_session(struct term *term, const struct options *options) {
    struct pxemu_listeners front = {.context = term, .notice = hear_notice};
    enum status status = session_open(&term->session, options, &front);
    status = status == STATUS_OK ? session_start(&term->session) : status;
    if (status == STATUS_OK) {
        term->wants_monitor = options->monitor;
        tty_take();
        fit_terminal(term);
        interact(term);
        cancel_typing(term);
        tty_give_back();
    }
    print_notices(term);
    return session_close(&term->session, status);
}

enum status command_term(struct options *options) {
    struct error error;
    if (!tty_check(&error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    struct term *term = calloc(1, sizeof *term);
    if (!term) {
        return report(STATUS_FAILED, "out of memory");
    }
    term->view.hint = "Ctrl+] q quits   Ctrl+] shows commands";
    write_command_page(term);
    grid_open(&term->grid, tty_is_utf8());
    enum status status = run_session(term, options);
    grid_close(&term->grid);
    buffer_free(&term->input.bytes);
    buffer_free(&term->notices);
    free(term);
    return status;
}

/* The monitor on a terminal, where libedit edits the line, or on a pipe. */
#include <editline/readline.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/script/monitor.h"
#include "base/text.h"

enum {
    PIPED_LIMIT = 1 << 20 /* of a line, or of all of a wide text */
};

static volatile sig_atomic_t is_interrupted;

static void note_interrupt(int number) {
    (void)number;
    is_interrupted = true;
}

static bool was_interrupted(void *context) {
    (void)context;
    return is_interrupted;
}

/* libedit asks with a `state` of 0, and then again until there are no more. */
static char *complete_command(const char *start, int state) {
    static size_t next;
    for (next = state == 0 ? 0 : next; next < SCRIPT_COMMANDS;) {
        const char *name = script_forms[next++].name;
        if (strncmp(name, start, strlen(start)) == 0) {
            return strdup(name);
        }
    }
    return NULL;
}

/* Past the first word, libedit's own file names take over. */
static char **complete(const char *word, int start, int end) {
    (void)end;
    return start == 0 ? rl_completion_matches(word, complete_command) : NULL;
}

/* Ctrl+C breaks off a line or a command, and Ctrl+D leaves. */
static void converse_on(struct player *player, FILE *terminal) {
    struct sigaction before;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, &before);
    setlocale(LC_CTYPE, "");
    rl_instream = rl_outstream = player->out = terminal;
    rl_attempted_completion_function = complete;
    player->gives_up = was_interrupted;
    fputs(MONITOR_GREETING, terminal);
    monitor_enter(player);
    while (!player->leaves) {
        is_interrupted = false;
        char *line = readline(MONITOR_PROMPT);
        if (line && *line) {
            add_history(line);
        }
        if (line) {
            monitor_take_line(player, line);
        } else {
            fputc('\n', terminal);
            player->leaves = !is_interrupted;
        }
        free(line);
    }
    player->gives_up = NULL;
    setlocale(LC_CTYPE, "C");
    sigaction(SIGINT, &before, NULL);
}

/* One line of stdin, or all of them if it is wide; nothing at its end. */
static bool read_lines(struct buffer *text, struct error *error) {
    struct buffer bytes = {0};
    for (int byte = 0; bytes.size <= PIPED_LIMIT && (byte != '\n' || text_is_wide(&bytes)) &&
                       (byte = getchar()) != EOF;) {
        buffer_append(&bytes, &(uint8_t){(uint8_t)byte}, 1);
    }
    bool is_read =
        bytes.size > PIPED_LIMIT
            ? error_set(error, "too long for the monitor; the limit is %d bytes", PIPED_LIMIT)
        : text_is_wide(&bytes) ? text_decode(bytes.data, bytes.size, text, error)
                               : buffer_append(text, bytes.data, bytes.size);
    buffer_free(&bytes);
    return is_read || error_prefix(error, "stdin");
}

static bool take_lines(struct player *player) {
    bool are_done = true;
    bool is_read = true;
    monitor_enter(player);
    for (bool more = true; more && !player->leaves && fflush(player->out) == 0;) {
        struct buffer text = {0};
        is_read = read_lines(&text, &player->error);
        more = is_read && text.size > 0;
        for (char *rest = (char *)text.data; more && rest && *rest && !player->leaves;) {
            player->last = NULL;
            are_done &= monitor_take_line(player, strsep(&rest, "\n"));
        }
        buffer_free(&text);
    }
    return is_read &&
           (are_done || error_set(&player->error, "a command has failed in the monitor"));
}

bool monitor_converse(struct player *player) {
    static FILE *terminal; /* libedit holds on to it */
    const struct options *options = player->session->options;
    bool is_piped =
        !isatty(STDIN_FILENO) && !(options->command == COMMAND_SCRIPT && options->script &&
                                   strcmp(options->script, "-") == 0);
    FILE *out = player->out;
    bool is_done = true;
    fflush(out);
    if (is_piped) {
        is_done = take_lines(player);
    } else if (terminal ||
               (terminal =
                    fopen(isatty(STDIN_FILENO) ? ttyname(STDIN_FILENO) : "/dev/tty", "r+e"))) {
        setvbuf(terminal, NULL, _IOLBF, 0);
        converse_on(player, terminal);
    } else {
        is_done = error_set(&player->error,
                            "the monitor needs a terminal, or a stdin that is not the script");
    }
    monitor_leave(player);
    player->out = out;
    return is_done;
}

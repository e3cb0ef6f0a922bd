/* pxemu script, monitor and replay: the machine with no window. */
#include "app/commands.h"

#include <string.h>
#include <unistd.h>

#include "app/script/monitor.h"
#include "base/text.h"
#include "media/host_file.h"

enum {
    SCRIPT_LIMIT = 16 << 20
};

static enum status report_failure(struct player *player, const char *name, uint32_t line) {
    fflush(stdout);
    report(player->failure, "%s:%u: %s. The screen:", name, line, player->error.text);
    player_show_screen(player->machine, false, stderr);
    return player->failure;
}

/* With --monitor, that is entered at a breakpoint and at a failure. */
static enum status play(struct player *player, const char *name, const struct buffer *steps) {
    const struct script_step *all = (const struct script_step *)steps->data;
    size_t count = steps->size / sizeof *all;
    bool has_monitor = player->session->options->monitor;
    uint32_t traits = has_monitor ? script_forms[SCRIPT_monitor].traits : 0;
    enum status status = STATUS_OK;
    for (size_t i = 0; i < count; i++) {
        traits |= script_forms[all[i].command].traits;
    }
    if (!player_prepare(player, traits)) {
        return report(STATUS_FAILED, "%s", player->error.text);
    }
    for (size_t i = 0; i < count && status == STATUS_OK && !player->quits &&
                       !session_must_end(player->session) && !ferror(stdout);
         i++) {
        status =
            player_play(player, &all[i]) ? STATUS_OK : report_failure(player, name, all[i].line);
        if (has_monitor && (status != STATUS_OK || player->stop == PXEMU_BREAKPOINT) &&
            !session_must_end(player->session) && !monitor_converse(player)) {
            status = report(STATUS_FAILED, "%s", player->error.text);
        }
    }
    return status;
}

/* Takes `text` over. */
static enum status run_script(struct options *options, const char *name, struct buffer *text) {
    struct session session;
    struct player player = {0};
    struct buffer steps = {0};
    enum status status = session_open(&session, options, &(struct pxemu_listeners){.text = NULL});
    if (status == STATUS_OK && !script_parse(text, session.machine, &steps, &player.error)) {
        status = report(STATUS_BAD_INPUT, "%s:%s", name, player.error.text);
    }
    status = status == STATUS_OK ? session_start(&session) : status;
    if (status == STATUS_OK) {
        player_open(&player, &session, stdout);
        status = name                        ? play(&player, name, &steps)
                 : monitor_converse(&player) ? STATUS_OK
                                             : report(STATUS_FAILED, "%s", player.error.text);
        status = report_stdout(status);
        player_close(&player);
    }
    script_free(&steps);
    buffer_free(text);
    return session_close(&session, status);
}

static bool read_script(const char *path, const char *name, struct buffer *text,
                        struct error *error) {
    struct buffer bytes = {0};
    if (strcmp(path, "-") != 0) {
        return host_file_read_text(path, SCRIPT_LIMIT, text, error);
    }
    bool read = host_file_read_from(STDIN_FILENO, name, SCRIPT_LIMIT, &bytes, error) &&
                (text_decode(bytes.data, bytes.size, text, error) || error_prefix(error, name));
    buffer_free(&bytes);
    return read;
}

enum status command_script(struct options *options) {
    struct buffer text = {0};
    struct error error;
    if (!(options->script = options_take_operand(options))) {
        return report(STATUS_BAD_INPUT,
                      "script needs a file, or - for stdin: pxemu script [OPTION...] SCRIPT");
    }
    const char *name = strcmp(options->script, "-") == 0 ? "stdin" : options->script;
    if (!read_script(options->script, name, &text, &error)) {
        buffer_free(&text);
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    return run_script(options, name, &text);
}

enum status command_monitor(struct options *options) {
    options->monitor = true;
    return run_script(options, NULL, &(struct buffer){0});
}

enum status command_replay(struct options *options) {
    struct buffer text = {0};
    if (!(options->replay = options_take_operand(options))) {
        return report(STATUS_BAD_INPUT, "replay needs a recording: pxemu replay [OPTION...] FILE");
    }
    buffer_print(&text, "continue\nscreen\n");
    return run_script(options, options->replay, &text);
}

#include "app/script/monitor.h"

#include <string.h>
#include <strings.h>

#include "app/script/playing.h"
#include "base/text.h"

enum {
    HELP_WIDTH = 78
};

void monitor_enter(struct player *player) {
    player->is_monitor = true;
    player->is_placed |= player->session->is_at_break;
    player->leaves = player->continues = false;
    player->next_list.is_given = false;
    if (!player_prepare(player, script_forms[SCRIPT_monitor].traits)) {
        fprintf(player->out, "%s\n", player->error.text);
    }
    if (player->session->is_at_break) {
        fprintf(player->out, "%s\n", pxemu_stop_reason(player->machine));
    }
    player->session->is_at_break = false;
    player_show_registers(player);
    player_show_instruction(player, pxemu_pc(player->machine), true);
}

/* A front end goes back to full speed, unless something else is watched. */
void monitor_leave(struct player *player) {
    player->is_monitor = false;
    if (player->has_front_end) {
        pxemu_follow_calls(player->machine, false, &player->error);
    }
}

static void show_command(const struct script_form *form, FILE *out) {
    fprintf(out, "%s %s\n    %s%s%s\n", form->name, form->form, form->help,
            *form->short_name ? "; or just " : "", form->short_name);
}

static void show_help(const struct player *player, const char *name) {
    const struct script_form *form = script_form_named(name);
    size_t column = 0;
    if (form) {
        show_command(form, player->out);
        return;
    }
    for (form = script_forms; form < script_forms + SCRIPT_monitor; form++) {
        char word[32];
        size_t size = (size_t)snprintf(word, sizeof word, *form->short_name ? "%s (%s)" : "%s",
                                       form->name, form->short_name);
        column = column + size + 2 > HELP_WIDTH ? 0 : column;
        fprintf(player->out, "%s%s", form == script_forms ? "" : column ? ", " : ",\n", word);
        column += size + 2;
    }
    fputs("\nhelp COMMAND tells of one. An empty line steps, lists or dumps again.\n"
          "exit leaves the monitor, and quit ends pxemu.\n",
          player->out);
}

/* False if the word is none of the monitor's own. */
static bool take_own_word(struct player *player, const char *line) {
    char word[32] = "";
    char topic[32] = "";
    sscanf(line, "%31s %31s", word, topic);
    player->quits |= strcasecmp(word, "quit") == 0 || strcasecmp(word, "q") == 0;
    player->leaves |= player->quits || strcasecmp(word, "exit") == 0;
    if (strcasecmp(word, "help") == 0 || strcmp(word, "?") == 0) {
        show_help(player, topic);
        return true;
    }
    return player->leaves;
}

static bool play_text(struct player *player, struct buffer *text) {
    struct buffer steps = {0};
    bool is_done = script_parse(text, player->machine, &steps, &player->error);
    const char *sentence =
        player->error.text + (is_done ? 0 : strspn(player->error.text, "0123456789: "));
    for (size_t at = 0; is_done && at < steps.size; at += sizeof(struct script_step)) {
        const struct script_step *step = (const struct script_step *)(steps.data + at);
        const struct script_form *form = &script_forms[step->command];
        player->last = form->traits & REPEATS ? form : NULL;
        is_done = player_prepare(player, form->traits) && player_play(player, step);
    }
    if (!is_done) {
        fprintf(player->out, "%s\n", sentence);
    }
    script_free(&steps);
    return is_done;
}

bool monitor_take_line(struct player *player, const char *line) {
    struct buffer text = {0};
    line = !line[strspn(line, " \t\r\n")] && player->last ? player->last->name : line;
    bool is_done = text_decode((const uint8_t *)line, strlen(line), &text, &player->error);
    if (!is_done) {
        fprintf(player->out, "%s\n", player->error.text);
    } else if (text.size > 0 && !take_own_word(player, (const char *)text.data)) {
        is_done = play_text(player, &text);
    }
    player->leaves |= session_must_end(player->session);
    buffer_free(&text);
    return is_done;
}

/* A script's own commands fail for what fails in them, not in here. */
COMMAND_FUNCTION(monitor) {
    bool is_done = player->is_monitor || monitor_converse(player);
    player->step = step;
    player->stop = PXEMU_TIME_UP;
    return is_done;
}

/* The commands for the keys, the port, the switches and the media, and those that wait. */
#include <string.h>

#include "app/script/playing.h"

static const double key_seconds = 0.02;       /* between the steps of a keystroke */
static const double settling_seconds = 0.1;   /* for a key or the switch to take effect */
static const double patience_seconds = 600;   /* for the guest to take one key */
static const double seconds_after_fault = 15; /* in place of that, once a hook has broken a rule */

static void run_for(struct player *player, double seconds) {
    player_run_until(player, NULL, seconds, seconds);
}

static bool is_off(struct player *player) {
    return !pxemu_is_on(player->machine);
}

static const char *off_remark(struct player *player) {
    return is_off(player) ? "; the machine is off" : "";
}

/* Keys */

/* A line end in any form is one RETURN. */
void player_type(struct player *player, const struct buffer *text) {
    const char *all = (const char *)text->data;
    for (size_t i = 0; i < text->size; i++) {
        if (all[i] != '\n' || i == 0 || all[i - 1] != '\r') {
            pxemu_type(player->machine, all[i] == '\n' ? "\r" : all + i, 1, PXEMU_WHEN_TAKEN);
        }
    }
}

/* A breakpoint leaves the rest to be typed as the machine runs on. */
COMMAND_FUNCTION(type) {
    player_type(player, &step->data);
    uint64_t taken_at = pxemu_now(player->machine);
    for (size_t left;
         (left = pxemu_untyped(player->machine)) > 0 && player->stop < PXEMU_BREAKPOINT;) {
        run_for(player, key_seconds);
        taken_at = pxemu_untyped(player->machine) < left ? pxemu_now(player->machine) : taken_at;
        if (pxemu_now(player->machine) - taken_at >
                session_t_states(player->session, player->session->hook_faults
                                                      ? seconds_after_fault
                                                      : patience_seconds) ||
            session_must_end(player->session) || player->stop == PXEMU_INTERRUPTED) {
            pxemu_cancel_typing(player->machine);
            return error_set(&player->error,
                             "the guest takes no more keys, with %zu bytes left to type%s", left,
                             off_remark(player));
        }
    }
    run_for(player, settling_seconds);
    return true;
}

static bool cycle_is_over(struct player *player) {
    return !player->session->cycles.is_cut;
}

/* A power cycle would press CTRL, and let go of the shift keys. */
static void move_keys(struct player *player, const struct buffer *keys, bool down) {
    player->session->cycles.is_held = true;
    if (player->session->options->cycle_interval > 0) {
        player_run_until(player, cycle_is_over, patience_seconds, key_seconds);
        run_for(player, settling_seconds);
    }
    for (size_t i = 0; i < keys->size; i++) {
        pxemu_key(player->machine, keys->data[down ? i : keys->size - 1 - i], down);
        run_for(player, key_seconds);
    }
    player->session->cycles.is_held = down;
}

COMMAND_FUNCTION(press) {
    move_keys(player, &step->data, true);
    return true;
}

COMMAND_FUNCTION(release) {
    move_keys(player, &step->data, false);
    return true;
}

COMMAND_FUNCTION(key) {
    move_keys(player, &step->data, true);
    move_keys(player, &step->data, false);
    run_for(player, settling_seconds);
    return true;
}

/* Waiting */

COMMAND_FUNCTION(wait) {
    run_for(player, player_seconds(step));
    return (!session_must_end(player->session) && player->stop != PXEMU_INTERRUPTED) ||
           error_set(&player->error, "the wait was broken off");
}

static bool has_been_heard(struct player *player) {
    struct buffer *heard = player->heard;
    size_t length = player->wanted.size;
    const uint8_t *found =
        heard->size > 0 ? memmem(heard->data, heard->size, player->wanted.data, length) : NULL;
    if (found) {
        buffer_drop_front(heard, (size_t)(found - heard->data) + length);
    } else if (heard->size > length) {
        buffer_drop_front(heard, heard->size - length);
    }
    return found != NULL || length == 0;
}

static bool screen_has_it(struct player *player) {
    struct buffer lines = {0};
    struct buffer padded = {0};
    pxemu_lines(player->machine, false, &lines);
    for (size_t i = 0; i < lines.size; i++) {
        buffer_append(&padded, "        ", lines.data[i] == '\n' ? 8 : 0);
        buffer_append(&padded, lines.data + i, 1);
    }
    bool found = padded.size > 0 &&
                 memmem(padded.data, padded.size, player->wanted.data, player->wanted.size);
    buffer_free(&lines);
    buffer_free(&padded);
    return found;
}

/* Plain text has no CR, but a serial line has. */
static bool expect_text(struct player *player, condition *is_met, double interval,
                        const char *where) {
    const struct script_step *step = player->step;
    buffer_extend(&player->wanted, 0);
    for (size_t i = 0; i < step->data.size; i++) {
        buffer_append(&player->wanted, step->data.data + i,
                      step->data.data[i] != '\r' || step->command == SCRIPT_expect_serial);
    }
    bool met = player_run_until(player, is_met, player_seconds(step), interval);
    buffer_free(&player->wanted);
    return met || error_set(&player->error, "\"%s\" did not come on the %s in %gs%s",
                            (const char *)step->data.data, where, player_seconds(step),
                            off_remark(player));
}

COMMAND_FUNCTION(expect) {
    player->heard = &player->console;
    return expect_text(player, has_been_heard, player_seconds(step), "console");
}

COMMAND_FUNCTION(expect_screen) {
    return expect_text(player, screen_has_it, player_seconds(step) > 600 ? 0.25 : key_seconds,
                       "screen");
}

static bool power_is_as_wanted(struct player *player) {
    return pxemu_is_on(player->machine) == player->step->choice;
}

COMMAND_FUNCTION(expect_power) {
    return player_run_until(player, power_is_as_wanted, player_seconds(step),
                            player_seconds(step)) ||
           error_set(&player->error, "the machine is still %s after %gs",
                     step->choice ? "off" : "on", player_seconds(step));
}

/* The RS-232C port. Without --serial the script itself is at the far end. */

void player_be_the_peer(struct player *player, bool is_there) {
    pxemu_plug(
        player->machine, PXEMU_RS232C,
        (struct pxemu_peer){.plugged = true, .dsr = is_there, .cts = is_there, .carrier = is_there},
        &player->error);
}

COMMAND_FUNCTION(carrier) {
    if (player->session->options->cables[PXEMU_RS232C]) {
        player->failure = STATUS_BAD_INPUT;
        return error_set(&player->error, "with --serial the modem lines are that peer's");
    }
    player_be_the_peer(player, step->choice);
    return true;
}

static bool port_has_room(struct player *player) {
    return pxemu_unreceived(player->machine, PXEMU_RS232C) < PXEMU_FEED_ROOM;
}

COMMAND_FUNCTION(send) {
    enum pxemu_line_fault fault =
        step->choice == NO_CHOICE ? PXEMU_NO_FAULT : PXEMU_PARITY_FAULT + step->choice;
    for (size_t sent = 0; sent < step->data.size;) {
        if (!player_run_until(player, port_has_room, patience_seconds, key_seconds)) {
            return error_set(&player->error,
                             "the guest takes nothing from the port, with %zu bytes left to send%s",
                             step->data.size - sent, off_remark(player));
        }
        sent += pxemu_feed(player->machine, PXEMU_RS232C, step->data.data + sent,
                           step->data.size - sent, fault);
    }
    return true;
}

COMMAND_FUNCTION(expect_serial) {
    player->heard = &player->serial;
    return expect_text(player, has_been_heard, player_seconds(step), "RS-232C port");
}

/* Switches and media */

COMMAND_FUNCTION(power) {
    static const enum pxemu_power actions[] = {PXEMU_POWER_ON, PXEMU_POWER_OFF,
                                               PXEMU_POWER_CONTINUE, PXEMU_POWER_FAIL};
    player->session->cycles.is_held = true;
    player_run_until(player, cycle_is_over, patience_seconds, key_seconds);
    if (player->session->options->cycle_interval > 0 && !is_off(player)) {
        run_for(player, settling_seconds);
    }
    pxemu_power(player->machine, actions[step->choice]);
    player_run_until(player, actions[step->choice] == PXEMU_POWER_ON ? NULL : is_off,
                     settling_seconds, settling_seconds);
    player->session->cycles.is_held = false;
    return true;
}

COMMAND_FUNCTION(input) {
    player->failure = STATUS_BAD_INPUT;
    return pxemu_set_input(player->machine, step->choice, step->count, &player->error);
}

COMMAND_FUNCTION(reset) {
    player->session->cycles.is_cut = false;
    pxemu_reset(player->machine, step->choice != NO_CHOICE);
    return true;
}

COMMAND_FUNCTION(insert) {
    char *path = (char *)step->data.data;
    bool read_only = options_cut_read_only(path);
    player->failure = STATUS_BAD_INPUT;
    return pxemu_insert(player->machine, step->slot, path, read_only, &player->error);
}

COMMAND_FUNCTION(eject) {
    return pxemu_eject(player->machine, step->slot, &player->error);
}

COMMAND_FUNCTION(save) {
    return pxemu_save(player->machine, (const char *)step->data.data, 0, &player->error);
}

COMMAND_FUNCTION(load) {
    player->failure = STATUS_BAD_INPUT;
    player->session->cycles.next = 0;
    return pxemu_load(player->machine, (const char *)step->data.data, NULL, &player->error);
}

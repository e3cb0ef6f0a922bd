#include "app/script/playing.h"

#include <string.h>

enum {
    MOST_UNMATCHED = 16 << 20, /* of console text kept for `expect` */
    USUAL_SECONDS = 60,
};

/* Listening */

static void hear(struct player *player, struct buffer *heard, const void *data, size_t size) {
    size_t length = heard == player->heard ? player->wanted.size : 0;
    if (heard->size > 2 * (size_t)MOST_UNMATCHED) {
        buffer_drop_front(heard, heard->size - MOST_UNMATCHED);
    }
    buffer_append(heard, data, size);
    if (length > 0 && heard->size >= length &&
        memcmp(heard->data + heard->size - length, player->wanted.data, length) == 0) {
        pxemu_interrupt(player->machine);
    }
}

static void hear_text(void *context, const char *text, size_t size) {
    struct player *player = context;
    hear(player, &player->console, text, size);
}

static void hear_serial(void *context, enum pxemu_port port, uint8_t byte) {
    struct player *player = context;
    if (port == PXEMU_RS232C) {
        hear(player, &player->serial, &byte, 1);
    }
}

void player_open(struct player *player, struct session *session, FILE *out) {
    player->session = session;
    player->machine = session->machine;
    player->out = out;
    session->player =
        (struct pxemu_listeners){.context = player, .text = hear_text, .serial = hear_serial};
}

void player_close(struct player *player) {
    if (player->session) {
        player->session->player = (struct pxemu_listeners){.text = NULL};
    }
    buffer_free(&player->console);
    buffer_free(&player->serial);
}

bool player_prepare(struct player *player, uint32_t traits) {
    if ((traits & IS_PEER) && !player->is_peer && !player->session->options->cables[PXEMU_RS232C]) {
        player->is_peer = true;
        player_be_the_peer(player, true);
    }
    return (!(traits & FOLLOWS_CALLS) ||
            pxemu_follow_calls(player->machine, true, &player->error)) &&
           (!(traits & NEEDS_HISTORY) || session_keep_history(player->session, &player->error));
}

/* Running */

static bool is_stopped(const struct player *player) {
    return player->stop != PXEMU_TIME_UP || session_must_end(player->session);
}

static void take_stop(struct player *player, enum pxemu_stop stop) {
    bool awaits_end = player->step->command == SCRIPT_continue;
    player->session->is_at_break = false;
    player->is_at_break = stop == PXEMU_BREAKPOINT;
    player->is_placed = player->is_at_break || stop == PXEMU_ARRIVED;
    if (stop >= PXEMU_BREAKPOINT && (stop != PXEMU_REPLAY_ENDED || awaits_end)) {
        player->stop = stop;
    } else if (player->gives_up && player->gives_up(player->context)) {
        player->stop = PXEMU_INTERRUPTED;
    }
}

bool player_run_until(struct player *player, condition *is_met, double seconds, double interval) {
    uint64_t end = pxemu_now(player->machine) + session_t_states(player->session, seconds);
    uint64_t slice = session_t_states(player->session, interval);
    while (!is_met || !is_met(player)) {
        uint64_t now = pxemu_now(player->machine);
        if (now >= end || is_stopped(player)) {
            return false;
        }
        take_stop(player,
                  session_run_paced(player->session,
                                    end - now < slice || !pxemu_is_on(player->machine) ? end - now
                                                                                       : slice));
    }
    return true;
}

/* Arguments */

double player_seconds(const struct script_step *step) {
    return step->seconds < 0 ? USUAL_SECONDS : step->seconds;
}

struct pxemu_address player_address(const struct player *player,
                                    const struct script_address *address) {
    struct pxemu_address place = address->place;
    if (address->base) {
        place.bank = pxemu_pc(player->machine).bank;
        place.offset += pxemu_register(player->machine, address->base);
    }
    return place;
}

struct pxemu_values player_values(const struct script_step *step) {
    struct pxemu_values values = {.count = step->values.size / sizeof *values.items};
    if (values.count > 0) {
        memcpy(values.items, step->values.data, step->values.size);
    }
    return values;
}

/* Playing */

/* A script's calls are quiet, since their results are there to be asserted. */
static void tell_of_stop(struct player *player) {
    bool is_called = player->step->command == SCRIPT_call;
    switch (player->stop) {
    case PXEMU_TIME_UP: return;
    case PXEMU_RETURNED:
        if (player->is_monitor || !is_called) {
            fputs(is_called ? "" : "the call has returned\n", player->out);
            player_show_registers(player);
        }
        return;
    case PXEMU_NEVER_RETURNS: fputs("the call has restarted the system\n", player->out); return;
    case PXEMU_REPLAY_ENDED:
        fputs(player->is_monitor ? "the replay has ended\n" : "", player->out);
        return;
    case PXEMU_BREAKPOINT: fprintf(player->out, "%s\n", pxemu_stop_reason(player->machine)); break;
    default: break;
    }
    player->next_list.is_given = false;
    player_show_instruction(player, pxemu_pc(player->machine), true);
}

bool player_play(struct player *player, const struct script_step *step) {
    static bool (*const functions[])(struct player *, const struct script_step *) = {
#define COMMAND(name, short_name, function, ...) do_##function,
#include "app/script/commands.def"
#undef COMMAND
    };
    player->step = step;
    player->stop = PXEMU_TIME_UP;
    player->failure = STATUS_FAILED;
    bool is_done = functions[step->command](player, step);
    tell_of_stop(player);
    if (!is_done && player->stop != PXEMU_TIME_UP) {
        error_set(&player->error, "%s was broken off%s", script_forms[step->command].name,
                  player->stop == PXEMU_BREAKPOINT ? " by a breakpoint" : "");
    }
    player->step = NULL;
    return is_done;
}

/* The commands for breakpoints, and for going forward and back. */
#include "app/script/playing.h"

enum {
    STEPS_BETWEEN_LOOKS = 1 << 21
};

static const double a_year = 366.0 * 24 * 60 * 60;
static const double seconds_between_looks = 0.1;

/* Breakpoints */

static void show_breakpoint(const struct player *player, uint32_t number) {
    const struct pxemu_breakpoint *point = pxemu_breakpoint(player->machine, number);
    const char *access = !point->on_read   ? "writes to"
                         : point->on_write ? "accesses to"
                                           : "reads of";
    const char *function = pxemu_function_name(point->function);
    struct pxemu_name name = pxemu_name_at(player->machine, point->place);
    FILE *out = player->out;
    fprintf(out, "%u: ", number);
    if (point->kind == PXEMU_AT_FUNCTION) {
        fprintf(out, "%s %s", script_services[point->function.service], function ? function : "?");
    } else if (point->kind == PXEMU_IN_BANK) {
        fprintf(out, "bank %X", point->place.bank);
    } else if (point->kind == PXEMU_ON_FAULT) {
        fputs("a hook's fault", out);
    } else if (point->kind == PXEMU_ON_PORT) {
        fprintf(out, "%s port %02X", access, point->place.offset);
    } else {
        fprintf(out, "%s %X:%04X%s%s", point->kind == PXEMU_ON_MEMORY ? access : "at",
                point->place.bank, point->place.offset, *name.text ? " " : "", name.text);
    }
    if (point->size > 1) {
        fprintf(out, " and the %u after it", point->size - 1);
    }
    for (size_t i = 0; i < point->when.count; i++) {
        fprintf(out, " %s%s=%X", i == 0 ? "if " : "", point->when.items[i].which->name,
                point->when.items[i].value);
    }
    fputc('\n', out);
}

static bool add_breakpoint(struct player *player, const struct pxemu_breakpoint *point) {
    uint32_t number = 0;
    player->failure = STATUS_BAD_INPUT;
    if (!pxemu_add_breakpoint(player->machine, point, &number, &player->error)) {
        return false;
    }
    if (player->is_monitor) {
        show_breakpoint(player, number);
    }
    return true;
}

COMMAND_FUNCTION(break) {
    uint32_t shown = 0;
    if (step->choice != NO_CHOICE) {
        return add_breakpoint(
            player, &(struct pxemu_breakpoint){.kind = step->choice,
                                               .place = player_address(player, &step->address),
                                               .function = step->function,
                                               .when = player_values(step)});
    }
    for (uint32_t number = 1; number <= PXEMU_MOST_BREAKPOINTS; number++) {
        if (pxemu_breakpoint(player->machine, number)) {
            show_breakpoint(player, shown = number);
        }
    }
    fputs(shown ? "" : "there are no breakpoints\n", player->out);
    return true;
}

COMMAND_FUNCTION(watch) {
    enum script_access access = step->choice % ACCESS_OUT;
    struct pxemu_address place = player_address(player, &step->address);
    bool is_port = step->choice >= ACCESS_OUT;
    if (is_port && place.offset + step->count - 1 > UINT8_MAX) {
        player->failure = STATUS_BAD_INPUT;
        return error_set(&player->error, "a port's number is at most FF");
    }
    return add_breakpoint(
        player, &(struct pxemu_breakpoint){.kind = is_port ? PXEMU_ON_PORT : PXEMU_ON_MEMORY,
                                           .place = place,
                                           .size = step->count,
                                           .on_read = access != ACCESS_WRITE,
                                           .on_write = access != ACCESS_READ});
}

COMMAND_FUNCTION(delete) {
    if (step->has_count && !pxemu_breakpoint(player->machine, step->count)) {
        return error_set(&player->error, "there is no breakpoint %u", step->count);
    }
    for (uint32_t number = 1; number <= PXEMU_MOST_BREAKPOINTS; number++) {
        if (!step->has_count || number == step->count) {
            pxemu_remove_breakpoint(player->machine, number);
        }
    }
    return true;
}

/* Forward */

COMMAND_FUNCTION(continue) {
    bool has_end = player->is_monitor ||
                   (player->session->options->replay && pxemu_history(player->machine).is_past);
    if (step->seconds < 0 && player->has_front_end) {
        player->leaves = player->continues = true;
        return true;
    }
    player_run_until(player, NULL, step->seconds < 0 && has_end ? a_year : player_seconds(step),
                     seconds_between_looks);
    player->stop = player->stop == PXEMU_TIME_UP ? PXEMU_ARRIVED : player->stop;
    return true;
}

static bool is_at_break(struct player *player) {
    return player->is_at_break;
}

COMMAND_FUNCTION(expect_break) {
    bool is_met =
        player_run_until(player, is_at_break, player_seconds(step), seconds_between_looks);
    player->is_at_break = false;
    return is_met || error_set(&player->error, "no breakpoint came in %gs", player_seconds(step));
}

/* Steps take as long as they take, but a call may never come back. */
static bool reach(struct player *player, enum pxemu_goal goal, uint32_t count) {
    double seconds =
        goal == PXEMU_STEP || player->is_monitor ? a_year : player_seconds(player->step);
    if (count == 0 || !pxemu_set_goal(player->machine, goal, count, &player->error)) {
        return count == 0;
    }
    player_run_until(player, NULL, seconds, seconds_between_looks);
    pxemu_set_goal(player->machine, PXEMU_NO_GOAL, 0, &player->error);
    return player->stop != PXEMU_TIME_UP ||
           error_set(&player->error, "the routine has not returned in %gs", seconds);
}

COMMAND_FUNCTION(step) {
    return reach(player, PXEMU_STEP, step->count);
}

COMMAND_FUNCTION(next) {
    return reach(player, PXEMU_STEP_OVER, step->count);
}

COMMAND_FUNCTION(finish) {
    (void)step;
    return reach(player, PXEMU_STEP_OUT, 1);
}

COMMAND_FUNCTION(where) {
    struct buffer lines = {0};
    (void)step;
    player_show_instruction(player, pxemu_pc(player->machine), true);
    pxemu_describe_calls(player->machine, &lines);
    fputs(lines.size > 0 ? (const char *)lines.data : "", player->out);
    buffer_free(&lines);
    return true;
}

/* Back */

/* What the console printed in between may be printed again. */
static bool end_leap(struct player *player, enum pxemu_stop stop, bool is_short) {
    buffer_free(&player->console);
    player->is_placed = true;
    player->stop = is_short ? PXEMU_ARRIVED : stop;
    player->is_at_break = player->stop == PXEMU_BREAKPOINT;
    fputs(is_short ? "this is the start of the history\n" : "", player->out);
    return true;
}

static bool gives_up(void *context) {
    struct player *player = context;
    if (session_must_end(player->session) ||
        (player->gives_up && player->gives_up(player->context))) {
        player->stop = PXEMU_INTERRUPTED;
    }
    return player->stop == PXEMU_INTERRUPTED;
}

COMMAND_FUNCTION(reverse_step) {
    uint32_t left = step->count;
    bool is_short = false;
    do {
        uint32_t steps = left < STEPS_BETWEEN_LOOKS ? left : STEPS_BETWEEN_LOOKS;
        is_short = !pxemu_step_back(player->machine, steps);
        left -= steps;
    } while (left > 0 && !is_short && !gives_up(player));
    return end_leap(player, player->stop == PXEMU_TIME_UP ? PXEMU_ARRIVED : player->stop, is_short);
}

COMMAND_FUNCTION(reverse_continue) {
    bool has_stopped = pxemu_run_back(player->machine, gives_up, player);
    (void)step;
    return end_leap(player, player->stop == PXEMU_TIME_UP ? PXEMU_BREAKPOINT : player->stop,
                    !has_stopped);
}

COMMAND_FUNCTION(present) {
    (void)step;
    pxemu_return_to_present(player->machine);
    return pxemu_history(player->machine).is_past
               ? error_set(&player->error, "a replay has no present; continue goes to its end")
               : end_leap(player, PXEMU_ARRIVED, false);
}

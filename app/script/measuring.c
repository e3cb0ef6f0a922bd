/* The commands that call the guest, count its calls, and measure its routines. */
#include "app/script/playing.h"

static const double seconds_to_come_to_rest = 2;
static const double seconds_to_come_free = 10;
static const double seconds_between_looks =
    0.00097; /* out of step with anything that the guest does */

/* Calls */

static bool has_chance(struct player *player) {
    return pxemu_chance_to_call(player->machine) != PXEMU_NO_CHANCE ||
           !pxemu_is_on(player->machine);
}

static bool is_at_rest(struct player *player) {
    return pxemu_chance_to_call(player->machine) == PXEMU_AT_REST || !pxemu_is_on(player->machine);
}

/* A program that is under way gets a moment to end, unless a breakpoint or a step has stopped it.
 */
COMMAND_FUNCTION(call) {
    struct pxemu *machine = player->machine;
    struct pxemu_values values = player_values(step);
    uint16_t address = player_address(player, &step->address).offset;
    if (!player->is_placed) {
        player_run_until(player, is_at_rest, seconds_to_come_to_rest, seconds_between_looks);
    }
    player_run_until(player, has_chance, seconds_to_come_free, seconds_between_looks);
    if (player->stop != PXEMU_TIME_UP ||
        !(step->has_function ? pxemu_call_function(machine, step->function, &values, &player->error)
                             : pxemu_call(machine, address, &values, &player->error))) {
        return false;
    }
    player_type(player, &step->data);
    player_run_until(player, NULL, player_seconds(step), 1);
    return (player->stop != PXEMU_TIME_UP && player->stop != PXEMU_INTERRUPTED) ||
           error_set(&player->error, "the call has not returned in %gs", player_seconds(step));
}

/* Counts */

COMMAND_FUNCTION(calls) {
    if (step->choice != NO_CHOICE) {
        pxemu_clear_calls(player->machine);
    }
    for (uint32_t i = 0; i < PXEMU_SERVICES * 256; i++) {
        struct pxemu_function function = {i / 256, (uint8_t)i};
        const char *name = pxemu_function_name(function);
        uint64_t count = pxemu_calls(player->machine, function);
        if (count > 0) {
            fprintf(player->out, "%10ju %s %s\n", (uintmax_t)count,
                    script_services[function.service], name ? name : "?");
        }
    }
    return true;
}

COMMAND_FUNCTION(assert_calls) {
    uint64_t count = pxemu_calls(player->machine, step->function);
    const char *name = pxemu_function_name(step->function);
    bool is_too_few = count < step->count;
    return (!is_too_few && (count <= step->most || step->most == UINT32_MAX)) ||
           error_set(&player->error, "%s %s was called %ju time%s, not %s%u",
                     script_services[step->function.service], name ? name : "?", (uintmax_t)count,
                     count == 1 ? "" : "s",
                     step->count == step->most ? ""
                     : is_too_few              ? "at least "
                                               : "at most ",
                     is_too_few ? step->count : step->most);
}

/* Routines */

COMMAND_FUNCTION(profile) {
    return pxemu_start_profile(player->machine, player_address(player, &step->address),
                               &player->error);
}

static void show_profile(const struct player *player, const struct pxemu_profile *profile,
                         const struct buffer *counts) {
    const struct pxemu_count *all = (const struct pxemu_count *)counts->data;
    struct pxemu_name name = pxemu_name_at(player->machine, profile->routine);
    fprintf(player->out, "%04X%s%s: %u of %u instructions ran; %ju call%s", profile->routine.offset,
            *name.text ? " " : "", name.text, profile->instructions_run, profile->instructions,
            (uintmax_t)profile->calls, profile->calls == 1 ? "" : "s");
    if (profile->calls > 0) {
        fprintf(player->out, " of %ju to %ju T-states, %.1f on average", (uintmax_t)profile->least,
                (uintmax_t)profile->most, (double)profile->total / (double)profile->calls);
    }
    fputs(profile->jumps_indirectly ? "; it jumps through a register, so it may have more\n" : "\n",
          player->out);
    for (size_t i = 0; i < counts->size / sizeof *all; i++) {
        fprintf(player->out, all[i].runs ? "%9ju " : "    never ", (uintmax_t)all[i].runs);
        player_show_instruction(
            player, (struct pxemu_address){profile->routine.bank, all[i].address}, false);
    }
}

COMMAND_FUNCTION(coverage) {
    struct pxemu_profile profile;
    struct buffer counts = {0};
    size_t index = 0;
    (void)step;
    for (; pxemu_profile(player->machine, index, &profile, &counts); index++) {
        show_profile(player, &profile, &counts);
        buffer_free(&counts);
    }
    return index > 0 ||
           error_set(&player->error, "no routine is being measured; start with profile");
}

static bool find_profile(struct player *player, struct pxemu_profile *profile) {
    struct pxemu_address routine = player_address(player, &player->step->address);
    for (size_t index = 0; pxemu_profile(player->machine, index, profile, NULL); index++) {
        if (profile->routine.offset == routine.offset && profile->routine.bank == routine.bank) {
            return profile->calls > 0 ||
                   error_set(&player->error, "no call of the routine at %04X has ended",
                             routine.offset);
        }
    }
    return error_set(&player->error,
                     "the routine at %04X is not being measured; start with profile",
                     routine.offset);
}

COMMAND_FUNCTION(assert_coverage) {
    struct pxemu_profile profile;
    return find_profile(player, &profile) &&
           (100ULL * profile.instructions_run >= (uint64_t)step->count * profile.instructions ||
            error_set(
                &player->error,
                "only %u of the routine's %u instructions ran, not %u%%; coverage shows which",
                profile.instructions_run, profile.instructions, step->count));
}

COMMAND_FUNCTION(assert_time) {
    struct pxemu_profile profile;
    return find_profile(player, &profile) &&
           (profile.most <= step->count ||
            error_set(&player->error, "a call of the routine took %ju T-states, not at most %u",
                      (uintmax_t)profile.most, step->count));
}

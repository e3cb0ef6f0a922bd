/* Private to app/script/: what the commands are made of. */
#ifndef APP_SCRIPT_PLAYING_H
#define APP_SCRIPT_PLAYING_H

#include "app/script/player.h"

#define COMMAND(name, short_name, function, ...)                                                   \
    bool do_##function(struct player *player, const struct script_step *step);
#include "app/script/commands.def"
#undef COMMAND

#define COMMAND_FUNCTION(name) bool do_##name(struct player *player, const struct script_step *step)

typedef bool condition(struct player *player);

/* Looks at the condition, which may be NULL, every `interval` and whenever a run ends. */
bool player_run_until(struct player *player, condition *is_met, double seconds, double interval);

/* The step's duration, or else a minute. */
double player_seconds(const struct script_step *step);

struct pxemu_address player_address(const struct player *player,
                                    const struct script_address *address);
struct pxemu_values player_values(const struct script_step *step);

/* driving.c */
void player_type(struct player *player, const struct buffer *text);
void player_be_the_peer(struct player *player, bool is_there);

/* looking.c. The last gives the instruction's size. */
void player_show_registers(const struct player *player);
uint8_t player_show_instruction(const struct player *player, struct pxemu_address place,
                                bool names_any);

#endif

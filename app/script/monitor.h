/* The monitor: a script's commands, a line at a time, from a person. */
#ifndef APP_SCRIPT_MONITOR_H
#define APP_SCRIPT_MONITOR_H

#include "app/script/player.h"

#define MONITOR_PROMPT "px> "
#define MONITOR_GREETING "The monitor. help lists its commands, and exit leaves it.\n"

/* monitor.c, for any place that lines come from. All goes to the player's `out`. The first tells
 * where the machine is; lines follow until the player `leaves`, which it also does if it `quits`.
 */
void monitor_enter(struct player *player);
bool monitor_take_line(struct player *player, const char *line);
void monitor_leave(struct player *player);

/* monitor_tty.c: all three, on the terminal with line editing; or on stdin, if that is a file or a
 * pipe that no script has come from. False if there is neither, or a line from a file has failed.
 */
bool monitor_converse(struct player *player);

#endif

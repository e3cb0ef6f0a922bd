/* The commands of the pxemu program. */
#ifndef APP_COMMANDS_H
#define APP_COMMANDS_H

#include "app/options.h"
#include "app/report.h"

enum status command_term(struct options *options);
enum status command_run(struct options *options);
enum status command_script(struct options *options);
enum status command_test(struct options *options);
enum status command_monitor(struct options *options);
enum status command_replay(struct options *options);

/* `arguments` follow the word media, and end with NULL. */
enum status command_media(char **arguments);

#endif

/* The file behind --state. One process has it at a time, and the one before is kept beside it. */
#ifndef APP_BATTERY_H
#define APP_BATTERY_H

#include "app/options.h"

/* Starts as all zeros, which is no state file. */
struct battery {
    char *path, *previous_path, *lock_path;
    int lock;
    bool locked;
};

/* Takes the file that the options name, or else an interactive command's own. */
bool battery_open(struct battery *battery, const struct options *options, struct error *error);

/* Puts the saved machine's model in place of the default one. False if --model contradicts it. */
bool battery_choose_model(const struct battery *battery, const struct options *options,
                          enum pxemu_model *model, struct error *error);

/* Resumes the saved machine, if there is one: moves its clock on, and switches it on. */
bool battery_load(const struct battery *battery, const struct options *options,
                  struct pxemu *machine, struct error *error);

bool battery_save(const struct battery *battery, struct pxemu *machine, struct error *error);
void battery_close(struct battery *battery);

#endif

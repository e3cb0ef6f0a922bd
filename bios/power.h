/* Switching off and on, in restart mode and in continue mode. */
#ifndef BIOS_POWER_H
#define BIOS_POWER_H

#include "bios/bios.h"

/* START_CAUSE */
enum {
    STARTED_BY_PROGRAM,
    STARTED_BY_SWITCH,
    STARTED_BY_WAKE,
};

enum {
    LONGEST_STRING = 40, /* of the auto-start string and ALARM_TEXT, after the length */
    HELD_BY_BDOS = 0x40, /* in YPOFDS */
};

void power_take_status(struct bios *bios, uint8_t status);

/* Of the power-off that is due. */
bool power_asked_to_restart(const struct bios *bios);

/* For auto power-off: a wait for a key goes on, or is over. */
void power_keep_waiting(struct bios *bios);
void power_stop_waiting(struct bios *bios);

/* Writes each port that has a copy in RAM. */
void power_restore_ports(struct bios *bios);

/* These strings start with their length. The first takes one from a program, cut to fit. */
void power_store_string(struct bios *bios, uint8_t *to, uint8_t bank, uint16_t address);
const uint8_t *power_auto_start(const struct bios *bios);
void power_set_auto_start(struct bios *bios, const uint8_t *string);

#endif

/* The external RAM disk unit: 128K behind ports 90h to 94h. */
#ifndef DEVICES_RAM_UNIT_H
#define DEVICES_RAM_UNIT_H

#include "media/capsule.h"

enum {
    RAM_UNIT_SIZE = 128 * 1024,
    RAM_UNIT_PROTECT = 0x01, /* in the control port */
};

struct ram_unit {
    const struct capsule *rom; /* its socket, after the RAM; NULL if it can hold nothing */
    bool fitted;
    uint8_t address[3]; /* low byte first */
    uint8_t control;
    uint8_t bytes[RAM_UNIT_SIZE];
};

uint8_t ram_unit_in(struct ram_unit *unit, uint8_t port);
void ram_unit_out(struct ram_unit *unit, uint8_t port, uint8_t value);
void ram_unit_archive(struct ram_unit *unit, struct archive *archive);

#endif

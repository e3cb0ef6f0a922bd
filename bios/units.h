/* The board's devices as HBIOS units. The disks are in drives.h. */
#ifndef BIOS_UNITS_H
#define BIOS_UNITS_H

#include "bios/bios.h"

void units_register(struct bios *bios);

/* The host's printer, for a model that has no parallel port. */
struct char_unit units_portless_printer(struct board *board);

#endif

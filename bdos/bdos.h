/* The BDOS's disk functions. The console functions and the error messages are Z80 code in the ROM.
 *
 * A call is a row of steps. Each either finishes it or sends the ROM on one errand to the BIOS,
 * whose result the next step finds in the registers. */
#ifndef BDOS_BDOS_H
#define BDOS_BDOS_H

#include "bdos/files.h"
#include "bdos/mtos.h"
#include "bdos/shell/dialog.h"
#include "bdos/shell/shell.h"
#include "bios/bios.h"

enum {
#define VALUE(name, value) name = (value),
#include "bdos/firmware.def"
#undef VALUE
};

enum {
    FIRST_BDOS_TRAP = 128,
    LOGICAL_DRIVES = 16,
    ERRAND_LATER = 0xFF, /* the step has arranged to be taken again; the ROM never sees this */
};

/* A call in progress: its arguments, and its results so far apart from the journal's. */
struct bdos_call {
    bool active;
    uint8_t function, bank, drive;
    uint16_t argument;
    uint8_t fcb[FCB_SIZE];
    uint8_t dma[RECORD_SIZE];

    uint8_t errand; /* the one that is out */
    uint16_t dph;   /* 0 until SELDSK has given it */
    bool finished, wants_flush;
    bool dma_lent;               /* the BIOS's DMA address has been turned to SYSDMA */
    bool dma_moved, drive_moved; /* the BIOS's are not the ones that the program has set */
    uint8_t error;               /* not yet reported */
    uint16_t result;
};

/* What the last step has to tell whoever runs the machine. */
enum bdos_event {
    BDOS_NO_EVENT,
    BDOS_SHOWED_ERROR,
    BDOS_COMMAND_ENDED,  /* the launched one, and any job that it left */
    BDOS_COMMAND_FAILED, /* the launched one could not start */
};

struct bdos {
    struct bios *bios;
    uint8_t drive, user;
    uint16_t dma;
    uint16_t read_only; /* a bit for each drive */
    uint16_t assumed; /* a launch's drive counts as logged in before its directory has been read */
    uint16_t changed; /* those that are read-only only because the disk was changed */
    bool returns_errors;
    uint16_t search_fcb;
    uint32_t search_next;
    struct volume volumes[LOGICAL_DRIVES];
    struct bdos_call call;
    struct mtos mtos;
    struct shell shell;
    struct dialogs dialogs;

    enum bdos_event event;
    uint8_t event_detail; /* an enum bdos_error, or a FAILED_ value */

    bool planned; /* `pass` and the journal's writes are those of this call */
    struct file_call pass;
    struct journal journal;
};

#define TRAP(name, number, function, cost) void function(struct bdos *bdos);
#include "bdos/traps.def"
#undef TRAP

/* Carries out a trap, with PC just past it. An unknown number does nothing. */
void bdos_trap(struct bdos *bdos, uint8_t number);

/* Logs out each drive whose disk has been changed. While a program runs it also becomes read-only,
 * since that program's FCBs describe the old disk. A folder that the host has changed stays
 * writable: an FCB of a file that was replaced there no longer closes. */
void bdos_notice_changes(struct bdos *bdos);

/* Makes drives read-only because their media were changed, which the next command undoes. */
void bdos_protect_changed(struct bdos *bdos, uint16_t drives);

void bdos_archive(struct bdos *bdos, struct archive *archive);

/* bdos/errands.c. Takes the result of the errand that was out, and chooses the next. */
uint8_t errands_next(struct bdos *bdos);

#endif

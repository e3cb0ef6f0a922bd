/* MTOS, which makes a tape look like drive H:.
 *
 * A call does its work on the audio file at once, and leaves a leg for the deck to travel, so that
 * it takes as long as it would. One that needs the tape to be somewhere first leaves only a leg,
 * and is tried again at its end. So all that a saved call holds is its leg and its result. */
#ifndef BDOS_MTOS_H
#define BDOS_MTOS_H

#include "bdos/files.h"
#include "media/tape_volume.h"

struct bdos;

/* OPNMOD */
enum {
    MTOS_NO_FILE,
    MTOS_READS,
    MTOS_WRITES,
};

enum {
    MTOS_DRIVE_BIT = 1 << ('H' - 'A')
};

struct mtos_request {
    bool active, acted;
    bool has_closed;     /* and has only to verify */
    bool verifies;       /* `check` is reading a file through */
    uint32_t motion, to; /* the leg that is under way; DECK_STOPPED for none */
    bool is_block;       /* it passes one block, which a power-off waits for */
    bool runs_on;        /* in non-stop mode the tape does not halt at its end */
    uint8_t result, error;
};

struct mtos {
    uint8_t own_table[TAPE_TABLE_SIZE]; /* for a model whose work area has no room for it */
    int32_t shift;
    bool holds_deletion; /* which the directory on the tape does not show yet */
    bool is_replacing;   /* a file was begun since; if it is not kept, the deletion is undone */

    struct tape_file file, check;
    uint8_t block[TAPE_DATA_SIZE];
    bool is_spoiled; /* the file that is being written has lost a block, and will not be kept */

    struct mtos_request request;

    /* The System Display's page */
    bool shows_controls;
    uint8_t control, outcome;
};

/* Takes a call a step further, changing its FCB and buffer when it acts. True once it is over. */
bool mtos_step(struct bdos *bdos, struct file_call *call);

bool mtos_has_function(uint8_t function);

/* Whether a power-off must wait just now. */
bool mtos_is_in_block(const struct bdos *bdos);

/* The program is over. A file that it did not close is dropped. */
void mtos_end_program(struct bdos *bdos);

/* Puts a held deletion on the tape, unless a file is being written in its place. */
bool mtos_flush(struct bdos *bdos, struct error *error);

/* The tape has been taken out or changed. */
void mtos_forget(struct bdos *bdos);

/* Changes when the directory on a mounted tape does. */
uint32_t mtos_fingerprint(struct bdos *bdos);

void mtos_archive(struct mtos *mtos, struct archive *archive);

#endif

/* CP/M 2.2's file system, as one pass of one call over a journal. It knows no guest and no BIOS. */
#ifndef BDOS_FILES_H
#define BDOS_FILES_H

#include "bdos/journal.h"

enum bdos_function {
#define CONSOLE(number, name, ...)
#define FILE(number, name, function, traits, ...) BDOS_##name = (number),
#define SYSTEM(number, name, function, ...) BDOS_##name = (number),
#include "bdos/functions.def"
#undef CONSOLE
#undef FILE
#undef SYSTEM
};

/* An FCB is a directory entry with a drive in place of the user, and then these. */
enum {
    FCB_DRIVE = 0,
    FCB_NEW_NAME = 17,
    FCB_CR = 32,
    FCB_RANDOM = 33,
    FCB_SIZE = 36,
    MOST_EXTENTS = 512,
    NOT_FOUND = 0xFF,
};

/* The results of reads and writes */
enum {
    NO_RECORD = 1, /* for a sequential write: no room in the directory */
    DISK_FULL = 2,
    CANNOT_CLOSE = 3,
    NO_EXTENT = 4,
    DIRECTORY_FULL = 5,
    PAST_THE_DISK = 6,
};

/* As H gives them after SETERR. */
enum bdos_error {
    ERROR_NONE,
    ERROR_BAD_SECTOR,
    ERROR_SELECT,
    ERROR_READ_ONLY_DISK,
    ERROR_READ_ONLY_FILE,
};

/* A pass changes its own copy of this, which counts once the journal's writes have been made. */
struct file_call {
    uint8_t function;
    uint8_t user;
    bool read_only;
    bool literal; /* a question mark in the name is no wild card */
    uint8_t fcb[FCB_SIZE];
    uint8_t dma[RECORD_SIZE];
    uint32_t search_next;      /* the entry at which a search goes on */
    uint8_t last_record_bytes; /* for close to store in S1; a guest's records are whole */
    struct volume volume;      /* logged in by the pass if it is not yet */

    uint8_t result;
    bool dma_filled;
    enum bdos_error error;
    struct journal *journal;
};

bool files_has_function(uint8_t function);

/* Whether the disk's held writes should go to the host after this function. */
bool files_flushes(uint8_t function);

/* Any function that is not a file's only logs the volume in. */
void files_pass(struct file_call *call, struct journal *journal);

/* Stores a record number as R0 to R2. */
void files_set_random(uint8_t *fcb, uint32_t record);

#endif

/* Symbol files, told apart by their content:
 *
 *   pasmo's                    NAME EQU 0CB00H, a line each
 *   L80's, MAC's and SID's     CB00 NAME, several to a line
 *   an M80 listing             after "Symbols:", the same with marks; or NAME CB00, in version 3.4
 *
 * A listing's absolute values, as under .PHASE or ASEG, are taken as they are. Those in the code
 * segment count from 0103h, where L80 puts a lone module. But L80 puts data and common blocks
 * first, and the table does not give the data's size: if it has any of those, only its absolute
 * values are taken. External names, and those that an assembler makes up for locals, are left out.
 */
#ifndef MEDIA_SYMBOLS_H
#define MEDIA_SYMBOLS_H

#include "base/bytes.h"
#include "base/error.h"

enum {
    SYMBOL_NAME_SIZE = 64, /* a longer one is cut */
    MOST_SYMBOLS = 65536,
    SYMBOL_FILE_LIMIT = 16 << 20,
};

struct symbol {
    char name[SYMBOL_NAME_SIZE];
    uint16_t value;
};

/* Each appends a struct symbol for each name; or fails, and appends nothing. */
bool symbols_parse(const uint8_t *data, size_t size, struct buffer *symbols, struct error *error);
bool symbols_read(const char *path, struct buffer *symbols, struct error *error);

#endif

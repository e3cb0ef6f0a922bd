/* Turns the bytes that a terminal sends into characters and keys. */
#ifndef APP_TERM_INPUT_H
#define APP_TERM_INPUT_H

#include "base/bytes.h"

struct stroke {
    const char *key; /* a name for pxemu_key_named, or NULL for a character */
    bool shift, ctrl;
    uint32_t character; /* U+FFFD for bytes that are not UTF-8 */
    bool pasted;        /* between the terminal's brackets, so never a command */
};

/* Starts as all zeros. */
struct term_input {
    struct buffer bytes; /* the reader appends to these */
    size_t taken;
    bool in_paste;
    bool after_return;
};

/* False when no whole stroke is left. `silence` is the time since bytes last came: it tells a lone
 * ESC from the start of a sequence, and ends a paste whose closing bracket was lost. */
bool input_next(struct term_input *input, double silence, struct stroke *stroke);

/* Whether the bytes have more after a line end, as nobody could type it in one go. */
bool input_has_lines(const struct term_input *input);

/* Takes a character from a string that need not be valid UTF-8. */
uint32_t input_take_character(const char **text);

#endif

/* Host text, in the forms in which people save it. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/bytes.h"
#include "base/error.h"

/* Appends `data` to `text` as UTF-8 with LF line ends and no byte-order mark. It takes UTF-8,
 * UTF-16 and UTF-32 in either byte order, ended by CR LF, LF or CR, up to a ^Z if there is one.
 * Anything else is refused with its line number, since a legacy code page cannot be told. */
bool text_decode(const uint8_t *data, size_t size, struct buffer *text, struct error *error);

/* Whether a stream is UTF-16 or UTF-32, and so cannot be taken byte by byte: it starts with their
 * mark, or has a zero beside each of its first characters. */
bool text_is_wide(const struct buffer *start);

/* Whether a byte of UTF-8 is other than the first of its character. */
static inline bool text_continues(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

/* Takes one character from valid UTF-8, and no more than four bytes from any other string. */
uint32_t text_next(const char **text);

/* Writes a character as UTF-8 with a NUL after it, and returns its length. */
size_t text_encode(uint32_t character, char utf8[static 5]);

#endif

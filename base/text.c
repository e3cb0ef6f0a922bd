#include "base/text.h"

#include <iconv.h>
#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    END_OF_FILE = 0x1A,
};

/* Without a mark, the zero bytes of a first character below 100h give the width away. */
static const char *encoding_of(const uint8_t *data, size_t size) {
    if (size >= 4 && data[2] == 0 && data[3] == 0 && le16_get(data) != 0) {
        return "UTF-32LE";
    }
    if (size >= 4 && le16_get(data) == 0) {
        return "UTF-32BE";
    }
    if (size >= 2 && (le16_get(data) == BYTE_ORDER_MARK || data[1] == 0)) {
        return "UTF-16LE";
    }
    if (size >= 2 && (word_of(data[0], data[1]) == BYTE_ORDER_MARK || data[0] == 0)) {
        return "UTF-16BE";
    }
    return "UTF-8";
}

bool text_is_wide(const struct buffer *start) {
    const uint8_t *bytes = start->data;
    bool marked = start->size >= 2 && (le16_get(bytes) == BYTE_ORDER_MARK ||
                                       word_of(bytes[0], bytes[1]) == BYTE_ORDER_MARK);
    return marked || (start->size >= 4 && ((!bytes[0] && !bytes[2] && bytes[3]) ||
                                           (bytes[0] && !bytes[1] && !bytes[3])));
}

/* Takes one character from the input; false if the bytes are not one. */
static bool convert_one(iconv_t converter, char **in, size_t *left, uint32_t *character) {
    uint8_t wide[4];
    char *out = (char *)wide;
    size_t room = sizeof wide;
    size_t window = *left < 4 ? *left : 4;
    const char *start = *in;
    iconv(converter, in, &window, &out, &room);
    *left -= (size_t)(*in - start);
    *character = room == 0 ? le32_get(wide) : 0;
    return *character != 0;
}

bool text_decode(const uint8_t *data, size_t size, struct buffer *text, struct error *error) {
    const char *encoding = encoding_of(data, size);
    iconv_t converter = iconv_open("UTF-32LE", encoding);
    if ((intptr_t)converter == -1) {
        return error_set(error, "this system cannot convert %s; save it as UTF-8", encoding);
    }
    char *in = (char *)data;
    size_t line = 1;
    uint32_t character = 0;
    bool valid = true;
    buffer_extend(text, 0);
    while (size > 0) {
        bool after_return = character == '\r';
        valid = convert_one(converter, &in, &size, &character);
        if (!valid || character == END_OF_FILE) {
            break;
        }
        if (character != BYTE_ORDER_MARK && !(character == '\n' && after_return)) {
            char utf8[5];
            buffer_append(text, utf8, text_encode(character == '\r' ? '\n' : character, utf8));
            line += utf8[0] == '\n';
        }
    }
    iconv_close(converter);
    if (!valid) {
        return error_set(error, "line %zu is not UTF-8 or UTF-16 text; save it as UTF-8", line);
    }
    return !text->failed || error_set(error, "out of memory");
}

uint32_t text_next(const char **text) {
    uint8_t first = (uint8_t)(*text)[0];
    (*text)++;
    if (first < 0xC0) {
        return first;
    }
    uint32_t more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    uint32_t character = first & (0x3FU >> more);
    for (; more > 0 && text_continues((uint8_t) * *text); more--, (*text)++) {
        character = character << 6 | (**text & 0x3F);
    }
    return character;
}

size_t text_encode(uint32_t character, char utf8[static 5]) {
    static const uint8_t lead[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    utf8[length] = '\0';
    for (size_t i = length - 1; i > 0; i--, character >>= 6) {
        utf8[i] = (char)(0x80 | (character & 0x3F));
    }
    utf8[0] = (char)(lead[length] | character);
    return length;
}

#include "media/intel_hex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Offsets in a record, whose checksum follows the data. */
enum {
    FIELD_COUNT = 0,
    FIELD_ADDRESS = 1,
    FIELD_TYPE = 3,
    FIELD_DATA = 4,
    FRAME_SIZE = FIELD_DATA + 1,
    LONGEST_RECORD = FRAME_SIZE + 255,
    BYTES_PER_LINE = 16,
};

enum {
    TYPE_DATA,
    TYPE_END,
    TYPE_SEGMENT,
    TYPE_SEGMENT_START,
    TYPE_LINEAR,
    TYPE_LINEAR_START,
};

static const char blanks[] = " \t";

struct loader {
    uint8_t *memory;
    size_t size;
    size_t *lines; /* for each address, the line that filled it, or 0 */
    size_t line;
    size_t end;
    uint64_t base;
    bool ended;
};

bool intel_hex_resembles(const struct buffer *file) {
    static const char before[] = " \t\r\n\xEF\xBB\xBF\xFE\xFF"; /* with byte-order marks */
    size_t matched = 0;
    for (size_t at = 0; at < file->size && matched <= 2 * FIELD_TYPE; at++) {
        uint8_t byte = file->data[at];
        if (byte == 0 || (matched == 0 && strchr(before, byte))) {
            continue;
        }
        if (matched == 0 ? byte != ':' : !isxdigit(byte)) {
            return false;
        }
        matched++;
    }
    return matched > 2 * FIELD_TYPE;
}

static uint8_t sum_of(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum = (uint8_t)(sum + bytes[i]);
    }
    return sum;
}

static bool parse_record(const char *line, uint8_t record[static LONGEST_RECORD],
                         struct error *error) {
    if (*line++ != ':') {
        return error_set(error, "does not start with a colon");
    }
    size_t digits = strspn(line, "0123456789ABCDEFabcdef");
    if (line[digits + strspn(line + digits, blanks)] != '\0') {
        return error_set(error, "holds something other than hexadecimal digits");
    }
    /* Epson's PROMFORM ends a file with more zeros than a record has. */
    if (digits >= 2 * FRAME_SIZE && strspn(line, "0") == digits) {
        digits = 2 * FRAME_SIZE;
    }
    for (size_t i = 0; i < digits / 2 && i < LONGEST_RECORD; i++) {
        char pair[] = {line[2 * i], line[2 * i + 1], '\0'};
        record[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
    size_t size = FRAME_SIZE + record[FIELD_COUNT];
    if (digits != 2 * size) {
        return error_set(error, "has %zu digits, and its count calls for %zu", digits, 2 * size);
    }
    return sum_of(record, size) == 0 || error_set(error, "fails its checksum");
}

static bool store_data(struct loader *loader, const uint8_t *record, struct error *error) {
    uint64_t address = loader->base + word_of(record[FIELD_ADDRESS], record[FIELD_ADDRESS + 1]);
    if (address + record[FIELD_COUNT] > loader->size) {
        return error_set(error, "reaches address %04jXh, and the limit is %04zXh",
                         (uintmax_t)address + record[FIELD_COUNT] - 1, loader->size - 1);
    }
    for (size_t i = 0; i < record[FIELD_COUNT]; i++) {
        size_t at = (size_t)address + i;
        if (loader->lines[at] != 0 && loader->memory[at] != record[FIELD_DATA + i]) {
            return error_set(error, "gives address %04zXh another value than line %zu does", at,
                             loader->lines[at]);
        }
        loader->memory[at] = record[FIELD_DATA + i];
        loader->lines[at] = loader->line;
        loader->end = at < loader->end ? loader->end : at + 1;
    }
    return true;
}

static bool apply_record(struct loader *loader, const uint8_t *record, struct error *error) {
    uint8_t type = record[FIELD_TYPE];
    /* CP/M's tools end a file with a data record that is empty. */
    if (type == TYPE_END || (type == TYPE_DATA && record[FIELD_COUNT] == 0)) {
        loader->ended = true;
        return true;
    }
    if (type == TYPE_DATA) {
        return store_data(loader, record, error);
    }
    if ((type == TYPE_SEGMENT || type == TYPE_LINEAR) && record[FIELD_COUNT] == 2) {
        uint64_t base = word_of(record[FIELD_DATA], record[FIELD_DATA + 1]);
        loader->base = base << (type == TYPE_SEGMENT ? 4 : 16);
        return true;
    }
    return type == TYPE_SEGMENT_START || type == TYPE_LINEAR_START ||
           error_set(error, "is no known kind of record (type %02X with %u bytes)", type,
                     record[FIELD_COUNT]);
}

static bool load_lines(struct loader *loader, char *text, struct error *error) {
    while (text) {
        const char *line = strsep(&text, "\n");
        uint8_t record[LONGEST_RECORD] = {0};
        struct error cause;
        loader->line++;
        line += strspn(line, blanks);
        if (*line &&
            !(parse_record(line, record, &cause) && apply_record(loader, record, &cause))) {
            return error_set(error, "line %zu of the Intel HEX %s", loader->line, cause.text);
        }
    }
    return loader->ended ||
           error_set(error, "truncated Intel HEX: it has no end record (:00000001FF)");
}

bool intel_hex_decode(const struct buffer *file, uint8_t *memory, size_t size, size_t *end,
                      struct error *error) {
    struct buffer text = {0};
    struct loader loader = {.size = size, .lines = calloc(size, sizeof(size_t))};
    loader.memory = memory;
    bool ok = loader.lines ? text_decode(file->data, file->size, &text, error) &&
                                 load_lines(&loader, (char *)text.data, error)
                           : error_set(error, "out of memory");
    *end = loader.end;
    free(loader.lines);
    buffer_free(&text);
    return ok;
}

static void append_record(struct buffer *file, uint8_t type, uint16_t address, const uint8_t *data,
                          uint8_t count) {
    uint8_t record[FRAME_SIZE + BYTES_PER_LINE] = {count, high_byte(address), low_byte(address),
                                                   type};
    memcpy(record + FIELD_DATA, data, count);
    record[FIELD_DATA + count] = (uint8_t)-sum_of(record, FIELD_DATA + (size_t)count);
    buffer_append(file, ":", 1);
    for (size_t i = 0; i < FRAME_SIZE + (size_t)count; i++) {
        buffer_print(file, "%02X", record[i]);
    }
    buffer_append(file, "\r\n", 2);
}

bool intel_hex_encode(const uint8_t *memory, size_t size, struct buffer *file) {
    for (size_t at = 0; at < size; at += BYTES_PER_LINE) {
        size_t count = size - at < BYTES_PER_LINE ? size - at : BYTES_PER_LINE;
        append_record(file, TYPE_DATA, (uint16_t)at, memory + at, (uint8_t)count);
    }
    append_record(file, TYPE_END, 0, memory, 0);
    return !file->failed;
}

#include "media/symbols.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "media/host_file.h"

enum {
    LINKED_CODE = 0x0103,
    HEX_DIGITS = 4,
    OCTAL_DIGITS = 6, /* in a listing made with /O */
    LONGEST_QUOTE = 40,
};

static const char blanks[] = " \t\f";

struct span {
    const char *text;
    size_t size;
};

struct reader {
    const char *next; /* NULL after the last line */
    struct buffer fixed;
    struct buffer code; /* those that a listing counts from the start of its code */
    size_t line;
    size_t count;
    bool is_listing;
    bool is_name_first;
    bool has_data;
};

/* Words */

static struct span take_line(struct reader *reader) {
    struct span line = {reader->next, strcspn(reader->next, "\n")};
    reader->next = line.text[line.size] ? line.text + line.size + 1 : NULL;
    reader->line++;
    return line;
}

/* Empty at the end of the line, and at a comment. */
static struct span take_word(const char **rest) {
    const char *start = *rest + strspn(*rest, blanks);
    *rest = start + strcspn(start, " \t\f\n;");
    return (struct span){start, (size_t)(*rest - start)};
}

static bool is_word(struct span word, const char *text) {
    return word.size == strlen(text) && strncasecmp(word.text, text, word.size) == 0;
}

static bool holds(struct span line, const char *text) {
    size_t size = strlen(text);
    for (size_t at = 0; at + size <= line.size; at++) {
        if (strncasecmp(line.text + at, text, size) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_plain(struct span word) {
    for (size_t i = 0; i < word.size; i++) {
        if (word.text[i] <= ' ' || word.text[i] > '~') {
            return false;
        }
    }
    return true;
}

static bool refuse(struct span word, const char *wanted, struct error *error) {
    if (word.size == 0) {
        return error_set(error, "it ends without %s", wanted);
    }
    if (!is_plain(word)) {
        return error_set(error, "it has characters that are not printable ASCII");
    }
    return error_set(error, "\"%.*s\" is not %s",
                     word.size < LONGEST_QUOTE ? (int)word.size : LONGEST_QUOTE, word.text, wanted);
}

static bool value_of(struct span digits, uint32_t radix, uint16_t *value) {
    uint32_t number = 0;
    for (size_t i = 0; i < digits.size; i++) {
        uint8_t digit = (uint8_t)digits.text[i];
        uint32_t worth = (uint32_t)(isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10);
        number = number * radix + worth;
        if (!isxdigit(digit) || worth >= radix || number > UINT16_MAX) {
            return false;
        }
    }
    *value = (uint16_t)number;
    return digits.size > 0;
}

/* Symbols */

static bool check_name(struct span name, struct error *error) {
    return (name.size > 0 && is_plain(name) && !isdigit((uint8_t)*name.text) &&
            strcspn(name.text, ":,'\"*!() \t\f\n;") >= name.size) ||
           refuse(name, "a name", error);
}

static bool add(struct reader *reader, struct span name, uint16_t value, bool is_code,
                struct error *error) {
    struct symbol symbol = {.value = (uint16_t)(is_code ? value + LINKED_CODE : value)};
    memcpy(symbol.name, name.text, name.size < SYMBOL_NAME_SIZE ? name.size : SYMBOL_NAME_SIZE - 1);
    buffer_append(is_code ? &reader->code : &reader->fixed, &symbol, sizeof symbol);
    reader->count++;
    return reader->count <= MOST_SYMBOLS ||
           error_set(error, "a file may have %d symbols, and this has more", MOST_SYMBOLS);
}

static bool take_equate(struct reader *reader, struct span name, const char *rest,
                        struct error *error) {
    struct span number = take_word(&rest);
    struct span more = take_word(&rest);
    uint16_t value = 0;
    if (number.size == 0 || tolower((uint8_t)number.text[number.size - 1]) != 'h' ||
        !value_of((struct span){number.text, number.size - 1}, 16, &value)) {
        return refuse(number, "a value from 0H to 0FFFFH", error);
    }
    if (more.size > 0) {
        return refuse(more, "a comment, and nothing else may follow the value", error);
    }
    name.size -= name.text[name.size - 1] == ':';
    /* pasmo numbers the local labels, in place of naming them. */
    return isdigit((uint8_t)*name.text) ||
           (check_name(name, error) && add(reader, name, value, false, error));
}

/* After I for public, M80 marks a value as in code ('), in data ("), in a common block (!), the
 * size of such a block (C), external (*) or undefined (U). It calls a macro's locals ..0000 on. */
static bool take_pair(struct reader *reader, struct span number, struct span name,
                      struct error *error) {
    bool is_octal = reader->is_listing && strspn(number.text, "01234567") == OCTAL_DIGITS;
    struct span digits = {number.text, is_octal ? OCTAL_DIGITS : HEX_DIGITS};
    uint16_t value = 0;
    if (number.size < digits.size || !value_of(digits, is_octal ? 8 : 16, &value) ||
        digits.size + strspn(digits.text + digits.size, reader->is_listing ? "Ii'\"!Cc*Uu" : "") !=
            number.size) {
        return refuse(number, "a value of four hexadecimal digits", error);
    }
    int32_t mark = number.size > digits.size ? toupper((uint8_t)number.text[number.size - 1]) : 'I';
    reader->has_data |= strchr("\"!C", mark) != NULL;
    bool is_made_up = name.size == 2 + HEX_DIGITS && strncmp(name.text, "..", 2) == 0;
    bool is_known = mark == 'I' || mark == '\'';
    return check_name(name, error) &&
           (is_made_up || !is_known || add(reader, name, value, mark == '\'', error));
}

static bool take_symbols(struct reader *reader, const char *rest, struct error *error) {
    struct span first = take_word(&rest);
    struct span second = take_word(&rest);
    if (!reader->is_listing && is_word(second, "equ")) {
        return take_equate(reader, first, rest, error);
    }
    while (first.size > 0) {
        if (!(reader->is_name_first ? take_pair(reader, second, first, error)
                                    : take_pair(reader, first, second, error))) {
            return false;
        }
        first = take_word(&rest);
        second = take_word(&rest);
    }
    return true;
}

/* Files */

/* Each page of a listing has a heading; then a subtitle, which may be anything; then a blank line.
 * The count of errors ends it. */
static bool take_lines(struct reader *reader, struct error *error) {
    bool follows_heading = false;
    while (reader->next) {
        struct span line = take_line(reader);
        bool is_subtitle = follows_heading && reader->next && *reader->next == '\n';
        follows_heading = reader->is_listing && !is_subtitle && holds(line, "MACRO-80");
        if (follows_heading || is_subtitle) {
            continue;
        }
        if (reader->is_listing && holds(line, "error(s)")) {
            break;
        }
        if (!take_symbols(reader, line.text, error)) {
            return false;
        }
    }
    return true;
}

/* At the table, if the text is a listing. */
static struct reader reader_of(const char *text) {
    struct reader reader = {.next = text, .is_listing = true};
    while (reader.next) {
        const char *rest = take_line(&reader).text;
        if (!isblank((uint8_t)*rest) && is_word(take_word(&rest), "Symbols:") &&
            take_word(&rest).size == 0) {
            return reader;
        }
    }
    return (struct reader){.next = text};
}

static void reader_free(struct reader *reader) {
    buffer_free(&reader->fixed);
    buffer_free(&reader->code);
}

static bool refuse_line(const struct reader *reader, struct error *error) {
    struct error cause = *error;
    const char *remedy = reader->count > MOST_SYMBOLS ? "split it"
                         : reader->is_listing         ? "have M80 make the listing again"
                                              : "give a symbol file of pasmo (NAME EQU 0100H) or "
                                                "L80 (0100 NAME), or a whole listing of M80's";
    return error_set(error, "line %zu: %s; %s", reader->line, cause.text, remedy);
}

/* FACE and ADD1 are names as well as values, so only the whole table shows which comes first. The
 * order that gets further is the one to complain of. */
static bool take_text(struct reader *reader, const char *text, struct error *error) {
    *reader = reader_of(text);
    struct reader other = *reader;
    struct error other_error = {""};
    bool is_taken = take_lines(reader, error);
    if (!is_taken && other.is_listing) {
        other.is_name_first = true;
        is_taken = take_lines(&other, &other_error);
        if (is_taken || other.line > reader->line) {
            reader_free(reader);
            *reader = other;
            *error = other_error;
        } else {
            reader_free(&other);
        }
    }
    return is_taken || refuse_line(reader, error);
}

static bool hand_over(struct reader *reader, struct buffer *symbols, struct error *error) {
    struct buffer *found = &reader->fixed;
    if (!reader->has_data && reader->code.size > 0) {
        buffer_append(found, reader->code.data, reader->code.size);
    }
    if (found->failed || reader->code.failed ||
        (found->size > 0 && !buffer_append(symbols, found->data, found->size))) {
        return error_set(error, "out of memory");
    }
    return found->size > 0 ||
           error_set(error, reader->has_data ? "it has a data segment or a common block, so only "
                                               "L80 knows its addresses; link with /Y, and give "
                                               "the .SYM file"
                                             : "there are no symbols in it");
}

bool symbols_parse(const uint8_t *data, size_t size, struct buffer *symbols, struct error *error) {
    if (size > SYMBOL_FILE_LIMIT) {
        return error_set(error, "too large; the limit is %d bytes", SYMBOL_FILE_LIMIT);
    }
    struct buffer text = {0};
    struct reader reader = {0};
    bool is_parsed = text_decode(data, size, &text, error) &&
                     take_text(&reader, (const char *)text.data, error) &&
                     hand_over(&reader, symbols, error);
    buffer_free(&text);
    reader_free(&reader);
    return is_parsed;
}

bool symbols_read(const char *path, struct buffer *symbols, struct error *error) {
    struct buffer file = {0};
    bool is_read =
        host_file_read(path, SYMBOL_FILE_LIMIT, &file, error) &&
        (symbols_parse(file.data, file.size, symbols, error) || error_prefix(error, path));
    buffer_free(&file);
    return is_read;
}

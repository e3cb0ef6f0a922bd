#include "media/symbols.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "media/host_file.h"

enum {
    LINKED_CODE = 0x0103
};

static const char blanks[] = " \t\f";

/* Gives what follows the number, or NULL. */
static const char *take_value(const char *word, uint16_t *value) {
    size_t digits = strspn(word, "0123456789ABCDEFabcdef");
    char text[8] = "";
    memcpy(text, word, digits < sizeof text ? digits : 0);
    uint64_t number = strtoul(text, NULL, 16);
    *value = (uint16_t)number;
    return *text && number <= UINT16_MAX ? word + digits : NULL;
}

/* pasmo numbers the local labels, in place of naming them. */
static bool add(struct buffer *symbols, const char *name, uint16_t value) {
    struct symbol symbol = {.value = value};
    for (const char *next = name; *next; next++) {
        if (!isgraph((uint8_t)*next) || (uint8_t)*next > '~') {
            return false;
        }
    }
    snprintf(symbol.name, sizeof symbol.name, "%s", name);
    symbol.name[strcspn(symbol.name, ":")] = '\0';
    if (*symbol.name && !isdigit((uint8_t)*name)) {
        buffer_append(symbols, &symbol, sizeof symbol);
    }
    return true;
}

static bool take_pair(struct buffer *symbols, const char *number, const char *name) {
    uint16_t value = 0;
    const char *marks = take_value(number, &value);
    if (!marks || !name || marks[strspn(marks, "IiUuXx'\"*!")]) {
        return false;
    }
    return strpbrk(marks, "UuXx\"*!") ||
           add(symbols, name, (uint16_t)(value + (strchr(marks, '\'') ? LINKED_CODE : 0)));
}

static bool take_line(char *line, struct buffer *symbols) {
    char *rest = NULL;
    line[strcspn(line, ";")] = '\0';
    const char *first = strtok_r(line, blanks, &rest);
    const char *second = first ? strtok_r(NULL, blanks, &rest) : NULL;
    uint16_t value = 0;
    if (second && strcasecmp(second, "equ") == 0) {
        const char *number = strtok_r(NULL, blanks, &rest);
        const char *suffix = number ? take_value(number, &value) : NULL;
        return suffix && strcasecmp(suffix, "h") == 0 && !strtok_r(NULL, blanks, &rest) &&
               add(symbols, first, value);
    }
    for (; first; first = strtok_r(NULL, blanks, &rest),
                  second = first ? strtok_r(NULL, blanks, &rest) : NULL) {
        if (!take_pair(symbols, first, second)) {
            return false;
        }
    }
    return true;
}

/* A listing has page headings and a last word among its symbols, so it is not held to the form. */
static bool take_text(char *text, struct buffer *symbols, struct error *error) {
    char *table = strcasestr(text, "\nSymbols:");
    size_t number = 1;
    for (char *next = table ? table : text; next; number++) {
        char *line = strsep(&next, "\n");
        if (!take_line(line, symbols) && !table) {
            return error_set(
                error,
                "line %zu is not as in a symbol file of pasmo (NAME EQU 0100H) or L80 (0100 NAME), and this is no listing of M80's",
                number);
        }
        if (symbols->size > MOST_SYMBOLS * sizeof(struct symbol)) {
            return error_set(error, "a file may have %d symbols, and this has more", MOST_SYMBOLS);
        }
    }
    return symbols->size > 0 || error_set(error, "there are no symbols in it");
}

bool symbols_parse(const uint8_t *data, size_t size, struct buffer *symbols, struct error *error) {
    struct buffer text = {0};
    struct buffer found = {0};
    bool is_parsed = text_decode(data, size, &text, error) &&
                     take_text((char *)text.data, &found, error) &&
                     ((!found.failed && buffer_append(symbols, found.data, found.size)) ||
                      error_set(error, "out of memory"));
    buffer_free(&text);
    buffer_free(&found);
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

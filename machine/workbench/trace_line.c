#include "machine/workbench/trace_line.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void add_list(struct trace_line *line, const char *format, va_list arguments) {
    size_t room = sizeof line->text - line->size;
    size_t size = (size_t)vsnprintf(line->text + line->size, room, format, arguments);
    line->size += size < room ? size : room - 1;
}

PRINTF_LIKE(2, 3) static void add(struct trace_line *line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_list(line, format, arguments);
    va_end(arguments);
}

void line_remark(struct trace_line *line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!line->is_json) {
        add_list(line, format, arguments);
    }
    va_end(arguments);
}

static void add_key(struct trace_line *line, const char *key) {
    if (line->is_json) {
        add(line, "%s\"%s\":", line->text[line->size - 1] == '{' ? "" : ",", key);
    } else {
        add(line, " %s=", key);
    }
}

void line_number(struct trace_line *line, const char *key, uint64_t value, int32_t digits) {
    add_key(line, key);
    if (line->is_json || digits == 0) {
        add(line, "%ju", (uintmax_t)value);
    } else {
        add(line, "%0*jX", digits, (uintmax_t)value);
    }
}

/* No byte of the guest's gets through as a control code. */
void line_word(struct trace_line *line, const char *key, const char *word) {
    const char *quote = line->is_json || strchr(word, ' ') ? "\"" : "";
    if (!*word) {
        return;
    }
    add_key(line, key);
    add(line, "%s", quote);
    for (const uint8_t *next = (const uint8_t *)word; *next; next++) {
        if (*next < ' ' || *next > '~') {
            add(line, line->is_json ? "\\u%04x" : "\\x%02X", *next);
        } else {
            add(line, "%s%c", *next == '"' || *next == '\\' ? "\\" : "", *next);
        }
    }
    add(line, "%s", quote);
}

void line_address(struct trace_line *line, const char *key, struct pxemu_address place) {
    line_number(line, "bank", place.bank, 1);
    line_number(line, key, place.offset, 4);
    line_word(line, "symbol", pxemu_name_at(line->machine, place).text);
}

void line_open(struct trace_line *line, const char *key) {
    if (line->is_json) {
        add_key(line, key);
        add(line, "{");
    }
}

void line_close(struct trace_line *line) {
    add(line, "%s", line->is_json ? "}" : "");
}

void line_begin(struct trace_line *line, const struct pxemu *machine, enum pxemu_trace kind,
                const char *name) {
    line->machine = machine;
    line->kind = kind;
    line->is_json = machine->watch->traces_json;
    line->size = 0;
    if (line->is_json) {
        add(line, "{");
        line_number(line, "time", pxemu_now(machine), 0);
        line_word(line, "kind", pxemu_trace_name(kind));
        line_word(line, "name", name);
    } else {
        add(line, "%s", name);
    }
}

void line_end(struct trace_line *line) {
    const struct pxemu_listeners *listeners = &line->machine->listeners;
    line_close(line);
    listeners->trace(listeners->context, line->kind, line->text);
}

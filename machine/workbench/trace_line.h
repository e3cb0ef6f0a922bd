/* One line of a trace, as named fields: `name=value` in text, or the members of a JSON object. */
#ifndef MACHINE_WORKBENCH_TRACE_LINE_H
#define MACHINE_WORKBENCH_TRACE_LINE_H

#include "machine/workbench/watch.h"

struct trace_line {
    const struct pxemu *machine;
    enum pxemu_trace kind;
    bool is_json;
    size_t size;
    char text[1024];
};

void line_begin(struct trace_line *line, const struct pxemu *machine, enum pxemu_trace kind,
                const char *name);
void line_end(struct trace_line *line);

/* In text a number is hexadecimal with so many digits, or decimal if that is 0. */
void line_number(struct trace_line *line, const char *key, uint64_t value, int32_t digits);

/* An empty one is left out. */
void line_word(struct trace_line *line, const char *key, const char *word);

/* An address, and its name if it has one. */
void line_address(struct trace_line *line, const char *key, struct pxemu_address place);

/* An object within the JSON, which text has no brackets for. */
void line_open(struct trace_line *line, const char *key);
void line_close(struct trace_line *line);

/* Only in text. */
void line_remark(struct trace_line *line, const char *format, ...) PRINTF_LIKE(2, 3);

#endif

/* Private to the parser: its place in a line, and the arguments that name parts of the guest. */
#ifndef APP_SCRIPT_PARSER_H
#define APP_SCRIPT_PARSER_H

#include "app/script/script.h"

struct parser {
    char *next; /* in the line */
    struct pxemu *machine;
    struct script_step *step;
    struct error *error;
    bool is_raw; /* \xNN is a byte, not a character */
};

/* parse.c. The first passes over blanks. */
bool parser_at_end(struct parser *parser);
char *parser_take_word(struct parser *parser);

/* parse_places.c */
bool parser_take_address(struct parser *parser);
bool parser_take_number(struct parser *parser);
bool parser_take_registers(struct parser *parser);
bool parser_take_function(struct parser *parser);
bool parser_take_callee(struct parser *parser);
bool parser_take_breakpoint(struct parser *parser);
bool parser_take_watchpoint(struct parser *parser);

#endif

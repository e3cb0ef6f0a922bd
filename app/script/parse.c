/* Lines, words, strings and the plain arguments. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/script/parser.h"
#include "app/values.h"
#include "base/text.h"

enum {
    MOST_VOLTS = 10,
    ADDRESSES = 0x10000,
};

static const char blanks[] = " \t";

const struct script_form script_forms[SCRIPT_COMMANDS] = {
#define COMMAND(name, short_name, function, ...) {name, short_name, __VA_ARGS__},
#include "app/script/commands.def"
#undef COMMAND
};

const struct script_form *script_form_named(const char *name) {
    for (const struct script_form *form = script_forms;
         *name && form < script_forms + SCRIPT_COMMANDS; form++) {
        if (strcasecmp(name, form->name) == 0 || strcasecmp(name, form->short_name) == 0) {
            return form;
        }
    }
    return NULL;
}

void script_print_help(FILE *out) {
    for (const struct script_form *form = script_forms; form < script_forms + SCRIPT_COMMANDS;
         form++) {
        fprintf(out, "  %s%s%s\n", form->name, *form->form ? " " : "", form->form);
    }
}

/* Words and strings */

bool parser_at_end(struct parser *parser) {
    parser->next += strspn(parser->next, blanks);
    return *parser->next == '\0' || *parser->next == '#';
}

char *parser_take_word(struct parser *parser) {
    char *word = parser->next;
    parser->next += strcspn(word, blanks);
    if (*parser->next) {
        *parser->next++ = '\0';
    }
    return word;
}

static bool take_escape(struct parser *parser) {
    static const char letters[] = "rnet\\\"";
    static const char codes[] = "\r\n\x1B\t\\\"";
    const char *at = parser->next;
    const char *letter = *at ? strchr(letters, *at) : NULL;
    uint32_t code = letter ? (uint8_t)codes[letter - letters] : 0;
    char utf8[5];
    if (!letter && !(*at == 'x' && isxdigit((uint8_t)at[1]) && isxdigit((uint8_t)at[2]) &&
                     value_hexadecimal((char[]){at[1], at[2], '\0'}, UINT8_MAX, &code))) {
        return error_set(parser->error,
                         "a string takes only the escapes \\r \\n \\e \\t \\\\ \\\" and \\xNN");
    }
    parser->next += letter ? 1 : 3;
    utf8[0] = (char)code;
    buffer_append(&parser->step->data, utf8,
                  parser->is_raw ? 1 : text_encode(pxemu_character_of((uint8_t)code), utf8));
    return true;
}

static bool take_text(struct parser *parser) {
    if (*parser->next++ != '"') {
        return error_set(parser->error, "the text must be in plain double quotes");
    }
    buffer_extend(&parser->step->data, 0);
    while (*parser->next != '"') {
        if (*parser->next == '\0') {
            return error_set(parser->error, "the string has no closing quote");
        }
        if (*parser->next++ != '\\') {
            buffer_append(&parser->step->data, parser->next - 1, 1);
        } else if (!take_escape(parser)) {
            return false;
        }
    }
    parser->next++;
    return true;
}

/* Without quotes it is the rest of the line, blanks and all, up to a comment. */
static bool take_path(struct parser *parser) {
    if (*parser->next == '"') {
        bool taken = take_text(parser);
        size_t suffix = strncasecmp(parser->next, ",ro", 3) == 0 ? 3 : 0;
        buffer_append(&parser->step->data, parser->next, suffix);
        parser->next += suffix;
        return taken;
    }
    const char *start = parser->next;
    const char *end = start;
    while (!parser_at_end(parser)) {
        end = parser->next += strcspn(parser->next, blanks);
    }
    buffer_append(&parser->step->data, start, (size_t)(end - start));
    return true;
}

/* The other arguments */

static bool add_key(struct parser *parser, const char *name) {
    static const char *const shifted[][2] = {{"pf6", "pf1"}, {"pf7", "pf2"},  {"pf8", "pf3"},
                                             {"pf9", "pf4"}, {"pf10", "pf5"}, {"home", "bs"},
                                             {"clr", "del"}, {"scrn", "ins"}};
    uint8_t key = 0;
    for (size_t i = 0; i < COUNT_OF(shifted); i++) {
        if (strcasecmp(name, shifted[i][0]) == 0 &&
            pxemu_key_named(parser->machine, "shift", &key)) {
            buffer_append(&parser->step->data, &key, 1);
            name = shifted[i][1];
        }
    }
    if (!pxemu_key_named(parser->machine, name, &key)) {
        return error_set(
            parser->error,
            "\"%s\" is not a key; there are characters, and stop, esc, pause, help, pf1 to pf10, up, down, "
            "left, right, return, space, tab, bs, ins, del, ctrl, shift, rshift, caps, grph and num",
            name);
    }
    buffer_append(&parser->step->data, &key, 1);
    return true;
}

/* A name's first character may be the plus itself. */
static bool take_keys(struct parser *parser) {
    char *name = parser_take_word(parser);
    for (char *plus; *name && (plus = strchr(name + 1, '+')); name = plus + 1) {
        *plus = '\0';
        if (!add_key(parser, name)) {
            return false;
        }
    }
    return add_key(parser, name);
}

static bool take_bytes(struct parser *parser) {
    while (!parser_at_end(parser)) {
        if (!(*parser->next == '"' ? take_text : parser_take_number)(parser)) {
            return false;
        }
    }
    return parser->step->data.size <= ADDRESSES ||
           error_set(parser->error, "there are more bytes than memory holds");
}

static bool take_count(struct parser *parser, uint32_t least, uint32_t most) {
    struct script_step *step = parser->step;
    const char *word = parser_take_word(parser);
    step->has_count = true;
    return (value_decimal(word, most, &step->count) && step->count >= least) ||
           error_set(parser->error, "\"%s\" is not a decimal count from %u to %u", word, least,
                     most);
}

static bool take_range(struct parser *parser) {
    struct script_step *step = parser->step;
    char *first = parser_take_word(parser);
    char *dash = strchr(first, '-');
    const char *last = dash ? dash + 1 : first;
    if (dash) {
        *dash = '\0';
    }
    step->most = UINT32_MAX;
    return (value_decimal(first, UINT32_MAX - 1, &step->count) &&
            (!*last || value_decimal(last, UINT32_MAX - 1, &step->most)) &&
            step->count <= step->most) ||
           error_set(parser->error, "that is not a decimal count, or a range such as 2-5 or 2-");
}

static bool take_volts(struct parser *parser) {
    const char *word = parser_take_word(parser);
    char *end = NULL;
    double volts = strtod(word, &end);
    if (end == word || (*end && strcasecmp(end, "v") != 0) ||
        !(volts >= 0 && volts <= MOST_VOLTS)) {
        return error_set(parser->error, "\"%s\" is not a voltage from 0 to %d, such as 1.25", word,
                         MOST_VOLTS);
    }
    parser->step->count = (uint32_t)(volts * 1000 + 0.5);
    return true;
}

/* `words` follows the opening bracket. */
static bool take_choice(struct parser *parser, const char *words) {
    const char *word = parser_take_word(parser);
    const char *option = words;
    for (uint8_t choice = 0; option == words || option[-1] == '|'; choice++) {
        size_t length = strcspn(option, "|]");
        if (strlen(word) == length && strncasecmp(word, option, length) == 0) {
            parser->step->choice = choice;
            return true;
        }
        option += length + 1;
    }
    return error_set(parser->error, "\"%s\" is not one of: %.*s", word, (int)strcspn(words, "]"),
                     words);
}

static bool take_argument(struct parser *parser, const char *kind) {
    struct script_step *step = parser->step;
    const char *word = parser->next;
    parser->is_raw = *kind == 'r' || *kind == 'b';
    switch (*kind) {
    case 'r':
    case 't': return take_text(parser);
    case 'p': return take_path(parser);
    case 'k': return take_keys(parser);
    case 'y':
        return take_path(parser) &&
               script_read_symbols(parser->machine, (const char *)step->data.data, parser->error);
    case 'a': return parser_take_address(parser);
    case 'g': return parser_take_registers(parser);
    case 'f': return parser_take_function(parser);
    case 'c': return parser_take_callee(parser);
    case 'x': return parser_take_breakpoint(parser);
    case 'w': return parser_take_watchpoint(parser);
    case 'b': return take_bytes(parser);
    case 'd':
        return value_duration(parser_take_word(parser), &step->seconds) ||
               error_set(parser->error,
                         "\"%s\" is not a duration such as 150ms, 2s, 5m or 3h, up to 366d", word);
    case 'n': return take_count(parser, 1, ADDRESSES);
    case 'N': return take_count(parser, 0, UINT32_MAX);
    case 'R': return take_range(parser);
    case 'v': return take_volts(parser);
    case 's':
        return pxemu_slot_named(parser_take_word(parser), &step->slot) ||
               error_set(
                   parser->error,
                   "\"%s\" is not a slot; there are A to K, capsule1, capsule2, cartridge1 and cartridge2, or on a wbw disk1 to disk6",
                   word);
    default: return take_choice(parser, kind + 1);
    }
}

/* Lines */

static bool take_command(struct parser *parser) {
    const char *name = parser_take_word(parser);
    const struct script_form *command = script_form_named(name);
    bool optional = false;
    if (!command) {
        return error_set(parser->error, "\"%s\" is not a command; pxemu --help lists them", name);
    }
    parser->step->command = (enum script_command)(command - script_forms);
    for (const char *kind = command->arguments; *kind;
         kind += *kind == '[' ? strcspn(kind, "]") + 1 : 1) {
        optional |= *kind == '?';
        if (*kind == '?' || (optional && parser_at_end(parser))) {
            continue;
        }
        if (parser_at_end(parser)) {
            return error_set(parser->error, "too little; the form is: %s %s", command->name,
                             command->form);
        }
        if (!take_argument(parser, kind)) {
            return false;
        }
    }
    return parser_at_end(parser) ||
           error_set(parser->error, "too much; the form is: %s %s", command->name, command->form);
}

bool script_parse(struct buffer *text, struct pxemu *machine, struct buffer *steps,
                  struct error *error) {
    char *start = (char *)text->data;
    uint32_t number = 1;
    for (size_t at = 0, length = 0; at < text->size; at += length + 1, number++) {
        struct script_step step = {.line = number, .seconds = -1, .count = 1, .choice = NO_CHOICE};
        struct parser parser = {start + at, machine, &step, error, false};
        length = strcspn(parser.next, "\n");
        bool has_nul = at + length < text->size && start[at + length] == '\0';
        start[at + length] = '\0';
        if (!has_nul && parser_at_end(&parser)) {
            continue;
        }
        bool parsed = (!has_nul || error_set(error, "there is a NUL byte; this is not a script")) &&
                      take_command(&parser) &&
                      ((!step.data.failed && !step.values.failed &&
                        buffer_append(steps, &step, sizeof step)) ||
                       error_set(error, "out of memory"));
        if (!parsed) {
            char place[16];
            snprintf(place, sizeof place, "%u", number);
            buffer_free(&step.data);
            buffer_free(&step.values);
            return error_prefix(error, place);
        }
    }
    return true;
}

void script_free(struct buffer *steps) {
    for (size_t i = 0; i < steps->size / sizeof(struct script_step); i++) {
        buffer_free(&((struct script_step *)steps->data)[i].data);
        buffer_free(&((struct script_step *)steps->data)[i].values);
    }
    buffer_free(steps);
}

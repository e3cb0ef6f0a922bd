/* Addresses, registers and functions, by number or by name. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/script/parser.h"
#include "app/values.h"

enum {
    SYSTEM_BANK = 0xFF,
    FIRST_HBIOS_BANK = 0x80,
    LAST_HBIOS_BANK = 0x87, /* of a PX */
};

const char *const script_services[PXEMU_SERVICES] = {"bios", "bdos", "hbios"};

/* Takes the next word only if it is this one. */
static bool takes(struct parser *parser, const char *word) {
    size_t length = strlen(word);
    bool is_next =
        strncasecmp(parser->next, word, length) == 0 && strchr(" \t", parser->next[length]);
    parser->next += is_next ? length : 0;
    parser_at_end(parser);
    return is_next;
}

/* Addresses */

static bool bank_of(struct parser *parser, const char *word, uint8_t *bank) {
    bool is_system = strcasecmp(word, "system") == 0 || strcasecmp(word, "sys") == 0;
    uint32_t number = SYSTEM_BANK;
    bool is_known = is_system || value_hexadecimal(word, UINT8_MAX, &number);
    *bank = (uint8_t)number;
    return (is_known && (number <= 2 || number == SYSTEM_BANK ||
                         (number >= FIRST_HBIOS_BANK && number <= LAST_HBIOS_BANK) ||
                         pxemu_settings(parser->machine).model == PXEMU_WBW)) ||
           error_set(
               parser->error,
               "\"%s\" is not a bank; there are 0, 1, 2 and FF or system, and HBIOS's 80 to 87",
               word);
}

/* A number, a name or @ and a register, and then perhaps a number to add or take off. A name that
 * could be a number needs a dot before it. */
static bool place_of(struct parser *parser, char *word, struct script_address *address) {
    char *sign = *word ? word + 1 + strcspn(word + 1, "+-") : word;
    bool goes_back = *sign == '-';
    uint32_t offset = 0;
    uint32_t number = 0;
    if (*sign && !value_hexadecimal(sign + 1, UINT16_MAX, &offset)) {
        return error_set(parser->error, "\"%s\" is not a hexadecimal address up to FFFF", word);
    }
    *sign = '\0';
    *address = (struct script_address){.is_given = true};
    if (value_hexadecimal(word, UINT16_MAX, &number)) {
        address->place.offset = (uint16_t)number;
    } else if (!pxemu_symbol_named(parser->machine, word, &address->place) &&
               !(*word == '.' && pxemu_symbol_named(parser->machine, word + 1, &address->place))) {
        *address = (struct script_address){
            true, {0}, *word == '@' ? pxemu_register_named(word + 1) : NULL};
        if (!address->base) {
            return error_set(
                parser->error,
                "\"%s\" is not a hexadecimal address up to FFFF, a symbol, or @ and a register",
                word);
        }
    }
    address->place.offset = (uint16_t)(address->place.offset + (goes_back ? -offset : offset));
    return true;
}

bool parser_take_address(struct parser *parser) {
    struct script_address *address = &parser->step->address;
    char *word = parser_take_word(parser);
    char *colon = strchr(word, ':');
    uint8_t bank = 0;
    if (!colon) {
        return place_of(parser, word, address);
    }
    *colon = '\0';
    if (!bank_of(parser, word, &bank) || !place_of(parser, colon + 1, address)) {
        return false;
    }
    address->place.bank = bank;
    return !address->base || error_set(parser->error, "an address with @ is in the CPU's own bank");
}

/* Values */

static bool value_of(struct parser *parser, char *text, uint16_t *value) {
    struct script_address address = {0};
    bool is_character = strlen(text) == 3 && text[0] == '\'' && text[2] == '\'';
    bool is_known = is_character || (place_of(parser, text, &address) && !address.base);
    *value = is_character ? (uint8_t)text[1] : address.place.offset;
    return is_known;
}

/* A byte, or w: and a word. */
bool parser_take_number(struct parser *parser) {
    char *text = parser_take_word(parser);
    bool is_word = strncasecmp(text, "w:", 2) == 0;
    uint16_t value = 0;
    if (!value_of(parser, is_word ? text + 2 : text, &value) || (!is_word && value > UINT8_MAX)) {
        return error_set(parser->error,
                         "\"%s\" is not a hexadecimal byte, a symbol for one, or w: and a word",
                         text);
    }
    buffer_append(&parser->step->data, (uint8_t[]){low_byte(value), high_byte(value)},
                  1U + is_word);
    return true;
}

static bool take_register(struct parser *parser) {
    char *word = parser_take_word(parser);
    char *text = word + strcspn(word, "=");
    uint16_t value = 0;
    if (!*text) {
        return error_set(parser->error, "\"%s\" is not a register and its value, such as hl=1234",
                         word);
    }
    *text++ = '\0';
    const struct pxemu_register *which = pxemu_register_named(word);
    if (!which) {
        return error_set(
            parser->error,
            "\"%s\" is not a register; there are a to l, af, bc, de, hl, those with a ', ix, iy, sp, pc, i, r, im, iff, and the flags sf, zf, hf, pf, nf and cf",
            word);
    }
    if (!value_of(parser, text, &value)) {
        return error_set(parser->error,
                         "\"%s\" is not a hexadecimal value, a symbol or a character such as 'A'",
                         text);
    }
    buffer_append(&parser->step->values, &(struct pxemu_value){which, value},
                  sizeof(struct pxemu_value));
    uint16_t most = which == pxemu_register_named("im") ? 2 : which->most;
    return value <= most || error_set(parser->error, "%s holds no more than %X", which->name, most);
}

bool parser_take_registers(struct parser *parser) {
    while (!parser_at_end(parser) && *parser->next != '"') {
        if (!take_register(parser)) {
            return false;
        }
    }
    return parser->step->values.size <= PXEMU_MOST_VALUES * sizeof(struct pxemu_value) ||
           error_set(parser->error, "a command takes up to %d registers", PXEMU_MOST_VALUES);
}

/* Functions */

static bool takes_service(struct parser *parser) {
    struct script_step *step = parser->step;
    for (enum pxemu_service service = 0; !step->has_function && service < PXEMU_SERVICES;
         service++) {
        step->function.service = service;
        step->has_function = takes(parser, script_services[service]);
    }
    return step->has_function;
}

/* A number is written as that service's manual does. */
static bool take_function_name(struct parser *parser) {
    struct pxemu_function *function = &parser->step->function;
    const char *word = parser_at_end(parser) ? "" : parser_take_word(parser);
    bool is_decimal = function->service == PXEMU_BDOS && !strpbrk(word, "hHxX");
    uint32_t number = 0;
    if (pxemu_function_named(function->service, word, &function->number)) {
        return true;
    }
    bool is_number = (is_decimal ? value_decimal : value_hexadecimal)(word, UINT8_MAX, &number);
    function->number = (uint8_t)number;
    return (is_number && (function->service != PXEMU_BIOS || pxemu_function_name(*function))) ||
           error_set(
               parser->error, "\"%s\" is not %s", word,
               (const char *[]){
                   "a BIOS function, such as CONOUT or its offset from BOOT, 0C",
                   "a BDOS function, such as OPEN or its decimal number, 15",
                   "an HBIOS function, such as DIOREAD or its number, 13"}[function->service]);
}

bool parser_take_function(struct parser *parser) {
    return takes_service(parser)
               ? take_function_name(parser)
               : error_set(parser->error, "a function starts with bios, bdos or hbios");
}

bool parser_take_callee(struct parser *parser) {
    const struct script_address *address = &parser->step->address;
    if (takes_service(parser)) {
        return take_function_name(parser);
    }
    return parser_take_address(parser) &&
           (address->place.bank == 0 ||
            error_set(parser->error,
                      "only RAM can be called by its address; for the ROM, call bios"));
}

/* Breakpoints */

bool parser_take_breakpoint(struct parser *parser) {
    struct script_step *step = parser->step;
    if (takes_service(parser)) {
        step->choice = PXEMU_AT_FUNCTION;
        return take_function_name(parser);
    }
    if (takes(parser, "bank")) {
        step->choice = PXEMU_IN_BANK;
        return bank_of(parser, parser_take_word(parser), &step->address.place.bank);
    }
    step->choice = takes(parser, "fault") ? PXEMU_ON_FAULT : PXEMU_AT_ADDRESS;
    return step->choice == PXEMU_ON_FAULT || parser_take_address(parser);
}

bool parser_take_watchpoint(struct parser *parser) {
    static const char *const words[] = {"write", "read", "access", "out", "in", "port"};
    struct script_step *step = parser->step;
    for (step->choice = ACCESS_PORT; !takes(parser, words[step->choice]) && step->choice > 0;) {
        step->choice--;
    }
    return parser_take_address(parser) &&
           (step->choice < ACCESS_OUT || step->address.place.offset <= UINT8_MAX ||
            error_set(parser->error, "a port's number is at most FF"));
}

/* Symbol files */

bool script_read_symbols(struct pxemu *machine, const char *source, struct error *error) {
    char *path = strdup(source);
    char *comma = path ? strrchr(path, ',') : NULL;
    char *equals = comma ? strchr(comma, '=') : NULL;
    uint32_t to = 0;
    if (equals) {
        *comma = *equals = '\0';
    }
    bool is_read =
        (path || error_set(error, "out of memory")) &&
        (!equals || value_hexadecimal(equals + 1, UINT16_MAX, &to) ||
         error_set(error, "%s: \"%s\" is not a hexadecimal address to move its symbols to", path,
                   equals + 1)) &&
        pxemu_read_symbols(machine, path, equals ? comma + 1 : NULL, (uint16_t)to, error);
    free(path);
    return is_read;
}

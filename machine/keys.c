/* Keys and characters by name, and which keys give which character. */
#include <strings.h>

#include "base/text.h"
#include "bios/keyboard.h"
#include "bios/layout.h"
#include "bios/screen.h"
#include "machine/machine.h"

enum {
    LAST_SCAN = SCAN_DEL,
    ASCII_CODES = 0x80,
};

static const char *const country_names[] = {
    [COUNTRY_ASCII] = "ascii",     [COUNTRY_FRANCE] = "france",   [COUNTRY_GERMANY] = "germany",
    [COUNTRY_ENGLAND] = "england", [COUNTRY_DENMARK] = "denmark", [COUNTRY_SWEDEN] = "sweden",
    [COUNTRY_ITALY] = "italy",     [COUNTRY_SPAIN] = "spain",     [COUNTRY_JAPAN] = "japan",
    [COUNTRY_NORWAY] = "norway",
};

static const struct {
    const char *name;
    uint8_t scan;
} key_names[] = {
    {"esc", SCAN_ESC},
    {"escape", SCAN_ESC},
    {"pause", SCAN_PAUSE},
    {"help", SCAN_HELP},
    {"pf1", SCAN_PF1},
    {"pf2", SCAN_PF1 + 1},
    {"pf3", SCAN_PF1 + 2},
    {"pf4", SCAN_PF1 + 3},
    {"pf5", SCAN_PF5},
    {"stop", SCAN_STOP},
    {"up", SCAN_UP},
    {"down", SCAN_DOWN},
    {"left", SCAN_LEFT},
    {"right", SCAN_RIGHT},
    {"bs", SCAN_BS},
    {"backspace", SCAN_BS},
    {"tab", SCAN_TAB},
    {"return", SCAN_RETURN},
    {"enter", SCAN_RETURN},
    {"space", SCAN_SPACE},
    {"ins", SCAN_INS},
    {"del", SCAN_DEL},
    {"ctrl", SCAN_CTRL},
    {"shift", SCAN_LEFT_SHIFT},
    {"lshift", SCAN_LEFT_SHIFT},
    {"rshift", SCAN_RIGHT_SHIFT},
    {"caps", SCAN_CAPS},
    {"grph", SCAN_GRPH},
    {"num", SCAN_NUM},
};

const char *pxemu_country_name(uint8_t country) {
    return country < COUNT_OF(country_names) ? country_names[country] : NULL;
}

bool pxemu_country_named(const char *name, uint8_t *country) {
    name = strcasecmp(name, "usa") == 0 ? "ascii" : strcasecmp(name, "uk") == 0 ? "england" : name;
    for (*country = 0; *country < COUNT_OF(country_names); ++*country) {
        if (country_names[*country] && strcasecmp(name, country_names[*country]) == 0) {
            return true;
        }
    }
    return false;
}

/* Before BOOT has read the switches, and under a foreign ROM, the work area does not say. */
static uint8_t keyboard_kind(const struct pxemu *machine) {
    uint8_t stored = !machine_runs_bios(machine) ? 0 : WORK(&machine->bios, YKCOUNTRY);
    return stored ? stored : machine->board.slave.dip_switches;
}

static uint8_t keys_country(const struct pxemu *machine) {
    return keyboard_kind(machine) & DIP_COUNTRY;
}

uint32_t pxemu_character_of(uint8_t code) {
    return code < ASCII_CODES ? code : screen_character(COUNTRY_ASCII, code);
}

/* An ASCII character stands for its code even where the national set shows another glyph. */
static bool code_in(uint8_t country, uint32_t character, uint8_t *code) {
    *code = (uint8_t)character;
    return character < ASCII_CODES || character == pxemu_character_of(*code) ||
           charset_code(country, character, code);
}

/* CONFIG and ESC C change the screen's national set and leave the keyboard's. */
bool keys_code_of(const struct pxemu *machine, uint32_t character, uint8_t *code) {
    uint8_t shown = !machine_runs_bios(machine) ? 0 : WORK(&machine->bios, YDCOUNTRY) & DIP_COUNTRY;
    return code_in(shown, character, code) || code_in(keys_country(machine), character, code);
}

/* The PX-8's GRPH is its NUM key, and the PX-4's GRPH is its second CTRL. */
static uint8_t own_key(const struct pxemu *machine, uint8_t scan) {
    return scan == SCAN_GRPH ? keyboard_shift_key(&machine->bios, SHIFT_GRPH) : scan;
}

static bool find_key(uint8_t country, uint8_t shift, uint8_t wanted, uint8_t *scan) {
    for (*scan = 0; *scan <= LAST_SCAN; ++*scan) {
        uint8_t code = 0;
        bool has_routine = (shift & SHIFT_CTRL) && (*scan <= SCAN_PF5 || *scan == SCAN_STOP);
        if (!has_routine && layout_code(country, *scan, shift, &code) && code == wanted) {
            return true;
        }
    }
    return false;
}

bool pxemu_chord_for(struct pxemu *machine, uint32_t character, struct pxemu_chord *chord) {
    static const struct {
        uint8_t shift;
        struct pxemu_chord chord;
    } tries[] = {
        {0, {{0}, 0}},
        {SHIFT_LEFT, {{SCAN_LEFT_SHIFT}, 1}},
        {SHIFT_CTRL, {{SCAN_CTRL}, 1}},
        {SHIFT_CTRL | SHIFT_LEFT, {{SCAN_CTRL, SCAN_LEFT_SHIFT}, 2}},
        {SHIFT_GRPH, {{SCAN_GRPH}, 1}},
        {SHIFT_GRPH | SHIFT_LEFT, {{SCAN_GRPH, SCAN_LEFT_SHIFT}, 2}},
    };
    uint8_t shift = machine->wbw ? machine->wbw->shift : 0;
    uint8_t locks = (machine_runs_bios(machine) ? keyboard_shift_state(&machine->bios) : shift) &
                    (SHIFT_CAPS | SHIFT_NUM);
    uint8_t country = keys_country(machine);
    uint8_t code = 0;
    /* On a wbw the keys that give other codes here have meanings of their own. */
    if ((keyboard_kind(machine) & DIP_ITEM_KEYBOARD) || !keys_code_of(machine, character, &code) ||
        (machine->wbw && (code < ' ' || code >= ASCII_CODES))) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        *chord = tries[i].chord;
        chord->keys[0] = own_key(machine, chord->keys[0]);
        if (find_key(country, locks | tries[i].shift, code, &chord->keys[chord->count++])) {
            return true;
        }
    }
    return false;
}

bool pxemu_key_named(struct pxemu *machine, const char *name, uint8_t *key) {
    for (size_t i = 0; i < COUNT_OF(key_names); i++) {
        if (strcasecmp(name, key_names[i].name) == 0) {
            *key = own_key(machine, key_names[i].scan);
            return true;
        }
    }
    if (strcasecmp(name, "rctrl") == 0) {
        *key = own_key(machine, SCAN_GRPH) == SCAN_GRPH ? SCAN_CTRL : SCAN_GRPH;
        return true;
    }
    uint8_t country = keys_country(machine);
    uint8_t code = 0;
    return *name != '\0' && keys_code_of(machine, text_next(&name), &code) && *name == '\0' &&
           (find_key(country, 0, code, key) || find_key(country, SHIFT_LEFT, code, key));
}

void pxemu_key(struct pxemu *machine, uint8_t key, bool down) {
    history_before_input(machine);
    upd7508_key(&machine->board.slave, key, down);
    if (machine->wbw) {
        wbw_serve_7508(machine->wbw);
    }
}

uint32_t pxemu_key_legend(struct pxemu *machine, uint8_t key, bool shifted) {
    uint8_t country = keys_country(machine);
    uint8_t code = 0;
    bool prints =
        layout_code(country, key, shifted ? SHIFT_LEFT : 0, &code) && code > ' ' && code < 0x7F;
    return prints ? screen_character(country, code) : 0;
}

bool pxemu_text_to_guest(const struct buffer *text, uint8_t country, struct buffer *data,
                         struct error *error) {
    const char *start = text->size > 0 ? (const char *)text->data : "";
    size_t line = 1;
    for (const char *next = start; next < start + text->size;) {
        uint32_t character = text_next(&next);
        uint8_t code = 0;
        if (!code_in(country, character, &code)) {
            return error_set(
                error,
                "line %zu: the %s character set has no U+%04X; try --country, or leave out --text",
                line, pxemu_country_name(country), character);
        }
        line += code == '\n';
        buffer_append(data, code == '\n' ? (const uint8_t *)"\r\n" : &code, code == '\n' ? 2 : 1);
    }
    uint8_t end = END_OF_TEXT;
    return buffer_append(data, &end, 1) || error_set(error, "out of memory");
}

void pxemu_text_from_guest(const struct buffer *data, uint8_t country, struct buffer *text) {
    for (size_t i = 0; i < data->size && data->data[i] != END_OF_TEXT; i++) {
        uint8_t code = data->data[i];
        char utf8[5];
        if (code != '\r' || i + 1 == data->size || data->data[i + 1] != '\n') {
            bool is_control = code < ' ' || code == 0x7F;
            buffer_append(text, utf8,
                          text_encode(is_control ? code : screen_character(country, code), utf8));
        }
    }
}

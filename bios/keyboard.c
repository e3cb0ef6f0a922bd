#include "bios/keyboard.h"

#include <string.h>

#include "bios/layout.h"
#include "bios/model.h"
#include "bios/screen.h"

enum {
    BUFFER_KEYS = 64,
    PF_KEYS = 10,
    STRING_SIZE = 16, /* a length, then the text */
    FIRST_PF_CODE = 0xE0,
    FIRST_ITEM_CODE = 0x40,
    ITEM_KEYS = 63,
    SHIFT_EITHER = SHIFT_LEFT | SHIFT_RIGHT,
};

static const uint8_t arrow_scans[ARROWS] = {SCAN_RIGHT, SCAN_LEFT, SCAN_UP, SCAN_DOWN};

/* The buffer */

static uint8_t *buffered(const struct bios *bios, uint32_t index) {
    return AREA(bios, KEY_BUFFER) + 2 * ((WORK(bios, KEY_FIRST) + index) % BUFFER_KEYS);
}

static void push(struct bios *bios, uint8_t code, bool is_function) {
    if (WORK(bios, KEY_COUNT) < BUFFER_KEYS) {
        le16_put(buffered(bios, WORK(bios, KEY_COUNT)++), word_of(is_function, code));
    }
}

void keyboard_push(struct bios *bios, uint8_t code) {
    push(bios, code, false);
}

void keyboard_empty(struct bios *bios) {
    WORK(bios, KEY_COUNT) = 0;
    upd7508_order(&bios->board->slave, UPD7508_EMPTY_BUFFER);
}

void keyboard_clear_stop(struct bios *bios) {
    WORK(bios, BRKFLG) = WORK(bios, CSTOPFLG) = 0;
}

bool keyboard_has_key(const struct bios *bios) {
    return WORK(bios, KEY_COUNT) > 0;
}

uint8_t keyboard_next(const struct bios *bios) {
    return buffered(bios, 0)[0];
}

bool keyboard_next_is_function(const struct bios *bios) {
    return buffered(bios, 0)[1] != 0;
}

uint8_t keyboard_take(struct bios *bios) {
    uint8_t code = keyboard_next(bios);
    WORK(bios, KEY_FIRST)++;
    WORK(bios, KEY_COUNT)--;
    keyboard_clear_stop(bios);
    return code;
}

/* Shift keys */

static bool has_items(const struct bios *bios) {
    return (WORK(bios, YKCOUNTRY) & ITEM_KEYBOARD) && PLACE_OF(bios, ITEM_TABLE);
}

static uint8_t *shift_state(const struct bios *bios) {
    return has_items(bios) ? AREA(bios, IMSHFT) : AREA(bios, YSHFDT);
}

uint8_t keyboard_shift_state(const struct bios *bios) {
    uint8_t stored = *shift_state(bios);
    return (stored & (SHIFT_EITHER | SHIFT_CAPS | SHIFT_NUM)) |
           (stored & bios->model->stored_grph ? SHIFT_GRPH : 0) |
           (stored & bios->model->stored_ctrl ? SHIFT_CTRL : 0);
}

void keyboard_set_leds(struct bios *bios, uint8_t leds, bool on) {
    uint8_t value = WORK(bios, LED_COPY);
    set_bits(&value, (uint8_t)(leds * bios->model->first_led), on);
    step_out(bios, bios->model->led_port, AREA(bios, LED_COPY), value);
}

void keyboard_store_shift_state(struct bios *bios, uint8_t stored) {
    uint8_t changed = *shift_state(bios) ^ stored;
    *shift_state(bios) = stored;
    if (changed & (SHIFT_CAPS | SHIFT_NUM)) {
        keyboard_set_leds(bios, LED_CAPS, stored & SHIFT_CAPS);
        keyboard_set_leds(bios, LED_NUM, stored & SHIFT_NUM);
    }
}

void keyboard_set_shift_state(struct bios *bios, uint8_t state) {
    keyboard_store_shift_state(bios, (state & (SHIFT_EITHER | SHIFT_CAPS | SHIFT_NUM)) |
                                         (state & SHIFT_GRPH ? bios->model->stored_grph : 0) |
                                         (state & SHIFT_CTRL ? bios->model->stored_ctrl : 0));
}

uint8_t keyboard_shift_key(const struct bios *bios, uint8_t meaning) {
    uint8_t index = 0;
    while (index < SCAN_NUM - SCAN_CTRL && !(bios->model->shift_keys[index] & meaning)) {
        index++;
    }
    return SCAN_CTRL + index;
}

/* The PX-8 has one key for GRPH and NUM, which is NUM while SHIFT is down. */
static void shift_key(struct bios *bios, uint8_t scan) {
    uint8_t bit = bios->model->shift_keys[(scan | SCAN_PRESSED) - SCAN_CTRL];
    uint8_t state = keyboard_shift_state(bios);
    bool pressed = scan & SCAN_PRESSED;
    if (bit == (SHIFT_GRPH | SHIFT_NUM)) {
        bit = pressed && (state & SHIFT_EITHER) ? SHIFT_NUM : SHIFT_GRPH;
    }
    if (bit != SHIFT_CAPS && bit != SHIFT_NUM) {
        set_bits(&state, bit, pressed);
    } else if (pressed) {
        state ^= bit;
    }
    keyboard_set_shift_state(bios, state);
}

/* PF and item keys */

/* Where the string of a key lies, by GETPFK's number for it; or 0. */
static uint16_t string_address(const struct bios *bios, uint8_t key) {
    if (key < PF_KEYS) {
        return (uint16_t)(WORD(bios, PF_TABLE) + key * STRING_SIZE);
    }
    uint32_t item = (uint32_t)key - FIRST_ITEM_CODE;
    return item < ITEM_KEYS && PLACE_OF(bios, ITEM_TABLE)
               ? (uint16_t)(PLACE_OF(bios, ITEM_TABLE) + item * STRING_SIZE)
               : 0;
}

static void function_key(struct bios *bios, uint8_t key) {
    if (WORK(bios, YPFCMFLG) == 0xFF) {
        push(bios, key < PF_KEYS ? FIRST_PF_CODE + key : key, true);
        return;
    }
    uint8_t string[STRING_SIZE];
    hbios_peek(bios->hbios, BANK_RAM, string_address(bios, key), string, sizeof string);
    for (size_t i = 1; i <= string[0] && i < STRING_SIZE; i++) {
        keyboard_push(bios, string[i]);
    }
}

/* Item keys are numbered in the order of their scan codes, leaving out STOP. That is a guess. */
static bool item_of(uint8_t scan, uint8_t *key) {
    *key = (uint8_t)(FIRST_ITEM_CODE + scan / 16 * 8 + scan % 8 - (scan > SCAN_STOP));
    return scan < SCAN_INS && scan % 16 < 8 && scan != SCAN_STOP;
}

void bios_getpfk(struct bios *bios) {
    uint16_t address = string_address(bios, register_c(bios));
    uint8_t string[STRING_SIZE];
    if (address) {
        hbios_peek(bios->hbios, BANK_RAM, address, string, sizeof string);
        hbios_poke(bios->hbios, step_caller_bank(bios, CALL_GETPFK), bios->cpu->hl, string,
                   sizeof string);
    }
}

void bios_putpfk(struct bios *bios) {
    uint16_t address = string_address(bios, register_c(bios));
    uint8_t string[STRING_SIZE];
    if (address) {
        hbios_peek(bios->hbios, step_caller_bank(bios, CALL_PUTPFK), bios->cpu->hl, string,
                   sizeof string);
        string[0] = string[0] < STRING_SIZE ? string[0] : STRING_SIZE - 1;
        hbios_poke(bios->hbios, BANK_RAM, address, string, 1U + string[0]);
    }
}

/* The other keys */

static void stop_key(struct bios *bios, uint8_t shift) {
    keyboard_empty(bios);
    keyboard_push(bios, STOP_CODE);
    WORK(bios, BRKFLG) = 0xFF;
    if (shift & SHIFT_CTRL) {
        WORK(bios, CSTOPFLG) = 0xFF;
    }
}

/* False if the key has no routine. One that is running is not interrupted by another. */
static bool call_routine(struct bios *bios, uint8_t scan) {
    if (le16_get(AREA(bios, KEY_ROUTINES) + 2 * scan) == 0) {
        return false;
    }
    if (!(WORK(bios, KEY_JOB) & KEY_JOB_RUNS)) {
        WORK(bios, KEY_JOB) = HELD_BY_BIOS | scan;
    }
    return true;
}

static void arrow_key(struct bios *bios, size_t arrow, uint8_t shift) {
    size_t row = shift & SHIFT_CTRL ? 2 : shift & SHIFT_EITHER ? 1 : 0;
    uint8_t code = AREA(bios, ARROW_CODES)[row * ARROWS + arrow];
    if (!screen_take_arrow_code(bios, code)) {
        keyboard_push(bios, code);
    }
}

void keyboard_scan(struct bios *bios, uint8_t scan) {
    uint8_t shift = keyboard_shift_state(bios);
    const uint8_t *arrow = memchr(arrow_scans, scan, sizeof arrow_scans);
    uint8_t code = 0;
    if (scan_is_shift(scan)) {
        shift_key(bios, scan);
    } else if (scan == SCAN_STOP) {
        stop_key(bios, shift);
    } else if ((shift & SHIFT_CTRL) && scan <= SCAN_PF5 && call_routine(bios, scan)) {
        return;
    } else if (has_items(bios) && item_of(scan, &code)) {
        function_key(bios, code);
    } else if (scan >= SCAN_PF1 && scan <= SCAN_PF5) {
        function_key(bios, (uint8_t)(scan - SCAN_PF1 + (shift & SHIFT_EITHER ? PF_KEYS / 2 : 0)));
    } else if (arrow) {
        arrow_key(bios, (size_t)(arrow - arrow_scans), shift);
    } else if (scan == SCAN_INS && (shift & SHIFT_EITHER)) {
        screen_find_cursor(bios);
    } else if (layout_code(WORK(bios, YKCOUNTRY) & COUNTRY_BITS, scan, shift, &code)) {
        keyboard_push(bios, code);
    }
}

/* Setting up */

/* Until a program defines them, the item keys give what the standard keyboard has there. */
void keyboard_initialize(struct bios *bios) {
    for (uint8_t scan = 0; scan < (uint8_t)SCAN_INS; scan++) {
        uint8_t key = 0;
        if (item_of(scan, &key) && string_address(bios, key)) {
            uint8_t *string = &bios->ram[string_address(bios, key)];
            string[0] = layout_code(COUNTRY_ASCII, scan, 0, &string[1]);
        }
    }
}

void keyboard_reset(struct bios *bios) {
    static const char *const strings[PF_KEYS] = {"DIR ",      "TYPE ",    "C:STAT ", "C:PIP ",
                                                 "B:BASIC\r", "C:DEMO\r", "ERA ",    "REN ",
                                                 "C:DUMP ",   "C:SUBMIT "};
    for (size_t key = 0; key < PF_KEYS; key++) {
        uint8_t *string = AREA(bios, PF_DEFAULTS) + key * STRING_SIZE;
        string[0] = (uint8_t)strlen(strings[key]);
        memcpy(string + 1, strings[key], string[0]);
    }
}

void keyboard_boot(struct bios *bios) {
    uint8_t switches = step_ask_7508(bios, UPD7508_READ_DIP);
    WORK(bios, YKCOUNTRY) = switches & (ITEM_KEYBOARD | COUNTRY_BITS);
    WORK(bios, YDCOUNTRY) = switches & COUNTRY_BITS;
    memcpy(AREA(bios, ARROW_CODES), bios->model->arrow_codes, sizeof bios->model->arrow_codes);
    le16_put(AREA(bios, KEY_ROUTINES) + 2 * SCAN_HELP, ROM_DISPLAY_KEY);
    le16_put(AREA(bios, KEY_ROUTINES) + 2 * SCAN_PF5, ROM_DUMP_KEY);
}

void keyboard_warm_boot(struct bios *bios) {
    memmove(AREA(bios, PF_STRINGS), AREA(bios, PF_DEFAULTS), PF_KEYS * STRING_SIZE);
    SET_WORD(bios, PF_TABLE, PLACE_OF(bios, PF_STRINGS));
    WORK(bios, KEY_JOB) = 0;
}

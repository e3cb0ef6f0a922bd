/* The keyboard driver: scan codes in from the interrupt, character codes out to CONIN. */
#ifndef BIOS_KEYBOARD_H
#define BIOS_KEYBOARD_H

#include "bios/bios.h"
#include "bios/charset.h"

enum {
    STOP_CODE = 0x03,
    ITEM_KEYBOARD = 0x80, /* in YKCOUNTRY, as in the DIP switches */
    ARROWS = 4,
    FIRST_ARROW_CODE = 0x1C, /* right; and then left, up and down */

    LED_CAPS = 0x01,
    LED_NUM = 0x02,
    LED_INS = 0x04,
};

/* What system initialize, reset, BOOT and WBOOT each set up. */
void keyboard_initialize(struct bios *bios);
void keyboard_reset(struct bios *bios);
void keyboard_boot(struct bios *bios);
void keyboard_warm_boot(struct bios *bios);

void keyboard_scan(struct bios *bios, uint8_t scan);

/* Adds a code to the buffer as if a key had given it. */
void keyboard_push(struct bios *bios, uint8_t code);
void keyboard_empty(struct bios *bios);
void keyboard_clear_stop(struct bios *bios);

bool keyboard_has_key(const struct bios *bios);
uint8_t keyboard_next(const struct bios *bios);
bool keyboard_next_is_function(const struct bios *bios); /* a PF or item key's own code */
uint8_t keyboard_take(struct bios *bios);

/* The bits are those of enum shift_state. Setting them also sets the LEDs. */
uint8_t keyboard_shift_state(const struct bios *bios);
void keyboard_set_shift_state(struct bios *bios, uint8_t state);
void keyboard_store_shift_state(struct bios *bios, uint8_t stored); /* in the model's own bits */

/* The scan code of the key for an enum shift_state. */
uint8_t keyboard_shift_key(const struct bios *bios, uint8_t meaning);

void keyboard_set_leds(struct bios *bios, uint8_t leds, bool on);

#endif

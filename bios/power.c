#include "bios/power.h"

#include <string.h>

#include "bios/drives.h"
#include "bios/interrupt.h"
#include "bios/keyboard.h"
#include "bios/layout.h"
#include "bios/model.h"
#include "bios/screen.h"
#include "bios/serial.h"
#include "devices/ports.h"

/* PWSWOFFG */
enum {
    OFF_TO_RESTART = 1,
    OFF_TO_CONTINUE = 2,
};

/* Asking for a power-off */

static void ask_for_off(struct bios *bios, uint8_t mode) {
    WORK(bios, PWSWOFFG) = mode;
    interrupt_hold(AREA(bios, YPOFST), WORK(bios, YPOFDS));
}

/* The 7508 gives a status ahead of the keys, and CTRL may be among those. Switching on again takes
 * back a power-off that is still held. */
void power_take_status(struct bios *bios, uint8_t status) {
    bool switched_off = WORK(bios, SWITCH_SEEN) && !(status & STATUS_SWITCH_ON);
    bool switched_on = !WORK(bios, SWITCH_SEEN) && (status & STATUS_SWITCH_ON);
    WORK(bios, SWITCH_SEEN) = status & STATUS_SWITCH_ON;
    if (switched_on && !WORK(bios, BTRYFG)) {
        WORK(bios, YPOFST) = 0;
    }
    if (status & STATUS_POWER_FAILURE) {
        WORK(bios, BTRYFG) = 0xFF;
        ask_for_off(bios, OFF_TO_CONTINUE);
    } else if (switched_off) {
        interrupt_drain(bios);
        bool continues =
            (keyboard_shift_state(bios) & SHIFT_CTRL) || (WORK(bios, YKCOUNTRY) & ITEM_KEYBOARD);
        ask_for_off(bios, continues ? OFF_TO_CONTINUE : OFF_TO_RESTART);
    }
}

bool power_asked_to_restart(const struct bios *bios) {
    return WORK(bios, PWSWOFFG) == OFF_TO_RESTART && !WORK(bios, BTRYFG) &&
           WORK(bios, RESTART_FLAG);
}

void power_keep_waiting(struct bios *bios) {
    uint16_t left = WORD(bios, TIMEEND) - WORD(bios, TIMER0);
    if (!WORK(bios, AWAITING)) {
        WORK(bios, AWAITING) = 1;
        SET_WORD(bios, TIMEEND, WORD(bios, TIMER0) + WORD(bios, ATSOTIME));
    } else if (WORK(bios, ATSHUTOFF) && left > INT16_MAX && !WORK(bios, YPOFST)) {
        ask_for_off(bios, OFF_TO_CONTINUE);
    }
}

void power_stop_waiting(struct bios *bios) {
    WORK(bios, AWAITING) = 0;
}

/* Off and on */

/* C is 0 for continue mode, and the ROM has pushed every register. */
void power_off(struct bios *bios) {
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        hbios_flush(bios->hbios, drive);
    }
    interrupt_drain(bios);
    keyboard_set_shift_state(bios, keyboard_shift_state(bios) & (SHIFT_CAPS | SHIFT_NUM));
    power_stop_waiting(bios);
    SET_WORD(bios, OFF_SP, register_c(bios) == 0 ? bios->cpu->sp : 0);
    WORK(bios, YPOFST) = WORK(bios, PWSWOFFG) = WORK(bios, BTRYFG) = 0;
    upd7508_order(&bios->board->slave, UPD7508_POWER_OFF);
}

void power_restore_ports(struct bios *bios) {
    board_out(bios->board, PORT_CTLR2, WORK(bios, RZCTLR2));
    board_out(bios->board, bios->model->led_port, WORK(bios, LED_COPY));
    serial_connect(bios);
    screen_connect(bios);
}

/* B holds the status that the machine started with. Leaves in A the kind of alarm that switched
 * it on, or 0; and in C the mode in which it went off. */
void power_on(struct bios *bios) {
    uint8_t status = register_b(bios);
    bool restarts = WORD(bios, OFF_SP) == 0;
    uint8_t kind = WORK(bios, ALARM_TYPE) ? WORK(bios, ALARM_TYPE) : ALARM_SHOWS;
    bool alarm = status & STATUS_ALARM;
    bios->cpu->sp = restarts ? PLACE_OF(bios, BIOS_STACK) : WORD(bios, OFF_SP);
    SET_WORD(bios, OFF_SP, 0);
    WORK(bios, SWITCH_SEEN) = alarm ? status & STATUS_SWITCH_ON : STATUS_SWITCH_ON;
    WORK(bios, ALARM_FIRED) |= alarm;
    WORK(bios, ZSTARTFG) = (uint8_t)(1 + (alarm ? kind : 0));
    if (restarts) {
        SET_WORD(bios, INT_TOP, PLACE_OF(bios, INT_STACK));
        WORK(bios, START_CAUSE) =
            alarm && kind == WAKE_WITH_STRING ? STARTED_BY_WAKE : STARTED_BY_SWITCH;
        WORK(bios, YPOFDS) = WORK(bios, YALMDS) = WORK(bios, KEY_COUNT) = WORK(bios, KEY_JOB) = 0;
        WORK(bios, RZIER) |= INTERRUPT_7508 | gapnit_overflow_source(&bios->board->gapnit);
        interrupt_set_masks(bios, WORK(bios, SLAVE_MASKS) | MASK_KEYS | MASK_SECOND);
        WORK(bios, CCP_DOES) = WORK(bios, CONSOLE_KEY) = 0;
        keyboard_clear_stop(bios);
    }
    power_restore_ports(bios);
    drives_check(bios);
    power_take_status(bios, status);
    set_c(bios, restarts);
    set_result(bios, alarm ? kind : 0);
}

/* After an alarm or a wake routine the machine goes off again, unless its switch is on. */
void power_stays_on(struct bios *bios) {
    set_result(bios, step_ask_7508(bios, UPD7508_READ_SWITCH));
}

/* The entries */

void power_store_string(struct bios *bios, uint8_t *to, uint8_t bank, uint16_t address) {
    uint8_t length = step_peek(bios, bank, address);
    length = length < LONGEST_STRING ? length : LONGEST_STRING;
    hbios_peek(bios->hbios, bank, address, to, 1U + length);
    to[0] = length;
}

/* A PX-4 has less room at AUTO_START than the longest string needs. */
static bool is_too_long(const struct bios *bios, uint8_t length) {
    return PLACE_OF(bios, LONG_AUTO_START) &&
           PLACE_OF(bios, AUTO_START) + length >= PLACE_OF(bios, ALARM_TEXT);
}

/* A program, or a state from an older release, may have a long one at AUTO_START all the same. */
const uint8_t *power_auto_start(const struct bios *bios) {
    uint8_t length = WORK(bios, AUTO_START);
    return is_too_long(bios, length) && WORK(bios, LONG_AUTO_START) == length
               ? AREA(bios, LONG_AUTO_START)
               : AREA(bios, AUTO_START);
}

void power_set_auto_start(struct bios *bios, const uint8_t *string) {
    WORK(bios, AUTO_START) = string[0];
    memcpy(is_too_long(bios, string[0]) ? AREA(bios, LONG_AUTO_START) : AREA(bios, AUTO_START),
           string, 1U + string[0]);
}

void bios_autost(struct bios *bios) {
    uint8_t string[1 + LONGEST_STRING] = {0};
    if (register_c(bios) != 0) {
        power_store_string(bios, string, step_caller_bank(bios, CALL_AUTOST), bios->cpu->hl);
    }
    power_set_auto_start(bios, string);
}

void bios_resident(struct bios *bios) {
    WORK(bios, RESIDENT_FLAG) = register_c(bios) != 0;
}

void bios_continue(struct bios *bios) {
    WORK(bios, RESTART_FLAG) = register_c(bios) == 0;
}

void bios_readsw(struct bios *bios) {
    enum {
        DIP_SWITCHES = 2,
        POWER_SWITCH = 4
    };
    if (register_c(bios) == DIP_SWITCHES) {
        set_result(bios, step_ask_7508(bios, UPD7508_READ_DIP));
    } else if (register_c(bios) == POWER_SWITCH) {
        set_result(bios, step_ask_7508(bios, UPD7508_READ_SWITCH));
    }
}

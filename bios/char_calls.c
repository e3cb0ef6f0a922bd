/* The character entries, which the IOBYTE routes to HBIOS units. */
#include "bios/interrupt.h"
#include "bios/keyboard.h"
#include "bios/model.h"
#include "bios/power.h"
#include "bios/screen.h"
#include "bios/serial.h"

#define NO_UNIT CHAR_UNITS

struct routing {
    uint8_t shift; /* of the field in the IOBYTE */
    enum char_unit_id units[4];
};

static const struct routing console_in = {0, {UNIT_CONSOLE, UNIT_CONSOLE, UNIT_RS232, UNIT_RS232}};
static const struct routing console_out = {0,
                                           {UNIT_CONSOLE, UNIT_CONSOLE, UNIT_CONSOLE, UNIT_RS232}};
static const struct routing reader = {2, {UNIT_CONSOLE, NO_UNIT, UNIT_RS232, NO_UNIT}};
static const struct routing punch = {4, {NO_UNIT, UNIT_CONSOLE, UNIT_RS232, NO_UNIT}};
static const struct routing list = {6, {UNIT_SIO, UNIT_CONSOLE, UNIT_RS232, UNIT_PRINTER}};

static enum char_unit_id unit_of(const struct bios *bios, const struct routing *routing) {
    return routing->units[(WORK(bios, RIOBYTE) >> routing->shift) & 3];
}

static bool is_unplugged(const struct bios *bios, enum char_unit_id unit) {
    return serial_is_unit(unit) && !bios->board->jacks[serial_jack_of(unit)].is_plugged;
}

/* A serial device opens its port when it is first used. */
static enum char_unit_id ready_unit(struct bios *bios, enum char_unit_id unit,
                                    enum serial_use use) {
    if (serial_is_unit(unit)) {
        serial_use(bios, serial_jack_of(unit), use);
    }
    return unit;
}

/* The host's printer is at whichever port the list device names, if nothing else is. */
static enum char_unit_id list_unit(struct bios *bios) {
    enum char_unit_id unit = unit_of(bios, &list);
    if (unit == UNIT_PRINTER && !bios->model->has_parallel_port) {
        return NO_UNIT;
    }
    return is_unplugged(bios, unit) && bios->board->printer.send
               ? UNIT_PRINTER
               : ready_unit(bios, unit, SERIAL_FOR_LIST);
}

/* A call that waits is at the end of a unit of work, so what was held back may happen now. */
static void wait_for(struct bios *bios, enum bios_wait what) {
    bios->wait = what;
    if (interrupt_has_job(bios)) {
        step_call_and_retry(bios, ROM_IDLE);
    } else if (what == WAIT_NONE) {
        step_retry(bios);
    } else {
        step_sleep(bios);
    }
}

static void get(struct bios *bios, enum char_unit_id unit, uint8_t if_broken_off) {
    if (unit != NO_UNIT && hbios_can_get(bios->hbios, unit)) {
        bios->activity++;
        power_stop_waiting(bios);
        if (unit == UNIT_CONSOLE && WORK(bios, YPFCMFLG) == 0xFF) {
            set_c(bios, keyboard_next_is_function(bios) ? 0xFF : 0);
        }
        set_result(bios, hbios_get(bios->hbios, unit));
    } else if (unit == UNIT_CONSOLE) {
        screen_show_cursor(bios);
        power_keep_waiting(bios);
        wait_for(bios, WAIT_FOR_KEY);
    } else if (unit == NO_UNIT || WORK(bios, CSTOPFLG)) {
        set_result(bios, if_broken_off);
    } else {
        serial_wait(bios, JACK_RS232, true);
    }
}

/* False if the byte has not gone. */
static bool put(struct bios *bios, enum char_unit_id unit, uint8_t byte) {
    if (unit == NO_UNIT) {
        return false;
    }
    if (hbios_can_put(bios->hbios, unit)) {
        bios->activity++;
        hbios_put(bios->hbios, unit, byte);
        return true;
    }
    if (!WORK(bios, CSTOPFLG) && serial_is_unit(unit)) {
        serial_wait(bios, serial_jack_of(unit), false);
    } else if (!WORK(bios, CSTOPFLG)) {
        wait_for(bios, WAIT_NONE);
    }
    return false;
}

static void put_routed(struct bios *bios, const struct routing *routing) {
    put(bios, ready_unit(bios, unit_of(bios, routing), SERIAL_FOR_OUTPUT), register_c(bios));
}

static enum char_unit_id input_unit(struct bios *bios, const struct routing *routing) {
    return ready_unit(bios, unit_of(bios, routing), SERIAL_FOR_INPUT);
}

void bios_const(struct bios *bios) {
    enum char_unit_id unit = input_unit(bios, &console_in);
    bool ready = hbios_can_get(bios->hbios, unit);
    if (!ready && unit == UNIT_CONSOLE) {
        keyboard_clear_stop(bios);
        bios->wait = WORK(bios, OWN_POLL) ? WAIT_NONE : WAIT_POLLS_KEY;
    }
    set_result(bios, ready ? 0xFF : 0);
}

void bios_conin(struct bios *bios) {
    get(bios, input_unit(bios, &console_in), STOP_CODE);
}

void bios_reader(struct bios *bios) {
    get(bios, input_unit(bios, &reader), END_OF_TEXT);
}

void bios_conout(struct bios *bios) {
    put_routed(bios, &console_out);
}

void bios_punch(struct bios *bios) {
    put_routed(bios, &punch);
}

/* A serial printer is first told the national set, in Epson's numbering. */
void bios_list(struct bios *bios) {
    enum char_unit_id unit = list_unit(bios);
    const uint8_t greeting[] = {0x1B, 'R', (uint8_t)(~WORK(bios, YDCOUNTRY) & COUNTRY_BITS)};
    uint8_t *greeted = AREA(bios, LIST_GREETED);
    if (serial_is_unit(unit) && *greeted < sizeof greeting) {
        if (put(bios, unit, greeting[*greeted])) {
            ++*greeted;
            step_retry_at(bios, 0);
        }
    } else if (put(bios, unit, register_c(bios)) && serial_is_unit(unit)) {
        printer_send(&bios->board->printer, register_c(bios));
    }
    WORK(bios, LSTERR) = WORK(bios, CSTOPFLG) ? 0xFF : 0;
}

void bios_listst(struct bios *bios) {
    enum char_unit_id unit = list_unit(bios);
    bool ready = serial_is_unit(unit)
                     ? jack_signals(&bios->board->jacks[serial_jack_of(unit)]) & JACK_DSR
                     : unit == NO_UNIT || hbios_can_put(bios->hbios, unit);
    set_result(bios, ready ? 0xFF : 0);
}

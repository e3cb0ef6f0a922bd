#include "bios/units.h"

#include <string.h>

#include "bios/font.h"
#include "bios/keyboard.h"
#include "bios/model.h"
#include "bios/screen.h"
#include "bios/serial.h"
#include "devices/ports.h"

static bool always(void *context) {
    (void)context;
    return true;
}

static bool console_can_get(void *context) {
    return keyboard_has_key(context);
}

static uint8_t console_get(void *context) {
    return keyboard_take(context);
}

static void console_put(void *context, uint8_t byte) {
    screen_put(context, byte);
}

/* What a program receives on another port is not the unit's. */
static bool rs232_can_get(void *context) {
    enum jack_id id = serial_programs_jack(context);
    return (id == JACK_RS232 || id == JACKS) && serial_waiting(context) > 0;
}

static uint8_t rs232_get(void *context) {
    return serial_get(context);
}

static bool jack_can_put(struct bios *bios, enum jack_id id) {
    return (jack_signals(&bios->board->jacks[id]) & JACK_DSR) && serial_can_put(bios, id);
}

static bool rs232_can_put(void *context) {
    return jack_can_put(context, JACK_RS232);
}

static void rs232_put(void *context, uint8_t byte) {
    serial_put(context, JACK_RS232, byte);
}

static bool sio_can_put(void *context) {
    return jack_can_put(context, JACK_SIO);
}

static void sio_put(void *context, uint8_t byte) {
    serial_put(context, JACK_SIO, byte);
}

static bool printer_can_put(void *context) {
    struct bios *bios = context;
    return !(board_in(bios->board, PORT_IOSTR) & IOSTR_PRINTER_BUSY);
}

static void printer_put(void *context, uint8_t byte) {
    struct bios *bios = context;
    uint8_t *ioctlr = AREA(bios, RZIOCTLR);
    board_out(bios->board, PORT_PDR, byte);
    step_out(bios, PORT_IOCTLR, ioctlr, *ioctlr | IOCTLR_STROBE);
    step_out(bios, PORT_IOCTLR, ioctlr, *ioctlr & (uint8_t)~IOCTLR_STROBE);
}

static void portless_printer_put(void *context, uint8_t byte) {
    printer_send(context, byte);
}

struct char_unit units_portless_printer(struct board *board) {
    return (struct char_unit){NULL, NULL, always, portless_printer_put, &board->printer};
}

static const uint8_t *font_rows(uint8_t code) {
    return font_glyphs[code].rows;
}

/* The 7508 takes the year as two digits. */
static void clock_get(void *context, uint8_t time[static TIME_SIZE]) {
    uint8_t message[UPD7508_LONGEST_MESSAGE] = {0};
    upd7508_ask(context, UPD7508_READ_CLOCK, message);
    memcpy(time, message + 1, TIME_SIZE);
    time[TIME_YEAR] |= (uint8_t)(message[0] << 4);
}

static void clock_set(void *context, const uint8_t time[static TIME_SIZE]) {
    uint8_t message[UPD7508_LONGEST_MESSAGE] = {time[TIME_YEAR] >> 4};
    memcpy(message + 1, time, TIME_SIZE);
    upd7508_ask(context, UPD7508_SET_CLOCK, message);
}

static void sound_play(void *context, uint32_t half_period, uint64_t duration) {
    speaker_tone(context, half_period, duration);
}

static bool sound_is_playing(void *context) {
    const struct speaker *speaker = context;
    return events_now(speaker->events) < speaker->tone_end;
}

/* As in the resident code, only the low two bits of a bank's number count. */
static const struct memory_map *bank_map(void *context, uint8_t bank) {
    const struct bios *bios = context;
    uint32_t index = (bank + 1U) % 4;
    uint8_t value = index == 1 ? BANKR_RAM
                    : index == 0 || !bios->model->has_capsule_banks
                        ? BANKR_SYSTEM
                        : board_capsule_bankr(bios->board, index - 2);
    return &bios->board->banks[value >> 4];
}

static struct disk *floppy_in(void *context, uint32_t drive) {
    const struct bios *bios = context;
    return bios->mounted[DRIVE_FLOPPY + drive];
}

static void floppy_written(void *context, uint32_t drive) {
    struct bios *bios = context;
    bios->transfers[DRIVE_FLOPPY + drive]++;
}

void units_register(struct bios *bios) {
    struct hbios *hbios = bios->hbios;
    struct board *board = bios->board;
    hbios->chars[UNIT_CONSOLE] =
        (struct char_unit){console_can_get, console_get, always, console_put, bios};
    hbios->chars[UNIT_RS232] =
        (struct char_unit){rs232_can_get, rs232_get, rs232_can_put, rs232_put, bios};
    hbios->chars[UNIT_SIO] = (struct char_unit){NULL, NULL, sio_can_put, sio_put, bios};
    hbios->chars[UNIT_PRINTER] =
        bios->model->has_parallel_port
            ? (struct char_unit){NULL, NULL, printer_can_put, printer_put, bios}
            : units_portless_printer(board);
    board->hd6301.font = font_rows;
    board->tf20.disks = (struct tf20_disks){floppy_in, floppy_written, bios};
    hbios->clock = (struct clock_unit){clock_get, clock_set, &board->slave};
    hbios->sound = (struct sound_unit){sound_play, sound_is_playing, &board->speaker};
    hbios->banks = (struct bank_unit){bank_map, bios};
}

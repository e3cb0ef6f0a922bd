/* What is behind each of the PX-8's ports. There is no modem, so 84h to 87h read as FFh. */
#include "devices/board.h"
#include "devices/ports.h"

static uint8_t port_in(struct board *board, uint8_t port) {
    switch (port) {
    case PORT_8251_DATA:
    case PORT_8251_CONTROL: return i8251_in(&board->i8251, port);
    case PORT_6301_STATUS: return hd6301_status(&board->hd6301);
    case PORT_6301_REPLY: return hd6301_read(&board->hd6301);
    case PORT_SMART_DATA:
    case PORT_SMART_CONTROL: return smart_unit_in(&board->smart_unit, port);
    case PORT_UNIT_DATA:
    case PORT_UNIT_CONTROL: return ram_unit_in(&board->ram_unit, port);
    default: return gapnit_in(&board->gapnit, port);
    }
}

static void port_out(struct board *board, uint8_t port, uint8_t value) {
    if (port == PORT_8251_DATA || port == PORT_8251_CONTROL) {
        i8251_out(&board->i8251, port, value);
    } else if (port == PORT_6301_COMMAND) {
        hd6301_command(&board->hd6301, value);
    } else if (port == PORT_6301_PARAMETER) {
        hd6301_parameter(&board->hd6301, value);
    } else if (port == PORT_SMART_DATA || port == PORT_SMART_CONTROL) {
        smart_unit_out(&board->smart_unit, port, value);
    } else if (port >= PORT_UNIT_LOW && port <= PORT_UNIT_CONTROL) {
        ram_unit_out(&board->ram_unit, port, value);
    } else {
        gapnit_out(&board->gapnit, port, value);
    }
}

static void reset(struct board *board) {
    i8251_reset(&board->i8251);
    hd6301_power(&board->hd6301);
}

static void picture(const struct board *board, struct lcd_picture *picture) {
    hd6301_picture(&board->hd6301, picture);
}

/* Which bit drives which LED is a guess. */
static uint8_t leds(const struct board *board) {
    return board->gapnit.ctlr2 % 8;
}

const struct board_model px8_board = {
    .hz = 2457600,
    .gate_array = {.counter_divider = 4, .capture_source = 0x08, .banks_by_ctlr1 = true},
    .has_analog_inputs = true,
    .has_6301 = true,
    .has_rom_in_ram_unit = true,
    .carrier_source = INTERRUPT_CARRIER,
    .in = port_in,
    .out = port_out,
    .reset = reset,
    .picture = picture,
    .leds = leds,
};

/* The PX-8's own part of the BIOS, but for its screen. */
#include <string.h>

#include "bios/layout.h"
#include "bios/model.h"
#include "bios/px8_screen.h"
#include "bios/serial.h"
#include "devices/ports.h"

enum {
    SLAVE_PERMIT = 0x80, /* in SLVFLG */
    SLAVE_BREAK = 0x0C,
    SLAVE_REFUSED = 0xFF,
    SLAVE_BYTE_COST = 150,
};

static uint32_t half_period(const struct bios *bios) {
    return hd6301_half_period(&bios->board->hd6301, bios->cpu->de);
}

/* Gives the mask as it was. */
static void maski(struct bios *bios) {
    enum {
        DISABLES,
        ENABLES
    };
    uint8_t mask = WORK(bios, RZIER);
    bios->cpu->a = mask;
    if (register_b(bios) <= ENABLES) {
        set_bits(&mask, register_c(bios) & gapnit_all_sources(&bios->board->gapnit),
                 register_b(bios) != DISABLES);
        step_out(bios, PORT_IER, AREA(bios, RZIER), mask);
    }
}

static void adcvrt(struct bios *bios) {
    static const enum upd7508_command channels[] = {UPD7508_READ_ANALOG, UPD7508_READ_BAR_CODE,
                                                    UPD7508_READ_DIP, UPD7508_READ_BATTERY,
                                                    UPD7508_READ_SWITCH};
    if (register_c(bios) < COUNT_OF(channels)) {
        set_result(bios, step_ask_7508(bios, channels[register_c(bios)]));
    }
}

/* DE points at four words: what to send and its length, where to receive and how much. A is the
 * 6301's return code if that was received, and otherwise 0. */
static void slave(struct bios *bios) {
    struct hd6301 *chip = &bios->board->hd6301;
    uint8_t bank = step_caller_bank(bios, CALL_SLAVE);
    uint8_t packet[8];
    uint8_t result = 0;
    if (!(bios->ram[SLVFLG] & SLAVE_PERMIT)) {
        set_result(bios, SLAVE_REFUSED);
        return;
    }
    hbios_peek(bios->hbios, bank, bios->cpu->de, packet, sizeof packet);
    for (uint16_t i = 0; i < le16_get(packet + 2) && !bios->ram[SLAVE_SENT]; i++) {
        (i == 0 ? hd6301_command : hd6301_parameter)(chip,
                                                     step_peek(bios, bank, le16_get(packet) + i));
        step_charge(bios, SLAVE_BYTE_COST);
    }
    bios->ram[SLAVE_SENT] = le16_get(packet + 6) > 0 && hd6301_is_busy(chip);
    if (bios->ram[SLAVE_SENT] && WORK(bios, CSTOPFLG)) {
        hd6301_command(chip, SLAVE_BREAK);
        bios->ram[SLAVE_SENT] = false;
    } else if (bios->ram[SLAVE_SENT]) {
        step_retry(bios);
        return;
    }
    for (uint16_t i = 0; i < le16_get(packet + 6) && hd6301_status(chip); i++) {
        bool is_code = hd6301_status(chip) & HD6301_IS_CODE;
        uint8_t byte = hd6301_read(chip);
        result = is_code ? byte : result;
        step_poke(bios, bank, le16_get(packet + 4) + i, byte);
        step_charge(bios, SLAVE_BYTE_COST);
    }
    bios->activity++;
    set_result(bios, result);
}

static void putpfk(struct bios *bios) {
    bios_putpfk(bios);
    px8_screen_show_pf_keys(bios);
}

/* The third jump table is for code that runs with the ROM in view, such as a hook. */
static void reset(struct bios *bios) {
    WORK(bios, RZARTMR) = ARTMR_EIGHT_BITS;
    WORK(bios, RZARTCR) = 0;
    memcpy(AREA(bios, RS_LINE), AREA(bios, RS_DEFAULT_LINE), RS_LINE_SIZE);
    for (size_t offset = 0; offset < JUMP_SIZE * (size_t)bios->model->calls; offset += JUMP_SIZE) {
        set_jump(bios->ram + BIOS_TABLE_3 + offset, (uint16_t)(ROM_FUNCTIONS + offset));
    }
}

/* The 8251's mode has two more bits than the ART's: the 16-fold clock, and the high bit of the
 * length. It is set without the usual reset, which would drop DTR for a moment. */
static void connect_serial(struct bios *bios, enum jack_id id) {
    enum {
        ALWAYS_IN_MODE = 0x4A
    };
    uint8_t *ctlr2 = AREA(bios, RZCTLR2);
    bios->ram[RS_CLOSED] = id == JACKS ? 0xFF : 0;
    set_bits(ctlr2, CTLR2_RS232_POWER, id != JACKS);
    step_out(bios, PORT_CTLR2, ctlr2, *ctlr2 | CTLR2_RS232_NOT_MODEM);
    WORK(bios, RZARTMR) |= ALWAYS_IN_MODE;
    bios->board->i8251.has_mode = false;
    board_out(bios->board, PORT_8251_CONTROL, WORK(bios, RZARTMR));
    board_out(bios->board, PORT_8251_CONTROL, WORK(bios, RZARTCR) & (uint8_t)~I8251_RESET);
}

const struct bios_model px8_bios = {
    .map =
        {
#define PLACE(name, address) .name = (address),
#define PX8_PLACE(name, address)
#define OWN(name, offset) .name = OWN_BASE + (offset),
#include "bios/px8_map.def"
#undef PLACE
#undef PX8_PLACE
#undef OWN
        },
    .screen = &px8_screen,
    .platform_id = 0x88,
    .calls = CALL_USERBIOS + 1,
    .own_calls = {[CALL_PSET] = px8_screen_pset,
                  [CALL_MEMORY] = bios_nothing,
                  [CALL_MASKI] = maski,
                  [CALL_PUTPFK] = putpfk,
                  [CALL_READSW] = adcvrt,
                  [CALL_SLAVE] = slave,
                  [CALL_RDVRAM] = px8_screen_rdvram},
    .iobyte = 0xA9,
    .timer1_counts_down = true,
    .rs_buffer_size = 390,
    .most_ram_disk_kb = 24,
    .assignable_drives = 7,
    .extra_rom_drive = DRIVE_RAM_CARTRIDGE,
    .led_port = PORT_CTLR2,
    .first_led = 0x01,
    .shift_keys = {SHIFT_CTRL, SHIFT_LEFT, SHIFT_CAPS, SHIFT_CTRL, SHIFT_RIGHT,
                   SHIFT_GRPH | SHIFT_NUM},
    .stored_grph = 0x20,
    .stored_ctrl = 0x40,
    .arrow_codes = {0x1C, 0x1D, 0x1E, 0x1F, 0x80, 0x80, 0xF8, 0xF9, 0xFF, 0xFE, 0xFA, 0xFB},
    .half_period = half_period,
    .reset = reset,
    .art_jacks = 1,
    .connect_serial = connect_serial,
};

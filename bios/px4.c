/* The PX-4's own part of the BIOS, but for its screen. */
#include "bios/layout.h"
#include "bios/model.h"
#include "bios/px4_screen.h"
#include "devices/ports.h"

enum {
    NOTE_IN_DE = 0x80,
    SEMITONES = 12,
};

/* Notes 1 to 12 in millihertz, which puts note 22 at 440 Hz. */
static const uint32_t first_octave[SEMITONES] = {130813, 138591, 146832, 155563, 164814, 174614,
                                                 184997, 195998, 207652, 220000, 233082, 246942};

/* With B from 80h up, D and E are the counts of the ROM's two delay loops. The T-states for each
 * are worked back from the values that Epson's BASIC passes for SOUND. */
static uint32_t half_period(const struct bios *bios) {
    uint32_t note = register_b(bios);
    uint16_t counts = bios->cpu->de;
    if (note >= NOTE_IN_DE) {
        return counts == 0 ? 0
                           : 248 + 3307U * (uint8_t)(low_byte(counts) - 1) +
                                 13U * (uint8_t)(high_byte(counts) - 1);
    }
    if (note == 0) {
        return 0;
    }
    uint64_t millihertz = (uint64_t)first_octave[(note - 1) % SEMITONES] << (note - 1) / SEMITONES;
    return (uint32_t)((bios->board->events.hz * 1000ULL + millihertz) / (2 * millihertz));
}

static void reset(struct bios *bios) {
    enum {
        RATE_4800 = 0x60
    };
    WORK(bios, RZBANKR) = BANKR_SYSTEM;
    WORK(bios, RZIOCTLR) = IOCTLR_PRINTER_RUNS | IOCTLR_CARTRIDGE_RUNS;
    WORK(bios, LIST_CTLR1) = RATE_4800;
    WORK(bios, LIST_ARTMR) = ARTMR_EIGHT_BITS | ARTMR_TWO_STOP_BITS;
}

static void connect_serial(struct bios *bios, enum jack_id id) {
    static const uint8_t routes[JACKS] = {[JACK_RS232] = SWR_TO_RS232, [JACK_SIO] = SWR_TO_SIO};
    uint8_t *swr = AREA(bios, RZSWR);
    step_out(bios, PORT_SWR, swr, id == JACKS ? *swr : (uint8_t)((*swr & ~SWR_ROUTE) | routes[id]));
    board_out(bios->board, PORT_ARTMR, WORK(bios, RZARTMR));
    board_out(bios->board, PORT_ARTCR, WORK(bios, RZARTCR));
}

const struct bios_model px4_bios = {
    .map =
        {
#define PLACE(name, address) .name = (address),
#define OWN(name, offset) .name = OWN_BASE + (offset),
#include "bios/px4_map.def"
#undef PLACE
#undef OWN
        },
    .screen = &px4_screen,
    .platform_id = 0x84,
    .calls = CALL_COUNT,
    .iobyte = 0x29,
    .has_parallel_port = true,
    .rs_buffer_size = 256,
    .most_ram_disk_kb = 35,
    .assignable_drives = DRIVES,
    .extra_rom_drive = DRIVE_ROM_CARTRIDGE,
    .has_capsule_banks = true,
    .led_port = PORT_IOCTLR,
    .first_led = IOCTLR_CAPS_LED,
    .shift_keys = {SHIFT_CTRL, SHIFT_LEFT, SHIFT_CAPS, SHIFT_GRPH, SHIFT_RIGHT, SHIFT_NUM},
    .stored_grph = SHIFT_GRPH,
    .stored_ctrl = SHIFT_CTRL,
    .arrow_codes = {0x1C, 0x1D, 0x1E, 0x1F, 0x80, 0x81, 0x82, 0x83, 0xFF, 0xFE, 0xFA, 0xFB},
    .half_period = half_period,
    .reset = reset,
    .art_jacks = JACKS,
    .connect_serial = connect_serial,
};

/* The character units and the video unit, and the model as the HBIOS functions see it. */
#include <string.h>

#include "bios/units.h"
#include "wbw/wbw.h"

enum {
    UNIT_LIST = 2,
    PLATFORM_SBC = 1, /* whose clock port it has */
    RTCDEV_DS = 0,
    APP_BANKS = 3,
};

/* Character units */

static bool has_key(void *context) {
    const struct wbw *wbw = context;
    return wbw->key_count > 0;
}

static bool serial_has_byte(void *context) {
    return art_status(context) & ARTSR_RXRDY;
}

static uint8_t serial_read(void *context) {
    return art_read(context);
}

static bool serial_has_room(void *context) {
    const struct art *art = context;
    return (art_status(art) & ARTSR_TXRDY) && !art->to->is_stalled;
}

static void serial_write(void *context, uint8_t byte) {
    art_write(context, byte);
}

void wbw_register_units(struct wbw *wbw) {
    struct char_unit *chars = wbw->hbios->chars;
    chars[UNIT_CONSOLE] = (struct char_unit){has_key, wbw_take_key, NULL, NULL, wbw};
    chars[UNIT_RS232] = (struct char_unit){serial_has_byte, serial_read, serial_has_room,
                                           serial_write, &wbw->board->art};
    chars[UNIT_LIST] = units_portless_printer(wbw->board);
}

/* The port is off until it is used, since a port in use holds the machine to its peer's pace. */
void wbw_reset_line(struct wbw *wbw) {
    struct art *art = &wbw->board->art;
    art->rate = ART_38400;
    art->mode = ARTMR_EIGHT_BITS;
    art_command(art, 0);
}

static bool is_open(const struct art *art) {
    return art->command & ARTCR_SEND;
}

static void open_unit(void *context, uint8_t unit, bool for_input) {
    struct art *art = &((struct wbw *)context)->board->art;
    (void)for_input;
    if (unit == UNIT_RS232 && !is_open(art)) {
        art_command(art, ARTCR_SEND | ARTCR_RECEIVE | ARTCR_DTR | ARTCR_RTS);
    }
}

static struct line_settings line_of(void *context, uint8_t unit) {
    const struct art *art = &((struct wbw *)context)->board->art;
    (void)unit;
    return (struct line_settings){.rate = art_bits_per_second(art->rate, false),
                                  .bits = art->mode & ARTMR_EIGHT_BITS ? 8 : 7,
                                  .stop_bits = art->mode & ARTMR_TWO_STOP_BITS ? 2 : 1,
                                  .parity = art->mode & ARTMR_PARITY,
                                  .even = art->mode & ARTMR_EVEN,
                                  .dtr = !is_open(art) || (art->command & ARTCR_DTR),
                                  .rts = !is_open(art) || (art->command & ARTCR_RTS)};
}

static bool set_line(void *context, uint8_t unit, struct line_settings line) {
    struct art *art = &((struct wbw *)context)->board->art;
    uint8_t rate = 0;
    (void)unit;
    if (line.bits < 7 || !art_rate_of(line.rate, &rate)) {
        return false;
    }
    art->rate = rate;
    art->mode = (line.bits == 8 ? ARTMR_EIGHT_BITS : 0) | (line.parity ? ARTMR_PARITY : 0) |
                (line.even ? ARTMR_EVEN : 0) | (line.stop_bits == 2 ? ARTMR_TWO_STOP_BITS : 0);
    art_read(art);
    art_command(art, ARTCR_SEND | ARTCR_RECEIVE | (line.dtr ? ARTCR_DTR : 0) |
                         (line.rts ? ARTCR_RTS : 0));
    return true;
}

/* The video unit */

static struct video_view view(void *context) {
    const struct wbw *wbw = context;
    return (struct video_view){WBW_COLUMNS, WBW_ROWS, (int32_t)wbw->x, (int32_t)wbw->y};
}

static void move(void *context, int32_t x, int32_t y) {
    struct wbw *wbw = context;
    wbw->x = (uint32_t)x;
    wbw->y = (uint32_t)y;
}

static struct video_cell get(void *context, int32_t x, int32_t y) {
    return ((struct wbw *)context)->cells[y][x];
}

static void put(void *context, int32_t x, int32_t y, struct video_cell cell) {
    ((struct wbw *)context)->cells[y][x] = cell;
}

static void scroll(void *context, int32_t first, int32_t count, bool up, struct video_cell blank) {
    struct wbw *wbw = context;
    memmove(wbw->cells + first + !up, wbw->cells + first + up,
            (size_t)(count - 1) * sizeof *wbw->cells);
    for (size_t x = 0; x < WBW_COLUMNS; x++) {
        wbw->cells[up ? first + count - 1 : first][x] = blank;
    }
}

static void shape_cursor(void *context, bool shows, bool underline) {
    struct wbw *wbw = context;
    wbw->shows_cursor = shows;
    wbw->underline_cursor = underline;
}

static struct video_key next_key(void *context) {
    return ((struct wbw *)context)->keys[0];
}

/* The rest */

static const uint8_t *rom(void *context, uint8_t bank) {
    const struct wbw *wbw = context;
    return bank == BANK_BOOT ? wbw->board->os_rom : wbw->rom[bank - 1];
}

static void disk_used(void *context, uint8_t unit) {
    ((struct wbw *)context)->transfers[unit]++;
}

static uint16_t vector(void *context, uint8_t index) {
    (void)context;
    return (uint16_t)(PROXY_HANDLERS + 2 * index);
}

static const struct device char_devices[] = {
    [UNIT_CONSOLE] = {CHAR_TERMINAL, CIODEV_TERM, 0},
    [UNIT_RS232] = {CHAR_RS232, CIODEV_SIO, 0},
    [UNIT_LIST] = {CHAR_PARALLEL, CIODEV_LPT, 0},
};

const struct platform wbw_platform = {
    .id = PLATFORM_SBC,
    .invoke = PROXY_INVOKE,
    .rom_banks = WBW_BANKS,
    .ram_banks = WBW_BANKS,
    .ram_disk_banks = WBW_RAM_DISK_BANKS,
    .rom_disk_banks = WBW_ROM_DISK_BANKS,
    .first_app_bank = BANK_HBIOS + 1 + WBW_RAM_DISK_BANKS,
    .app_banks = APP_BANKS,
    .rom = rom,
    .bank = wbw_bank,
    .select = wbw_select,
    .char_units = COUNT_OF(char_devices),
    .char_devices = char_devices,
    .open = open_unit,
    .line = line_of,
    .set_line = set_line,
    .disk_units = wbw_disk_units,
    .disk = wbw_disk,
    .disk_used = disk_used,
    .video = {view, move, get, put, scroll, shape_cursor, wbw_character, next_key},
    .clock_type = RTCDEV_DS,
    .clock_port = WBW_CLOCK_PORT,
    .vectors = PROXY_VECTORS,
    .vector = vector,
    .restart = wbw_restart,
};

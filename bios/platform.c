#include "bios/platform.h"

#include "bios/drives.h"
#include "bios/interrupt.h"
#include "bios/model.h"
#include "bios/power.h"
#include "bios/screen.h"
#include "bios/serial.h"
#include "bios/timdat.h"
#include "devices/ports.h"
#include "media/slices.h"

enum {
    RTCDEV_7508 = 0x80,
    APP_BANKS = 5,
    RAM_BANKS = 1 + APP_BANKS + 2,
    RST_08 = 0x0008,
    FLOPPY_SECTORS_PER_TRACK = 8,
    FLOPPY_SECTORS = 640,
    FLOPPY_5_INCH_DSDD = 0x0D,
    SECTORS_PER_TRACK = 16,
};

/* Banks. An application bank stands in for the lower half of RAM, so whatever keeps the OS's own
 * bank register keeps it too. */

static const uint8_t *rom(void *context, uint8_t bank) {
    const struct bios *bios = context;
    (void)bank;
    return bios->board->os_rom;
}

static bool in_system_bank(const struct bios *bios) {
    return bios->board->gapnit.bankr == BANKR_SYSTEM;
}

static uint8_t current_bank(void *context) {
    const struct bios *bios = context;
    return in_system_bank(bios) ? BANK_BOOT
           : bios->low_bank     ? bios->low_bank
                                : services_user_bank(bios->services);
}

static void lay_over(struct bios *bios, uint8_t bank) {
    uint8_t *bytes = services_ram_bank(bios->services, bank);
    bytes = bytes == bios->ram ? NULL : bytes;
    bios->low_bank = bytes ? bank : 0;
    if (bytes != bios->board->low_ram) {
        bios->board->low_ram = bytes;
        board_map(bios->board);
    }
}

/* A hook that leaves the system bank gives the program's bank back when it returns there. */
static void select_bank(void *context, uint8_t bank) {
    struct bios *bios = context;
    bool has_bankr = bios->model->has_capsule_banks;
    uint8_t bits = has_bankr ? BANKR_BITS : CTLR1_RAM_BANK;
    bool changes_side = in_system_bank(bios) != (bank == BANK_BOOT);
    if (bank != BANK_BOOT) {
        bios->outer_banks =
            changes_side ? bios->outer_banks << 8 | bios->low_bank : bios->outer_banks;
        lay_over(bios, bank);
    } else if (changes_side) {
        lay_over(bios, (uint8_t)bios->outer_banks);
        bios->outer_banks >>= 8;
    }
    WORK(bios, LOW_BANK) = bios->low_bank;
    if (changes_side) {
        step_out(bios, has_bankr ? PORT_BANKR : PORT_CTLR1, AREA(bios, RZBANKR),
                 (WORK(bios, RZBANKR) & (uint8_t)~bits) |
                     AREA(bios, BANK_VALUES_OF)[bank != BANK_BOOT]);
    }
}

/* Character units */

static void open_unit(void *context, uint8_t unit, bool for_input) {
    if (unit == UNIT_RS232 || (unit == UNIT_SIO && !for_input)) {
        serial_use(context, serial_jack_of(unit), for_input ? SERIAL_FOR_INPUT : SERIAL_FOR_OUTPUT);
    }
}

static struct line_settings line_of(void *context, uint8_t unit) {
    return serial_line(context, serial_jack_of(unit));
}

static bool set_line(void *context, uint8_t unit, struct line_settings line) {
    return serial_open_line(context, serial_jack_of(unit), line);
}

/* Disk units */

static uint8_t disk_units(void *context) {
    (void)context;
    return DRIVES;
}

static struct disk_unit disk_unit(void *context, uint8_t drive) {
    struct bios *bios = context;
    struct disk *disk = drives_disk(bios, drive);
    bool is_ram = drive == DRIVE_RAM_DISK || disk == &bios->ram_cartridge.disk;
    bool is_floppy = bios->mounted[drive] || (drive >= DRIVE_FLOPPY && drive < DRIVE_TAPE);
    struct disk_unit unit = {
        {DISK_IS_ROM, DIODEV_MD, drive}, disk, MEDIA_ROM, 1, SECTORS_PER_TRACK, 0, false};
    if (disk) {
        unit.sectors = dpb_block_record(&disk->dpb, disk->dpb.dsm + 1U) / RECORDS_PER_SECTOR;
    }
    if (disk && disk->is_folder) {
        unit.device = (struct device){DISK_IS_REMOVABLE | DISK_HAS_LBA, DIODEV_HDSK, drive};
        unit.media = MEDIA_HD512;
    } else if (is_floppy) {
        return (struct disk_unit){
            {DISK_IS_FLOPPY | DISK_IS_REMOVABLE | FLOPPY_5_INCH_DSDD, DIODEV_FD, drive},
            disk,
            MEDIA_FD360,
            2,
            FLOPPY_SECTORS_PER_TRACK,
            FLOPPY_SECTORS,
            false};
    } else if (is_ram) {
        unit.device.attributes = DISK_IS_RAM;
        unit.media = MEDIA_RAM;
    }
    return unit;
}

static void disk_used(void *context, uint8_t drive) {
    struct bios *bios = context;
    bios->transfers[drive]++;
}

/* The rest */

static void get_alarm(void *context, uint8_t time[static TIME_SIZE]) {
    timdat_get_alarm(context, time);
    time[TIME_SECOND] = time[TIME_SECOND] >= 0x70 ? 0xFF : time[TIME_SECOND] & 0xF0;
}

static void set_alarm(void *context, const uint8_t time[static TIME_SIZE]) {
    struct bios *bios = context;
    timdat_set_alarm(bios, time);
    WORK(bios, ALARM_TYPE) = ALARM_SHOWS;
    WORK(bios, ALARM_TEXT) = 0;
    timdat_enable_alarm(bios, true);
}

/* The interrupt hooks are called as the guide's handlers are. */
static uint16_t vector(void *context, uint8_t index) {
    const struct bios *bios = context;
    const uint16_t hooks[] = {PLACE_OF(bios, TMHOOK), PLACE_OF(bios, HK8251),
                              PLACE_OF(bios, ICFHOOK), PLACE_OF(bios, OVFHOOK),
                              PLACE_OF(bios, EXTHOOK)};
    return hooks[index] + 1;
}

static void restart(void *context, bool cold) {
    struct bios *bios = context;
    if (cold) {
        upd7508_reset(&bios->board->slave, STATUS_RESET);
    } else {
        bios->cpu->pc = PLACE_OF(bios, BIOS_STUBS) + JUMP_SIZE * CALL_WBOOT;
    }
}

static const struct device char_devices[CHAR_UNITS] = {
    [UNIT_CONSOLE] = {CHAR_TERMINAL, CIODEV_TERM, 0},
    [UNIT_RS232] = {CHAR_RS232, CIODEV_SIO, 0},
    [UNIT_SIO] = {CHAR_RS232, CIODEV_SIO, 1},
    [UNIT_PRINTER] = {CHAR_PARALLEL, CIODEV_LPT, 0},
};

void platform_init(struct bios *bios, struct services *services) {
    bios->platform = (struct platform){
        .id = bios->model->platform_id,
        .invoke = PLACE_OF(bios, RESIDENT_HBIOS),
        .rom_banks = 1,
        .ram_banks = RAM_BANKS,
        .first_app_bank = BANK_HBIOS + 1,
        .app_banks = APP_BANKS,
        .rom = rom,
        .bank = current_bank,
        .select = select_bank,
        .char_units = CHAR_UNITS,
        .char_devices = char_devices,
        .open = open_unit,
        .line = line_of,
        .set_line = set_line,
        .disk_units = disk_units,
        .disk = disk_unit,
        .disk_used = disk_used,
        .video = {platform_view, platform_move, platform_get, platform_put, platform_scroll,
                  platform_shape_cursor, platform_character, platform_next_key},
        .clock_type = RTCDEV_7508,
        .get_alarm = get_alarm,
        .set_alarm = set_alarm,
        .vectors = 5,
        .vector = vector,
        .restart = restart,
    };
    bios->services = services;
    *services = (struct services){.platform = &bios->platform,
                                  .context = bios,
                                  .units = bios->hbios,
                                  .events = &bios->board->events,
                                  .main_ram = bios->ram};
    services_init(services);
}

static void back_to_user_bank(struct bios *bios) {
    lay_over(bios, 0);
    WORK(bios, LOW_BANK) = 0;
    bios->outer_banks = 0;
}

void platform_reset(struct bios *bios) {
    back_to_user_bank(bios);
    services_start(bios->services);
}

void platform_warm_boot(struct bios *bios) {
    back_to_user_bank(bios);
    terminal_reset(bios->services);
    set_jump(bios->ram + RST_08, PLACE_OF(bios, RESIDENT_HBIOS));
}

void platform_archive(struct bios *bios, struct archive *archive) {
    archive_u8(archive, &bios->low_bank);
    archive_u32(archive, &bios->outer_banks);
    lay_over(bios, bios->low_bank);
}

/* The call */

/* A hook may call with interrupts off, and would then wait for ever. */
static void stand_in_for_interrupts(struct bios *bios) {
    interrupt_drain(bios);
    if (bios->board->art.received & ARTSR_RXRDY) {
        serial_interrupt(bios);
    }
}

static void try_later(struct bios *bios, enum hbios_outcome outcome) {
    uint8_t unit = register_c(bios);
    const struct jack *jack = &bios->board->jacks[serial_jack_of(unit)];
    bool is_serial = serial_is_unit(unit);
    bool needs_peer = outcome == OUTCOME_WAITS_TO_GET ||
                      (outcome == OUTCOME_WAITS_TO_PUT && !(jack_signals(jack) & JACK_DSR));
    if (outcome == OUTCOME_WAITS_FOR_KEY) {
        screen_show_cursor(bios);
        power_keep_waiting(bios);
        bios->wait = WAIT_FOR_KEY;
    } else if (is_serial && needs_peer && !jack_may_answer(jack)) {
        bios->wait = WAIT_FOR_CABLE;
    }
    step_retry_at(bios, outcome == OUTCOME_WAITS_TO_PUT && is_serial && !needs_peer
                            ? bios->board->art.ready_at
                            : EVENT_NEVER);
}

void platform_call(struct bios *bios) {
    enum hbios_outcome outcome = services_call(bios->services);
    if (outcome >= OUTCOME_WAITS_FOR_KEY) {
        if (!bios->cpu->iff1) {
            stand_in_for_interrupts(bios);
        }
        try_later(bios, outcome);
    } else if (outcome == OUTCOME_NO_KEY) {
        bios->wait = WAIT_POLLS_KEY;
    } else if (outcome == OUTCOME_WORKED) {
        bios->activity++;
        power_stop_waiting(bios);
    }
}

/* Making a machine; its switches and its memory. */
#include "machine/machine.h"

#include <stdlib.h>
#include <string.h>

#include "bios/charset.h"
#include "bios/drives.h"
#include "bios/platform.h"
#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"
#include "media/host_file.h"

enum {
    START_OF_1985 = 473385600,
    KB = 1024,
};

_Static_assert((int)PXEMU_SAMPLE_RATE == SPEAKER_RATE,
               "the speaker's samples are handed on as they are");

struct pxemu_config pxemu_default_config(void) {
    return (struct pxemu_config){.settings = {.external_ram_disk = true, .country = COUNTRY_ASCII},
                                 .clock = START_OF_1985};
}

static bool load_os_rom(struct pxemu *machine, const char *path, struct error *error) {
    struct buffer file = {0};
    bool loaded = !path || (host_file_read(path, OS_ROM_SIZE, &file, error) &&
                            (file.size == OS_ROM_SIZE ||
                             error_set(error, "%s: an OS ROM has %d bytes, and this file has %zu",
                                       path, OS_ROM_SIZE, file.size)));
    if (loaded) {
        memcpy(machine->board.os_rom, path ? file.data : machine->model->firmware->rom,
               OS_ROM_SIZE);
        machine->foreign_rom = path != NULL;
    }
    buffer_free(&file);
    return loaded;
}

static void fit(struct pxemu *machine, const struct pxemu_settings *settings) {
    struct board *board = &machine->board;
    board->ram_unit.fitted = settings->external_ram_disk;
    board->cartridge.ram_size = settings->ram_cartridge_kb * KB;
    machine->bios.setup = (struct bios_setup){
        .ram_disk_kb = settings->external_ram_disk ? 0 : (uint8_t)settings->ram_disk_kb,
        .user_bios_pages = (uint8_t)settings->user_bios_pages,
        .menu = settings->menu,
    };
    drives_attach(&machine->bios);
    if (board->cartridge.ram_size > 0) {
        ram_disk_format(&machine->bios.ram_cartridge, 0);
    }
}

struct pxemu *pxemu_new(const struct pxemu_config *config, struct error *error) {
    const struct pxemu_settings *settings = &config->settings;
    if (!model_check_settings(settings, error)) {
        return NULL;
    }
    struct pxemu *machine = calloc(1, sizeof *machine);
    if (!machine) {
        error_set(error, "out of memory");
        return NULL;
    }
    machine->model = &models[settings->model];
    board_init(&machine->board, machine->model->board,
               (settings->country & DIP_COUNTRY) | machine->model->dip_switches |
                   (settings->item_keyboard ? DIP_ITEM_KEYBOARD : 0),
               config->clock);
    bios_init(&machine->bios, machine->model->bios, &machine->board, &machine->hbios);
    platform_init(&machine->bios, &machine->services);
    machine->bdos.bios = &machine->bios;
    typist_init(machine);
    tape_slot_init(machine, config->tape_minutes);
    machine->listeners = config->listeners;
    machine->has_printer = config->listeners.printer != NULL;
    listeners_connect(machine, HEARS_ALL);
    fit(machine, settings);
    if (!(settings->model == PXEMU_WBW ? wbw_model_new(machine, config, error)
                                       : slots_insert_utilities(machine, error)) ||
        !load_os_rom(machine, config->os_rom, error) || !watch_configure(machine, config, error)) {
        pxemu_free(machine);
        return NULL;
    }
    upd7508_reset(&machine->board.slave, STATUS_INITIALIZE);
    return machine;
}

void pxemu_free(struct pxemu *machine) {
    if (machine) {
        history_free(machine);
        watch_free(machine->watch);
        slots_close(machine);
        buffer_free(&machine->call.kept);
        services_free(&machine->services);
        buffer_free(&machine->typist.text);
        buffer_free(&machine->bdos.shell.program);
        buffer_free(&machine->bdos.dialogs.menu.files);
        free(machine->wbw);
        free(machine);
    }
}

struct pxemu_settings pxemu_settings(const struct pxemu *machine) {
    const struct board *board = &machine->board;
    const struct bios *bios = &machine->bios;
    bool set_up = machine_runs_bios(machine) && !(board->slave.status & STATUS_INITIALIZE);
    return (struct pxemu_settings){
        .model = machine_model(machine),
        .external_ram_disk = board->ram_unit.fitted,
        .ram_disk_kb = set_up ? WORK(bios, SIZRAM) : bios->setup.ram_disk_kb,
        .user_bios_pages = set_up ? WORK(bios, USERBIOS) : bios->setup.user_bios_pages,
        .ram_cartridge_kb = board->cartridge.ram_size / KB,
        .country = board->slave.dip_switches & DIP_COUNTRY,
        .item_keyboard = board->slave.dip_switches & DIP_ITEM_KEYBOARD,
        .menu = set_up ? WORK(bios, MENU_OFF) == 0 : bios->setup.menu,
    };
}

bool pxemu_has_foreign_rom(const struct pxemu *machine) {
    return machine->foreign_rom;
}

/* The switches */

void pxemu_power(struct pxemu *machine, enum pxemu_power action) {
    struct upd7508 *slave = &machine->board.slave;
    history_before_input(machine);
    if (action == PXEMU_POWER_FAIL) {
        upd7508_fail(slave);
        return;
    }
    if (action == PXEMU_POWER_CONTINUE && slave->powered && !machine->wbw) {
        typist_hold_ctrl(machine);
    }
    upd7508_switch(slave, action == PXEMU_POWER_ON);
}

bool pxemu_is_on(const struct pxemu *machine) {
    return machine->board.slave.powered;
}

bool pxemu_switch_is_on(const struct pxemu *machine) {
    return machine->board.slave.switch_on;
}

/* A state that an older build saved has run on that build's ROM until now. */
void pxemu_reset(struct pxemu *machine, bool initialize) {
    history_before_input(machine);
    machine->call.stage = GUEST_CALL_NONE;
    if (!machine->foreign_rom) {
        memcpy(machine->board.os_rom, machine->model->firmware->rom, OS_ROM_SIZE);
    }
    pxemu_cancel_typing(machine);
    upd7508_reset(&machine->board.slave, initialize ? STATUS_INITIALIZE : STATUS_RESET);
}

bool pxemu_set_input(struct pxemu *machine, enum pxemu_input input, uint32_t millivolts,
                     struct error *error) {
    enum {
        STEPS = 63,
        BATTERY_SCALE = 5700,
        BATTERY_EMPTY = 4800,
        INPUT_SCALE = 2000
    };
    struct upd7508 *slave = &machine->board.slave;
    uint32_t scale = input == PXEMU_BATTERY ? BATTERY_SCALE : INPUT_SCALE;
    uint8_t reading =
        (uint8_t)((millivolts < scale ? (millivolts * STEPS + scale / 2) / scale : STEPS) << 2);
    if (!slave->has_analog_inputs) {
        return error_set(error, "the %s has no analog inputs", machine->model->name);
    }
    history_before_input(machine);
    if (input == PXEMU_TRIGGER) {
        slave->trigger = millivolts >= INPUT_SCALE / 2;
    } else {
        slave->inputs[input == PXEMU_BATTERY  ? INPUT_BATTERY
                      : input == PXEMU_ANALOG ? INPUT_ANALOG
                                              : INPUT_BAR_CODE] = reading;
    }
    if (input == PXEMU_BATTERY && millivolts < BATTERY_EMPTY) {
        upd7508_fail(slave);
    }
    return true;
}

int64_t pxemu_clock(const struct pxemu *machine) {
    return calendar_get(machine->board.slave.time);
}

void pxemu_set_clock(struct pxemu *machine, int64_t clock) {
    int64_t now = pxemu_clock(machine);
    history_before_input(machine);
    if (clock > now) {
        upd7508_skip(&machine->board.slave, (uint64_t)(clock - now));
    } else if (clock < now) {
        calendar_set(machine->board.slave.time, clock);
    }
}

/* Memory */

static bool is_extra_bank(const struct pxemu *machine, uint8_t bank) {
    return !machine->wbw && (uint8_t)(bank - BANK_HBIOS) < machine->bios.platform.ram_banks;
}

/* A PX's HBIOS banks are made when they are first used, which a look at them is not. */
const struct memory_map *machine_bank(struct pxemu *machine, uint8_t bank) {
    static const uint8_t blank[MEMORY_PAGE_SIZE];
    struct services *services = &machine->services;
    if (!is_extra_bank(machine, bank)) {
        return machine->hbios.banks.map(machine->hbios.banks.context, bank);
    }
    bool is_made = services->ram || bank >= services_user_bank(services);
    memory_map_ram(&machine->viewed, machine->board.ram);
    if (is_made) {
        memory_map_lower_half(&machine->viewed, services_ram_bank(services, bank));
    }
    for (uint32_t at = 0; !is_made && at < BANK_SIZE; at += MEMORY_PAGE_SIZE) {
        memory_map_rom(&machine->viewed, (uint16_t)at, blank, machine->board.sink);
    }
    return &machine->viewed;
}

void pxemu_peek(struct pxemu *machine, uint8_t bank, uint16_t address, uint8_t *data, size_t size) {
    memory_read_bytes(machine_bank(machine, bank), address, data, size);
}

void pxemu_poke(struct pxemu *machine, uint8_t bank, uint16_t address, const uint8_t *data,
                size_t size) {
    history_before_input(machine);
    if (is_extra_bank(machine, bank)) {
        services_ram_bank(&machine->services, bank);
    }
    memory_write_bytes(machine_bank(machine, bank), address, data, size);
    rules_note_poke(machine, address, size);
}

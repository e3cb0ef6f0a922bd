#include "devices/board.h"

#include <string.h>

#include "devices/ports.h"

enum {
    CAPSULE_END = 0xE000,
    FIRST_CAPSULE_VALUE = 8, /* of BANKR bits 7-4; then 4 for each socket, by size */
    CAPSULE_SIZES = 3,
};

static uint8_t bus_in(void *context, uint16_t port) {
    return board_in(context, low_byte(port));
}

static void bus_out(void *context, uint16_t port, uint8_t value) {
    board_out(context, low_byte(port), value);
}

static uint8_t bus_acknowledge(void *context) {
    struct board *board = context;
    return interrupts_vector(&board->gapnit.interrupts);
}

static void set_power(void *context, bool on) {
    struct board *board = context;
    gapnit_power(&board->gapnit, on);
    art_reset(&board->art);
    speaker_tone(&board->speaker, 0, 0);
    deck_power(&board->deck);
    board->model->reset(board);
    board_serve_jacks(board);
    z80_reset(&board->cpu);
    board->cpu.halted = !on;
}

/* The chip sees the CPU's address, less the lines that it lacks. */
static void map_capsule(struct board *board, struct memory_map *map, const struct capsule *capsule,
                        uint32_t window) {
    for (uint32_t at = CAPSULE_END - window; at < CAPSULE_END; at += MEMORY_PAGE_SIZE) {
        const uint8_t *page = capsule->size ? capsule->bytes + at % capsule->size : board->open_bus;
        memory_map_rom(map, (uint16_t)at, page, board->sink);
    }
}

void board_map(struct board *board) {
    for (size_t value = 0; value < BANK_VALUES; value++) {
        memory_map_ram(&board->banks[value], board->ram);
        if (board->low_ram) {
            memory_map_lower_half(&board->banks[value], board->low_ram);
        }
    }
    for (uint32_t at = 0; at < OS_ROM_SIZE; at += MEMORY_PAGE_SIZE) {
        memory_map_rom(&board->banks[BANKR_SYSTEM], (uint16_t)at, board->os_rom + at, board->sink);
    }
    for (uint32_t socket = 0; socket < SOCKETS; socket++) {
        for (uint32_t size = 0; size < CAPSULE_SIZES; size++) {
            map_capsule(board, &board->banks[FIRST_CAPSULE_VALUE + 4 * socket + size],
                        &board->capsules[socket], (uint32_t)MEMORY_PAGE_SIZE << size);
        }
    }
}

uint8_t board_capsule_bankr(const struct board *board, uint32_t socket) {
    uint32_t pages = board->capsules[socket].size / MEMORY_PAGE_SIZE;
    return (uint8_t)((FIRST_CAPSULE_VALUE + 4 * socket + pages / 2) << 4);
}

static void wire_up(struct board *board) {
    struct events *events = &board->events;
    board->gapnit = (struct gapnit){.kind = board->model->gate_array,
                                    .events = events,
                                    .slave = &board->slave,
                                    .art = &board->art,
                                    .banks = board->banks};
    board->speaker.events = board->deck.events = events;
    board->gapnio = (struct gapnio){.art = &board->art,
                                    .speaker = &board->speaker,
                                    .jacks = board->jacks,
                                    .printer = &board->printer};
    board->i8251 = (struct i8251){.art = &board->art};
    board->hd6301 = (struct hd6301){.events = events,
                                    .speaker = &board->speaker,
                                    .capsules = board->capsules,
                                    .deck = &board->deck};
    board->smart_unit.memory = &board->ram_unit;
    board->ram_unit.rom = board->model->has_rom_in_ram_unit ? board->cartridge.roms : NULL;
    board->slave = (struct upd7508){.events = events,
                                    .interrupts = &board->gapnit.interrupts,
                                    .set_power = set_power,
                                    .context = board,
                                    .has_analog_inputs = board->model->has_analog_inputs};
}

void board_init(struct board *board, const struct board_model *model, uint8_t dip_switches,
                int64_t clock) {
    board->model = model;
    board->cpu.bus = (struct z80_bus){bus_in, bus_out, bus_acknowledge, board};
    board->cpu.cmos = true;
    events_init(&board->events, &board->cpu, model->hz);
    wire_up(board);
    board_wire_jacks(board);
    board->slave.dip_switches = dip_switches;
    gapnit_init(&board->gapnit);
    hd6301_init(&board->hd6301);
    upd7508_init(&board->slave, clock);
    memset(board->open_bus, 0xFF, sizeof board->open_bus);
    board_map(board);
    set_power(board, false);
}

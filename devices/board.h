/* The main board of a PX-4 or a PX-8: the Z80, its memory and banks, and the chips behind the
 * ports. One struct has the parts of both, and the model decides which are wired up. */
#ifndef DEVICES_BOARD_H
#define DEVICES_BOARD_H

#include "devices/gapndl.h"
#include "devices/gapnio.h"
#include "devices/gapnit.h"
#include "devices/hd6301.h"
#include "devices/i8251.h"
#include "devices/ram_unit.h"
#include "devices/smart_unit.h"
#include "devices/tf20.h"
#include "media/capsule.h"

enum {
    OS_ROM_SIZE = 32 * 1024,
    SOCKETS = 2,
    RAM_CARTRIDGE_LIMIT = 64 * 1024,
};

/* No source says how the ports reach a PX-4 cartridge's memory, so only the BIOS does. On a PX-8
 * the first ROM is the capsule in the extension unit. */
struct cartridge {
    struct capsule roms[SOCKETS];
    uint32_t ram_size;
    uint8_t ram[RAM_CARTRIDGE_LIMIT];
};

/* Hears what leaves through each jack, and each change of its line. Either may be NULL. */
struct serial_listener {
    void (*send)(void *context, enum jack_id id, uint8_t byte);
    void (*line_changed)(void *context, enum jack_id id);
    void *context;
};

struct board;

struct board_model {
    uint32_t hz;
    struct gapnit_kind gate_array;
    bool has_analog_inputs;
    bool has_6301;
    bool has_rom_in_ram_unit; /* the cartridge's first ROM is in the external unit's socket */
    uint8_t carrier_source;   /* the interrupt for a lost carrier, or 0 */
    uint8_t (*in)(struct board *board, uint8_t port);
    void (*out)(struct board *board, uint8_t port, uint8_t value);
    void (*reset)(struct board *board); /* when the power goes off or on */
    void (*picture)(const struct board *board, struct lcd_picture *picture);
    uint8_t (*leds)(const struct board *board); /* CAPS, NUM and INS, from bit 0 */
};

extern const struct board_model px4_board, px8_board;

struct board {
    const struct board_model *model;
    struct z80 cpu;
    struct events events;
    struct gapnit gapnit;
    struct upd7508 slave;
    struct art art;
    struct speaker speaker;
    struct deck deck;
    struct jack jacks[JACKS];
    struct printer printer;
    struct tf20 tf20;
    struct serial_listener serial;
    struct memory_map banks[BANK_VALUES];
    uint8_t *low_ram; /* 32K that the CPU sees in place of the lower half of `ram`, or NULL */

    struct gapndl gapndl; /* PX-4 */
    struct gapnio gapnio;
    struct hd6301 hd6301; /* PX-8 */
    struct i8251 i8251;
    struct smart_unit smart_unit;

    uint8_t ram[MEMORY_SIZE];
    uint8_t os_rom[OS_ROM_SIZE];
    uint8_t sink[MEMORY_PAGE_SIZE];
    uint8_t open_bus[MEMORY_PAGE_SIZE];
    struct capsule capsules[SOCKETS];
    struct ram_unit ram_unit;
    struct cartridge cartridge;
};

/* `board` is all zeros and stays where it is. It starts switched off. */
void board_init(struct board *board, const struct board_model *model, uint8_t dip_switches,
                int64_t clock);

/* After a capsule or `low_ram` has been changed. */
void board_map(struct board *board);

/* PX-4: the value for BANKR that shows the whole of the capsule in a socket, counted from 0. */
uint8_t board_capsule_bankr(const struct board *board, uint32_t socket);

static inline uint8_t board_in(struct board *board, uint8_t port) {
    return board->model->in(board, port);
}

static inline void board_out(struct board *board, uint8_t port, uint8_t value) {
    board->model->out(board, port, value);
}

/* board_serial.c */
void board_wire_jacks(struct board *board);

/* After the far end of a jack has changed its lines, or sent something. */
void board_serve_jacks(struct board *board);

#endif

/* Epson's extended BIOS. The OS ROM enters it by a trap: ED FE and a number. A step never blocks
 * and never runs the CPU, and what it must remember lives in the guest's RAM. */
#ifndef BIOS_BIOS_H
#define BIOS_BIOS_H

#include "devices/board.h"
#include "hbios/services.h"
#include "media/ram_disk.h"

enum {
#define VALUE(name, value) name = (value),
#include "bios/firmware.def"
#undef VALUE
};

enum bios_call {
#define IN_ROM(name, ...) CALL_##name,
#define IN_C(name, function, cost, ...) CALL_##name,
#include "bios/calls.def"
#undef IN_ROM
#undef IN_C
    CALL_COUNT,
};

enum {
    RESIDENT_SIZE = 0x400,
    TRAP_SIZE = 3,
    JUMP_SIZE = 3,
    JUMP_OPCODE = 0xC3,
};

/* MENU_DRIVES; and MENU_TYPES and MENU_COMMANDS, which are padded with blanks. */
enum {
    MENU_DRIVE_COUNT = 8,
    MENU_KINDS = 4,
    TYPE_SIZE = 3,
    MENU_COMMAND_SIZE = 10,
};

/* The physical drives, which are also the HBIOS disk units. */
enum {
    DRIVE_RAM_DISK = 0,
    DRIVE_CAPSULE = 1,
    DRIVE_FLOPPY = 3,
    DRIVE_TAPE = 7,
    DRIVE_RAM_CARTRIDGE = 8,
    DRIVE_ROM_CARTRIDGE = 9,
    DRIVES = 11,
};

struct work_map {
#define PLACE(name, address) uint16_t name;
#define OWN(name, offset) uint16_t name;
#include "bios/px4_map.def"
#undef PLACE
#undef OWN
};

struct bios_model;

/* What the last step found the guest waiting for. */
enum bios_wait {
    WAIT_NONE,
    WAIT_POLLS_KEY,
    WAIT_FOR_KEY,
    WAIT_FOR_CABLE, /* on a serial port that nothing will ever answer on */
};

/* The answers that system initialize takes in place of asking. */
struct bios_setup {
    uint8_t ram_disk_kb;
    uint8_t user_bios_pages;
    bool menu;
};

struct bios {
    struct board *board;
    struct z80 *cpu;
    uint8_t *ram;
    const struct bios_model *model;
    const struct work_map *map; /* the model's */
    struct hbios *hbios;
    struct bios_setup setup;

    struct disk *mounted[DRIVES]; /* from the host, in place of what the drive would be */
    bool swapped[DRIVES];         /* since the BDOS last asked */
    uint32_t transfers[DRIVES];   /* for a front end's lamps */
    struct ram_disk ram_disk, ram_cartridge;
    struct capsule_disk roms[2 * SOCKETS];

    struct services *services;
    struct platform platform;
    uint8_t low_bank;     /* the HBIOS bank that lies over the lower half of RAM, or 0 */
    uint32_t outer_banks; /* those that hooks have put aside, the latest in the low byte */

    enum bios_wait wait;
    uint32_t activity; /* counts the calls that move data, which a loop that only polls lacks */
};

#define PLACE_OF(bios, name) ((bios)->map->name)
#define AREA(bios, name) (&(bios)->ram[PLACE_OF(bios, name)])
#define WORK(bios, name) (*AREA(bios, name))
#define WORD(bios, name) le16_get(AREA(bios, name))
#define SET_WORD(bios, name, value) le16_put(AREA(bios, name), (uint16_t)(value))

/* Registers the board's devices as the units of `hbios`. */
void bios_init(struct bios *bios, const struct bios_model *model, struct board *board,
               struct hbios *hbios);

/* Carries out a trap, with PC just past it. An unknown number does nothing. */
void bios_trap(struct bios *bios, uint8_t number);

/* Whether a trap only serves the keyboard, the clock, a status or an interrupt, and so shows
 * nothing outside.
 */
bool bios_trap_only_looks(const struct bios *bios, uint8_t number);

void bios_archive(struct bios *bios, struct archive *archive);

#endif

/* The wbw model: a plain RomWBW machine with 512K of ROM and of RAM. docs/wbw.md describes it.
 *
 * It borrows the board's CPU, event queue, serial port and speaker, and its 7508 as keyboard, clock
 * and power switch; a guest reaches those only through HBIOS. The board's RAM is the user bank and
 * the common one, and its OS ROM the boot bank. */
#ifndef WBW_WBW_H
#define WBW_WBW_H

#include "devices/board.h"
#include "hbios/services.h"
#include "media/ram_disk.h"
#include "media/sector_image.h"
#include "wbw/ds1302.h"

enum {
#define VALUE(name, value) name = (value),
#include "wbw/firmware.def"
#undef VALUE
};

enum {
    WBW_COLUMNS = 80,
    WBW_ROWS = 24,
    WBW_BANKS = 16, /* of ROM, and of RAM */
    WBW_RAM_DISK_BANKS = 8,
    WBW_ROM_DISK_BANKS = 12,
    WBW_AUXILIARY_BANK = 13, /* of RAM; CP/M 3 runs programs there */
    WBW_KEY_ROOM = 64,
    WBW_LINE_ROOM = 32,
    WBW_CLOCK_PORT = 0x70,
};

/* Disk units */
enum {
    WBW_RAM_DISK,
    WBW_ROM_DISK,
    WBW_FIRST_DISK,
    WBW_UNITS = 7,
};

enum loader_stage {
    LOADER_GONE, /* a system has been started */
    LOADER_STARTS,
    LOADER_COUNTS_DOWN,
    LOADER_READS_LINE,
    LOADER_STAGES,
};

struct loader {
    bool has_choice; /* the user's, which goes before the switches and is not saved */
    uint8_t unit, slice;

    uint32_t stage;
    bool is_warm;
    uint64_t boots_at;
    uint32_t length;
    char line[WBW_LINE_ROOM];
};

struct wbw {
    struct board *board;
    struct hbios *hbios;
    struct services *services;
    struct disk *const *images; /* by unit */
    uint32_t *transfers;

    uint8_t bank;
    struct memory_map map, viewed;
    uint32_t units;
    uint8_t media[WBW_UNITS]; /* what each drive was last made for */
    struct ram_disk ram_disk, rom_disk;
    struct ds1302 clock;
    struct loader loader;

    struct video_cell cells[WBW_ROWS][WBW_COLUMNS];
    uint32_t x, y;
    bool shows_cursor, underline_cursor;
    struct video_key keys[WBW_KEY_ROOM];
    uint32_t key_count;
    uint8_t shift; /* the bits of enum shift_state */

    uint8_t rom[WBW_BANKS - 1][BANK_SIZE];
};

extern const struct board_model wbw_board;
extern const struct platform wbw_platform;

/* The caller has set the fields up to `transfers`, and zeroed the rest. This takes the units and
 * the services over. False if memory runs out. */
bool wbw_init(struct wbw *wbw);

/* After the CPU has met the trap opcode. */
enum hbios_outcome wbw_trap(struct wbw *wbw);

void wbw_archive(struct wbw *wbw, struct archive *archive);

uint8_t wbw_bank(void *context);
void wbw_select(void *context, uint8_t bank);
void wbw_restart(void *context, bool cold);

/* disks.c. Whether a file will do for a unit; and what follows a change of any unit's image. */
bool wbw_check_image(const struct wbw *wbw, uint8_t unit, const char *path, struct error *error);
void wbw_attach(struct wbw *wbw, bool any_is_new);
/* The same for going back in time, where the images cannot be read and nothing else may change. */
void wbw_archive_units(struct wbw *wbw, struct archive *archive);
void wbw_count_units(struct wbw *wbw);
uint8_t wbw_disk_units(void *context);
struct disk_unit wbw_disk(void *context, uint8_t unit);

/* console.c. The first takes keys and the power switch from the 7508. */
void wbw_serve_7508(struct wbw *wbw);
void wbw_push_key(struct wbw *wbw, uint8_t code);
uint8_t wbw_take_key(void *context);
void wbw_print(struct wbw *wbw, const char *format, ...) PRINTF_LIKE(2, 3);
uint32_t wbw_character(void *context, uint8_t code);

/* units.c */
void wbw_register_units(struct wbw *wbw);
void wbw_reset_line(struct wbw *wbw);

/* loader.c */
enum hbios_outcome loader_step(struct wbw *wbw);
void loader_archive(struct loader *loader, struct archive *archive);

#endif

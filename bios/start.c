/* System initialize, reset, BOOT and WBOOT. Each does its own part, and then all that follow. */
#include <string.h>

#include "bios/drives.h"
#include "bios/interrupt.h"
#include "bios/keyboard.h"
#include "bios/layout.h"
#include "bios/memory.h"
#include "bios/model.h"
#include "bios/platform.h"
#include "bios/power.h"
#include "bios/screen.h"
#include "bios/serial.h"

enum {
    RETURN_OPCODE = 0xC9,
    AUTO_OFF_MINUTES = 10,
    DIP_LIST = 0x30,
    PRL_HEADER_SIZE = 0x100,
    RESET_COST = 50000,
};

#define CLEAR(bios, from, to) memset(AREA(bios, from), 0, PLACE_OF(bios, to) - PLACE_OF(bios, from))

static const char menu_drives[] = "CBADEFG";
static const char menu_types[] = "COMBAS";
static const char menu_commands[] = "          B:BASIC";

static void initialize(struct bios *bios) {
    memset(AREA(bios, SYSTEM_AREA), 0, MEMORY_SIZE - PLACE_OF(bios, SYSTEM_AREA));
    WORK(bios, SIZRAM) = bios->setup.ram_disk_kb;
    WORK(bios, USERBIOS) = bios->setup.user_bios_pages;
    WORK(bios, MENU_OFF) = !bios->setup.menu;
    memcpy(AREA(bios, MENU_DRIVES), menu_drives, sizeof menu_drives);
    memcpy(AREA(bios, MENU_TYPES), menu_types, sizeof menu_types);
    memcpy(AREA(bios, MENU_COMMANDS), menu_commands, sizeof menu_commands);
    WORK(bios, ATSHUTOFF) = AUTO_OFF_MINUTES;
    SET_WORD(bios, ATSOTIME, AUTO_OFF_MINUTES * 60);
    memory_lay_out(bios);
    memset(bios->ram + WORD(bios, TOPRAM), 0, PLACE_OF(bios, SYSTEM_AREA) - WORD(bios, TOPRAM));
    serial_initialize(bios);
    keyboard_initialize(bios);
    drives_initialize(bios);
}

static void load_resident_code(struct bios *bios) {
    const uint8_t *rom = bios->board->os_rom;
    memcpy(AREA(bios, RESIDENT_CODE), rom + ROM_RESIDENT, RESIDENT_SIZE);
    memcpy(AREA(bios, RESIDENT_TABLE), rom + ROM_TABLES,
           MEMORY_SIZE - PLACE_OF(bios, RESIDENT_TABLE));
    WORK(bios, HOOK_RETURN) = RETURN_OPCODE;
}

static void reset(struct bios *bios) {
    step_charge(bios, RESET_COST);
    CLEAR(bios, OWN_AREA, OWN_END);
    CLEAR(bios, RSYSAR2, RSYSAR3);
    platform_reset(bios);
    load_resident_code(bios);
    memory_load_rbios(bios);
    SET_WORD(bios, INT_TOP, PLACE_OF(bios, INT_STACK));
    WORK(bios, RESIDENT_FLAG) = 0;
    WORK(bios, SWITCH_SEEN) = STATUS_SWITCH_ON;
    WORK(bios, RZIER) = INTERRUPT_7508 | gapnit_overflow_source(&bios->board->gapnit);
    bios->model->reset(bios);
    interrupt_set_masks(bios, (WORK(bios, SLAVE_MASKS) & MASK_ALARM) | MASK_KEYS | MASK_SECOND);
    keyboard_reset(bios);
    screen_reset(bios);
    drives_reset(bios);
    power_restore_ports(bios);
}

static bool initialize_keys_are_down(struct bios *bios) {
    const struct upd7508 *slave = &bios->board->slave;
    return memchr(slave->keys, SCAN_RIGHT_SHIFT, slave->key_count) &&
           memchr(slave->keys, keyboard_shift_key(bios, SHIFT_GRPH), slave->key_count);
}

/* Sets carry, with the 7508's status in B, for a plain power-on. Otherwise it resets. */
void start_cause(struct bios *bios) {
    uint8_t status =
        bios->board->slave.status ? step_ask_7508(bios, UPD7508_READ_STATUS) : STATUS_RESET;
    bool asks = (status & STATUS_RESET) && initialize_keys_are_down(bios);
    if (asks) {
        upd7508_order(&bios->board->slave, UPD7508_KEYBOARD_RESET);
    }
    if ((status & STATUS_INITIALIZE) || asks) {
        initialize(bios);
    }
    if (status & (STATUS_INITIALIZE | STATUS_RESET)) {
        reset(bios);
        WORK(bios, ASKS_SETUP) = asks;
    }
    bios->cpu->bc = word_of(status, 0);
    set_flag(bios, Z80_C, !(status & (STATUS_INITIALIZE | STATUS_RESET)));
}

void start_boot(struct bios *bios) {
    uint8_t list =
        bios->model->has_parallel_port ? step_ask_7508(bios, UPD7508_READ_DIP) & DIP_LIST : 0;
    WORK(bios, LOGGED_DRIVE) = 0;
    WORK(bios, IOBYTE) = WORK(bios, RIOBYTE) = (uint8_t)(list << 2 | bios->model->iobyte);
    keyboard_boot(bios);
}

void start_wboot(struct bios *bios) {
    screen_warm_boot(bios);
}

/* The ROM holds the CCP in Digital Research's PRL format: code for 0100h, then a bit for each
 * byte that is the high half of an address. */
static void load_ccp(struct bios *bios, uint16_t prl) {
    uint16_t size = step_peek_word(bios, BANK_SYSTEM, prl + 1);
    uint16_t code = prl + PRL_HEADER_SIZE;
    uint16_t ccp = WORD(bios, CCPLAD);
    for (uint16_t i = 0; i < size && i < CCP_SIZE; i++) {
        uint8_t byte = step_peek(bios, BANK_SYSTEM, code + i);
        bool moves = step_peek(bios, BANK_SYSTEM, (uint16_t)(code + size + i / 8)) & 0x80 >> i % 8;
        bios->ram[(uint16_t)(ccp + i)] = (uint8_t)(byte + (moves ? high_byte(ccp) - 1 : 0));
    }
}

/* ^ and a letter stand for a control code. */
static void type_string(struct bios *bios, const uint8_t *string) {
    for (size_t i = 1; i <= string[0] && i <= LONGEST_STRING; i++) {
        bool control =
            string[i] == '^' && i < string[0] && string[i + 1] >= '@' && string[i + 1] <= 'z';
        keyboard_push(bios, control ? string[++i] & 0x1F : string[i]);
    }
}

/* What BOOT and WBOOT share. HL is the CCP's image. Sets carry if the program at 0100h is to
 * start instead: one that has made itself resident does, when the machine is switched on. */
void start_load_system(struct bios *bios) {
    uint8_t cause = WORK(bios, START_CAUSE);
    platform_warm_boot(bios);
    CLEAR(bios, RSYSAR3, RSYSAR4);
    WORK(bios, RESTART_FLAG) = 1;
    WORK(bios, START_CAUSE) = STARTED_BY_PROGRAM;
    WORK(bios, YPOFDS) = WORK(bios, YALMDS) = WORK(bios, ECHO_OFF) = WORK(bios, OWN_POLL) = 0;
    WORK(bios, RIOBYTE) = WORK(bios, IOBYTE);
    SET_WORD(bios, BIOS_SP, PLACE_OF(bios, BIOS_STACK));
    SET_WORD(bios, INT_TOP, PLACE_OF(bios, INT_STACK));
    SET_WORD(bios, DISK_DMA, PLACE_OF(bios, DEFAULT_DMA));
    set_jump(AREA(bios, WBOOT_JUMP), WORD(bios, BI1LAD) + JUMP_SIZE * CALL_WBOOT);
    set_jump(AREA(bios, BDOS_JUMP), WORD(bios, BDSLAD));
    memory_load_rbdos(bios);
    load_ccp(bios, bios->cpu->hl);
    keyboard_warm_boot(bios);
    serial_warm_boot(bios);
    drives_warm_boot(bios);
    if (cause != STARTED_BY_PROGRAM) {
        type_string(bios,
                    cause == STARTED_BY_WAKE ? AREA(bios, ALARM_TEXT) : power_auto_start(bios));
    }
    set_flag(bios, Z80_C, cause != STARTED_BY_PROGRAM && WORK(bios, RESIDENT_FLAG));
}

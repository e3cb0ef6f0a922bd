/* The screen's other entries: setting up, the two screens, and what PSET and RDVRAM share. */
#include <string.h>

#include "bios/model.h"
#include "bios/screen_driver.h"

enum {
    PSET_AND = 1,
    PSET_OR,
    PSET_XOR,
    BAD_POSITION = 0xFF,
    CURSOR_SWITCH = 1, /* offsets in DEFAULT_CURSOR */
    CURSOR_KIND = 4,
};

/* The system screen's is started first, and so ends up as the other one. */
void screen_start_block(struct bios *bios, bool is_system) {
    uint8_t *block = AREA(bios, SCREEN_BLOCK);
    memcpy(AREA(bios, OTHER_SCREEN), block, SCREEN_BLOCK_SIZE);
    memset(block, 0, SCREEN_BLOCK_SIZE);
    block[BLOCK_IS_SYSTEM] = is_system;
    block[BLOCK_STEP_ACROSS] = DEFAULT_STEP_ACROSS;
    block[BLOCK_STEP_DOWN] = 1;
}

void screen_reset(struct bios *bios) {
    static const uint8_t cursor[] = {ESC, '3', ESC, 0xD6, 0, 0xFF};
    memcpy(AREA(bios, DEFAULT_CURSOR), cursor, sizeof cursor);
    bios->model->screen->reset(bios);
}

/* A sequence that a program left unfinished would swallow the prompt. */
void screen_warm_boot(struct bios *bios) {
    const uint8_t *cursor = AREA(bios, DEFAULT_CURSOR);
    screen_select(bios, false);
    struct screen screen = screen_open(bios);
    screen.block[BLOCK_ESC_FLAG] = 0;
    screen.cursor = (cursor[CURSOR_SWITCH] == '2' ? CURSOR_OFF : 0) |
                    (cursor[CURSOR_KIND] & 1 ? CURSOR_STEADY : 0) |
                    (cursor[CURSOR_KIND] & 2 ? CURSOR_UNDERLINE : 0);
    screen_close(&screen);
    screen_connect(bios);
}

void screen_connect(struct bios *bios) {
    bios->model->screen->connect(bios);
}

void screen_show_cursor(struct bios *bios) {
    bios->model->screen->show_cursor(bios);
}

void screen_blink(struct bios *bios) {
    WORK(bios, BLINK_COUNT) = (uint8_t)((WORK(bios, BLINK_COUNT) + 1) % (2 * BLINK_OVERFLOWS));
    screen_show_cursor(bios);
}

bool screen_take_arrow_code(struct bios *bios, uint8_t code) {
    struct screen screen = screen_open(bios);
    bool taken = screen.driver->take_arrow_code(&screen, code);
    screen_close(&screen);
    return taken;
}

/* The system screen */

bool screen_is_system(const struct bios *bios) {
    return AREA(bios, SCREEN_BLOCK)[BLOCK_IS_SYSTEM] != 0;
}

void screen_select(struct bios *bios, bool system) {
    if (screen_is_system(bios) != system) {
        uint8_t other[SCREEN_BLOCK_SIZE];
        memcpy(other, AREA(bios, OTHER_SCREEN), sizeof other);
        memcpy(AREA(bios, OTHER_SCREEN), AREA(bios, SCREEN_BLOCK), sizeof other);
        memcpy(AREA(bios, SCREEN_BLOCK), other, sizeof other);
        screen_connect(bios);
    }
}

void screen_start_page(const struct bios *bios, struct system_page *page) {
    const struct screen_driver *driver = bios->model->screen;
    memset(page, 0, sizeof *page);
    memset(page->codes, ' ', sizeof page->codes);
    page->columns = driver->lcd_columns;
    page->has_reverse = driver->has_reverse;
    page->cursor = -1;
}

void screen_show_page(struct bios *bios, const struct system_page *page) {
    struct screen screen = screen_open(bios);
    for (int32_t row = 0; row < screen.height && row < LCD_ROWS; row++) {
        for (int32_t column = 0; column < screen.width; column++) {
            uint8_t stored = screen.driver->stored_code(bios, page->codes[row][column]);
            screen.text[row * screen.columns + column] = stored;
            screen.driver->draw(&screen, column, row, stored, page->reverse[row][column]);
        }
    }
    screen.x = page->cursor < 0 ? 0 : page->cursor % (int32_t)page->columns;
    screen.y = page->cursor < 0 ? 0 : page->cursor / (int32_t)page->columns;
    screen.cursor = 0;
    set_bits(&screen.cursor, CURSOR_OFF, page->cursor < 0);
    screen_close(&screen);
}

void screen_picture_without_cursor(struct bios *bios, struct lcd_picture *picture) {
    struct screen screen = screen_open(bios);
    uint8_t cursor = screen.cursor;
    screen.cursor |= CURSOR_OFF;
    screen_close(&screen);
    bios->board->model->picture(bios->board, picture);
    screen.cursor = cursor;
    screen_close(&screen);
}

bool screen_is_blank(struct bios *bios) {
    static const struct lcd_picture blank;
    struct lcd_picture picture;
    screen_picture_without_cursor(bios, &picture);
    return memcmp(picture.rows, blank.rows, sizeof blank.rows) == 0;
}

void screen_xusrscrn(struct bios *bios) {
    screen_select(bios, false);
}

void screen_xsysscrn(struct bios *bios) {
    screen_select(bios, true);
}

void screen_xredsp(struct bios *bios) {
    struct screen screen = screen_open(bios);
    screen.driver->redraw(&screen, false);
    screen_close(&screen);
    screen_connect(bios);
}

/* PSET and RDVRAM */

void screen_change_byte(struct bios *bios, uint8_t *dots) {
    switch (register_c(bios)) {
    case PSET_AND: *dots &= register_b(bios); break;
    case PSET_OR: *dots |= register_b(bios); break;
    case PSET_XOR: *dots ^= register_b(bios); break;
    default: break;
    }
    bios->activity++;
    set_c(bios, *dots);
    set_result(bios, 0);
}

/* What lies beyond the last cell reads as blanks. */
void screen_read_text(struct bios *bios,
                      uint8_t (*code_of)(const struct bios *bios, uint8_t stored)) {
    struct screen screen = screen_look(bios);
    int32_t x = register_b(bios) - 1;
    int32_t y = register_c(bios) - 1;
    if (x < 0 || x >= screen.columns || y < 0 || y >= screen.rows) {
        set_result(bios, BAD_POSITION);
        return;
    }
    int32_t first = y * screen.columns + x;
    int32_t left = screen.columns * screen.rows - first;
    uint8_t bank = step_caller_bank(bios, CALL_RDVRAM);
    for (int32_t i = 0; i < bios->cpu->de; i++) {
        step_poke(bios, bank, (uint16_t)(bios->cpu->hl + i),
                  i < left ? code_of(bios, screen.text[first + i]) : ' ');
    }
    step_charge(bios, 30ULL * bios->cpu->de);
    set_result(bios, bios->cpu->de > left ? PAST_THE_END : 0);
}

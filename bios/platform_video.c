/* The virtual screen and the keyboard as HBIOS's video unit. The text holds no attributes, so
 * reverse is drawn and cannot be read back. */
#include "bios/keyboard.h"
#include "bios/layout.h"
#include "bios/platform.h"
#include "bios/screen_driver.h"
#include "bios/step.h"

struct video_view platform_view(void *context) {
    struct screen screen = screen_look(context);
    return (struct video_view){screen.columns, screen.rows, screen.x, screen.y};
}

void platform_move(void *context, int32_t x, int32_t y) {
    struct screen screen = screen_open(context);
    screen_move_cursor(&screen, x, y);
    screen_close(&screen);
}

struct video_cell platform_get(void *context, int32_t x, int32_t y) {
    struct bios *bios = context;
    uint32_t character = screen_view_text(bios, (uint32_t)x, (uint32_t)y).character;
    uint8_t code = 0;
    bool is_known = charset_code(WORK(bios, YDCOUNTRY) & COUNTRY_BITS, character, &code);
    return (struct video_cell){is_known ? code : (uint8_t)character, WHITE_ON_BLACK, 0};
}

void platform_put(void *context, int32_t x, int32_t y, struct video_cell cell) {
    struct screen screen = screen_open(context);
    screen_set_cell(&screen, x, y, screen.driver->stored_code(context, cell.code),
                    cell.attributes & VIDEO_REVERSE);
    screen_close(&screen);
}

void platform_scroll(void *context, int32_t first, int32_t count, bool up,
                     struct video_cell blank) {
    struct screen screen = screen_open(context);
    (void)blank;
    screen_scroll(&screen, first, count, up);
    screen_close(&screen);
}

void platform_shape_cursor(void *context, bool shows, bool underline) {
    struct screen screen = screen_open(context);
    set_bits(&screen.cursor, CURSOR_OFF, !shows);
    set_bits(&screen.cursor, CURSOR_UNDERLINE, underline);
    screen_close(&screen);
}

uint32_t platform_character(void *context, uint8_t code) {
    const struct bios *bios = context;
    return screen_character(WORK(bios, YDCOUNTRY), code);
}

/* The buffer does not keep the shift keys, so they are given as they are now. */
struct video_key platform_next_key(void *context) {
    static const uint8_t arrows[ARROWS] = {VDA_RIGHT, VDA_LEFT, VDA_UP, VDA_DOWN};
    uint8_t code = keyboard_next(context);
    bool is_arrow = code >= FIRST_ARROW_CODE && code < FIRST_ARROW_CODE + ARROWS;
    return (struct video_key){is_arrow ? arrows[code - FIRST_ARROW_CODE] : code,
                              layout_held(keyboard_shift_state(context))};
}

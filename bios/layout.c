/* Only the ASCII legends are known. The national layouts, NUM and most of GRPH are guesses. */
#include "bios/layout.h"

#include <string.h>
#include <uchar.h>

#include "base/bytes.h"
#include "bios/charset.h"
#include "devices/scan_codes.h"
#include "hbios/platform.h"

enum {
    NOTHING = -1,
    GAP = 0xFF, /* no key has this scan code */
    CONTROL_BITS = 0x1F,
};

/* The keys that are the same in every country, with or without CTRL, GRPH, NUM and CAPS. With
 * SHIFT, BS is HOME, INS is SCRN and DEL is CLR. */
static const struct fixed_key {
    uint8_t scan;
    int16_t plain;
    int16_t shifted;
} fixed_keys[] = {
    {SCAN_ESC, 0x1B, 0x1B},    {SCAN_PAUSE, 0x13, 0x13}, {SCAN_HELP, 0x00, 0x00},
    {SCAN_STOP, 0x03, 0x03},   {SCAN_BS, 0x08, 0x0B},    {SCAN_TAB, 0x09, 0x09},
    {SCAN_RETURN, 0x0D, 0x0D}, {SCAN_SPACE, ' ', ' '},   {SCAN_INS, 0x12, NOTHING},
    {SCAN_DEL, 0x7F, 0x0C},
};

/* clang-format off */

/* The other keys, row by row. Each string below has a character for each of these places. */
static const uint8_t places[] = {
    0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x50, 0x51, 0x52, 0x53, 0x54, GAP,
    0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27, 0x60, 0x61, 0x62, GAP,
    0x66, 0x67, 0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x70, 0x72, GAP,
    0x74, 0x75, 0x76, 0x77, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47,
};

static const struct layout {
    char32_t plain[sizeof places + 1];
    char32_t shifted[sizeof places + 1];
} layouts[] = {
    [COUNTRY_ASCII]   = {U"1234567890-^ qwertyuiop@ asdfghjkl;:\\ zxcvbnm,./[]",
                         U"!\"#$%&'()_=~ QWERTYUIOP` ASDFGHJKL+*| ZXCVBNM<>?{}"},
    [COUNTRY_FRANCE]  = {U"&é\"'(§è!çà)- azertyuiop^ qsdfghjklmù` wxcvbn,;:=<$",
                         U"1234567890°_ AZERTYUIOP¨ QSDFGHJKLM%# WXCVBN?./+>*"},
    [COUNTRY_GERMANY] = {U"1234567890ß' qwertzuiopü asdfghjklöä# yxcvbnm,.-<+",
                         U"!\"§$%&/()=?` QWERTZUIOPÜ ASDFGHJKLÖÄ^ YXCVBNM;:_>*"},
    [COUNTRY_ENGLAND] = {U"1234567890-^ qwertyuiop@ asdfghjkl;:\\ zxcvbnm,./[]",
                         U"!\"£$%&'()_=~ QWERTYUIOP` ASDFGHJKL+*| ZXCVBNM<>?{}"},
    [COUNTRY_DENMARK] = {U"1234567890+@ qwertyuiopå asdfghjklæø' zxcvbnm,.-<^",
                         U"!\"#$%&/()=?` QWERTYUIOPÅ ASDFGHJKLÆØ* ZXCVBNM;:_>~"},
    [COUNTRY_SWEDEN]  = {U"1234567890+é qwertyuiopå asdfghjklöä' zxcvbnm,.-<ü",
                         U"!\"#¤%&/()=?É QWERTYUIOPÅ ASDFGHJKLÖÄ* ZXCVBNM;:_>Ü"},
    [COUNTRY_ITALY]   = {U"1234567890'ì qwertyuiopè asdfghjklòàù zxcvbnm,.-<+",
                         U"!\"#$%&/()=?^ QWERTYUIOPé ASDFGHJKL@°\\ ZXCVBNM;:_>*"},
    [COUNTRY_SPAIN]   = {U"1234567890'¡ qwertyuiop` asdfghjklñ@} zxcvbnm,.-<+",
                         U"!\"₧$%&/()=?¿ QWERTYUIOP^ ASDFGHJKLÑ¨~ ZXCVBNM;:_>*"},
    [COUNTRY_JAPAN]   = {U"1234567890-^ qwertyuiop@ asdfghjkl;:¥ zxcvbnm,./[]",
                         U"!\"#$%&'()_=~ QWERTYUIOP` ASDFGHJKL+*| ZXCVBNM<>?{}"},
    [COUNTRY_NORWAY]  = {U"1234567890+é qwertyuiopå asdfghjkløæ' zxcvbnm,.-<ü",
                         U"!\"#¤%&/()=?É QWERTYUIOPÅ ASDFGHJKLØÆ* ZXCVBNM;:_>Ü"},
};

/* NUM and GRPH go by place, whatever the country. A blank is a key that has no part in them. */
static const char keypad[]       =  "1234567890         456         123          0     ";
static const char32_t graphics[] = U"             ┌┬┐─▒█▄▌○●  ├┼┤│♠♥♦♣♪±×  └┴┘☎✈⛟⛾🯅 ÷↑↓";

/* The user characters, numbered in base 36: GRPH gives the digits, SHIFT+GRPH the letters. */
static const char user_numbers[] =  "1234567890   abcdefghijk lmnopqrstu               ";

_Static_assert(sizeof keypad == sizeof places + 1 && sizeof user_numbers == sizeof keypad &&
               COUNT_OF(graphics) == sizeof keypad, "a character for each place");

/* clang-format on */

static int code_of(uint8_t country, char32_t character) {
    uint8_t code = 0;
    return charset_code(country, character, &code) ? code : NOTHING;
}

static int graphic_code(size_t place, bool shifted) {
    char number = user_numbers[place];
    if (shifted) {
        return number >= 'a' ? FIRST_USER_CODE + 10 + (number - 'a') : NOTHING;
    }
    if (graphics[place] != ' ') {
        return code_of(COUNTRY_ASCII, graphics[place]);
    }
    return number >= '0' && number <= '9' ? FIRST_USER_CODE + (number - '0') : NOTHING;
}

/* In ASCII and Latin-1 alike, a small letter is 20h above its capital. */
static bool is_letter_key(const struct layout *layout, size_t place) {
    char32_t small = layout->plain[place];
    return ((small >= 'a' && small <= 'z') || small >= U'à') &&
           layout->shifted[place] == small - 0x20;
}

static int printing_code(uint8_t country, size_t place, uint8_t shift, bool shifted) {
    bool control = (shift & SHIFT_CTRL) != 0;
    if (!control && (shift & SHIFT_GRPH) != 0) {
        return graphic_code(place, shifted);
    }
    if (!control && (shift & SHIFT_NUM) != 0 && !shifted && keypad[place] != ' ') {
        return keypad[place];
    }
    bool known = country < COUNT_OF(layouts) && layouts[country].plain[0] != 0;
    const struct layout *layout = &layouts[known ? country : COUNTRY_ASCII];
    bool swapped = (shift & SHIFT_CAPS) != 0 && is_letter_key(layout, place);
    int code = code_of(country, (shifted != swapped ? layout->shifted : layout->plain)[place]);
    return control && code >= '@' ? code & CONTROL_BITS : code;
}

static int key_code(uint8_t country, uint8_t scan, uint8_t shift) {
    bool shifted = (shift & (SHIFT_LEFT | SHIFT_RIGHT)) != 0;
    for (const struct fixed_key *key = fixed_keys; key < fixed_keys + COUNT_OF(fixed_keys); key++) {
        if (key->scan == scan) {
            return shifted ? key->shifted : key->plain;
        }
    }
    const uint8_t *place = scan != GAP ? memchr(places, scan, sizeof places) : NULL;
    return place != NULL ? printing_code(country, (size_t)(place - places), shift, shifted)
                         : NOTHING;
}

bool layout_code(uint8_t country, uint8_t scan, uint8_t shift, uint8_t *code) {
    int found = key_code(country, scan, shift);
    if (found != NOTHING) {
        *code = (uint8_t)found;
    }
    return found != NOTHING;
}

uint8_t layout_held(uint8_t shift) {
    return (shift & (SHIFT_LEFT | SHIFT_RIGHT) ? HELD_SHIFT : 0) |
           (shift & SHIFT_CTRL ? HELD_CONTROL : 0) | (shift & SHIFT_GRPH ? HELD_ALT : 0) |
           (shift & SHIFT_NUM ? HELD_NUM_LOCK : 0) | (shift & SHIFT_CAPS ? HELD_CAPS_LOCK : 0);
}

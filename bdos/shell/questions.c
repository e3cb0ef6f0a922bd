#include "bdos/shell/questions.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bios/drives.h"
#include "bios/memory.h"
#include "bios/power.h"
#include "bios/timdat.h"

enum {
    LONGEST_PASSWORD = 8,
    WILD = 0x0F,
};

#define OFFER(name) static void name(struct bdos *bdos, struct line *line)
#define TAKE(name) static enum question_id name(struct bdos *bdos, const char *answer)

static void store_string(uint8_t *string, const char *text) {
    string[0] = (uint8_t)strlen(text);
    for (size_t i = 0; i < string[0]; i++) {
        string[1 + i] = (uint8_t)text[i];
    }
}

static bool number_in(const char *answer, uint32_t most, uint32_t *number) {
    char *end = NULL;
    uint64_t found = strtoull(answer, &end, 10);
    *number = (uint32_t)found;
    return end > answer && !*end && found <= most;
}

/* Pairs of digits or stars as BCD, whatever stands between the pairs. Returns how many there are.
 */
static size_t fields_in(const char *answer, uint8_t fields[static LINE_SIZE]) {
    size_t count = 0;
    for (size_t length = 0; *answer; answer += length ? length : 1) {
        length = strspn(answer, "0123456789*");
        length = length < 2 ? length : 2;
        if (length > 0) {
            uint8_t units = answer[length - 1] == '*' ? WILD : answer[length - 1] & 0x0F;
            uint8_t tens = answer[0] == '*' ? WILD : length == 2 ? answer[0] & 0x0F : 0;
            fields[count++] = (uint8_t)(tens << 4 | units);
        }
    }
    return count;
}

/* Password and auto start */

OFFER(offer_nothing) {
    (void)bdos;
    *line = (struct line){0};
}

TAKE(take_password) {
    if (strlen(answer) > LONGEST_PASSWORD) {
        return ANSWER_REFUSED;
    }
    store_string(AREA(bdos->bios, PASSWORD), answer);
    return ASK_NOTHING;
}

OFFER(offer_auto_start) {
    dialog_string_text(power_auto_start(bdos->bios), line->text);
}

TAKE(take_auto_start) {
    uint8_t string[1 + LONGEST_STRING];
    store_string(string, answer);
    power_set_auto_start(bdos->bios, string);
    return ASK_NOTHING;
}

/* Alarm and wake */

TAKE(take_alarm) {
    struct bios *bios = bdos->bios;
    switch (*answer) {
    case '1':
        WORK(bios, ALARM_TYPE) = 0;
        timdat_enable_alarm(bios, false);
        return ASK_NOTHING;
    case '2': bdos->dialogs.display.alarm_type = ALARM_SHOWS; return ASK_ALARM_TIME;
    case '3': bdos->dialogs.display.alarm_type = WAKE_WITH_STRING; return ASK_ALARM_TIME;
    case '4': bdos->dialogs.display.alarm_type = 0; return ASK_ALARM_TEXT;
    default: return ANSWER_REFUSED;
    }
}

OFFER(offer_alarm_time) {
    const struct clock_unit *clock = &bdos->bios->hbios->clock;
    uint8_t time[TIME_SIZE];
    clock->get(clock->context, time);
    if (WORK(bdos->bios, ALARM_TYPE)) {
        timdat_get_alarm(bdos->bios, time);
    }
    dialog_offer(line, "%02X/%02X %02X:%02X", time[TIME_MONTH], time[TIME_DAY], time[TIME_HOUR],
                 time[TIME_MINUTE]);
    for (char *wild = line->text; (wild = strchr(wild, 'F'));) {
        *wild = '*';
    }
}

TAKE(take_alarm_time) {
    static const uint8_t least[] = {0x01, 0x01, 0x00, 0x00};
    static const uint8_t most[] = {0x12, 0x31, 0x23, 0x59};
    uint8_t *time = bdos->dialogs.display.alarm;
    uint8_t fields[LINE_SIZE];
    size_t count = fields_in(answer, fields);
    if (count != 2 && count != sizeof most) {
        return ANSWER_REFUSED;
    }
    memset(time, 0xFF, TIME_SIZE);
    time[TIME_SECOND] = 0;
    memcpy(time + TIME_SECOND - count, fields, count);
    for (size_t i = 0; i < sizeof most; i++) {
        uint8_t field = time[TIME_MONTH + i];
        bool is_wild = field >> 4 == WILD || ((field & 0x0F) == WILD && field >> 4 <= most[i] >> 4);
        if (!is_wild && (field < least[i] || field > most[i])) {
            return ANSWER_REFUSED;
        }
    }
    return ASK_ALARM_TEXT;
}

OFFER(offer_alarm_text) {
    dialog_string_text(AREA(bdos->bios, ALARM_TEXT), line->text);
}

TAKE(take_alarm_text) {
    struct bios *bios = bdos->bios;
    store_string(AREA(bios, ALARM_TEXT), answer);
    if (bdos->dialogs.display.alarm_type) {
        WORK(bios, ALARM_TYPE) = bdos->dialogs.display.alarm_type;
        SET_WORD(bios, ALARM_ADDRESS, PLACE_OF(bios, ALARM_TEXT));
        timdat_set_alarm(bios, bdos->dialogs.display.alarm);
        timdat_enable_alarm(bios, true);
    }
    return ASK_NOTHING;
}

/* The MENU */

TAKE(take_menu) {
    switch (*answer) {
    case '1':
    case '2': WORK(bdos->bios, MENU_OFF) = *answer == '1'; return ASK_NOTHING;
    case '3': return ASK_MENU_DRIVES;
    case '4': return ASK_MENU_TYPES;
    default: return ANSWER_REFUSED;
    }
}

OFFER(offer_menu_drives) {
    dialog_offer(line, "%.*s", MENU_DRIVE_COUNT, (const char *)AREA(bdos->bios, MENU_DRIVES));
}

TAKE(take_menu_drives) {
    uint8_t letters[MENU_DRIVE_COUNT] = {0};
    size_t count = 0;
    for (; *answer; answer++) {
        int32_t letter = toupper((uint8_t)*answer);
        if (letter >= 'A' && letter < 'A' + DRIVES && count < sizeof letters &&
            !memchr(letters, letter, count)) {
            letters[count++] = (uint8_t)letter;
        } else if (!strchr(" :,", letter)) {
            return ANSWER_REFUSED;
        }
    }
    memcpy(AREA(bdos->bios, MENU_DRIVES), letters, sizeof letters);
    bdos->dialogs.menu.next_drive = 0;
    return ASK_NOTHING;
}

static void add_field(struct line *line, char before, const uint8_t *field, size_t size) {
    for (size_t i = 0; i < size && field[i] > ' '; i++) {
        if (i == 0 && line->text[0]) {
            dialog_edit(line, (uint8_t)before);
        }
        dialog_edit(line, field[i]);
    }
}

OFFER(offer_menu_types) {
    *line = (struct line){0};
    for (size_t kind = 0; kind < MENU_KINDS; kind++) {
        add_field(line, ' ', AREA(bdos->bios, MENU_TYPES) + kind * TYPE_SIZE, TYPE_SIZE);
        add_field(line, '=', AREA(bdos->bios, MENU_COMMANDS) + kind * MENU_COMMAND_SIZE,
                  MENU_COMMAND_SIZE);
    }
}

/* Moves `*next` past a field that ends at one of `ends`. False if it is too long. */
static bool take_field(const char **next, const char *ends, uint8_t *field, size_t size) {
    size_t length = strcspn(*next, ends);
    for (size_t i = 0; i < length && i < size; i++) {
        field[i] = (uint8_t)toupper((uint8_t)(*next)[i]);
    }
    *next += length;
    return length <= size;
}

TAKE(take_menu_types) {
    uint8_t types[MENU_KINDS][TYPE_SIZE];
    uint8_t commands[MENU_KINDS][MENU_COMMAND_SIZE];
    memset(types, ' ', sizeof types);
    memset(commands, ' ', sizeof commands);
    for (size_t kind = 0; *(answer += strspn(answer, " .")); kind++) {
        if (kind == MENU_KINDS || !take_field(&answer, " =", types[kind], TYPE_SIZE)) {
            return ANSWER_REFUSED;
        }
        answer += *answer == '=';
        if (!take_field(&answer, " ", commands[kind], MENU_COMMAND_SIZE)) {
            return ANSWER_REFUSED;
        }
    }
    memcpy(AREA(bdos->bios, MENU_TYPES), types, sizeof types);
    memcpy(AREA(bdos->bios, MENU_COMMANDS), commands, sizeof commands);
    bdos->dialogs.menu.next_drive = 0;
    return ASK_NOTHING;
}

/* The clock */

OFFER(offer_clock) {
    const struct clock_unit *clock = &bdos->bios->hbios->clock;
    uint8_t time[TIME_SIZE];
    clock->get(clock->context, time);
    dialog_offer(line, "%02X/%02X/%02X %02X:%02X:%02X", time[TIME_MONTH], time[TIME_DAY],
                 time[TIME_YEAR], time[TIME_HOUR], time[TIME_MINUTE], time[TIME_SECOND]);
}

/* A date exists if the calendar gives it back unchanged, and then with its weekday. */
TAKE(take_clock) {
    const struct clock_unit *clock = &bdos->bios->hbios->clock;
    uint8_t fields[LINE_SIZE] = {0};
    size_t count = fields_in(answer, fields);
    uint8_t given[TIME_SIZE] = {fields[2], fields[0], fields[1], fields[3], fields[4], fields[5]};
    uint8_t time[TIME_SIZE];
    calendar_set(time, calendar_get(given));
    if (count < 5 || count > 6 || memcmp(time, given, TIME_WEEKDAY) != 0) {
        return ANSWER_REFUSED;
    }
    if (!bdos->dialogs.display.line.is_offer) {
        clock->set(clock->context, time);
    }
    return ASK_NOTHING;
}

OFFER(offer_auto_off) {
    dialog_offer(line, "%u", WORK(bdos->bios, ATSHUTOFF));
}

TAKE(take_auto_off) {
    uint32_t minutes = 0;
    if (!number_in(answer, UINT8_MAX, &minutes)) {
        return ANSWER_REFUSED;
    }
    WORK(bdos->bios, ATSHUTOFF) = (uint8_t)minutes;
    SET_WORD(bdos->bios, ATSOTIME, minutes * 60);
    return ASK_NOTHING;
}

/* Memory */

OFFER(offer_ram_disk) {
    dialog_offer(line, "%u", WORK(bdos->bios, SIZRAM));
}

TAKE(take_ram_disk) {
    uint32_t kilobytes = 0;
    if (!number_in(answer, UINT8_MAX, &kilobytes) ||
        !memory_sizes_fit(bdos->bios->model, kilobytes, 0) ||
        kilobytes < drives_ram_disk_needs(bdos->bios)) {
        return ANSWER_REFUSED;
    }
    bdos->dialogs.display.ram_disk_kb = (uint8_t)kilobytes;
    return ASK_USER_BIOS;
}

OFFER(offer_user_bios) {
    dialog_offer(line, "%u", WORK(bdos->bios, USERBIOS));
}

TAKE(take_user_bios) {
    const struct bios *bios = bdos->bios;
    uint8_t kilobytes = bdos->dialogs.display.ram_disk_kb;
    uint32_t pages = 0;
    if (!number_in(answer, UINT8_MAX, &pages) ||
        !memory_sizes_fit(bdos->bios->model, kilobytes, pages) ||
        !memory_may_shrink_user_bios(bios, pages)) {
        return ANSWER_REFUSED;
    }
    bdos->dialogs.display.user_bios_pages = (uint8_t)pages;
    return pages == WORK(bios, USERBIOS) && kilobytes == WORK(bios, SIZRAM) ? ASK_NOTHING
                                                                            : ANSWER_RESIZES;
}

const struct question questions[QUESTIONS] = {
    [ASK_PASSWORD] = {"New password, asked for at power-on:",
                      "Up to 8 characters; none turns it off.", offer_nothing, take_password,
                      false},
    [ASK_ALARM] = {"1 Off   2 Alarm   3 Wake   4 Message", "A wake switches on and types a string.",
                   offer_nothing, take_alarm, true},
    [ASK_ALARM_TIME] = {"When: MM/DD hh:mm, or hh:mm each day", "A * matches any digit.",
                        offer_alarm_time, take_alarm_time, false},
    [ASK_ALARM_TEXT] = {"The message, or the string to type:", "In a string, ^M is RETURN.",
                        offer_alarm_text, take_alarm_text, false},
    [ASK_AUTO_START] = {"To type when switched on to a restart:",
                        "^M is RETURN. CLR empties the line.", offer_auto_start, take_auto_start,
                        false},
    [ASK_MENU] = {"1 Off   2 On   3 Drives   4 Types", "The MENU comes at each warm boot.",
                  offer_nothing, take_menu, true},
    [ASK_MENU_DRIVES] = {"The drives that the MENU lists:",
                         "Up to 8 letters from A to K, in order.", offer_menu_drives,
                         take_menu_drives, false},
    [ASK_MENU_TYPES] = {"The types that the MENU lists:", "Up to 4, each TYPE or TYPE=COMMAND.",
                        offer_menu_types, take_menu_types, false},
    [ASK_CLOCK] = {"Date and time: MM/DD/YY hh:mm:ss", "The years are 1980 to 2079.", offer_clock,
                   take_clock, false},
    [ASK_AUTO_OFF] = {"Minutes of waiting before power-off:", "Up to 255; 0 is never.",
                      offer_auto_off, take_auto_off, false},
    [ASK_RAM_DISK] = {"RAM disk size in KB:", "0, or 2-35 (PX-8: 24); files must fit.",
                      offer_ram_disk, take_ram_disk, false},
    [ASK_USER_BIOS] = {"User BIOS size in pages of 256 bytes:",
                       "A change ends the running program.", offer_user_bios, take_user_bios,
                       false},
};

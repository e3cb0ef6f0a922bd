/* The dialog that shows an alarm. */
#include <string.h>

#include "bdos/bdos.h"
#include "bios/interrupt.h"
#include "bios/keyboard.h"

enum {
    ALARM_MS = 10000,
    ALARM_HZ = 1760,
    CHIRP_MS = 60,
};

static bool open_alarm(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    const struct events *events = &bios->board->events;
    interrupt_drain(bios);
    bdos->dialogs.alarm.shows = true;
    bdos->dialogs.alarm.ends_at = events_now(events) + events_ms(events, ALARM_MS);
    bdos->dialogs.alarm.keys = WORK(bios, KEY_COUNT);
    bdos->dialogs.alarm.stopped = WORK(bios, BRKFLG);
    return true;
}

/* A few chirps in each second. */
static void chirp(const struct bios *bios, uint64_t left) {
    const struct events *events = &bios->board->events;
    const struct sound_unit *sound = &bios->hbios->sound;
    if (left % events->hz > events->hz / 2 && !sound->is_playing(sound->context)) {
        sound->play(sound->context, events->hz / ALARM_HZ / 2, events_ms(events, CHIRP_MS));
    }
}

/* The key that ends it is not the program's; those typed before it are. */
static uint8_t step_alarm(struct bdos *bdos, struct system_page *page) {
    struct bios *bios = bdos->bios;
    uint64_t now = events_now(&bios->board->events);
    bool stopped = WORK(bios, BRKFLG) && !bdos->dialogs.alarm.stopped;
    if (stopped || WORK(bios, KEY_COUNT) != bdos->dialogs.alarm.keys ||
        now >= bdos->dialogs.alarm.ends_at || interrupt_has_job(bios)) {
        WORK(bios, KEY_COUNT) = stopped ? 0 : bdos->dialogs.alarm.keys;
        if (stopped) {
            keyboard_clear_stop(bios);
        }
        bdos->dialogs.alarm.shows = false;
        return DIALOG_DONE;
    }
    char message[LINE_SIZE];
    dialog_string_text(AREA(bios, ALARM_TEXT), message);
    dialog_title(bdos, page, WORK(bios, ALARM_TYPE) == WAKE_WITH_STRING ? "WAKE " : "ALARM", "");
    dialog_print(page, 3, (page->columns - (uint32_t)strlen(message)) / 2, "%s", message);
    dialog_print(page, LCD_ROWS - 1, 0, "Press any key.");
    chirp(bios, bdos->dialogs.alarm.ends_at - now);
    return DIALOG_GOES_ON;
}

const struct dialog alarm_dialog = {open_alarm, step_alarm, true};

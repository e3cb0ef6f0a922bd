/* The MENU: the files of some drives and types, from which a command line is made. */
#include <stdio.h>
#include <string.h>

#include "bdos/bdos.h"
#include "bios/drives.h"
#include "bios/keyboard.h"
#include "bios/memory.h"
#include "bios/step.h"
#include "media/entry_name.h"

enum {
    FILE_SIZE = 1 + NAME_SIZE,
    MOST_FILES = 1485, /* 99 pages of three columns */
    FIRST_ROW = 2,
    COLUMN_WIDTH = 13,
    ROWS = 5,
    LINGER_MS = 5000,
};

static uint32_t file_count(const struct bdos *bdos) {
    return (uint32_t)(bdos->dialogs.menu.files.size / FILE_SIZE);
}

/* The command that goes with a name's type, padded with blanks; or NULL if the MENU leaves it out.
 */
static const uint8_t *command_for(const struct bios *bios, const uint8_t *name) {
    for (size_t kind = 0; kind < MENU_KINDS; kind++) {
        const uint8_t *type = AREA(bios, MENU_TYPES) + kind * TYPE_SIZE;
        bool same = type[0] > ' ';
        for (size_t i = 0; i < TYPE_SIZE; i++) {
            same = same && (type[i] == '?' || type[i] == (name[NAME_STEM_SIZE + i] & ~ATTRIBUTE));
        }
        if (same) {
            return AREA(bios, MENU_COMMANDS) + kind * MENU_COMMAND_SIZE;
        }
    }
    return NULL;
}

/* Listing */

bool menu_begin(struct bdos *bdos) {
    struct dialogs *dialogs = &bdos->dialogs;
    buffer_free(&dialogs->menu.files);
    dialogs->menu.next_drive = 0;
    return !WORK(bdos->bios, MENU_OFF) && !WORK(bdos->bios, JOB_DRIVE) &&
           bdos->shell.stage == LAUNCH_NONE && !bdos->shell.batch;
}

bool menu_next_search(struct bdos *bdos, uint16_t fcb) {
    uint32_t *next = &bdos->dialogs.menu.next_drive;
    uint8_t letter = *next < MENU_DRIVE_COUNT ? AREA(bdos->bios, MENU_DRIVES)[(*next)++] : 0;
    uint8_t pattern[ENTRY_MAP] = {(uint8_t)(letter - 'A' + 1)};
    memset(pattern + ENTRY_NAME, '?', NAME_SIZE);
    hbios_poke(bdos->bios->hbios, BANK_RAM, fcb, pattern, sizeof pattern);
    return letter >= 'A' && letter < 'A' + DRIVES;
}

void menu_add(struct bdos *bdos, uint8_t place) {
    const struct bios *bios = bdos->bios;
    uint8_t file[FILE_SIZE];
    memcpy(file, AREA(bios, DEFAULT_DMA) + place % ENTRIES_PER_RECORD * ENTRY_SIZE, sizeof file);
    file[0] = bdos->call.drive;
    if (!(file[ENTRY_SYSTEM] & ATTRIBUTE) && command_for(bios, file + ENTRY_NAME) &&
        file_count(bdos) < MOST_FILES) {
        buffer_append(&bdos->dialogs.menu.files, file, sizeof file);
    }
}

/* What a program has just printed stays in view for a moment before the MENU covers it. */
void menu_note_warm_boot(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    const struct events *events = &bios->board->events;
    bool lingers = WORK(bios, CCP_DOES) == CCP_RUNS_COMMAND && !screen_is_blank(bios);
    bdos->dialogs.menu.shows_at = lingers ? events_now(events) + events_ms(events, LINGER_MS) : 0;
    bdos->dialogs.menu.has_command = bdos->dialogs.alarm.shows = false;
}

/* The dialog */

/* A program goes without its type. */
static void file_text(const struct bdos *bdos, uint32_t index, char text[static LINE_SIZE]) {
    const uint8_t *file = bdos->dialogs.menu.files.data + (size_t)index * FILE_SIZE;
    char name[NAME_TEXT_SIZE];
    entry_name_text(file + ENTRY_NAME, name);
    snprintf(text, LINE_SIZE, "%c:%.*s", 'A' + file[0] % DRIVES,
             (int)(entry_name_is_program(file + ENTRY_NAME) ? strcspn(name, ".") : sizeof name),
             name);
}

static void choose(struct bdos *bdos, int64_t index) {
    struct dialogs *dialogs = &bdos->dialogs;
    char name[LINE_SIZE];
    if (index < 0 || index >= file_count(bdos)) {
        return;
    }
    const uint8_t *command =
        command_for(bdos->bios, dialogs->menu.files.data + index * FILE_SIZE + ENTRY_NAME);
    int32_t length = 0;
    while (command && length < MENU_COMMAND_SIZE && command[length] > ' ') {
        length++;
    }
    dialogs->menu.chosen = (uint32_t)index;
    file_text(bdos, dialogs->menu.chosen, name);
    dialog_offer(&dialogs->menu.line, "%.*s%s%s", length, command ? (const char *)command : "",
                 length ? " " : "", name);
}

static bool open_menu(struct bdos *bdos) {
    bdos->dialogs.menu.line = (struct line){0};
    bdos->dialogs.menu.chosen = 0;
    choose(bdos, 0);
    return true;
}

static void draw(struct bdos *bdos, struct system_page *page) {
    uint32_t count = file_count(bdos);
    uint32_t chosen = bdos->dialogs.menu.chosen < count ? bdos->dialogs.menu.chosen : 0;
    uint32_t columns = page->columns / COLUMN_WIDTH;
    uint32_t per_page = ROWS * columns;
    uint32_t first = chosen / per_page * per_page;
    uint32_t system_pages = WORD(bdos->bios, BI1LAD) / PAGE_SIZE + 1U;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%uk %u/%u", system_pages / PAGES_PER_KB, first / per_page + 1,
             count > 0 ? (count - 1) / per_page + 1 : 1);
    dialog_title(bdos, page, "MENU", text);
    dialog_show_line(page, 1, &bdos->dialogs.menu.line, false);
    for (uint32_t i = first; i < count && i < first + per_page; i++) {
        uint32_t row = FIRST_ROW + (i - first) / columns;
        uint32_t column = 1 + i % columns * COLUMN_WIDTH;
        file_text(bdos, i, text);
        dialog_print(page, row, column, "%-*.*s", COLUMN_WIDTH, COLUMN_WIDTH - 1, text);
        dialog_reverse(page, row, column, i == chosen ? COLUMN_WIDTH - 1 : 0);
        page->codes[row][column - 1] = i == chosen && !page->has_reverse ? '>' : ' ';
    }
    dialog_print(page, LCD_ROWS - 1, 0, "RETURN runs  ESC CP/M  CTRL+HELP set up");
}

static bool any_disk_changed(const struct bios *bios) {
    bool changed = false;
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        changed |= drives_has_changed(bios, drive);
    }
    return changed;
}

/* RETURN or a blank only ends the wait; any other key is the MENU's first. */
static bool lingers(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    uint64_t *until = &bdos->dialogs.menu.shows_at;
    if (events_now(&bios->board->events) < *until && keyboard_has_key(bios)) {
        uint8_t key = keyboard_next(bios);
        if (key == '\r' || key == ' ') {
            keyboard_take(bios);
        }
        *until = 0;
    }
    return events_now(&bios->board->events) < *until;
}

static uint8_t step_menu(struct bdos *bdos, struct system_page *page) {
    int64_t columns = page->columns / COLUMN_WIDTH;
    const int64_t moves[ARROWS] = {1, -1, -columns, columns};
    struct dialogs *dialogs = &bdos->dialogs;
    if (bdos->shell.stage == LAUNCH_WAITS || WORK(bdos->bios, MENU_OFF)) {
        return DIALOG_DONE;
    }
    if (any_disk_changed(bdos->bios) || dialogs->menu.next_drive == 0) {
        return DIALOG_AGAIN;
    }
    if (lingers(bdos)) {
        bdos->bios->wait = WAIT_FOR_KEY;
        return DIALOG_UNSEEN;
    }
    for (uint8_t key = 0; dialog_take_key(bdos, &key);) {
        if (key == '\r' || key == KEY_ESC) {
            dialogs->menu.has_command = key == '\r';
            return DIALOG_DONE;
        }
        if (key >= FIRST_ARROW_CODE && key < FIRST_ARROW_CODE + ARROWS) {
            int64_t index = (int64_t)dialogs->menu.chosen + moves[key - FIRST_ARROW_CODE];
            choose(bdos, index < file_count(bdos) ? index : (int64_t)file_count(bdos) - 1);
        }
        dialog_edit(&dialogs->menu.line, key);
    }
    draw(bdos, page);
    return DIALOG_GOES_ON;
}

const struct dialog menu_dialog = {open_menu, step_menu, false};

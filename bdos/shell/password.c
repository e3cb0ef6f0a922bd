/* The dialog that asks for the password at power-on and reset. */
#include <string.h>

#include "bdos/bdos.h"
#include "bios/keyboard.h"
#include "bios/power.h"

/* Keys typed ahead of it could not be told from the password. */
static bool open_password(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    bdos->dialogs.password = (struct line){0};
    if (WORK(bios, PASSWORD)) {
        keyboard_empty(bios);
        power_stop_waiting(bios);
    }
    return WORK(bios, PASSWORD) != 0;
}

static uint8_t step_password(struct bdos *bdos, struct system_page *page) {
    struct bios *bios = bdos->bios;
    struct line *line = &bdos->dialogs.password;
    char password[LINE_SIZE];
    dialog_string_text(AREA(bios, PASSWORD), password);
    for (uint8_t key = 0; dialog_take_key(bdos, &key);) {
        if (key == '\r' && strcmp(line->text, password) == 0) {
            *line = (struct line){0};
            return DIALOG_DONE;
        }
        dialog_edit(line, key);
        *line = key == '\r' ? (struct line){.is_offer = true} : *line;
    }
    if (WORK(bios, YPOFST)) {
        return DIALOG_SWITCH_OFF;
    }
    dialog_title(bdos, page, "LOCKED", "");
    dialog_print(page, 2, 0, "%s",
                 line->is_offer ? "That is not the password. Password:" : "Password:");
    dialog_show_line(page, 3, line, true);
    return DIALOG_GOES_ON;
}

const struct dialog password_dialog = {open_password, step_password, true};

#include "app/window/actions.h"

#include <unistd.h>

#include "base/text.h"

enum {
    SPEED_STEP = 4,
    FASTEST = 16, /* times the usual speed */
};

static const double seconds_to_read_keys = 0.2; /* emulated, after a reset */

static bool shows_other_view(const struct window *window) {
    return window->display.stage.skin == &window->other_skin;
}

static bool shows_whole_screen(const struct window *window) {
    return skin_has(window->display.stage.skin, PART_SCREEN);
}

void actions_mark(const struct window *window, bool on[static ACTIONS]) {
    on[ACTION_HELP] = window->overlay.help;
    on[ACTION_VIEW] = shows_whole_screen(window);
    on[ACTION_FULL_SCREEN] = display_is_full_screen(&window->display);
    on[ACTION_SPEED] = window->hurry > 1;
    on[ACTION_SKIP] = window->skips_tape;
    on[ACTION_PAUSE] = window->paused;
    on[ACTION_MONITOR] = window->panel.is_entered;
    on[ACTION_PASTE] = window->pasting;
}

static void complain_of_sdl(struct window *window, const char *what) {
    struct error error;
    error_set(&error, "cannot %s: %s", what, SDL_GetError());
    window_complain(window, error.text);
}

/* The window */

static void do_help(struct window *window) {
    window->overlay.help = !window->overlay.help;
    window->notice_until = 0;
}

static void do_view(struct window *window) {
    display_use(&window->display, shows_other_view(window) ? &window->skin : &window->other_skin);
    window_tell(window, shows_whole_screen(window)
                            ? "The whole virtual screen; the LCD has the paler part. F9 goes back."
                            : "The LCD. F9 shows the whole virtual screen.");
}

static void do_fullscreen(struct window *window) {
    bool full = !display_is_full_screen(&window->display);
    if (SDL_SetWindowFullscreen(window->display.window, full ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0)) {
        complain_of_sdl(window, "change to or from full screen");
    } else {
        window_tell(window, full ? "Full screen. F11 goes back." : "In a window.");
    }
}

void actions_set_speed(struct window *window) {
    uint32_t factor = window->pasting ? FASTEST : window->hurry;
    bool skips = window->skips_tape && pxemu_deck(window->session.machine).in_use;
    window->options->speed = skips ? 0 : window->usual_speed * factor;
    window->session.hurried = skips || factor > 1;
}

static void do_skip(struct window *window) {
    window->skips_tape = !window->skips_tape;
    actions_set_speed(window);
    window_tell(window, window->skips_tape
                            ? "Waits for the tape are skipped. Ctrl+Shift+T brings them back."
                            : "The tape takes its time.");
}

static void do_speed(struct window *window) {
    if (window->usual_speed == 0) {
        window_tell(window, "The machine is at full speed already (--speed max).");
        return;
    }
    window->hurry = window->hurry < FASTEST ? window->hurry * SPEED_STEP : 1;
    actions_set_speed(window);
    window_tell(window, "Speed: %g × the real machine's.", window->usual_speed * window->hurry);
}

static void set_paused(struct window *window, bool paused) {
    keyboard_release(&window->keyboard);
    window->paused = window->keyboard.frozen = paused;
}

static void do_pause(struct window *window) {
    set_paused(window, !window->paused);
    window_tell(window, window->paused ? "Paused. Ctrl+Shift+P goes on." : "Running.");
}

static void do_monitor(struct window *window) {
    struct error error;
    if (window->panel.is_entered) {
        panel_leave(&window->panel);
        return;
    }
    window->keyboard.frozen = true;
    keyboard_release(&window->keyboard);
    if (panel_enter(&window->panel, &window->session, &error)) {
        window_tell(window, "Stopped in the monitor. Ctrl+Shift+M goes on.");
    } else {
        window->session.is_at_break = false;
        window_complain(window, error.text);
    }
}

static void do_quit(struct window *window) {
    window->quitting = true;
}

/* Text and pictures */

static bool read_clipboard(struct buffer *text, struct error *error) {
    char *raw = SDL_GetClipboardText();
    bool read = raw && *raw ? text_decode((const uint8_t *)raw, strlen(raw), text, error)
                            : error_set(error, "the clipboard has no text");
    SDL_free(raw);
    return read;
}

static void do_paste(struct window *window) {
    struct pxemu *machine = window->session.machine;
    struct buffer text = {0};
    struct error error;
    size_t characters = 0;
    bool pasted = read_clipboard(&text, &error);
    for (size_t i = 0; i < text.size; i++) {
        characters += !text_continues(text.data[i]);
        text.data[i] = text.data[i] == '\n' ? '\r' : text.data[i];
    }
    keyboard_release(&window->keyboard);
    pasted = pasted && (pxemu_is_on(machine) || error_set(&error, "the machine is off")) &&
             (pxemu_type(machine, (const char *)text.data, text.size, PXEMU_WHEN_TAKEN) ||
              error_set(&error, "the text is too long"));
    if (pasted) {
        window->pasting = true;
        actions_set_speed(window);
        window_tell(window, "Pasting %zu character%s. Esc stops it.", characters,
                    characters == 1 ? "" : "s");
    } else {
        error_prefix(&error, "nothing was pasted");
        window_complain(window, error.text);
    }
    buffer_free(&text);
}

static void do_copy(struct window *window) {
    struct buffer lines = {0};
    pxemu_lines(window->session.machine, shows_whole_screen(window), &lines);
    while (lines.size > 1 && lines.data[lines.size - 2] == '\n') {
        lines.data[--lines.size] = '\0';
    }
    if (SDL_SetClipboardText(lines.data ? (const char *)lines.data : "") != 0) {
        complain_of_sdl(window, "copy");
    } else {
        window_tell(window, "Copied the text of the %s.",
                    shows_whole_screen(window) ? "whole screen" : "LCD");
    }
    buffer_free(&lines);
}

/* The picture leaves out the keys that were pressed to take it. */
static void do_screenshot(struct window *window) {
    struct controls controls = window->controls;
    memset(controls.keys_down, 0, sizeof controls.keys_down);
    char path[32];
    struct error error;
    uint32_t number = 0;
    do {
        snprintf(path, sizeof path, "pxemu-%03u.png", ++number);
    } while (access(path, F_OK) == 0);
    scene_read(&window->scene, window->display.stage.skin, window->session.machine, &controls,
               host_clock_seconds());
    if (display_save(&window->display, &window->scene, path, &error)) {
        char *absolute = realpath(path, NULL);
        window_tell(window, "Saved %s", absolute ? absolute : path);
        free(absolute);
    } else {
        window_complain(window, error.text);
    }
}

/* The switches */

/* One that switched itself off has its switch on still, and a click then means off and on. */
static void do_power(struct window *window) {
    struct pxemu *machine = window->session.machine;
    bool continues = keyboard_holds_ctrl(&window->keyboard);
    set_paused(window, false);
    if (!pxemu_is_on(machine) || !pxemu_switch_is_on(machine)) {
        pxemu_power(machine, PXEMU_POWER_ON);
        window_tell(window, "Switched on.");
    } else {
        pxemu_power(machine, continues ? PXEMU_POWER_CONTINUE : PXEMU_POWER_OFF);
        window_tell(window, "Switching off.");
    }
}

/* The firmware looks at the shift keys as it starts, so clicked ones stay down until then. */
static void do_reset(struct window *window) {
    struct session *session = &window->session;
    window->paused = window->keyboard.frozen = false;
    pxemu_reset(session->machine, false);
    uint64_t end = pxemu_now(session->machine) + session_t_states(session, seconds_to_read_keys);
    while (pxemu_now(session->machine) < end && !session->is_at_break) {
        session_run(session, end - pxemu_now(session->machine));
    }
    keyboard_unlatch(&window->keyboard);
    window_tell(window, "Reset.");
}

/* Media */

static void tell_of_slot(struct window *window, enum pxemu_slot slot, const char *state) {
    if (pxemu_settings(window->session.machine).model == PXEMU_WBW) {
        window_tell(window, "Disk %u: %s", slot, state);
        return;
    }
    window_tell(window, slot < PXEMU_CAPSULE_1 ? "Drive %s %s" : "%s: %s", pxemu_slot_name(slot),
                state);
}

void actions_drop(struct window *window, const char *path) {
    enum pxemu_slot slot = PXEMU_DRIVE_A;
    struct error error;
    if (pxemu_insert_any(window->session.machine, path, &slot, &error)) {
        tell_of_slot(window, slot, path);
    } else {
        window_complain(window, error.text);
    }
}

void actions_click_slot(struct window *window, enum pxemu_slot slot, bool eject) {
    const char *path = pxemu_medium(window->session.machine, slot).path;
    struct error text;
    if (!path) {
        tell_of_slot(window, slot, "no file or folder is here. Drop one on the window.");
    } else if (!eject) {
        error_set(&text, "%s. A right click ejects it.", *path ? path : "the utility capsule");
        tell_of_slot(window, slot, text.text);
    } else if (pxemu_eject(window->session.machine, slot, &text)) {
        tell_of_slot(window, slot, "ejected.");
    } else {
        window_complain(window, text.text);
    }
}

/* By key and by name */

/* A letter needs Ctrl and Shift, since with Ctrl alone it is the machine's. */
bool actions_key(const SDL_Keysym *key, enum action *action) {
    static const SDL_Keycode keys[ACTIONS] = {
        [ACTION_VIEW] = SDLK_F9,   [ACTION_SPEED] = SDLK_F10, [ACTION_FULL_SCREEN] = SDLK_F11,
        [ACTION_HELP] = SDLK_F12,  [ACTION_PAUSE] = SDLK_p,   [ACTION_PASTE] = SDLK_v,
        [ACTION_COPY] = SDLK_c,    [ACTION_POWER] = SDLK_o,   [ACTION_SCREENSHOT] = SDLK_s,
        [ACTION_RESET] = SDLK_r,   [ACTION_QUIT] = SDLK_q,    [ACTION_SKIP] = SDLK_t,
        [ACTION_MONITOR] = SDLK_m,
    };
    bool has_both = (key->mod & KMOD_CTRL) && (key->mod & KMOD_SHIFT);
    for (*action = 0; *action < ACTIONS; ++*action) {
        if (key->sym == keys[*action] && (has_both || (key->sym & SDLK_SCANCODE_MASK))) {
            return true;
        }
    }
    return false;
}

void actions_do(struct window *window, enum action action) {
    static void (*const doers[ACTIONS])(struct window *) = {
#define ACTION(NAME, name) [ACTION_##NAME] = do_##name,
#include "skins/actions.def"
#undef ACTION
    };
    doers[action](window);
}

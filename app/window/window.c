#include "app/window/window.h"

#include <stdarg.h>

#include "app/window/actions.h"

static const double longest_slice = 0.1; /* emulated seconds; pacing makes it shorter */
static const double frame_seconds = 0.015;
static const double idle_frame_seconds = 0.045;
static const double seconds_to_idle = 0.1;
static const uint32_t paused_wait_ms = 20;

/* Notices */

static void show_notice(struct window *window, bool is_failure) {
    double reading_time = (double)strlen(window->overlay.notice.text) / 20;
    window->overlay.is_failure = is_failure;
    window->notice_until = host_clock_seconds() + reading_time + (is_failure ? 4 : 1.5);
}

void window_tell(struct window *window, const char *format, ...) {
    struct error *notice = &window->overlay.notice;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
    show_notice(window, false);
}

void window_complain(struct window *window, const char *sentence) {
    report(STATUS_OK, "%s", sentence);
    panel_note(&window->panel, sentence);
    error_set(&window->overlay.notice, "%s", sentence);
    show_notice(window, true);
}

static void hear_notice(void *window, const char *sentence) {
    window_complain(window, sentence);
}

static void hear_sound(void *context, const int16_t *samples, size_t count) {
    struct window *window = context;
    if (window->options->speed == 1) {
        sound_play(&window->sound, samples, count);
    }
}

static void tell_why_still(struct window *window) {
    if (window->paused) {
        window_tell(window, "Paused. Ctrl+Shift+P goes on.");
    } else if (!pxemu_is_on(window->session.machine)) {
        window_tell(window, "The machine is off. The POWER switch or Ctrl+Shift+O turns it on.");
    } else if (pxemu_untyped(window->session.machine) > 0) {
        window_tell(window, "A paste is under way. Esc stops it.");
    }
}

static void follow_machine(struct window *window) {
    struct pxemu *machine = window->session.machine;
    if (window->was_on != pxemu_is_on(machine)) {
        window->was_on = !window->was_on;
        tell_why_still(window);
    }
    if (window->skips_tape) {
        actions_set_speed(window);
    }
    if (window->pasting && pxemu_untyped(machine) == 0) {
        window->pasting = false;
        actions_set_speed(window);
        if (!window->overlay.is_failure || !window->overlay.notice.text[0]) {
            window_tell(window, "The paste has ended.");
        }
    }
}

/* Events */

static void take_key(struct window *window, const SDL_KeyboardEvent *event) {
    enum action action = ACTION_HELP;
    bool pressed = event->state == SDL_PRESSED;
    if (pressed && actions_key(&event->keysym, &action)) {
        if (!event->repeat) {
            actions_do(window, action);
        }
    } else if (pressed && window->overlay.help && event->keysym.sym == SDLK_ESCAPE) {
        window->overlay.help = false;
    } else {
        keyboard_take_key(&window->keyboard, event);
    }
}

static void take_click(struct window *window, const SDL_MouseButtonEvent *event) {
    const struct part *part = display_part_at(&window->display, event->x, event->y);
    if (window->overlay.help) {
        window->overlay.help = false;
    } else if (part && part->kind == PART_SLOT) {
        actions_click_slot(window, scene_slot(window->session.machine, part),
                           event->button == SDL_BUTTON_RIGHT);
    } else if (part && event->button == SDL_BUTTON_LEFT && part->kind == PART_KEY) {
        tell_why_still(window);
        keyboard_click(&window->keyboard, (uint8_t)part->subject);
    } else if (part && event->button == SDL_BUTTON_LEFT) {
        actions_do(window, part->subject);
    }
}

static void take_window_event(struct window *window, uint8_t what) {
    if (what == SDL_WINDOWEVENT_CLOSE) {
        window->quitting = true;
    } else if (what == SDL_WINDOWEVENT_FOCUS_LOST) {
        keyboard_release(&window->keyboard);
    } else if (what == SDL_WINDOWEVENT_EXPOSED || what == SDL_WINDOWEVENT_SIZE_CHANGED) {
        window->display.stale = true;
    }
}

/* In the monitor, the keys to paste and to copy are its own. */
static bool is_for_window(const SDL_Event *event) {
    enum action action = ACTION_HELP;
    return event->type == SDL_KEYDOWN && actions_key(&event->key.keysym, &action) &&
           action != ACTION_PASTE && action != ACTION_COPY;
}

static void take_event(struct window *window, const SDL_Event *event) {
    if (!is_for_window(event) && panel_take_event(&window->panel, event)) {
        window->changed_at = host_clock_seconds();
        return;
    }
    switch (event->type) {
    case SDL_QUIT: window->quitting = true; break;
    case SDL_WINDOWEVENT: take_window_event(window, event->window.event); break;
    case SDL_KEYDOWN:
    case SDL_KEYUP: take_key(window, &event->key); break;
    case SDL_MOUSEBUTTONDOWN: take_click(window, &event->button); break;
    case SDL_MOUSEBUTTONUP: keyboard_end_click(&window->keyboard); break;
    case SDL_TEXTINPUT:
        window->overlay.help = false;
        tell_why_still(window);
        keyboard_take_text(&window->keyboard, event->text.text);
        break;
    case SDL_DROPFILE:
        actions_drop(window, event->drop.file);
        SDL_free(event->drop.file);
        break;
    default: return;
    }
    window->changed_at = host_clock_seconds();
}

/* Showing */

static void show_title(const struct window *window) {
    const char *title = window->panel.is_entered                ? "pxemu (stopped)"
                        : window->paused                        ? "pxemu (paused)"
                        : !pxemu_is_on(window->session.machine) ? "pxemu (off)"
                        : window->hurry > 1                     ? "pxemu (faster)"
                                                                : "pxemu";
    if (strcmp(title, SDL_GetWindowTitle(window->display.window)) != 0) {
        SDL_SetWindowTitle(window->display.window, title);
    }
}

/* Looking for changes is most of an idle machine's work, so it is done less often then. */
static void show(void *context) {
    struct window *window = context;
    double now = host_clock_seconds();
    bool is_idle = now > window->changed_at + seconds_to_idle;
    if (now < window->shown_at + (is_idle ? idle_frame_seconds : frame_seconds)) {
        return;
    }
    if (now > window->notice_until) {
        window->overlay.notice.text[0] = '\0';
    }
    actions_mark(window, window->controls.actions_on);
    scene_read(&window->scene, window->display.stage.skin, window->session.machine,
               &window->controls, now);
    if (display_show(&window->display, &window->scene, &window->overlay)) {
        window->changed_at = now;
    }
    panel_show(&window->panel);
    /* From the end of painting, so that on a slow host the machine still gets its turn. */
    window->shown_at = host_clock_seconds();
    show_title(window);
}

/* From start to end */

static void keep_time(struct window *window, bool hurried) {
    timekeeper_check(&window->timekeeper, window->session.machine, host_clock_wall(),
                     window->usual_speed, hurried);
}

enum status window_begin(struct window *window, struct options *options) {
    struct session *session = &window->session;
    struct pxemu_listeners front = {.context = window, .sound = hear_sound, .notice = hear_notice};
    struct error error;
    window->options = options;
    window->usual_speed = options->speed;
    window->keyboard = (struct keyboard){.session = session, .down = window->controls.keys_down};
    window->panel.keep_showing = show;
    window->panel.context = window;
    window->hurry = 1;
    window->was_on = true;
    window_tell(window,
                "F12 shows the keys. Drop a folder, a disk image or a .COM here to use it.");
    enum status status = session_open(session, options, &front);
    if (status != STATUS_OK) {
        return status;
    }
    static const char *const skins[PXEMU_MODELS] = {"px4", "px8", "wbw"};
    const char *own = skins[pxemu_settings(session->machine).model];
    const char *skin = options->skin ? options->skin : own;
    if (!skin_load(&window->skin, skin, session->machine, &error) ||
        !skin_load(&window->other_skin, strcasecmp(skin, "whole") == 0 ? own : "whole",
                   session->machine, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    status = session_start(session);
    if (status == STATUS_OK) {
        display_use(&window->display, &window->skin);
        keep_time(window, false);
    }
    if (status == STATUS_OK && options->monitor) {
        actions_do(window, ACTION_MONITOR);
    }
    return status;
}

bool window_step(struct window *window) {
    struct session *session = &window->session;
    SDL_Event event;
    while (SDL_PollEvent(&event)) {
        take_event(window, &event);
    }
    if (session->is_at_break && !window->panel.is_entered) {
        actions_do(window, ACTION_MONITOR);
    }
    window->keyboard.frozen = window->paused || window->panel.is_entered;
    if (window->keyboard.frozen) {
        SDL_Delay(paused_wait_ms);
    } else {
        session_run_paced(session, session_t_states(session, longest_slice));
        keep_time(window, window->session.hurried);
    }
    follow_machine(window);
    show(window);
    return !window->quitting && !window->panel.player.quits && !session_must_end(session);
}

enum status window_end(struct window *window, enum status status) {
    if (window->session.started) {
        pxemu_return_to_present(window->session.machine);
        window->keyboard.frozen = false;
        keyboard_release(&window->keyboard);
        keep_time(window, false);
    }
    panel_end(&window->panel);
    sound_close(&window->sound);
    return session_close(&window->session, status);
}

void window_close(struct window *window) {
    panel_close(&window->panel);
    display_close(&window->display);
}

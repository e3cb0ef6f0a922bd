#include "app/window/panel.h"

#include <math.h>
#include <string.h>

#include "app/window/font.h"
#include "app/window/surface.h"
#include "base/text.h"

enum {
    WIDTH = 800,
    HEIGHT = 520,
    MOST_COLUMNS = 250,
    MOST_TRANSCRIPT = 1 << 18,
    PAGE_ROWS = 20,
    WHEEL_ROWS = 3,
};

static const float em = 14;
static const uint32_t ground = 0xFF181B20;
static const uint32_t paper = 0xFFE4E6EA;
static const uint32_t amber = 0xFFF2B04A;

/* The transcript */

static ssize_t write_transcript(void *context, const char *text, size_t size) {
    struct panel *panel = context;
    struct buffer *transcript = &panel->transcript;
    buffer_append(transcript, text, size);
    if (transcript->size > 2 * (size_t)MOST_TRANSCRIPT) {
        size_t old = transcript->size - MOST_TRANSCRIPT;
        buffer_drop_front(transcript, old + strcspn((const char *)transcript->data + old, "\n"));
    }
    panel->scroll = 0;
    panel->is_stale = true;
    return (ssize_t)size;
}

void panel_note(struct panel *panel, const char *sentence) {
    write_transcript(panel, sentence, strlen(sentence));
    write_transcript(panel, "\n", 1);
}

/* Painting */

struct row {
    const char *text;
    size_t size;
    bool is_typed;
};

/* Appends a struct row for each row that the text takes. */
static void break_into_rows(const char *text, uint32_t columns, struct buffer *rows) {
    for (bool is_typed = false, starts_line = true; *text;) {
        const char *end = text;
        is_typed =
            starts_line ? strncmp(text, MONITOR_PROMPT, strlen(MONITOR_PROMPT)) == 0 : is_typed;
        for (uint32_t column = 0; column < columns && *end && *end != '\n'; column++) {
            text_next(&end);
        }
        buffer_append(rows, &(struct row){text, (size_t)(end - text), is_typed},
                      sizeof(struct row));
        starts_line = *end == '\n';
        text = end + starts_line;
    }
}

static void paint_row(const struct panel *panel, const struct row *row, const char *cursor,
                      struct box box, struct type type) {
    char text[4 * MOST_COLUMNS + 1];
    type.ink = row->is_typed ? amber : paper;
    snprintf(text, sizeof text, "%.*s", (int)row->size, row->text);
    lettering_write(&panel->lettering, &panel->canvas, text, box, type);
    if (cursor && cursor >= row->text && cursor < row->text + row->size) {
        text[cursor - row->text] = '\0';
        box.x += lettering_width(&panel->lettering, text, type);
        box.width = type.size / 7;
        canvas_fill(&panel->canvas, box_snapped(box), paper, 0);
    }
}

static void paint(struct panel *panel, float scale) {
    struct canvas *canvas = &panel->canvas;
    struct type type = {paper, em * scale, false, ALIGN_LEFT};
    struct box box = {type.size / 2, type.size / 2, (float)canvas->width - type.size / 2,
                      roundf(type.size * 1.3F)};
    float advance = lettering_width(&panel->lettering, "MMMMMMMMMM", type) / 10;
    uint32_t columns =
        (uint32_t)fminf(fmaxf((box.width - type.size / 2) / advance, 1), MOST_COLUMNS);
    int32_t room = (int32_t)(((float)canvas->height - type.size) / box.height);
    bool takes_line = panel->is_entered && !panel->player.step;
    struct buffer line = {0};
    struct buffer rows = {0};
    buffer_print(&line, takes_line ? MONITOR_PROMPT "%s " : "%s",
                 takes_line          ? panel->editor.text
                 : panel->is_entered ? "Esc breaks this off."
                                     : "The machine runs. Ctrl+Shift+M stops it.");
    break_into_rows(panel->transcript.data ? (const char *)panel->transcript.data : "", columns,
                    &rows);
    break_into_rows(line.data ? (const char *)line.data : "", columns, &rows);
    int32_t count = (int32_t)(rows.size / sizeof(struct row));
    panel->scroll = SDL_max(SDL_min(panel->scroll, count - room), 0);
    canvas->clip = (struct area){0, 0, canvas->width, canvas->height};
    canvas_fill(canvas, (struct box){0, 0, (float)canvas->width, (float)canvas->height}, ground, 0);
    for (int32_t i = SDL_max(count - room - panel->scroll, 0);
         rows.data && i < count - panel->scroll; i++) {
        paint_row(panel, (const struct row *)rows.data + i,
                  takes_line
                      ? (const char *)line.data + strlen(MONITOR_PROMPT) + panel->editor.cursor
                      : NULL,
                  box, type);
        box.y += box.height;
    }
    buffer_free(&line);
    buffer_free(&rows);
}

void panel_show(struct panel *panel) {
    int width = 1;
    if (!panel->window || !(SDL_GetWindowFlags(panel->window) & SDL_WINDOW_SHOWN) ||
        !surface_fit(panel->window, &panel->canvas, &panel->is_stale) || !panel->is_stale) {
        return;
    }
    SDL_GetWindowSize(panel->window, &width, NULL);
    paint(panel, (float)panel->canvas.width / (float)width);
    surface_send(panel->window, &panel->canvas, panel->canvas.clip);
    panel->is_stale = false;
}

/* Entering and leaving */

/* The events stay where they are, for when the command has ended. */
static bool is_broken_off(void *context) {
    struct panel *panel = context;
    SDL_Event events[64];
    SDL_PumpEvents();
    panel->keep_showing(panel->context);
    for (int32_t i = SDL_PeepEvents(events, COUNT_OF(events), SDL_PEEKEVENT, SDL_QUIT, SDL_KEYDOWN);
         i-- > 0;) {
        const SDL_Keysym *key = &events[i].key.keysym;
        if (events[i].type == SDL_KEYDOWN
                ? key->sym == SDLK_ESCAPE || (key->sym == SDLK_c && (key->mod & KMOD_CTRL))
            : events[i].type == SDL_WINDOWEVENT ? events[i].window.event == SDL_WINDOWEVENT_CLOSE
                                                : events[i].type == SDL_QUIT) {
            return true;
        }
    }
    return false;
}

static bool open_window(struct panel *panel, struct session *session, struct error *error) {
    FILE *out = fopencookie(panel, "w", (cookie_io_functions_t){.write = write_transcript});
    panel->window =
        out ? SDL_CreateWindow("Monitor of pxemu", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
                               WIDTH, HEIGHT, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI)
            : NULL;
    if (!panel->window) {
        if (out) {
            fclose(out);
        }
        return error_set(error, "cannot open the monitor's window: %s", SDL_GetError());
    }
    setvbuf(out, NULL, _IONBF, 0);
    panel->lettering = font_open(FONT_FIXED);
    panel->player =
        (struct player){.gives_up = is_broken_off, .context = panel, .has_front_end = true};
    player_open(&panel->player, session, out);
    fputs(MONITOR_GREETING, out);
    return true;
}

bool panel_enter(struct panel *panel, struct session *session, struct error *error) {
    if (!panel->window && !open_window(panel, session, error)) {
        return false;
    }
    SDL_ShowWindow(panel->window);
    SDL_RaiseWindow(panel->window);
    panel->is_entered = true;
    monitor_enter(&panel->player);
    return true;
}

static void let_machine_run(struct panel *panel) {
    if (panel->is_entered) {
        monitor_leave(&panel->player);
    }
    panel->is_entered = false;
    panel->is_stale = true;
}

void panel_leave(struct panel *panel) {
    let_machine_run(panel);
    SDL_HideWindow(panel->window);
}

void panel_end(struct panel *panel) {
    player_close(&panel->player);
    if (panel->player.out) {
        fclose(panel->player.out);
    }
    panel->player = (struct player){0};
}

void panel_close(struct panel *panel) {
    font_close(&panel->lettering);
    free(panel->canvas.pixels);
    buffer_free(&panel->transcript);
    if (panel->window) {
        SDL_DestroyWindow(panel->window);
    }
}

/* Events */

/* After `continue` the window stays, for the next breakpoint. */
static void take_line(struct panel *panel) {
    char line[EDITOR_LINE_SIZE];
    memcpy(line, panel->editor.text, sizeof line);
    editor_end_line(&panel->editor);
    fprintf(panel->player.out, MONITOR_PROMPT "%s\n", line);
    monitor_take_line(&panel->player, line);
    if (panel->player.leaves) {
        (panel->player.continues ? let_machine_run : panel_leave)(panel);
    }
}

static void take_key(struct panel *panel, const SDL_Keysym *key) {
    SDL_Keycode with_ctrl = key->mod & KMOD_CTRL ? key->sym : SDLK_UNKNOWN;
    if (key->sym == SDLK_RETURN || key->sym == SDLK_KP_ENTER) {
        take_line(panel);
    } else if (key->sym == SDLK_PAGEUP || key->sym == SDLK_PAGEDOWN) {
        panel->scroll += key->sym == SDLK_PAGEUP ? PAGE_ROWS : -PAGE_ROWS;
    } else if (with_ctrl == SDLK_v) {
        char *text = SDL_GetClipboardText();
        editor_insert(&panel->editor, text ? text : "");
        SDL_free(text);
    } else if (with_ctrl == SDLK_c && (key->mod & KMOD_SHIFT)) {
        SDL_SetClipboardText((const char *)panel->transcript.data);
    } else if (with_ctrl == SDLK_d) {
        panel_leave(panel);
    } else {
        editor_take_key(&panel->editor, key);
    }
}

bool panel_take_event(struct panel *panel, const SDL_Event *event) {
    bool is_own = panel->window && event->window.windowID == SDL_GetWindowID(panel->window);
    if (event->type == SDL_KEYDOWN && panel->is_entered) {
        take_key(panel, &event->key.keysym);
    } else if (event->type == SDL_TEXTINPUT && panel->is_entered) {
        panel->scroll = 0;
        editor_insert(&panel->editor, event->text.text);
    } else if (event->type == SDL_MOUSEWHEEL && is_own) {
        panel->scroll += WHEEL_ROWS * event->wheel.y;
    } else if (event->type == SDL_WINDOWEVENT && is_own &&
               event->window.event == SDL_WINDOWEVENT_CLOSE) {
        panel_leave(panel);
    } else if (!is_own || (event->type != SDL_MOUSEBUTTONDOWN &&
                           (event->type != SDL_WINDOWEVENT ||
                            event->window.event == SDL_WINDOWEVENT_FOCUS_LOST))) {
        return false;
    }
    panel->is_stale = true;
    return true;
}

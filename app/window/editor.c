#include "app/window/editor.h"

#include <string.h>

#include "app/script/script.h"
#include "base/text.h"

void editor_insert(struct editor *editor, const char *text) {
    size_t length = strlen(editor->text);
    size_t size = 0;
    while ((uint8_t)text[size] >= ' ' && length + size + 1 < sizeof editor->text) {
        size++;
    }
    while (size > 0 && text_continues((uint8_t)text[size])) {
        size--;
    }
    char *at = editor->text + editor->cursor;
    memmove(at + size, at, length - editor->cursor + 1);
    memcpy(at, text, size);
    editor->cursor += size;
}

static void cut(struct editor *editor, size_t from, size_t to) {
    memmove(editor->text + from, editor->text + to, strlen(editor->text + to) + 1);
    editor->cursor = from;
}

static size_t left_of(const struct editor *editor) {
    size_t at = editor->cursor;
    while (at > 0 && text_continues((uint8_t)editor->text[--at])) {
    }
    return at;
}

static size_t right_of(const struct editor *editor) {
    size_t at = editor->cursor;
    while (editor->text[at] && text_continues((uint8_t)editor->text[++at])) {
    }
    return at;
}

static size_t start_of_word(const struct editor *editor) {
    size_t at = left_of(editor);
    while (at > 0 && editor->text[at - 1] != ' ') {
        at--;
    }
    return at;
}

static void recall(struct editor *editor, size_t back) {
    if (back <= editor->count && back <= EDITOR_LINES) {
        editor->recalled = back;
        cut(editor, 0, strlen(editor->text));
        editor_insert(editor,
                      back > 0 ? editor->earlier[(editor->count - back) % EDITOR_LINES] : "");
    }
}

/* As far as the commands that start so agree. */
static void complete(struct editor *editor) {
    char common[32] = "";
    for (const struct script_form *form = script_forms; form < script_forms + SCRIPT_COMMANDS;
         form++) {
        size_t same = 0;
        if (strncmp(form->name, editor->text, editor->cursor) != 0) {
            continue;
        }
        while (common[same] && common[same] == form->name[same]) {
            same++;
        }
        snprintf(common, sizeof common, "%.*s", *common ? (int)same : (int)sizeof common,
                 form->name);
    }
    editor_insert(editor, editor->cursor > 0 && *common ? common + editor->cursor : "");
}

static void take_control_key(struct editor *editor, SDL_Keycode key) {
    size_t length = strlen(editor->text);
    switch (key) {
    case SDLK_a: editor->cursor = 0; break;
    case SDLK_e: editor->cursor = length; break;
    case SDLK_c: cut(editor, 0, length); break;
    case SDLK_k: cut(editor, editor->cursor, length); break;
    case SDLK_u: cut(editor, 0, editor->cursor); break;
    case SDLK_w: cut(editor, start_of_word(editor), editor->cursor); break;
    default: break;
    }
}

void editor_take_key(struct editor *editor, const SDL_Keysym *key) {
    switch (key->sym) {
    case SDLK_LEFT: editor->cursor = left_of(editor); break;
    case SDLK_RIGHT: editor->cursor = right_of(editor); break;
    case SDLK_UP: recall(editor, editor->recalled + 1); break;
    case SDLK_DOWN: recall(editor, editor->recalled - 1); break;
    case SDLK_HOME: take_control_key(editor, SDLK_a); break;
    case SDLK_END: take_control_key(editor, SDLK_e); break;
    case SDLK_ESCAPE: take_control_key(editor, SDLK_c); break;
    case SDLK_BACKSPACE: cut(editor, left_of(editor), editor->cursor); break;
    case SDLK_DELETE: cut(editor, editor->cursor, right_of(editor)); break;
    case SDLK_TAB: complete(editor); break;
    default: take_control_key(editor, key->mod & KMOD_CTRL ? key->sym : SDLK_UNKNOWN);
    }
}

void editor_end_line(struct editor *editor) {
    if (*editor->text) {
        memcpy(editor->earlier[editor->count++ % EDITOR_LINES], editor->text, sizeof editor->text);
    }
    recall(editor, 0);
}

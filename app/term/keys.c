#include "app/term/keys.h"

#include <string.h>

#include "base/text.h"

enum {
    MOST_KEYS_A_SECOND = 100
};

static void mark_busy(struct term_keys *keys, const struct pxemu *machine) {
    keys->ready_at = pxemu_now(machine) + pxemu_hz(machine) / MOST_KEYS_A_SECOND;
}

bool term_keys_add(struct term_keys *keys, const struct stroke *stroke) {
    return buffer_append(&keys->strokes, stroke, sizeof *stroke);
}

void term_keys_press(struct term_keys *keys, struct pxemu *machine, const struct stroke *stroke) {
    const char *names[] = {stroke->ctrl ? "ctrl" : NULL, stroke->shift ? "shift" : NULL,
                           stroke->key};
    uint8_t down[COUNT_OF(names)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (names[i] && pxemu_key_named(machine, names[i], &down[count])) {
            pxemu_key(machine, down[count++], true);
        }
    }
    while (count > 0) {
        pxemu_key(machine, down[--count], false);
    }
    mark_busy(keys, machine);
}

/* Typing ahead would cancel a DIR, so a paste waits for the guest to ask, as does all behind it. */
static bool type(struct term_keys *keys, struct pxemu *machine, const struct stroke *stroke) {
    char utf8[5];
    size_t size = text_encode(stroke->character, utf8);
    keys->pasting = stroke->pasted || (keys->pasting && pxemu_untyped(machine) > 0);
    mark_busy(keys, machine);
    return pxemu_type(machine, utf8, size, keys->pasting ? PXEMU_WHEN_TAKEN : PXEMU_AT_ONCE);
}

bool term_keys_feed(struct term_keys *keys, struct pxemu *machine) {
    size_t fed = 0;
    bool had_room = true;
    for (; fed < keys->strokes.size; fed += sizeof(struct stroke)) {
        struct stroke stroke;
        memcpy(&stroke, keys->strokes.data + fed, sizeof stroke);
        if (!stroke.key) {
            had_room &= type(keys, machine, &stroke);
        } else if (pxemu_untyped(machine) == 0 && pxemu_now(machine) >= keys->ready_at) {
            term_keys_press(keys, machine, &stroke);
        } else {
            break;
        }
    }
    if (fed > 0) {
        buffer_drop_front(&keys->strokes, fed);
    }
    return had_room;
}

void term_keys_cancel(struct term_keys *keys, struct pxemu *machine) {
    buffer_free(&keys->strokes);
    pxemu_cancel_typing(machine);
}

bool term_keys_are_waiting(const struct term_keys *keys, const struct pxemu *machine) {
    return keys->strokes.size > 0 || pxemu_untyped(machine) > 0;
}

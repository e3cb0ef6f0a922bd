/* For each section: its tag and size, and then pairs of runs up to that size. A pair is a count of
 * bytes that are as in the base's section of that tag, and a count of new ones, which follow. */
#include <string.h>

#include "machine/workbench/history.h"

enum {
    GRAIN = 16, /* a shorter match is not worth a pair */
    MOST_SECTIONS = 256,
};

static bool matches(const struct archive *old, const struct archive *new, size_t at, size_t size) {
    return at + size <= old->left &&
           at + size <= new->left &&memcmp(old->in + at, new->in + at, size) == 0;
}

static void make_section(const struct archive *old, const struct archive *new,
                         struct archive *delta) {
    archive_u32(delta, &(uint32_t){(uint32_t) new->left});
    for (size_t at = 0; at < new->left;) {
        size_t start = at;
        for (size_t stride = (size_t)GRAIN * GRAIN * GRAIN; stride >= GRAIN; stride /= GRAIN) {
            while (matches(old, new, at, stride)) {
                at += stride;
            }
        }
        size_t first_new = at;
        while (at < new->left && !matches(old, new, at, GRAIN)) {
            at = at + GRAIN < new->left ? at + GRAIN : new->left;
        }
        archive_u32(delta, &(uint32_t){(uint32_t)(first_new - start)});
        archive_u32(delta, &(uint32_t){(uint32_t)(at - first_new)});
        buffer_append(delta->out, new->in + first_new, at - first_new);
    }
}

void delta_make(const struct buffer *base, const struct buffer *state, struct buffer *delta) {
    for (size_t at = SECTIONS_START; at < state->size; at = sections_after(state, at)) {
        struct archive old = sections_find(base, (const char *)state->data + at);
        struct archive new = sections_at(state, at);
        buffer_append(delta, state->data + at, TAG_SIZE);
        make_section(&old, &new, &(struct archive){.out = delta});
    }
}

static bool apply_section(const struct archive *old, struct archive *delta, struct buffer *state) {
    uint32_t size = 0;
    archive_u32(delta, &size);
    for (size_t at = 0; at < size;) {
        uint32_t same = 0;
        uint32_t added = 0;
        archive_u32(delta, &same);
        archive_u32(delta, &added);
        if ((same == 0 && added == 0) || (same > 0 && at + same > old->left) ||
            added > delta->left || at + same + added > size) {
            return false;
        }
        buffer_append(state, same > 0 ? old->in + at : NULL, same);
        buffer_append(state, delta->in, added);
        delta->in += added;
        delta->left -= added;
        at += (size_t)same + added;
    }
    return true;
}

bool delta_apply(const struct buffer *base, const struct buffer *delta, struct buffer *state) {
    struct archive archive = {.in = delta->data, .left = delta->size};
    buffer_append(state, base->data, SECTIONS_START);
    for (size_t count = 0; archive.left > 0; count++) {
        char tag[TAG_SIZE];
        archive_bytes(&archive, tag, sizeof tag);
        struct archive old = sections_find(base, tag);
        size_t start = sections_begin(state, tag);
        if (count == MOST_SECTIONS || !apply_section(&old, &archive, state) ||
            state->size > base->size + 2 * delta->size) {
            return false;
        }
        sections_end(state, start);
    }
    return !state->failed;
}

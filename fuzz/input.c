/* Inputs, and the edits that they make to a sample. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"

uint8_t input_byte(struct input *input) {
    if (input->left == 0) {
        return 0;
    }
    input->left--;
    return *input->next++;
}

uint16_t input_word(struct input *input) {
    uint8_t low = input_byte(input);
    return word_of(input_byte(input), low);
}

struct buffer input_rest(struct input *input) {
    struct buffer rest = {0};
    require(buffer_append(&rest, input->next, input->left));
    input->left = 0;
    return rest;
}

void parts_add(struct parts *parts, const void *data, size_t size) {
    require(parts->count < MOST_PARTS && buffer_append(&parts->at[parts->count++], data, size));
}

void parts_add_text(struct parts *parts, const char *text) {
    parts_add(parts, text, strlen(text));
}

void parts_free(struct parts *parts) {
    while (parts->count > 0) {
        buffer_free(&parts->at[--parts->count]);
    }
}

struct parts parts_cut(const struct buffer *file, const size_t *ends, size_t count) {
    struct parts parts = {0};
    for (size_t i = 0, start = 0; i < count; start = ends[i++]) {
        require(start <= ends[i] && ends[i] <= file->size);
        parts_add(&parts, file->data + start, ends[i] - start);
    }
    return parts;
}

/* The fields of a large part tend to lie at its ends. */
static size_t place_in(size_t size, uint8_t manner, size_t offset) {
    switch (manner % 4) {
    case 0: return offset % 256 % size;
    case 1: return size - 1 - offset % 256 % size;
    case 2: return offset % 2048 % size;
    default: return offset % size;
    }
}

static void edit(struct buffer *part, struct input *input) {
    uint8_t manner = input_byte(input);
    uint16_t offset = input_word(input);
    uint8_t value = input_byte(input);
    if (part->size == 0) {
        return;
    }
    size_t at = place_in(part->size, manner, offset);
    size_t room = part->size - at;
    size_t length = (size_t)1 << (manner >> 6);
    length = length < room ? length : room;
    switch (manner >> 2 & 15) {
    case 0: part->size = at; break;
    case 1: require(buffer_extend(part, value)); break;
    case 2: memmove(part->data + at, part->data + value % (at + 1), room < 32 ? room : 32); break;
    case 3:
    case 4: memset(part->data + at, value, length); break;
    case 5: memset(part->data + at, value & 1 ? 0xFF : 0, length); break;
    case 6: memset(part->data + at, value, room < 32 * length ? room : 32 * length); break;
    case 7:
    case 8: part->data[at] ^= (uint8_t)(1 << value % 8); break;
    case 9:
    case 10: part->data[at] = (uint8_t)(part->data[at] + value % 8 - 4); break;
    case 11: part->data[at] = value % 16; break;
    default: part->data[at] = value;
    }
}

void parts_edit(struct parts *parts, struct input *input) {
    while (parts->count > 0 && input->left > 0) {
        edit(&parts->at[input_byte(input) % parts->count], input);
    }
}

struct buffer parts_room(const struct parts *parts, size_t more_each) {
    size_t size = 1;
    for (size_t i = 0; i < parts->count; i++) {
        size += parts->at[i].size + more_each;
    }
    struct buffer room = {.data = malloc(size), .capacity = size};
    require(room.data);
    return room;
}

struct parts parts_edited(const struct parts *sample, struct input *input) {
    struct parts parts = {0};
    for (size_t i = 0; i < sample->count; i++) {
        parts_add(&parts, sample->at[i].data, sample->at[i].size);
    }
    parts_edit(&parts, input);
    return parts;
}

struct buffer parts_joined(const struct parts *sample, struct input *input) {
    struct parts parts = parts_edited(sample, input);
    struct buffer file = parts_room(&parts, 0);
    for (size_t i = 0; i < parts.count; i++) {
        require(buffer_append(&file, parts.at[i].data, parts.at[i].size));
    }
    parts_free(&parts);
    return file;
}

void seeds_add_samples(struct parts *seeds, size_t samples) {
    for (size_t i = 0; i < 2 * samples; i++) {
        parts_add(seeds, (uint8_t[]){(uint8_t)(i / 2), i % 2 ? (uint8_t)(37 * i) : 0}, 2);
    }
}

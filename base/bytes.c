#include "base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint8_t *buffer_extend(struct buffer *buffer, size_t size) {
    if (buffer->failed || size > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return NULL;
    }
    size_t needed = buffer->size + size + 1;
    if (!buffer->data || needed > buffer->capacity) {
        size_t capacity = needed + buffer->size + 63;
        uint8_t *data = realloc(buffer->data, capacity);
        if (!data) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    uint8_t *added = buffer->data + buffer->size;
    memset(added, 0, size + 1);
    buffer->size += size;
    return added;
}

bool buffer_append(struct buffer *buffer, const void *data, size_t size) {
    uint8_t *added = buffer_extend(buffer, size);
    if (added && size > 0) {
        memcpy(added, data, size);
    }
    return added != NULL;
}

void buffer_print(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    char *text = NULL;
    va_start(arguments, format);
    int32_t size = vasprintf(&text, format, arguments);
    va_end(arguments);
    buffer->failed |= size < 0;
    if (size >= 0) {
        buffer_append(buffer, text, (size_t)size);
        free(text);
    }
}

void buffer_drop_front(struct buffer *buffer, size_t size) {
    if (size > 0) {
        buffer->size -= size;
        memmove(buffer->data, buffer->data + size, buffer->size + 1);
    }
}

bool buffer_equal(const struct buffer *one, const struct buffer *other) {
    return one->size == other->size &&
           (one->size == 0 || memcmp(one->data, other->data, one->size) == 0);
}

void buffer_free(struct buffer *buffer) {
    free(buffer->data);
    *buffer = (struct buffer){0};
}

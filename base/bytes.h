/* Little-endian fields, BCD, and a byte buffer that grows. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline uint16_t word_of(uint8_t high, uint8_t low) {
    return (uint16_t)(high << 8 | low);
}

static inline uint8_t high_byte(uint16_t word) {
    return (uint8_t)(word >> 8);
}

static inline uint8_t low_byte(uint16_t word) {
    return (uint8_t)word;
}

static inline uint16_t le16_get(const uint8_t *at) {
    return word_of(at[1], at[0]);
}

static inline void le16_put(uint8_t *at, uint16_t value) {
    at[0] = low_byte(value);
    at[1] = high_byte(value);
}

static inline uint32_t le32_get(const uint8_t *at) {
    return (uint32_t)le16_get(at + 2) << 16 | le16_get(at);
}

static inline void le32_put(uint8_t *at, uint32_t value) {
    le16_put(at, (uint16_t)value);
    le16_put(at + 2, (uint16_t)(value >> 16));
}

static inline uint8_t bcd_of(uint8_t number) {
    return (uint8_t)(number / 10 << 4 | number % 10);
}

static inline uint8_t bcd_value(uint8_t bcd) {
    return (uint8_t)((bcd >> 4) * 10 + (bcd & 0x0F));
}

/* Starts as all zeros. Once it holds anything, a NUL follows the data, so text is a C string. */
struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; /* memory ran out; later appends do nothing */
};

/* Adds `size` zero bytes and returns them, or NULL if memory ran out. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size);
bool buffer_append(struct buffer *buffer, const void *data, size_t size);
void buffer_print(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_drop_front(struct buffer *buffer, size_t size);
bool buffer_equal(const struct buffer *one, const struct buffer *other);
void buffer_free(struct buffer *buffer);

#endif

/* Where things lie in a capsule. For media/capsule*.c alone. */
#ifndef MEDIA_CAPSULE_LAYOUT_H
#define MEDIA_CAPSULE_LAYOUT_H

#include "media/capsule.h"

enum {
    KILOBYTE = 1024,
    SMALLEST_CHIP = 8 * KILOBYTE,
    CAPSULE_BLOCK_SIZE = KILOBYTE,
    CAPSULE_MOST_SLOTS = 32,
    CAPSULE_TOP = 0xE000, /* the CPU sees a chip of any size end here */
};

/* Offsets in the header, which is slot 0 of the directory. */
enum {
    HEADER_FORMAT = 0x01,
    HEADER_KILOBYTES = 0x02,
    HEADER_SUM = 0x03,
    HEADER_SYSTEM = 0x05,
    HEADER_TITLE = 0x08,
    HEADER_SLOTS = 0x16,
    HEADER_VERSION = 0x18,
    HEADER_DATE = 0x1A,
};

enum {
    TITLE_SIZE = HEADER_SLOTS - HEADER_TITLE,
    M_FORMAT = 0x37,
    P_FORMAT = 0x50,
    CONTINUED = 0x80, /* in HEADER_KILOBYTES */
    UNPROGRAMMED = 0xFF,
};

/* Where a chip's contents start in a dump. From there they run to its end, and on from 0. */
uint32_t capsule_start(uint32_t size, uint8_t format, enum capsule_order order);

/* Stores `size` bytes whose contents start at `start` as a chip of that format. */
void capsule_store(struct capsule *capsule, const uint8_t *bytes, uint32_t size, uint32_t start,
                   uint8_t format);

/* The header, with the directory after it; NULL if there is no sound one. */
const uint8_t *capsule_header(const struct capsule *capsule);

/* The record at `offset` from the start of the contents. */
const uint8_t *capsule_record(const struct capsule *chip, uint8_t format, uint32_t offset);

static inline uint32_t header_chip_size(const uint8_t *header) {
    return (uint32_t)(header[HEADER_KILOBYTES] & ~CONTINUED) * KILOBYTE;
}

static inline bool header_slots_are_sound(const uint8_t *header) {
    uint8_t slots = header[HEADER_SLOTS];
    return slots != 0 && slots <= CAPSULE_MOST_SLOTS && slots % ENTRIES_PER_RECORD == 0;
}

static inline bool header_is_sound(const uint8_t *header, uint8_t format, uint32_t size) {
    return header[0] == ERASED && header[HEADER_FORMAT] == format &&
           header_chip_size(header) == size && header_slots_are_sound(header);
}

/* From the start of the contents, for block 1 and up. */
static inline uint32_t capsule_block_offset(uint32_t slots, uint32_t block) {
    return slots * ENTRY_SIZE + (block - 1) * CAPSULE_BLOCK_SIZE;
}

#endif

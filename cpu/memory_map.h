/* What the CPU sees: 64K in eight pages, each with its own place to read and to write. */
#ifndef CPU_MEMORY_MAP_H
#define CPU_MEMORY_MAP_H

#include <stddef.h>
#include <stdint.h>

enum {
    MEMORY_SIZE = 0x10000,
    MEMORY_PAGE_SIZE = 0x2000,
    MEMORY_PAGES = MEMORY_SIZE / MEMORY_PAGE_SIZE,
};

struct memory_map {
    const uint8_t *read[MEMORY_PAGES];
    uint8_t *write[MEMORY_PAGES];
    uint8_t *flat; /* the whole 64K when it is one run of RAM, which has a faster loop; or NULL */
};

void memory_map_ram(struct memory_map *map, uint8_t ram[static MEMORY_SIZE]);

/* Puts other RAM in the first 32K. */
void memory_map_lower_half(struct memory_map *map, uint8_t ram[static MEMORY_SIZE / 2]);

/* Lays one page of ROM over `address`. Writes there land in `sink`, a page that nobody reads. */
void memory_map_rom(struct memory_map *map, uint16_t address, const uint8_t *rom, uint8_t *sink);

/* Where an address below MEMORY_SIZE lies in host memory. The rest of its page follows it. */
static inline const uint8_t *memory_to_read(const struct memory_map *map, size_t address) {
    return map->read[address / MEMORY_PAGE_SIZE] + address % MEMORY_PAGE_SIZE;
}

static inline uint8_t *memory_to_write(const struct memory_map *map, size_t address) {
    return map->write[address / MEMORY_PAGE_SIZE] + address % MEMORY_PAGE_SIZE;
}

static inline uint8_t memory_read(const struct memory_map *map, uint16_t address) {
    return *memory_to_read(map, address);
}

static inline void memory_write(const struct memory_map *map, uint16_t address, uint8_t value) {
    *memory_to_write(map, address) = value;
}

/* Addresses wrap. */
uint16_t memory_read_word(const struct memory_map *map, uint16_t address);
void memory_read_bytes(const struct memory_map *map, uint16_t address, uint8_t *data, size_t size);
void memory_write_bytes(const struct memory_map *map, uint16_t address, const uint8_t *data,
                        size_t size);

#endif

#include "cpu/memory_map.h"

void memory_map_ram(struct memory_map *map, uint8_t ram[static MEMORY_SIZE]) {
    for (size_t page = 0; page < MEMORY_PAGES; page++) {
        map->read[page] = map->write[page] = ram + page * MEMORY_PAGE_SIZE;
    }
    map->flat = ram;
}

void memory_map_lower_half(struct memory_map *map, uint8_t ram[static MEMORY_SIZE / 2]) {
    for (size_t page = 0; page < MEMORY_PAGES / 2; page++) {
        map->read[page] = map->write[page] = ram + page * MEMORY_PAGE_SIZE;
    }
    map->flat = ram == map->flat ? ram : NULL;
}

void memory_map_rom(struct memory_map *map, uint16_t address, const uint8_t *rom, uint8_t *sink) {
    map->read[address / MEMORY_PAGE_SIZE] = rom;
    map->write[address / MEMORY_PAGE_SIZE] = sink;
    map->flat = NULL;
}

uint16_t memory_read_word(const struct memory_map *map, uint16_t address) {
    return (uint16_t)(memory_read(map, (uint16_t)(address + 1)) << 8 | memory_read(map, address));
}

void memory_read_bytes(const struct memory_map *map, uint16_t address, uint8_t *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        data[i] = memory_read(map, (uint16_t)(address + i));
    }
}

void memory_write_bytes(const struct memory_map *map, uint16_t address, const uint8_t *data,
                        size_t size) {
    for (size_t i = 0; i < size; i++) {
        memory_write(map, (uint16_t)(address + i), data[i]);
    }
}

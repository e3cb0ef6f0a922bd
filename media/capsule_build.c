/* Laying files out in a capsule. */
#include <string.h>

#include "media/capsule_layout.h"
#include "media/entry_name.h"

enum {
    MOST_ENTRIES = CAPSULE_MOST_SLOTS - 1,
    MOST_BLOCKS = CAPSULE_LIMIT / CAPSULE_BLOCK_SIZE,
    BLOCKS_PER_ENTRY = 16,
    EXTENT_SIZE = RECORDS_PER_EXTENT * RECORD_SIZE,
};

/* A run-in-ROM program works only at the address for which it was linked. */
struct placing {
    const struct capsule_file *file;
    uint32_t address; /* 0 if it is not known */
    bool guessed;
    bool placed;
    uint8_t blocks[MOST_BLOCKS];
};

struct plan {
    uint8_t header[ENTRY_SIZE];
    uint32_t size;
    uint32_t slots;
    size_t count;
    struct placing files[MOST_ENTRIES];
    bool taken[MOST_BLOCKS + 1];
};

static size_t units(size_t size, size_t unit) {
    return size / unit + (size % unit != 0);
}

static size_t entries_of(const struct capsule_file *file) {
    return file->size == 0 ? 1 : units(file->size, EXTENT_SIZE);
}

static uint32_t blocks_of(const struct capsule_file *file) {
    return (uint32_t)units(file->size, CAPSULE_BLOCK_SIZE);
}

static bool runs_in_rom(const struct capsule_file *file) {
    return capsule_runs_in_rom(file->data, file->size) && entry_name_is_program(file->name);
}

static bool fits_at(const struct plan *plan, uint32_t block, size_t size) {
    return capsule_block_offset(plan->slots, block) + size <= plan->size;
}

static bool take_run(struct plan *plan, struct placing *placing, uint32_t first) {
    uint32_t count = blocks_of(placing->file);
    if (!fits_at(plan, first, placing->file->size) || memchr(plan->taken + first, true, count)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        plan->taken[first + i] = true;
        placing->blocks[i] = (uint8_t)(first + i);
    }
    placing->placed = true;
    return true;
}

/* A guess that names a place already taken is dropped: that program may follow the other. */
static bool place_at_address(struct plan *plan, struct placing *placing) {
    uint32_t lowest = CAPSULE_TOP - plan->size + capsule_block_offset(plan->slots, 1);
    return placing->address >= lowest &&
           (take_run(plan, placing, (placing->address - lowest) / CAPSULE_BLOCK_SIZE + 1) ||
            placing->guessed);
}

static bool place_unbroken(struct plan *plan, struct placing *placing) {
    uint32_t first = 1;
    while (first <= MOST_BLOCKS && !take_run(plan, placing, first)) {
        first++;
    }
    return placing->placed;
}

/* Only the end of a file can go in the last block, from which the directory has taken its room. */
static void give_away_last_block(struct plan *plan) {
    uint32_t last = plan->size / CAPSULE_BLOCK_SIZE;
    uint32_t needed = 0;
    for (size_t i = 0; i < plan->count; i++) {
        needed += blocks_of(plan->files[i].file);
    }
    for (size_t i = plan->count; i-- > 0 && needed == last && !plan->taken[last];) {
        struct placing *placing = &plan->files[i];
        size_t tail = placing->file->size % CAPSULE_BLOCK_SIZE;
        if (!placing->placed && tail != 0 && fits_at(plan, last, tail)) {
            placing->blocks[blocks_of(placing->file) - 1] = (uint8_t)last;
            plan->taken[last] = true;
        }
    }
}

static bool place_anywhere(struct plan *plan, struct placing *placing) {
    uint32_t block = 1;
    for (uint32_t i = 0; i < blocks_of(placing->file) && placing->blocks[i] == 0; i++) {
        while (block < MOST_BLOCKS && plan->taken[block]) {
            block++;
        }
        if (!fits_at(plan, block, CAPSULE_BLOCK_SIZE)) {
            return false;
        }
        plan->taken[block] = true;
        placing->blocks[i] = (uint8_t)block;
    }
    return true;
}

/* The most particular files choose first. */
enum turn {
    KEPT_PROGRAMS,
    GUESSED_PROGRAMS,
    OTHER_PROGRAMS,
    ORDINARY_FILES,
};

static bool take_turn(struct plan *plan, struct placing *placing, enum turn turn) {
    switch (turn) {
    case KEPT_PROGRAMS:
    case GUESSED_PROGRAMS:
        return placing->address == 0 || placing->guessed != (turn == GUESSED_PROGRAMS) ||
               place_at_address(plan, placing);
    case OTHER_PROGRAMS: return !runs_in_rom(placing->file) || place_unbroken(plan, placing);
    default: return place_anywhere(plan, placing);
    }
}

static bool place_files(struct plan *plan) {
    for (enum turn turn = KEPT_PROGRAMS; turn <= ORDINARY_FILES; turn++) {
        if (turn == ORDINARY_FILES) {
            give_away_last_block(plan);
        }
        for (size_t i = 0; i < plan->count; i++) {
            if (!plan->files[i].placed && !take_turn(plan, &plan->files[i], turn)) {
                return false;
            }
        }
    }
    return true;
}

/* How many of a program's jumps, calls and pointers would aim at itself, were it at `address`. */
static uint32_t references_to(const struct capsule_file *file, uint32_t address) {
    static const uint8_t opcodes[] = {0xC3, 0xCD, 0x11, 0x21}; /* JP, CALL, LD DE, LD HL */
    uint32_t count = 0;
    for (size_t at = CAPSULE_START_OFFSET; at + 3 <= file->size; at++) {
        uint32_t target = le16_get(file->data + at + 1);
        count += memchr(opcodes, file->data[at], sizeof opcodes) && target >= address &&
                 target - address < file->size;
    }
    return count;
}

/* The file does not say where it runs, but it was most likely linked to be first in some chip. */
static uint32_t guess_address(const struct capsule_file *file, uint32_t slots) {
    uint32_t best = 0;
    uint32_t most = 0;
    for (uint32_t size = SMALLEST_CHIP; size <= CAPSULE_LIMIT; size *= 2) {
        uint32_t address = CAPSULE_TOP - size + capsule_block_offset(slots, 1);
        uint32_t count = address + file->size <= CAPSULE_TOP ? references_to(file, address) : 0;
        if (count > most) {
            most = count;
            best = address;
        }
    }
    return best;
}

/* Where a run-in-ROM program of this name lies in a capsule; 0 if there is none. */
static uint32_t present_address(const struct capsule *capsule, const struct capsule_file *file) {
    uint32_t slots = capsule_is_p_format(capsule) ? capsule_slots(capsule) : 0;
    for (uint32_t slot = 1; slot < slots; slot++) {
        const uint8_t *entry = capsule_header(capsule) + slot * ENTRY_SIZE;
        uint32_t block = entry[ENTRY_MAP];
        if (entry[ENTRY_USER] == file->user && entry_extent(entry) == 0 && block != 0 &&
            entry_name_equal(entry + ENTRY_NAME, file->name)) {
            uint32_t offset = capsule_block_offset(slots, block);
            bool marked =
                offset < capsule->size &&
                capsule_runs_in_rom(capsule_record(capsule, P_FORMAT, offset), RECORD_SIZE);
            return marked ? capsule_address(capsule, block) : 0;
        }
    }
    return 0;
}

/* The directory's size sets every address, so it stays as it is while a program does. */
static bool find_addresses(struct plan *plan, const struct capsule *old, struct error *error) {
    for (size_t i = 0; i < plan->count; i++) {
        struct placing *placing = &plan->files[i];
        placing->address = runs_in_rom(placing->file) ? present_address(old, placing->file) : 0;
        if (placing->address != 0 && plan->slots > capsule_slots(old)) {
            return error_set(error,
                             "its directory has room for %u entries, and a larger one would "
                             "move the program that runs in ROM at %04Xh",
                             capsule_slots(old) - 1, placing->address);
        }
        plan->slots = placing->address != 0 ? capsule_slots(old) : plan->slots;
    }
    for (size_t i = 0; i < plan->count; i++) {
        struct placing *placing = &plan->files[i];
        if (placing->address == 0 && runs_in_rom(placing->file)) {
            plan->header[HEADER_FORMAT] = P_FORMAT;
            placing->address = guess_address(placing->file, plan->slots);
            placing->guessed = true;
        }
    }
    return true;
}

static bool too_large(const struct plan *plan, struct error *error) {
    size_t bytes = 0;
    size_t blocks = 0;
    for (size_t i = 0; i < plan->count; i++) {
        bytes += plan->files[i].file->size;
        blocks += units(plan->files[i].file->size, CAPSULE_BLOCK_SIZE);
    }
    return error_set(error,
                     "too much for a capsule: %zu bytes in %zu blocks of 1K, and the largest "
                     "holds %u bytes in %u%s",
                     bytes, blocks, CAPSULE_LIMIT - plan->slots * ENTRY_SIZE,
                     MOST_BLOCKS - (plan->slots == CAPSULE_MOST_SLOTS),
                     plan->header[HEADER_FORMAT] == P_FORMAT
                         ? ", with any run-in-ROM program unbroken at its address"
                         : "");
}

static bool list_files(struct plan *plan, const struct capsule_file *files, size_t count,
                       struct error *error) {
    char name[NAME_TEXT_SIZE];
    size_t entries = 0;
    for (size_t i = 0; i < count; i++) {
        if (files[i].size > CAPSULE_LIMIT) {
            return error_set(error,
                             "too much for a capsule: %s has %zu bytes, and the largest "
                             "holds %d",
                             entry_name_text(files[i].name, name), files[i].size,
                             CAPSULE_LIMIT - RECORD_SIZE);
        }
        entries += entries_of(&files[i]);
    }
    if (entries > MOST_ENTRIES) {
        return error_set(error,
                         "too many files for a capsule: they need %zu directory entries, "
                         "and it has %d",
                         entries, MOST_ENTRIES);
    }
    for (plan->count = 0; plan->count < count; plan->count++) {
        const struct capsule_file *file = &files[plan->count];
        for (const struct capsule_file *other = files; other < file; other++) {
            if (other->user == file->user && entry_name_equal(other->name, file->name)) {
                return error_set(error, "two files are called %s",
                                 entry_name_text(file->name, name));
            }
        }
        plan->files[plan->count].file = file;
    }
    plan->slots = (uint32_t)units(entries + 1, ENTRIES_PER_RECORD) * ENTRIES_PER_RECORD;
    return true;
}

/* Returns the slot after the file's last. */
static uint8_t *write_entries(const struct placing *placing, uint8_t *entry) {
    const struct capsule_file *file = placing->file;
    for (uint32_t extent = 0; extent < entries_of(file); extent++, entry += ENTRY_SIZE) {
        size_t left = file->size - extent * EXTENT_SIZE;
        size_t size = left < EXTENT_SIZE ? left : EXTENT_SIZE;
        entry[ENTRY_USER] = file->user;
        memcpy(entry + ENTRY_NAME, file->name, NAME_SIZE);
        entry_set_extent(entry, extent);
        entry[ENTRY_S1] = (uint8_t)(size % RECORD_SIZE);
        entry[ENTRY_RC] = (uint8_t)units(size, RECORD_SIZE);
        memcpy(entry + ENTRY_MAP, placing->blocks + extent * BLOCKS_PER_ENTRY, BLOCKS_PER_ENTRY);
    }
    return entry;
}

/* Returns the sum of the records. */
static uint32_t write_data(const struct plan *plan, const struct placing *placing, uint8_t *bytes) {
    const struct capsule_file *file = placing->file;
    uint32_t sum = 0;
    for (size_t at = 0; at < units(file->size, RECORD_SIZE) * RECORD_SIZE; at++) {
        uint8_t byte = at < file->size ? file->data[at] : END_OF_TEXT;
        uint32_t block = placing->blocks[at / CAPSULE_BLOCK_SIZE];
        bytes[capsule_block_offset(plan->slots, block) + at % CAPSULE_BLOCK_SIZE] = byte;
        sum += byte;
    }
    return sum;
}

static void write_chip(const struct plan *plan, struct capsule *capsule) {
    uint8_t bytes[CAPSULE_LIMIT];
    memset(bytes, UNPROGRAMMED, sizeof bytes);
    memset(bytes, ERASED, plan->slots * ENTRY_SIZE);
    memcpy(bytes, plan->header, ENTRY_SIZE);
    uint8_t *entry = bytes + ENTRY_SIZE;
    uint32_t sum = 0;
    for (size_t i = 0; i < plan->count; i++) {
        entry = write_entries(&plan->files[i], entry);
        sum += write_data(plan, &plan->files[i], bytes);
    }
    bytes[HEADER_KILOBYTES] = (uint8_t)(plan->size / KILOBYTE);
    bytes[HEADER_SLOTS] = (uint8_t)plan->slots;
    le16_put(bytes + HEADER_SUM, (uint16_t)sum);
    capsule_store(capsule, bytes, plan->size, 0, bytes[HEADER_FORMAT]);
}

bool capsule_rebuild(struct capsule *capsule, const struct capsule_file *files, size_t count,
                     struct error *error) {
    if (!capsule_header(capsule) || capsule_continues(capsule)) {
        return error_set(error, "it is half of a pair of capsules, which cannot be changed; copy "
                                "the files out and make new ones");
    }
    struct plan plan = {.size = capsule->size};
    memcpy(plan.header, capsule_header(capsule), ENTRY_SIZE);
    if (!list_files(&plan, files, count, error) || !find_addresses(&plan, capsule, error)) {
        return false;
    }
    for (; plan.size <= CAPSULE_LIMIT; plan.size *= 2) {
        struct plan attempt = plan;
        if (place_files(&attempt)) {
            write_chip(&attempt, capsule);
            return true;
        }
    }
    return too_large(&plan, error);
}

/* The date is fixed, so that the same files always make the same capsule. */
bool capsule_build(const char *title, const struct capsule_file *files, size_t count,
                   struct capsule *capsule, struct error *error) {
    /* M format, 8K, no sum, system H80, no title, 4 slots, version 1.0, 1 January 1985. */
    static const char header[] = "\xE5\x37\x08\0\0H80              \4V10010185";
    struct capsule built = {.size = SMALLEST_CHIP};
    memcpy(built.bytes, header, ENTRY_SIZE);
    for (size_t i = 0; i < TITLE_SIZE && title[i]; i++) {
        built.bytes[HEADER_TITLE + i] =
            title[i] >= ' ' && title[i] <= '~' ? (uint8_t)title[i] : '_';
    }
    bool ok = capsule_rebuild(&built, files, count, error);
    if (ok) {
        *capsule = built;
    }
    return ok;
}

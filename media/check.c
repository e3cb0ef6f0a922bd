#include "media/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "media/entry_name.h"

enum {
    MODULES = 16,
    UNWRITTEN = 0x80,  /* in S2: a flag of the FCB that some systems let through to the disk */
    DISK_LABEL = 0x20, /* in place of a user: CP/M 3's entries, which hold no blocks */
    TIME_STAMPS = 0x21,
    BLOCK_NUMBERS = 0x10000,
    LABEL_SIZE = 48,
};

struct checker {
    struct disk *disk;
    const struct notices *faults;
    struct check_totals *totals;
    uint8_t *directory;
    uint32_t *owners; /* for each block, 1 + the entry that holds it */
};

/* Programs make names that the CCP cannot type, so only what no program can open is a fault. */
static bool name_is_sound(const uint8_t *entry) {
    bool blank = true;
    for (size_t i = 0; i < NAME_SIZE; i++) {
        int character = entry[ENTRY_NAME + i] & ~ATTRIBUTE;
        if (character < ' ' || character > '~' || character == '?') {
            return false;
        }
        blank &= character == ' ';
    }
    return !blank;
}

const char *check_entry(const uint8_t *entry) {
    if (entry[ENTRY_USER] >= USERS) {
        return "has a user number above 31";
    }
    if (!name_is_sound(entry)) {
        return "has a name that is blank or holds a control character or a question mark";
    }
    if (entry[ENTRY_EX] >= EXTENTS_PER_MODULE || (entry[ENTRY_S2] & ~UNWRITTEN) >= MODULES) {
        return "has an impossible extent number";
    }
    return entry[ENTRY_RC] > RECORDS_PER_EXTENT ? "has a record count above 128" : NULL;
}

static const uint8_t *entry_at(const struct checker *checker, uint32_t index) {
    return checker->directory + index * ENTRY_SIZE;
}

static const char *label(const struct checker *checker, uint32_t index, char text[LABEL_SIZE]) {
    const uint8_t *entry = entry_at(checker, index);
    char name[NAME_TEXT_SIZE];
    snprintf(text, LABEL_SIZE, "entry %u (%u:%s)", index, entry[ENTRY_USER],
             entry_name_text(entry + ENTRY_NAME, name));
    return text;
}

static void fault(struct checker *checker, uint32_t index, const char *format, ...)
    PRINTF_LIKE(3, 4);

static void fault(struct checker *checker, uint32_t index, const char *format, ...) {
    char subject[LABEL_SIZE];
    char words[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    notice(checker->faults, "%s %s", label(checker, index, subject), words);
    checker->totals->faults++;
}

/* How many records can be read from the start of a block. A capsule's last block is short. */
static uint32_t readable_records(struct disk *disk, uint32_t block) {
    uint8_t data[RECORD_SIZE];
    uint32_t first = dpb_block_record(&disk->dpb, block);
    uint32_t count = 0;
    while (count < 1U << disk->dpb.bsh && disk_read(disk, first + count, data) == DISK_OK) {
        count++;
    }
    return count;
}

static bool is_directory_block(const struct dpb *dpb, uint32_t block) {
    return block < 16 && (dpb->al << block & 0x8000) != 0;
}

static void check_block(struct checker *checker, uint32_t index, uint32_t block, uint32_t needed) {
    const struct dpb *dpb = &checker->disk->dpb;
    uint32_t readable = readable_records(checker->disk, block);
    char other[LABEL_SIZE];
    if (is_directory_block(dpb, block)) {
        fault(checker, index, "uses block %u, which is part of the directory", block);
    } else if (block > dpb->dsm && readable == 0) {
        fault(checker, index, "uses block %u, which is beyond the end of the disk", block);
    } else if (checker->owners[block] == index + 1) {
        fault(checker, index, "uses block %u twice", block);
    } else if (checker->owners[block] != 0) {
        fault(checker, index, "shares block %u with %s", block,
              label(checker, checker->owners[block] - 1, other));
    } else {
        checker->owners[block] = index + 1;
        checker->totals->used_bytes += readable * RECORD_SIZE;
        if (readable < needed) {
            fault(checker, index, "uses block %u, which cannot be read", block);
        }
    }
}

/* An empty slot is no fault: random writes leave holes. */
static void check_blocks(struct checker *checker, uint32_t index) {
    const struct dpb *dpb = &checker->disk->dpb;
    const uint8_t *entry = entry_at(checker, index);
    uint32_t left = entry_records(dpb, entry);
    for (uint32_t slot = 0; slot < entry_slots(dpb); slot++) {
        uint32_t needed = left < 1U << dpb->bsh ? left : 1U << dpb->bsh;
        uint16_t block = entry_block(dpb, entry, slot);
        if (block != 0) {
            check_block(checker, index, block, needed);
        }
        left -= needed;
    }
}

static bool same_file(const uint8_t *one, const uint8_t *other) {
    return one[ENTRY_USER] == other[ENTRY_USER] &&
           entry_name_equal(one + ENTRY_NAME, other + ENTRY_NAME);
}

static void check_against_earlier(struct checker *checker, uint32_t index) {
    const uint8_t *entry = entry_at(checker, index);
    uint8_t exm = checker->disk->dpb.exm;
    bool first = true;
    for (uint32_t earlier = 0; earlier < index; earlier++) {
        const uint8_t *other = entry_at(checker, earlier);
        if (!same_file(entry, other)) {
            continue;
        }
        first = false;
        if ((entry_extent(entry) | exm) == (entry_extent(other) | exm)) {
            fault(checker, index, "repeats the extent in entry %u", earlier);
            break;
        }
    }
    checker->totals->files += first;
}

static void check_entries(struct checker *checker) {
    for (uint32_t index = 0; index <= checker->disk->dpb.drm; index++) {
        const uint8_t *entry = entry_at(checker, index);
        uint8_t user = entry[ENTRY_USER];
        checker->totals->free_entries += user == ERASED;
        if (user == ERASED || user == DISK_LABEL || user == TIME_STAMPS) {
            continue;
        }
        const char *wrong = check_entry(entry);
        if (wrong) {
            fault(checker, index, "%s", wrong);
        }
        /* The map of an entry that names no file would only add noise. */
        if (user < USERS && name_is_sound(entry)) {
            check_against_earlier(checker, index);
            check_blocks(checker, index);
        }
    }
}

static void read_directory(struct checker *checker, uint32_t records) {
    struct disk *disk = checker->disk;
    for (uint32_t record = 0; record < records; record++) {
        uint8_t *data = checker->directory + record * RECORD_SIZE;
        if (disk_read(disk, dpb_block_record(&disk->dpb, 0) + record, data) != DISK_OK) {
            memset(data, ERASED, RECORD_SIZE);
            notice(checker->faults, "record %u of the directory cannot be read", record);
            checker->totals->faults++;
        }
    }
}

static void count_free_space(struct checker *checker) {
    for (uint32_t block = 0; block <= checker->disk->dpb.dsm; block++) {
        if (checker->owners[block] == 0 && !is_directory_block(&checker->disk->dpb, block)) {
            checker->totals->free_bytes += readable_records(checker->disk, block) * RECORD_SIZE;
        }
    }
}

bool check_disk(struct disk *disk, const struct notices *faults, struct check_totals *totals,
                struct error *error) {
    uint32_t records = disk->dpb.drm / ENTRIES_PER_RECORD + 1U;
    struct checker checker = {disk, faults, totals, calloc(records, RECORD_SIZE),
                              calloc(BLOCK_NUMBERS, sizeof(uint32_t))};
    bool ok = checker.directory && checker.owners;
    *totals = (struct check_totals){0};
    if (ok) {
        read_directory(&checker, records);
        check_entries(&checker);
        count_free_space(&checker);
    }
    free(checker.directory);
    free(checker.owners);
    return ok || error_set(error, "out of memory");
}

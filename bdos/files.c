#include "bdos/files.h"

#include <string.h>

#include "bdos/directory.h"
#include "media/entry_name.h"

enum {
    LOST = 0xC0, /* S2 after a failed seek, so that the next one opens its extent afresh */
};

/* Whole files */

static uint8_t open_file(struct file_call *call) {
    call->fcb[ENTRY_S2] = 0;
    return directory_open(call);
}

static uint8_t close_file(struct file_call *call) {
    return directory_close(call);
}

/* A drive of '?' asks for every entry, erased or not. */
static uint8_t search_next(struct file_call *call) {
    struct search search =
        directory_search(call, call->fcb, call->fcb[FCB_DRIVE] == '?' ? 0 : MATCH_EXTENT);
    search.next = call->search_next;
    const uint8_t *entry = directory_find(call, &search);
    call->search_next = entry ? search.next : MOST_ENTRIES;
    if (!entry) {
        return NOT_FOUND;
    }
    uint8_t place = (search.next - 1) % ENTRIES_PER_RECORD;
    memcpy(call->dma, entry - place * ENTRY_SIZE, RECORD_SIZE);
    call->dma_filled = true;
    return place;
}

static uint8_t search_first(struct file_call *call) {
    if (call->fcb[FCB_DRIVE] != '?' && call->fcb[ENTRY_EX] != '?') {
        call->fcb[ENTRY_S2] = 0;
    }
    call->search_next = 0;
    return search_next(call);
}

static uint8_t delete_files(struct file_call *call) {
    return directory_erase(call, directory_search(call, call->fcb, MATCH_FILE)) ? 0 : NOT_FOUND;
}

/* CP/M lets two files have one name, and a folder cannot: there the older one goes. */
static void make_room_for(struct file_call *call, struct search name) {
    if (call->volume.is_folder && !memchr(name.pattern + ENTRY_NAME, '?', NAME_SIZE)) {
        directory_erase(call, name);
    }
}

static uint8_t make_file(struct file_call *call) {
    call->fcb[ENTRY_S2] = 0;
    make_room_for(
        call, directory_search(call, call->fcb, call->fcb[ENTRY_EX] ? MATCH_EXTENT : MATCH_FILE));
    return directory_make(call);
}

static uint8_t rename_file(struct file_call *call) {
    struct search old = directory_search(call, call->fcb, MATCH_FILE);
    struct search new = directory_search(call, call->fcb + FCB_NEW_NAME - ENTRY_NAME, MATCH_FILE);
    uint8_t *entry = directory_find(call, &old);
    if (!entry) {
        return NOT_FOUND;
    }
    if (!entry_name_equal(entry + ENTRY_NAME, new.pattern + ENTRY_NAME)) {
        make_room_for(call, new);
    }
    for (; entry && directory_may_change(call, entry); entry = directory_find(call, &old)) {
        memcpy(entry + ENTRY_NAME, new.pattern + ENTRY_NAME, NAME_SIZE);
    }
    return 0;
}

static uint8_t set_attributes(struct file_call *call) {
    struct search search = directory_search(call, call->fcb, MATCH_FILE);
    uint8_t result = NOT_FOUND;
    for (uint8_t *entry; (entry = directory_find(call, &search)); result = 0) {
        for (size_t i = ENTRY_NAME; i < ENTRY_EX; i++) {
            entry[i] = (uint8_t)((entry[i] & ~ATTRIBUTE) | (call->fcb[i] & ATTRIBUTE));
        }
    }
    return result;
}

void files_set_random(uint8_t *fcb, uint32_t record) {
    le16_put(fcb + FCB_RANDOM, (uint16_t)record);
    fcb[FCB_RANDOM + 2] = (uint8_t)(record >> 16);
}

/* Digital Research's gives FFh whether or not it found the file. */
static uint8_t file_size(struct file_call *call) {
    struct search search = directory_search(call, call->fcb, MATCH_FILE);
    uint32_t size = 0;
    for (const uint8_t *entry; (entry = directory_find(call, &search));) {
        size = entry_end(entry) > size ? entry_end(entry) : size;
    }
    files_set_random(call->fcb, size);
    return NOT_FOUND;
}

/* Records. The FCB alone holds the position: programs edit it to seek. */

/* Returns 0, or the reason as a random access gives it. */
static uint8_t move_to_extent(struct file_call *call, uint32_t extent, bool writing) {
    if (directory_close(call) == NOT_FOUND) {
        return CANNOT_CLOSE;
    }
    entry_set_extent(call->fcb, extent);
    if (directory_open(call) != NOT_FOUND) {
        return 0;
    }
    if (!writing) {
        return NO_EXTENT;
    }
    return directory_make(call) == NOT_FOUND ? DIRECTORY_FULL : 0;
}

/* At the end of the file the FCB stays where it is, so that a write there appends. */
static bool next_extent(struct file_call *call, bool writing) {
    uint8_t before[FCB_SIZE];
    uint32_t extent = entry_extent(call->fcb) + 1;
    memcpy(before, call->fcb, sizeof before);
    if (extent < MOST_EXTENTS && move_to_extent(call, extent, writing) == 0 &&
        (writing || call->fcb[ENTRY_RC] > 0)) {
        call->fcb[FCB_CR] = 0;
        return true;
    }
    memcpy(call->fcb, before, sizeof before);
    return false;
}

static uint8_t seek(struct file_call *call, bool writing) {
    uint8_t *fcb = call->fcb;
    uint32_t record = le16_get(fcb + FCB_RANDOM);
    uint32_t extent = record / RECORDS_PER_EXTENT;
    if (fcb[FCB_RANDOM + 2] != 0) {
        return PAST_THE_DISK;
    }
    fcb[FCB_CR] = record % RECORDS_PER_EXTENT;
    if (fcb[ENTRY_EX] == extent % EXTENTS_PER_MODULE &&
        (fcb[ENTRY_S2] & ~UNWRITTEN) == (int32_t)(extent / EXTENTS_PER_MODULE)) {
        return 0;
    }
    uint8_t failure = move_to_extent(call, extent, writing);
    fcb[ENTRY_S2] = failure ? LOST : fcb[ENTRY_S2];
    return failure;
}

/* The current record, counted from the start of the FCB's map. */
static uint32_t record_in_map(const struct file_call *call) {
    return (call->fcb[ENTRY_EX] & call->volume.dpb.exm) * (uint32_t)RECORDS_PER_EXTENT +
           call->fcb[FCB_CR];
}

static uint32_t disk_record(const struct dpb *dpb, uint16_t block, uint32_t in_map) {
    return dpb_block_record(dpb, block) + in_map % (1U << dpb->bsh);
}

static uint8_t read_record(struct file_call *call) {
    const struct dpb *dpb = &call->volume.dpb;
    uint8_t record = call->fcb[FCB_CR];
    if (record >= call->fcb[ENTRY_RC] || record >= RECORDS_PER_EXTENT) {
        return NO_RECORD;
    }
    uint16_t block = entry_block(dpb, call->fcb, record_in_map(call) >> dpb->bsh);
    const uint8_t *data =
        block ? journal_read(call->journal, disk_record(dpb, block, record_in_map(call))) : NULL;
    if (!data) {
        return NO_RECORD;
    }
    memcpy(call->dma, data, RECORD_SIZE);
    call->dma_filled = true;
    return 0;
}

static void zero_rest_of_block(struct file_call *call, uint16_t block, uint32_t but) {
    static const uint8_t zeros[RECORD_SIZE];
    const struct dpb *dpb = &call->volume.dpb;
    for (uint32_t i = 0; i < 1U << dpb->bsh; i++) {
        if (disk_record(dpb, block, i) != but) {
            journal_write(call->journal, disk_record(dpb, block, i), WRITE_DATA, zeros);
        }
    }
}

/* A map that names a directory block is not from an open file, and is not written through. */
static uint8_t write_record(struct file_call *call) {
    const struct dpb *dpb = &call->volume.dpb;
    uint8_t *fcb = call->fcb;
    uint32_t slot = record_in_map(call) >> dpb->bsh;
    uint16_t block = entry_block(dpb, fcb, slot);
    bool is_new = block == 0;
    if (is_new) {
        block = volume_allocate(&call->volume, slot > 0 ? entry_block(dpb, fcb, slot - 1) : 0);
        entry_set_block(dpb, fcb, slot, block);
    }
    if (!volume_is_data_block(&call->volume, block)) {
        return DISK_FULL;
    }
    uint32_t record = disk_record(dpb, block, record_in_map(call));
    journal_write(call->journal, record, is_new ? WRITE_NEW_BLOCK : WRITE_DATA, call->dma);
    if (is_new && call->function == BDOS_WRITE_ZEROED) {
        zero_rest_of_block(call, block, record);
    }
    fcb[ENTRY_RC] = fcb[FCB_CR] < fcb[ENTRY_RC] ? fcb[ENTRY_RC] : fcb[FCB_CR] + 1;
    fcb[ENTRY_S2] &= (uint8_t)~UNWRITTEN;
    return 0;
}

static uint8_t read_next(struct file_call *call) {
    if (call->fcb[FCB_CR] == RECORDS_PER_EXTENT && !next_extent(call, false)) {
        return NO_RECORD;
    }
    uint8_t result = read_record(call);
    call->fcb[FCB_CR] = (uint8_t)(call->fcb[FCB_CR] + (result == 0));
    return result;
}

static uint8_t write_next(struct file_call *call) {
    uint8_t *record = &call->fcb[FCB_CR];
    if (!directory_may_change(call, call->fcb) || *record > RECORDS_PER_EXTENT ||
        (*record == RECORDS_PER_EXTENT && !next_extent(call, true))) {
        return NO_RECORD;
    }
    uint8_t result = write_record(call);
    if (result == 0 && ++*record == RECORDS_PER_EXTENT) {
        next_extent(call, true);
    }
    return result;
}

static uint8_t read_random(struct file_call *call) {
    uint8_t failure = seek(call, false);
    return failure ? failure : read_record(call);
}

static uint8_t write_random(struct file_call *call) {
    uint8_t failure = directory_may_change(call, call->fcb) ? seek(call, true) : NO_RECORD;
    return failure ? failure : write_record(call);
}

enum {
    WRITES = 1,
    FLUSHES = 2,
};

static const struct function {
    uint8_t (*run)(struct file_call *call);
    uint8_t traits;
} functions[256] = {
#define CONSOLE(number, name, ...)
#define FILE(number, name, function, traits, ...) [number] = {function, traits},
#define SYSTEM(number, name, function, ...)
#include "bdos/functions.def"
#undef CONSOLE
#undef FILE
#undef SYSTEM
};

bool files_has_function(uint8_t function) {
    return functions[function].run != NULL;
}

bool files_flushes(uint8_t function) {
    return functions[function].traits & FLUSHES;
}

/* For function 13, which tells the CCP of a submit job. */
static uint8_t has_dollar_file(struct file_call *call) {
    struct search search = {.pattern = {call->user, '$'}, .length = ENTRY_NAME + 1};
    return directory_find(call, &search) ? 0xFF : 0;
}

void files_pass(struct file_call *call, struct journal *journal) {
    const struct function *function = &functions[call->function];
    call->journal = journal;
    journal_begin_pass(journal);
    if (!call->volume.logged_in) {
        directory_log_in(call);
    }
    if ((function->traits & WRITES) && call->read_only) {
        call->error = ERROR_READ_ONLY_DISK;
    } else if (function->run) {
        call->result = function->run(call);
    } else if (call->function == BDOS_RESET_DISKS) {
        call->result = has_dollar_file(call);
    }
    journal_end_pass(journal, &call->volume.dpb);
}

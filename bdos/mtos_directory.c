/* MTOS: the functions that work on the directory alone. */
#include <string.h>

#include "bdos/mtos_functions.h"
#include "bios/drives.h"
#include "bios/step.h"
#include "media/entry_name.h"

enum {
    RECORDS_PER_KB = 8
};

/* Entries */

uint32_t mtos_records_of(const uint8_t *entry) {
    return tape_word(entry + TAPE_ENTRY_RECORDS);
}

static bool matches(const struct file_call *call, const uint8_t *entry) {
    bool same = !entry[TAPE_ENTRY_FREE] && entry[TAPE_ENTRY_USER] == call->user;
    for (size_t i = 0; i < NAME_SIZE && same; i++) {
        uint8_t wanted = call->fcb[ENTRY_NAME + i];
        same = wanted == '?' || ((wanted ^ entry[TAPE_ENTRY_NAME + i]) & (ATTRIBUTE - 1)) == 0;
    }
    return same;
}

uint8_t *mtos_find(const struct tape_volume *volume, const struct file_call *call, uint8_t *entry) {
    for (entry = entry ? entry + ENTRY_SIZE : tape_entry(volume, 0);
         entry < tape_entry(volume, TAPE_FILES); entry += ENTRY_SIZE) {
        if (matches(call, entry)) {
            return entry;
        }
    }
    return NULL;
}

bool mtos_none_is_read_only(struct bdos *bdos, const struct tape_volume *volume,
                            const struct file_call *call) {
    for (uint8_t *entry = NULL; (entry = mtos_find(volume, call, entry));) {
        if (entry[TAPE_ENTRY_NAME + ENTRY_READ_ONLY - ENTRY_NAME] & ATTRIBUTE) {
            mtos_fail(bdos, 0, NULL);
            bdos->mtos.request.error = ERROR_READ_ONLY_FILE;
            return false;
        }
    }
    return true;
}

/* The map only gives STAT a size to count. */
void mtos_describe_extent(uint8_t *to, uint32_t records, uint32_t extent) {
    uint32_t before = extent * RECORDS_PER_EXTENT;
    uint32_t here = records > before ? records - before : 0;
    here = here < RECORDS_PER_EXTENT ? here : RECORDS_PER_EXTENT;
    entry_set_extent(to, extent);
    to[ENTRY_RC] = (uint8_t)here;
    for (uint32_t slot = 0; slot < ENTRY_SIZE - ENTRY_MAP; slot++) {
        to[ENTRY_MAP + slot] = (uint8_t)(slot * RECORDS_PER_KB < here ? slot + 1 : 0);
    }
}

bool mtos_has_extent(const uint8_t *entry, uint32_t extent) {
    return extent == 0 || extent * RECORDS_PER_EXTENT < mtos_records_of(entry);
}

bool mtos_is_open(const struct bdos *bdos, const struct file_call *call, uint8_t mode) {
    return WORK(bdos->bios, OPNMOD) == mode && matches(call, bdos->mtos.file.entry);
}

/* Searches and changes */

/* It counts its way through the extents that each file could have. */
MTOS_FUNCTION(mtos_search_next) {
    bool wants_all = call->fcb[FCB_DRIVE] == '?';
    while (call->search_next < TAPE_FILES * MOST_EXTENTS) {
        const uint8_t *entry = tape_entry(volume, call->search_next / MOST_EXTENTS);
        uint32_t extent = call->search_next++ % MOST_EXTENTS;
        bool fits = wants_all ? !entry[TAPE_ENTRY_FREE]
                              : matches(call, entry) &&
                                    (call->fcb[ENTRY_EX] == '?' || call->fcb[ENTRY_EX] == extent);
        if (fits && mtos_has_extent(entry, extent)) {
            memset(call->dma, ERASED, RECORD_SIZE);
            call->dma[ENTRY_USER] = entry[TAPE_ENTRY_USER];
            call->dma[ENTRY_S1] = 0;
            memcpy(call->dma + ENTRY_NAME, entry + TAPE_ENTRY_NAME, NAME_SIZE);
            mtos_describe_extent(call->dma, mtos_records_of(entry), extent);
            call->dma_filled = true;
            return mtos_answer(bdos, 0);
        }
    }
    return mtos_answer(bdos, NOT_FOUND);
}

MTOS_FUNCTION(mtos_search_first) {
    call->search_next = 0;
    return mtos_search_next(bdos, volume, call);
}

MTOS_FUNCTION(mtos_file_size) {
    const uint8_t *entry = mtos_find(volume, call, NULL);
    files_set_random(call->fcb, entry ? mtos_records_of(entry) : 0);
    return mtos_answer(bdos, NOT_FOUND);
}

/* Programs delete a file just before they write its new version. The deletion is held until that
 * is whole, so that a full tape or a crash leaves the old one. */
MTOS_FUNCTION(mtos_delete_files) {
    if (mtos_is_open(bdos, call, MTOS_WRITES)) {
        mtos_drop_file(bdos);
        return mtos_answer(bdos, 0);
    }
    bool found = mtos_find(volume, call, NULL) != NULL;
    if (!mtos_none_is_read_only(bdos, volume, call)) {
        return false;
    }
    if (mtos_is_open(bdos, call, MTOS_READS)) {
        mtos_drop_file(bdos);
    }
    for (uint8_t *entry = NULL; (entry = mtos_find(volume, call, entry));) {
        entry[TAPE_ENTRY_FREE] = TAPE_FREE;
        WORK(bdos->bios, DIRECTORY_CHANGED) = 0xFF;
    }
    bdos->mtos.holds_deletion |= found;
    bdos->mtos.is_replacing = WORK(bdos->bios, OPNMOD) == MTOS_WRITES;
    return mtos_answer(bdos, found ? 0 : NOT_FOUND);
}

MTOS_FUNCTION(mtos_rename_file) {
    uint8_t *entry = mtos_find(volume, call, NULL);
    if (!entry) {
        return mtos_answer(bdos, NOT_FOUND);
    }
    if (!mtos_none_is_read_only(bdos, volume, call)) {
        return false;
    }
    memcpy(entry + TAPE_ENTRY_NAME, call->fcb + FCB_NEW_NAME, NAME_SIZE);
    return mtos_commit(bdos);
}

MTOS_FUNCTION(mtos_set_attributes) {
    for (uint8_t *entry = NULL; (entry = mtos_find(volume, call, entry));) {
        for (size_t i = 0; i < NAME_SIZE; i++) {
            set_bits(entry + TAPE_ENTRY_NAME + i, ATTRIBUTE, call->fcb[ENTRY_NAME + i] & ATTRIBUTE);
        }
    }
    return mtos_find(volume, call, NULL) ? mtos_commit(bdos) : mtos_answer(bdos, NOT_FOUND);
}

/* The tape as a whole */

static bool record_directory(struct bdos *bdos, struct tape_volume *volume) {
    struct tape_file directory;
    struct error cause;
    bool written = tape_volume_write(volume, &directory, &cause);
    mtos_travel(bdos, true, directory.position);
    WORK(bdos->bios, DIRECTORY_CHANGED) = 0;
    return written || mtos_fail(bdos, BIOS_WRITE_ERROR, &cause);
}

/* MCTUTY fills the table and sets the flags itself, and calls this to have it recorded. */
MTOS_FUNCTION(mtos_remove_tape) {
    if (!mtos_no_file_is_open(bdos) ||
        (WORK(bdos->bios, TAPMOD) && WORK(bdos->bios, DIRECTORY_CHANGED) &&
         !(mtos_may_write(bdos, call) && mtos_reach(bdos, 0) && record_directory(bdos, volume)))) {
        return false;
    }
    WORK(bdos->bios, TAPMOD) = 0;
    return true;
}

MTOS_FUNCTION(mtos_mount_tape) {
    return mtos_mount(bdos, false);
}

MTOS_FUNCTION(mtos_read_id) {
    memcpy(call->dma, volume->table, TAPE_ID_SIZE);
    call->dma_filled = true;
    return mtos_answer(bdos, 0);
}

MTOS_FUNCTION(mtos_create_directory) {
    struct deck *deck = &bdos->bios->board->deck;
    struct error cause;
    if (!mtos_no_file_is_open(bdos) || !mtos_reach(bdos, 0)) {
        return false;
    }
    deck->zero = bdos->mtos.shift = volume->shift = 0;
    tape_volume_format(volume, call->fcb);
    bool made = (tape_erase(volume->tape, 0, TAPE_LEADER, &cause) ||
                 mtos_fail(bdos, BIOS_WRITE_ERROR, &cause)) &&
                record_directory(bdos, volume);
    WORK(bdos->bios, TAPMOD) = made;
    return made;
}

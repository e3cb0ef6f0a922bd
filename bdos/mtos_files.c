/* MTOS: the functions that work on the one open file, and the table of all. */
#include <string.h>

#include "bdos/mtos_functions.h"
#include "bios/drives.h"
#include "bios/step.h"
#include "media/entry_name.h"

static bool succeeds(struct bdos *bdos, enum tape_result result, const struct error *cause) {
    static const uint8_t details[] = {[TAPE_UNREADABLE] = BIOS_READ_ERROR,
                                      [TAPE_FILE_MISSING] = BIOS_SEEK_ERROR,
                                      [TAPE_NO_ROOM] = BIOS_WRITE_ERROR,
                                      [TAPE_UNWRITABLE] = BIOS_WRITE_ERROR};
    return details[result] == 0 || mtos_fail(bdos, details[result], cause);
}

/* Opening */

bool mtos_no_file_is_open(struct bdos *bdos) {
    if (WORK(bdos->bios, OPNMOD) == MTOS_WRITES && bdos->mtos.is_spoiled) {
        mtos_drop_file(bdos);
    }
    return WORK(bdos->bios, OPNMOD) == MTOS_NO_FILE ||
           mtos_misuse(bdos, "only one file can be open at a time");
}

static bool find_header(struct bdos *bdos, const struct tape_volume *volume, struct tape_file *file,
                        const uint8_t *entry) {
    struct error cause;
    uint32_t start = tape_volume_position(volume, tape_word(entry + TAPE_ENTRY_START));
    if (!mtos_reach(bdos, start)) {
        return false;
    }
    enum tape_result result = tape_file_open(volume, file, entry, &cause);
    if (result == TAPE_DONE) {
        mtos_pass_block(bdos, file, false);
    }
    return succeeds(bdos, result, &cause);
}

static MTOS_FUNCTION(open_file) {
    const uint8_t *entry = mtos_find(volume, call, NULL);
    uint32_t extent = call->fcb[ENTRY_EX] % EXTENTS_PER_MODULE;
    bool reopens = mtos_is_open(bdos, call, MTOS_READS);
    if (!entry || !mtos_has_extent(entry, extent)) {
        return mtos_answer(bdos, NOT_FOUND);
    }
    if (!(reopens || mtos_no_file_is_open(bdos)) ||
        !((reopens && extent > 0) || find_header(bdos, volume, &bdos->mtos.file, entry))) {
        return false;
    }
    WORK(bdos->bios, OPNMOD) = MTOS_READS;
    memcpy(call->fcb + ENTRY_NAME, entry + TAPE_ENTRY_NAME, NAME_SIZE);
    mtos_describe_extent(call->fcb, mtos_records_of(entry), extent);
    return true;
}

/* A blank tape gets its directory now, so that it never has a file and no directory. */
static MTOS_FUNCTION(make_file) {
    struct mtos *mtos = &bdos->mtos;
    struct error cause;
    if (!mtos_no_file_is_open(bdos) || !mtos_none_is_read_only(bdos, volume, call)) {
        return false;
    }
    tape_file_plan(volume, &mtos->file, call->fcb + ENTRY_NAME, call->user,
                   WORK(bdos->bios, DFTATR));
    mtos->is_replacing = true;
    if (memchr(call->fcb + ENTRY_NAME, '?', NAME_SIZE) || tape_file_room(&mtos->file) < 0 ||
        (!tape_volume_free_entry(volume) && !mtos_find(volume, call, NULL))) {
        mtos_drop_file(bdos);
        return mtos_answer(bdos, NOT_FOUND);
    }
    if (!mtos_reach(bdos, mtos->file.position) ||
        (tape_content(volume->tape) == TAPE_IS_BLANK && !mtos_commit(bdos)) ||
        !(tape_volume_is_in_place(volume, &cause) || mtos_fail(bdos, BIOS_SEEK_ERROR, &cause)) ||
        !succeeds(bdos, tape_file_begin(volume, &mtos->file, &cause), &cause)) {
        return false;
    }
    mtos_pass_block(bdos, &mtos->file, true);
    mtos->is_spoiled = false;
    WORK(bdos->bios, OPNMOD) = MTOS_WRITES;
    mtos_describe_extent(call->fcb, 0, 0);
    return true;
}

/* Records. A random call is taken if it asks for the record that comes next anyway. */

static bool is_sequential(const struct file_call *call) {
    return call->function == BDOS_READ || call->function == BDOS_WRITE;
}

static uint32_t record_wanted(const struct file_call *call) {
    return is_sequential(call) ? entry_extent(call->fcb) * RECORDS_PER_EXTENT + call->fcb[FCB_CR]
                               : le32_get(call->fcb + FCB_RANDOM - 1) >> 8;
}

static bool move_on(struct bdos *bdos, struct file_call *call, uint32_t record) {
    record += is_sequential(call);
    call->fcb[FCB_CR] = record % RECORDS_PER_EXTENT;
    mtos_describe_extent(call->fcb, mtos_records_of(bdos->mtos.file.entry),
                         record / RECORDS_PER_EXTENT);
    return true;
}

static bool end_of_file(struct bdos *bdos) {
    mtos_drop_file(bdos);
    return mtos_answer(bdos, NO_RECORD);
}

/* A user who passes over a Bad Sector gets blanks in its place. */
static enum tape_result read_block(struct bdos *bdos, const struct tape_volume *volume) {
    struct mtos *mtos = &bdos->mtos;
    struct error cause;
    enum tape_result result = tape_file_read(volume, &mtos->file, mtos->block, &cause);
    if (!succeeds(bdos, result, &cause)) {
        memset(mtos->block, ' ', sizeof mtos->block);
        mtos_answer(bdos, 0);
    }
    mtos_pass_block(bdos, &mtos->file, false);
    return result;
}

static MTOS_FUNCTION(read_record) {
    struct mtos *mtos = &bdos->mtos;
    uint32_t record = record_wanted(call);
    uint32_t block = record / 2 + 1;
    if (!mtos_is_open(bdos, call, MTOS_READS)) {
        const uint8_t *entry = mtos_find(volume, call, NULL);
        return entry && record >= mtos_records_of(entry)
                   ? mtos_answer(bdos, NO_RECORD)
                   : mtos_misuse(bdos, "a file must be open to be read");
    }
    if (record >= mtos_records_of(mtos->file.entry)) {
        return end_of_file(bdos);
    }
    if (block + 1 != mtos->file.block && block != mtos->file.block) {
        return mtos_misuse(bdos, "records can only be read in their order");
    }
    if (block == mtos->file.block) {
        if (!mtos_reach(bdos, mtos->file.position)) {
            return false;
        }
        if (read_block(bdos, volume) == TAPE_FILE_ENDED) {
            return end_of_file(bdos);
        }
    }
    memcpy(call->dma, mtos->block + record % 2 * RECORD_SIZE, RECORD_SIZE);
    call->dma_filled = true;
    return move_on(bdos, call, record);
}

static bool write_block(struct bdos *bdos, const struct tape_volume *volume) {
    struct mtos *mtos = &bdos->mtos;
    struct error cause;
    if (!mtos_reach(bdos, mtos->file.position)) {
        return false;
    }
    enum tape_result result = tape_file_write(volume, &mtos->file, mtos->block, &cause);
    mtos->is_spoiled = result != TAPE_DONE;
    mtos_pass_block(bdos, &mtos->file, true);
    return succeeds(bdos, result, &cause);
}

static MTOS_FUNCTION(write_record) {
    struct mtos *mtos = &bdos->mtos;
    uint32_t record = record_wanted(call);
    if (!mtos_is_open(bdos, call, MTOS_WRITES)) {
        return mtos_misuse(bdos, "only a file that has just been made can be written");
    }
    if (mtos->is_spoiled) {
        return mtos_fail(bdos, BIOS_WRITE_ERROR, NULL);
    }
    if (record != mtos_records_of(mtos->file.entry)) {
        return mtos_misuse(bdos, "records can only be written in their order");
    }
    memset(mtos->block + RECORD_SIZE, END_OF_TEXT, RECORD_SIZE);
    memcpy(mtos->block + record % 2 * RECORD_SIZE, call->dma, RECORD_SIZE);
    if (record % 2 == 1 && !write_block(bdos, volume)) {
        return false;
    }
    tape_set_word(mtos->file.entry + TAPE_ENTRY_RECORDS, record + 1);
    return move_on(bdos, call, record);
}

/* Verifying and closing */

/* A block at each try. */
static MTOS_FUNCTION(verify_file) {
    struct mtos *mtos = &bdos->mtos;
    const uint8_t *entry = mtos_find(volume, call, NULL);
    uint8_t data[TAPE_DATA_SIZE];
    struct error cause;
    if (!entry) {
        return mtos_answer(bdos, NOT_FOUND);
    }
    if (!mtos->request.verifies) {
        mtos->request.verifies =
            mtos_no_file_is_open(bdos) && find_header(bdos, volume, &mtos->check, entry);
        return false;
    }
    if (!mtos_reach(bdos, mtos->check.position)) {
        return false;
    }
    enum tape_result result = tape_file_read(volume, &mtos->check, data, &cause);
    mtos_pass_block(bdos, &mtos->check, false);
    return succeeds(bdos, result, &cause) && result == TAPE_FILE_ENDED;
}

static bool finish_file(struct bdos *bdos, const struct tape_volume *volume,
                        const struct file_call *call) {
    struct mtos *mtos = &bdos->mtos;
    struct error cause;
    uint8_t *entry = mtos_find(volume, call, NULL);
    entry = entry ? entry : tape_volume_free_entry(volume);
    if (!entry) {
        return mtos_misuse(bdos, "the directory has room for 12 files");
    }
    if (!mtos_reach(bdos, mtos->file.position) ||
        !succeeds(bdos, tape_file_end(volume, &mtos->file, &cause), &cause)) {
        return false;
    }
    mtos_pass_block(bdos, &mtos->file, true);
    memcpy(entry, mtos->file.entry, ENTRY_SIZE);
    mtos->holds_deletion = false;
    mtos_drop_file(bdos);
    return mtos_commit(bdos);
}

static MTOS_FUNCTION(close_file) {
    struct mtos *mtos = &bdos->mtos;
    if (mtos->request.has_closed) {
        return verify_file(bdos, volume, call);
    }
    if (mtos_is_open(bdos, call, MTOS_READS)) {
        mtos_drop_file(bdos);
    }
    if (!mtos_is_open(bdos, call, MTOS_WRITES)) {
        return mtos_answer(bdos, mtos_find(volume, call, NULL) ? 0 : NOT_FOUND);
    }
    if (mtos->is_spoiled) {
        return mtos_answer(bdos, NOT_FOUND);
    }
    if (mtos_records_of(mtos->file.entry) > 2 * (mtos->file.block - 1U)) {
        write_block(bdos, volume);
        return false;
    }
    mtos->request.has_closed = finish_file(bdos, volume, call);
    return mtos->request.has_closed && WORK(bdos->bios, VERFFG) != 0;
}

enum {
    MOUNTS = 1,
    WRITES = 2,
    KEEPS_HOLDING = 4,    /* a deletion */
    EXPECTS_ANY_TAPE = 8, /* so one that has been changed may be written again */
};

static const struct function {
    bool (*run)(struct bdos *bdos, struct tape_volume *volume, struct file_call *call);
    uint8_t traits;
} functions[256] = {
    [BDOS_OPEN] = {open_file, MOUNTS},
    [BDOS_CLOSE] = {close_file, MOUNTS},
    [BDOS_SEARCH_FIRST] = {mtos_search_first, MOUNTS},
    [BDOS_SEARCH_NEXT] = {mtos_search_next, MOUNTS},
    [BDOS_DELETE] = {mtos_delete_files, MOUNTS | WRITES},
    [BDOS_READ] = {read_record, MOUNTS},
    [BDOS_WRITE] = {write_record, WRITES},
    [BDOS_MAKE] = {make_file, MOUNTS | WRITES | KEEPS_HOLDING},
    [BDOS_RENAME] = {mtos_rename_file, MOUNTS | WRITES},
    [BDOS_SET_ATTRIBUTES] = {mtos_set_attributes, MOUNTS | WRITES},
    [BDOS_READ_RANDOM] = {read_record, MOUNTS},
    [BDOS_WRITE_RANDOM] = {write_record, WRITES},
    [BDOS_FILE_SIZE] = {mtos_file_size, MOUNTS},
    [BDOS_WRITE_ZEROED] = {write_record, WRITES},
    [BDOS_VERIFY] = {verify_file, MOUNTS},
    [BDOS_REMOVE] = {mtos_remove_tape, EXPECTS_ANY_TAPE},
    [BDOS_MOUNT] = {mtos_mount_tape, EXPECTS_ANY_TAPE},
    [BDOS_READ_ID] = {mtos_read_id, MOUNTS},
    [BDOS_DIRINIT] = {mtos_create_directory, WRITES | EXPECTS_ANY_TAPE},
};

bool mtos_has_function(uint8_t function) {
    return functions[function].run != NULL;
}

void mtos_act(struct bdos *bdos, struct file_call *call) {
    const struct function *function = &functions[call->function];
    struct error cause;
    if ((function->traits & EXPECTS_ANY_TAPE) && (bdos->changed & MTOS_DRIVE_BIT)) {
        bdos->changed &= (uint16_t)~MTOS_DRIVE_BIT;
        bdos->read_only &= (uint16_t)~MTOS_DRIVE_BIT;
        call->read_only = false;
    }
    if ((!(function->traits & WRITES) || mtos_may_write(bdos, call)) &&
        (!(function->traits & MOUNTS) || mtos_mount(bdos, true)) &&
        ((function->traits & KEEPS_HOLDING) || mtos_flush(bdos, &cause) ||
         mtos_fail(bdos, BIOS_WRITE_ERROR, &cause))) {
        struct tape_volume volume = mtos_volume(bdos);
        bool is_done = function->run(bdos, &volume, call);
        bdos->mtos.request.acted |= is_done;
    }
}

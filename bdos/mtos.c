/* MTOS: moving the tape, mounting it, and keeping its directory safe. */
#include <stdio.h>
#include <zlib.h>

#include "bdos/mtos_functions.h"
#include "bios/drives.h"
#include "bios/step.h"

/* Milliseconds of tape, in non-stop mode */
enum {
    RUN_ON = 2000,
    SLACK = 300, /* how far it may have run on and not have to go back */
};

static struct deck *deck_of(const struct bdos *bdos) {
    return &bdos->bios->board->deck;
}

struct tape_volume mtos_volume(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    const struct clock_unit *clock = &bios->hbios->clock;
    bool is_pine = PLACE_OF(bios, MCTID) == 0;
    struct tape_volume volume = {.tape = deck_of(bdos)->tape,
                                 .table = is_pine ? bdos->mtos.own_table : AREA(bios, MCTID),
                                 .length = deck_length(deck_of(bdos)),
                                 .shift = bdos->mtos.shift,
                                 .is_pine = is_pine};
    uint8_t time[TIME_SIZE];
    clock->get(clock->context, time);
    snprintf(volume.stamp, sizeof volume.stamp, "%02X%02X%02X%02X%02X%02X", time[TIME_MONTH],
             time[TIME_DAY], time[TIME_YEAR], time[TIME_HOUR], time[TIME_MINUTE],
             time[TIME_SECOND]);
    return volume;
}

/* Ending a call */

bool mtos_fail(struct bdos *bdos, uint8_t detail, const struct error *cause) {
    struct mtos_request *request = &bdos->mtos.request;
    request->acted = true;
    request->result = NOT_FOUND;
    request->error = detail == BIOS_PROTECTED ? ERROR_READ_ONLY_DISK : ERROR_BAD_SECTOR;
    WORK(bdos->bios, BIOSERROR) = WORK(bdos->bios, TOSRCD) = detail;
    if (cause) {
        notice(&bdos->bios->hbios->notices, "%s", cause->text);
    }
    return false;
}

bool mtos_answer(struct bdos *bdos, uint8_t result) {
    bdos->mtos.request.result = result;
    return true;
}

bool mtos_misuse(struct bdos *bdos, const char *rule) {
    struct error cause;
    error_set(&cause, "H: is a tape, on which %s", rule);
    return mtos_fail(bdos, BIOS_OTHER_ERROR, &cause);
}

static bool break_off(struct bdos *bdos) {
    deck_stop(deck_of(bdos));
    bdos->mtos.request.motion = DECK_STOPPED;
    bdos->mtos.is_spoiled = true;
    if (WORK(bdos->bios, OPNMOD) == MTOS_READS) {
        mtos_drop_file(bdos);
    }
    return mtos_fail(bdos, BIOS_BREAK, NULL);
}

/* Moving */

static void leave_leg(struct bdos *bdos, enum deck_motion motion, uint32_t to) {
    struct mtos_request *request = &bdos->mtos.request;
    deck_move(deck_of(bdos), motion, to);
    request->motion = motion;
    request->to = deck_of(bdos)->to;
    request->is_block = request->runs_on = false;
}

bool mtos_reach(struct bdos *bdos, uint32_t position) {
    struct deck *deck = deck_of(bdos);
    uint32_t now = deck_position(deck);
    position = position < deck_length(deck) ? position : deck_length(deck);
    if (WORK(bdos->bios, CSTOPFLG)) {
        return break_off(bdos);
    }
    if (now == position ||
        (deck_motion(deck) == DECK_PLAYS && now > position && now <= position + SLACK)) {
        return true;
    }
    leave_leg(bdos, position > now ? DECK_WINDS : DECK_REWINDS, position);
    return false;
}

void mtos_travel(struct bdos *bdos, bool records, uint32_t to) {
    leave_leg(bdos, records ? DECK_RECORDS : DECK_PLAYS, to);
}

void mtos_pass_block(struct bdos *bdos, const struct tape_file *file, bool records) {
    struct mtos_request *request = &bdos->mtos.request;
    mtos_travel(bdos, records, file->position);
    request->is_block = true;
    request->runs_on = !(file->entry[TAPE_ENTRY_MODE] & TAPE_STOP_MODE);
    if (request->runs_on) {
        deck_move(deck_of(bdos), request->motion, request->to + RUN_ON);
    }
    bdos->bios->transfers[DRIVE_TAPE]++;
}

/* After a power-off, or the System Display, the deck is not as the leg left it. */
static bool travels(struct bdos *bdos) {
    struct mtos_request *request = &bdos->mtos.request;
    struct deck *deck = deck_of(bdos);
    uint32_t now = deck_position(deck);
    bool has_arrived = request->motion == DECK_REWINDS
                           ? now <= request->to
                           : now >= request->to || now >= deck_length(deck);
    if (request->motion == DECK_STOPPED) {
        return false;
    }
    if (has_arrived) {
        request->motion = DECK_STOPPED;
        deck_move(deck, request->runs_on ? DECK_PLAYS : DECK_STOPPED, request->to + RUN_ON);
        return false;
    }
    if (WORK(bdos->bios, CSTOPFLG) && request->motion != DECK_RECORDS) {
        return break_off(bdos);
    }
    if (deck_motion(deck) != request->motion) {
        deck_move(deck, request->motion, request->to);
    }
    return true;
}

bool mtos_is_in_block(const struct bdos *bdos) {
    const struct mtos_request *request = &bdos->mtos.request;
    return request->motion != DECK_STOPPED && request->is_block;
}

bool mtos_step(struct bdos *bdos, struct file_call *call) {
    struct mtos_request *request = &bdos->mtos.request;
    bool was_under_way = request->motion != DECK_STOPPED;
    if (!request->active) {
        *request = (struct mtos_request){.active = true};
        WORK(bdos->bios, BIOSERROR) = WORK(bdos->bios, TOSRCD) = 0;
    }
    bdos->bios->activity++;
    if (!travels(bdos) && !request->acted && !was_under_way) {
        if (deck_of(bdos)->tape) {
            mtos_act(bdos, call);
        } else {
            mtos_fail(bdos, BIOS_MOUNT_ERROR, NULL);
        }
    }
    request->active = !request->acted || request->motion != DECK_STOPPED;
    call->result = request->result;
    call->error = request->error;
    return !request->active;
}

/* The directory */

static bool is_mounted(const struct bdos *bdos) {
    return WORK(bdos->bios, TAPMOD) && deck_of(bdos)->tape;
}

/* The counter is set by where the directory was found. */
bool mtos_mount(struct bdos *bdos, bool blank_will_do) {
    struct tape_file directory;
    struct error cause;
    if (is_mounted(bdos)) {
        return true;
    }
    if (!mtos_reach(bdos, 0)) {
        return false;
    }
    struct tape_volume volume = mtos_volume(bdos);
    volume.shift = 0;
    bool found = tape_volume_read(&volume, &directory, &cause);
    mtos_travel(bdos, false, directory.position);
    if (!found && !(blank_will_do && tape_content(volume.tape) == TAPE_IS_BLANK)) {
        return mtos_fail(bdos, directory.block > 0 ? BIOS_READ_ERROR : BIOS_MOUNT_ERROR, &cause);
    }
    if (!found) {
        tape_volume_format(&volume, (const uint8_t *)TAPE_USUAL_LABEL);
    }
    deck_of(bdos)->zero = bdos->mtos.shift = volume.shift;
    bdos->mtos.holds_deletion = false;
    WORK(bdos->bios, TAPMOD) = 1;
    WORK(bdos->bios, DIRECTORY_CHANGED) = 0;
    WORK(bdos->bios, OPNMOD) = MTOS_NO_FILE;
    return false;
}

bool mtos_may_write(struct bdos *bdos, const struct file_call *call) {
    return !(call->read_only || deck_is_protected(deck_of(bdos))) ||
           mtos_fail(bdos, BIOS_PROTECTED, NULL);
}

/* Epson's MTOS writes the directory only at a remove. Ours does so after each change as well, at no
 * cost in emulated time, so that a tape is whole whenever the process ends. */
static bool write_directory(struct bdos *bdos, struct error *error) {
    struct tape_volume volume = mtos_volume(bdos);
    struct tape_file directory;
    bdos->mtos.holds_deletion = false;
    return tape_volume_write(&volume, &directory, error);
}

bool mtos_commit(struct bdos *bdos) {
    struct error cause;
    WORK(bdos->bios, DIRECTORY_CHANGED) = 0xFF;
    return write_directory(bdos, &cause) || mtos_fail(bdos, BIOS_WRITE_ERROR, &cause);
}

bool mtos_flush(struct bdos *bdos, struct error *error) {
    return !bdos->mtos.holds_deletion || !is_mounted(bdos) ||
           WORK(bdos->bios, OPNMOD) == MTOS_WRITES || write_directory(bdos, error);
}

void mtos_drop_file(struct bdos *bdos) {
    struct mtos *mtos = &bdos->mtos;
    if (mtos->is_replacing && mtos->holds_deletion && is_mounted(bdos)) {
        struct tape_volume volume = mtos_volume(bdos);
        struct tape_file directory;
        struct error ignored;
        WORK(bdos->bios, TAPMOD) = tape_volume_read(&volume, &directory, &ignored);
        mtos->holds_deletion = false;
    }
    mtos->is_replacing = false;
    WORK(bdos->bios, OPNMOD) = MTOS_NO_FILE;
}

void mtos_end_program(struct bdos *bdos) {
    struct error error;
    bdos->mtos.request.active = false;
    bdos->mtos.request.motion = DECK_STOPPED;
    mtos_drop_file(bdos);
    if (!mtos_flush(bdos, &error)) {
        notice(&bdos->bios->hbios->notices, "%s", error.text);
    }
}

/* As with a disk, a program that had the old tape mounted may not change the new one: PIP would
 * tidy up after its error by deleting a file there. */
void mtos_forget(struct bdos *bdos) {
    struct mtos *mtos = &bdos->mtos;
    if (WORK(bdos->bios, TAPMOD)) {
        bdos_protect_changed(bdos, MTOS_DRIVE_BIT);
    }
    WORK(bdos->bios, TAPMOD) = 0;
    mtos->holds_deletion = false;
    mtos->shift = 0;
    mtos->request.motion = DECK_STOPPED;
    mtos_drop_file(bdos);
    if (mtos->request.active) {
        mtos_fail(bdos, BIOS_MOUNT_ERROR, NULL);
    }
}

uint32_t mtos_fingerprint(struct bdos *bdos) {
    uint8_t table[TAPE_TABLE_SIZE];
    struct tape_volume volume = {.tape = deck_of(bdos)->tape, .table = table};
    struct tape_file directory;
    struct error ignored;
    return is_mounted(bdos) && tape_volume_read(&volume, &directory, &ignored)
               ? (uint32_t)crc32_z((uint32_t)volume.shift, table, sizeof table)
               : 0;
}

/* Saved state */

enum {
    POSITIONS = 4 * TAPE_MOST_MINUTES * TAPE_MINUTE
};

static void file_archive(struct tape_file *file, struct archive *archive) {
    archive_bytes(archive, file->entry, sizeof file->entry);
    archive_u16(archive, &file->block);
    archive_below(archive, &file->position, POSITIONS);
    archive_below(archive, &file->limit, POSITIONS);
}

void mtos_archive(struct mtos *mtos, struct archive *archive) {
    struct mtos_request *request = &mtos->request;
    bool *flags[] = {&mtos->holds_deletion, &mtos->is_replacing, &mtos->is_spoiled,
                     &mtos->shows_controls, &request->active,    &request->acted,
                     &request->verifies,    &request->is_block,  &request->runs_on,
                     &request->has_closed};
    uint8_t *bytes[] = {&mtos->control, &mtos->outcome, &request->result, &request->error};
    uint32_t shift = (uint32_t)(mtos->shift + TAPE_MINUTE);
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        archive_u8(archive, bytes[i]);
    }
    archive_below(archive, &request->motion, DECK_MOTIONS);
    archive_below(archive, &request->to, POSITIONS);
    archive_below(archive, &shift, POSITIONS);
    archive_bytes(archive, mtos->own_table, sizeof mtos->own_table);
    archive_bytes(archive, mtos->block, sizeof mtos->block);
    file_archive(&mtos->file, archive);
    file_archive(&mtos->check, archive);
    mtos->shift = (int32_t)shift - TAPE_MINUTE;
    archive->failed |= request->error > ERROR_READ_ONLY_FILE;
}

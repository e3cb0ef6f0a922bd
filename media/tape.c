/* A tape's answers: from its audio file, or again from a witness. */
#include "media/tape.h"

#include <stdlib.h>

#include "media/tape_audio.h"

static const uint32_t positions = 2 * TAPE_MOST_MINUTES * TAPE_MINUTE;

static struct tape *tape_of(struct tape_audio *audio, struct error *error) {
    struct tape *tape = audio ? calloc(1, sizeof *tape) : NULL;
    if (tape) {
        *tape = (struct tape){.audio = audio,
                              .recorded = tape_audio_recorded(audio),
                              .is_protected = tape_audio_protection(audio) != NULL};
    } else if (audio) {
        tape_audio_close(audio);
        error_set(error, "out of memory");
    }
    return tape;
}

struct tape *tape_open(const char *path, bool read_only, struct error *error) {
    return tape_of(tape_audio_open(path, read_only, error), error);
}

struct tape *tape_create(const char *path, struct error *error) {
    return tape_of(tape_audio_create(path, error), error);
}

void tape_close(struct tape *tape) {
    if (tape && tape->audio) {
        tape_audio_close(tape->audio);
        free(tape);
    }
}

void tape_archive(struct tape *tape, struct archive *archive) {
    archive_below(archive, &tape->recorded, positions);
    archive_bool(archive, &tape->is_protected);
    archive_u64(archive, &tape->edition);
}

const char *tape_path(const struct tape *tape) {
    return tape->audio ? tape_audio_path(tape->audio) : "the recorded tape";
}

void tape_watch(struct tape *tape, struct tape_watcher watcher) {
    tape_audio_watch(tape->audio, watcher);
}

void tape_describe(const struct tape *tape, char *text, size_t size) {
    tape_audio_describe(tape->audio, text, size);
}

const char *tape_protection(const struct tape *tape) {
    return tape->audio          ? tape_audio_protection(tape->audio)
           : tape->is_protected ? "it is write-protected"
                                : NULL;
}

uint32_t tape_recorded(const struct tape *tape) {
    return tape->recorded;
}

/* Playing */

static uint32_t witnessed(const struct tape *tape, uint32_t answer, uint32_t limit) {
    if (tape->witness) {
        archive_below(tape->witness, &answer, limit);
    }
    return answer;
}

enum tape_content tape_content(struct tape *tape) {
    return witnessed(tape, tape->audio ? tape_audio_content(tape->audio) : TAPE_IS_BLANK,
                     TAPE_HAS_OTHER_SOUND + 1);
}

uint32_t tape_find_other_sound(struct tape *tape, uint32_t from, uint32_t to) {
    return witnessed(tape, tape->audio ? tape_audio_find_other_sound(tape->audio, from, to) : to,
                     to + 1);
}

enum tape_finding tape_play(struct tape *tape, uint32_t from, uint32_t to,
                            struct tape_block *block) {
    enum tape_finding finding = TAPE_NOTHING;
    if (tape->audio) {
        finding = tape_audio_play(tape->audio, from, to, block);
    } else {
        block->start = block->end = to;
        block->size = 0;
    }
    if (!tape->witness) {
        return finding;
    }
    finding = witnessed(tape, finding, TAPE_FINDINGS);
    block->start = witnessed(tape, block->start, UINT32_MAX);
    block->end = witnessed(tape, block->end, UINT32_MAX);
    block->size = witnessed(tape, (uint32_t)block->size, TAPE_LONGEST_BLOCK + 1);
    archive_bytes(tape->witness, block->data, block->size);
    /* Whatever a witness says, the tape moves on, or a search would never end. */
    if (block->end <= from) {
        block->end = to;
        return TAPE_NOTHING;
    }
    return finding;
}

/* Recording */

static bool was_written(struct tape *tape, bool written, struct error *error) {
    if (tape->audio) {
        tape->recorded = tape_audio_recorded(tape->audio);
    }
    if (tape->witness) {
        tape_archive(tape, tape->witness);
    }
    return witnessed(tape, written, 2) ||
           (written && error_set(error, "the tape could not be written when this was recorded"));
}

bool tape_record(struct tape *tape, uint32_t at, const uint8_t *data, size_t size, uint32_t gap,
                 struct error *error) {
    tape->edition++;
    return was_written(
        tape, !tape->audio || tape_audio_record(tape->audio, at, data, size, gap, error), error);
}

bool tape_erase(struct tape *tape, uint32_t from, uint32_t to, struct error *error) {
    tape->edition++;
    return was_written(tape, !tape->audio || tape_audio_erase(tape->audio, from, to, error), error);
}

bool tape_sync(struct tape *tape, struct error *error) {
    return was_written(tape, !tape->audio || tape_audio_sync(tape->audio, error), error);
}

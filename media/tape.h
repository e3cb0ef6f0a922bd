/* A cassette, which is an audio file. It is read and written in place, a little at a time.
 *
 * A position is milliseconds of tape. A recording that was played fast or slow is measured by its
 * first block when it is opened, so its positions are those at which it was written. */
#ifndef MEDIA_TAPE_H
#define MEDIA_TAPE_H

#include "base/archive.h"
#include "base/error.h"
#include "media/tape_signal.h"

enum {
    TAPE_MINUTE = 60 * 1000,
    TAPE_USUAL_MINUTES = 30,
    TAPE_MOST_MINUTES = 120,
    TAPE_MS_PER_COUNT = 125, /* of the deck's counter */
};

enum tape_content {
    TAPE_IS_BLANK,
    TAPE_HAS_DATA,
    TAPE_HAS_OTHER_SOUND,
};

struct tape_block {
    uint32_t start, end;
    size_t size;
    uint8_t data[TAPE_LONGEST_BLOCK];
};

/* Hears of each position that is reached. */
struct tape_watcher {
    void (*reach)(void *context, uint32_t position, uint32_t recorded);
    void *context;
};

/* One without audio stands in for a tape while a witness gives its answers, as for a disk. It
 * is its maker's to free. */
struct tape {
    struct tape_audio *audio;
    uint32_t recorded;
    bool is_protected;
    struct archive *witness;
    uint64_t edition;
};

/* All that a stand-in has. */
void tape_archive(struct tape *tape, struct archive *archive);

/* Whether the file is sound in a format that libsndfile knows. */
bool tape_resembles(const char *path);

/* A writable tape is locked. Nothing changes the file before the first recording. */
struct tape *tape_open(const char *path, bool read_only, struct error *error);

/* A blank tape. The file must not exist. */
struct tape *tape_create(const char *path, struct error *error);
void tape_close(struct tape *tape);

const char *tape_path(const struct tape *tape);
void tape_watch(struct tape *tape, struct tape_watcher watcher);
void tape_describe(const struct tape *tape, char *text, size_t size);

/* Why it cannot be written, as a clause; or NULL. */
const char *tape_protection(const struct tape *tape);

/* Where the file's sound ends. */
uint32_t tape_recorded(const struct tape *tape);

/* Judged by the minute that follows the first sound. */
enum tape_content tape_content(struct tape *tape);

/* Where sound that is no data starts between two positions, or else `to`. Hiss does not count. */
uint32_t tape_find_other_sound(struct tape *tape, uint32_t from, uint32_t to);

/* The first block, sound or damaged, that lies between two positions. With TAPE_NOTHING, its
 * `end` is `to`. */
enum tape_finding tape_play(struct tape *tape, uint32_t from, uint32_t to,
                            struct tape_block *block);

/* Records a block, and `gap` of silence after it. */
bool tape_record(struct tape *tape, uint32_t at, const uint8_t *data, size_t size, uint32_t gap,
                 struct error *error);
bool tape_erase(struct tape *tape, uint32_t from, uint32_t to, struct error *error);

/* Waits until what was recorded is on the host's disk. */
bool tape_sync(struct tape *tape, struct error *error);

#endif

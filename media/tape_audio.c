#include "media/tape_audio.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    WRITTEN_RATE = 16000,
    LEAST_RATE = 6000,
    MOST_WRITTEN_SAMPLES = 768000, /* in a second, on all channels together */
    WRITTEN_FORMAT = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
    PLAIN_DATA_TAG = 36, /* where "data" stands in a WAV file that has no other chunks */
    CHUNK_SAMPLES = 8192,
    PREAMBLE_MS = TAPE_PREAMBLE_BITS * 1000 / TAPE_BITS_PER_SECOND,
    CHANNELS_TRIED = 8,
};

static const float loudness = 0.7F;
static const float least_sound = 0.001F;

struct tape_audio {
    char *path;
    int fd; /* holds the lock */
    SNDFILE *file;
    SF_INFO info;
    bool is_open_to_write;
    const char *protection;
    struct tape_watcher watcher;

    int channel;  /* the one that is read */
    float height; /* of its blocks */
    double speed; /* of the recording; 1.05 if it was played 5% fast */

    /* The frames that were read last. Playing goes on from within them, which spares a compressed
     * file a seek for each block. */
    sf_count_t first, count;
    float samples[CHUNK_SAMPLES];
};

static double frames_per_ms(const struct tape_audio *tape) {
    return tape->info.samplerate / (1000 * tape->speed);
}

static double frames_per_bit(const struct tape_audio *tape) {
    return frames_per_ms(tape) * 1000 / TAPE_BITS_PER_SECOND;
}

static sf_count_t frame_at(const struct tape_audio *tape, uint32_t position) {
    return llround(position * frames_per_ms(tape));
}

static uint32_t position_of(const struct tape_audio *tape, double frame) {
    return (uint32_t)llround(fmax(frame, 0) / frames_per_ms(tape));
}

static sf_count_t least(sf_count_t one, sf_count_t other) {
    return one < other ? one : other;
}

static sf_count_t chunk_frames(const struct tape_audio *tape) {
    return CHUNK_SAMPLES / tape->info.channels;
}

uint32_t tape_audio_recorded(const struct tape_audio *tape) {
    return position_of(tape, (double)tape->info.frames);
}

static void tell_watcher(const struct tape_audio *tape, uint32_t position) {
    if (tape->watcher.reach) {
        tape->watcher.reach(tape->watcher.context, position, tape_audio_recorded(tape));
    }
}

/* Playing */

/* libsndfile takes a file to start where its descriptor stands, and closes it when it fails. */
static SNDFILE *open_sound(int fd, int mode, SF_INFO *info) {
    int own = lseek(fd, 0, SEEK_SET) == 0 ? fcntl(fd, F_DUPFD_CLOEXEC, 0) : -1;
    return own >= 0 ? sf_open_fd(own, mode, info, SF_TRUE) : NULL;
}

/* A format that cannot seek is opened anew to go back. */
static bool go_to(struct tape_audio *tape, sf_count_t frame) {
    if (tape->info.seekable) {
        tape->first = frame;
        tape->count = 0;
        return sf_seek(tape->file, frame, SEEK_SET) == frame;
    }
    if (frame < tape->first) {
        sf_close(tape->file);
        tape->file = open_sound(tape->fd, SFM_READ, &(SF_INFO){0});
        tape->first = tape->count = 0;
    }
    return tape->file != NULL;
}

/* Points at the chosen channel from `frame` on, and counts the frames there; 0 at the end. */
static sf_count_t fetch(struct tape_audio *tape, sf_count_t frame, const float **samples) {
    bool follows = tape->count > 0 && frame >= tape->first && frame <= tape->first + tape->count;
    if (frame >= tape->info.frames || !tape->file || !(follows || go_to(tape, frame))) {
        return 0;
    }
    while (frame >= tape->first + tape->count) {
        tape->first += tape->count;
        tape->count = sf_readf_float(tape->file, tape->samples, chunk_frames(tape));
        if (tape->count == 0) {
            return 0;
        }
    }
    *samples = tape->samples + (frame - tape->first) * tape->info.channels + tape->channel;
    return tape->first + tape->count - frame;
}

static enum tape_finding decode(struct tape_audio *tape, uint32_t from, uint32_t to,
                                struct tape_decoder *decoder) {
    enum tape_finding finding = TAPE_NOTHING;
    sf_count_t end = frame_at(tape, to);
    const float *samples = NULL;
    tape_decoder_init(decoder, frames_per_bit(tape));
    for (sf_count_t frame = frame_at(tape, from), count = 0;
         finding == TAPE_NOTHING && frame < end && (count = fetch(tape, frame, &samples)) > 0;
         frame += count) {
        finding = tape_decoder_feed(decoder, samples, (size_t)least(count, end - frame),
                                    (size_t)tape->info.channels);
    }
    return finding;
}

enum tape_finding tape_audio_play(struct tape_audio *tape, uint32_t from, uint32_t to,
                                  struct tape_block *block) {
    struct tape_decoder decoder;
    enum tape_finding finding = decode(tape, from, to, &decoder);
    uint32_t sync = from + position_of(tape, decoder.sync_at);
    block->start = sync > PREAMBLE_MS ? sync - PREAMBLE_MS : 0;
    block->end = finding == TAPE_NOTHING ? to : from + position_of(tape, (double)decoder.fed) + 1;
    block->size = finding == TAPE_BLOCK ? tape_decoder_block(&decoder, block->data) : 0;
    tell_watcher(tape, block->end);
    return finding;
}

/* On any channel; UINT32_MAX if there is none. */
static uint32_t first_sound(struct tape_audio *tape) {
    const float *samples = NULL;
    sf_count_t frame = 0;
    for (sf_count_t count = 0; (count = fetch(tape, frame, &samples)) > 0; frame += count) {
        for (sf_count_t i = 0; i < count * tape->info.channels; i++) {
            if (fabsf(samples[i - tape->channel]) > least_sound) {
                return position_of(tape, (double)frame);
            }
        }
    }
    return UINT32_MAX;
}

static bool find_data(struct tape_audio *tape, uint32_t from, struct tape_decoder *decoder) {
    enum tape_finding finding = TAPE_BAD_PULSE;
    for (uint32_t at = from; finding != TAPE_BLOCK && finding != TAPE_NOTHING;
         at += position_of(tape, (double)decoder->fed) + 1) {
        finding = decode(tape, at, from + TAPE_MINUTE, decoder);
    }
    return finding == TAPE_BLOCK;
}

/* Leaves the channel that has data chosen. */
static enum tape_content survey(struct tape_audio *tape, struct tape_decoder *decoder) {
    uint32_t sound = first_sound(tape);
    for (tape->channel = 0;
         sound != UINT32_MAX && tape->channel < least(tape->info.channels, CHANNELS_TRIED);
         tape->channel++) {
        if (find_data(tape, sound, decoder)) {
            return TAPE_HAS_DATA;
        }
    }
    tape->channel = 0;
    return sound == UINT32_MAX ? TAPE_IS_BLANK : TAPE_HAS_OTHER_SOUND;
}

enum tape_content tape_audio_content(struct tape_audio *tape) {
    struct tape_decoder decoder;
    return survey(tape, &decoder);
}

static bool is_loud(struct tape_audio *tape, uint32_t from, uint32_t to) {
    const float *samples = NULL;
    const float hiss = 0.15F * tape->height;
    sf_count_t start = frame_at(tape, from);
    sf_count_t end = frame_at(tape, to);
    float sum = 0;
    float squares = 0;
    for (sf_count_t frame = start, count = 0;
         frame < end && (count = fetch(tape, frame, &samples)) > 0; frame += count) {
        for (sf_count_t i = 0; i < least(count, end - frame); i++) {
            float sample = samples[i * tape->info.channels];
            sum += sample;
            squares += sample * sample;
        }
    }
    float frames = (float)(end - start);
    return squares - sum * sum / frames > hiss * hiss * frames;
}

/* Data has a block in any four seconds, and what is left of one that was recorded over is shorter.
 */
uint32_t tape_audio_find_other_sound(struct tape_audio *tape, uint32_t from, uint32_t to) {
    enum {
        SECOND = 1000,
        LEAST_LENGTH = 4 * SECOND
    };
    struct tape_decoder decoder;
    uint32_t start = from;
    for (uint32_t at = from + SECOND; start < to && at <= tape_audio_recorded(tape); at += SECOND) {
        if (!is_loud(tape, at - SECOND, at)) {
            start = at;
        } else if (at - start >= LEAST_LENGTH) {
            if (decode(tape, start, at, &decoder) == TAPE_NOTHING) {
                return start;
            }
            start = at;
        }
    }
    return to;
}

/* Opening */

bool tape_resembles(const char *path) {
    SF_INFO info = {0};
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    SNDFILE *file = fd >= 0 ? open_sound(fd, SFM_READ, &info) : NULL;
    bool is_sound = file != NULL;
    if (is_sound) {
        sf_close(file);
    }
    if (fd >= 0) {
        close(fd);
    }
    return is_sound;
}

static bool open_file(struct tape_audio *tape, bool read_only, struct error *error) {
    struct stat status;
    if (stat(tape->path, &status) != 0) {
        return error_set(error, "%s: %s", tape->path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return error_set(
            error, "%s: the microcassette, H:, takes an ordinary audio file, and this is not one",
            tape->path);
    }
    bool may_write = !read_only && (status.st_mode & 0222) && access(tape->path, W_OK) == 0;
    tape->protection = may_write   ? NULL
                       : read_only ? "it is write-protected"
                                   : "the file is read-only";
    tape->fd = open(tape->path, (may_write ? O_RDWR : O_RDONLY) | O_CLOEXEC);
    if (tape->fd < 0) {
        return error_set(error, "%s: %s", tape->path, strerror(errno));
    }
    return !may_write || flock(tape->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           error_set(error, "%s: the tape is in use elsewhere; add ,ro to read it", tape->path);
}

static bool open_recording(struct tape_audio *tape, struct error *error) {
    const SF_INFO *info = &tape->info;
    tape->file = open_sound(tape->fd, SFM_READ, &tape->info);
    if (!tape->file) {
        return error_set(error, "%s: a tape is an audio file, and libsndfile says of this one: %s",
                         tape->path, sf_strerror(NULL));
    }
    if (info->samplerate < LEAST_RATE) {
        return error_set(error, "%s: not a data tape, which needs %d samples a second or more",
                         tape->path, LEAST_RATE);
    }
    return info->frames / info->samplerate <= (TAPE_MOST_MINUTES + 10) * 60 ||
           error_set(error, "%s: a tape has up to %d minutes, and this is longer; cut it",
                     tape->path, TAPE_MOST_MINUTES);
}

/* Our own recordings measure within a few parts in 100,000 of their speed, and are taken as true.
 */
static void measure(struct tape_audio *tape) {
    struct tape_decoder decoder;
    int major = tape->info.format & SF_FORMAT_TYPEMASK;
    enum tape_content content = survey(tape, &decoder);
    if (content == TAPE_HAS_DATA) {
        double speed = frames_per_bit(tape) / tape_decoder_pace(&decoder);
        tape->height = decoder.filters.height;
        tape->speed = fabs(speed - 1) < 2e-4 ? 1 : speed;
    }
    if (content == TAPE_HAS_OTHER_SOUND) {
        tape->protection = "it is not a data tape: its sound is music, speech or the like";
    } else if (!tape->protection && major != SF_FORMAT_WAV && major != SF_FORMAT_WAVEX) {
        tape->protection = "only a WAV file can be recorded on; convert it to one";
    } else if (!tape->protection &&
               tape->info.samplerate > MOST_WRITTEN_SAMPLES / tape->info.channels) {
        tape->protection = "it has over 768,000 samples a second; convert it to a lower rate";
    }
}

struct tape_audio *tape_audio_open(const char *path, bool read_only, struct error *error) {
    struct tape_audio *tape = calloc(1, sizeof *tape);
    if (!tape || !(tape->path = strdup(path))) {
        free(tape);
        error_set(error, "out of memory");
        return NULL;
    }
    tape->fd = -1;
    tape->speed = 1;
    tape->height = loudness;
    if (!open_file(tape, read_only, error) || !open_recording(tape, error)) {
        tape_audio_close(tape);
        return NULL;
    }
    measure(tape);
    return tape;
}

struct tape_audio *tape_audio_create(const char *path, struct error *error) {
    SF_INFO info = {.samplerate = WRITTEN_RATE, .channels = 1, .format = WRITTEN_FORMAT};
    int fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0) {
        error_set(error, "%s: cannot make the tape: %s", path, strerror(errno));
        return NULL;
    }
    SNDFILE *file = open_sound(fd, SFM_WRITE, &info);
    bool made = file && sf_close(file) == 0;
    close(fd);
    struct tape_audio *tape =
        made || error_set(error, "%s: cannot write: %s", path, sf_strerror(NULL))
            ? tape_audio_open(path, false, error)
            : NULL;
    if (!tape) {
        unlink(path);
    }
    return tape;
}

void tape_audio_close(struct tape_audio *tape) {
    if (!tape) {
        return;
    }
    if (tape->file) {
        sf_close(tape->file);
    }
    if (tape->fd >= 0) {
        close(tape->fd);
    }
    free(tape->path);
    free(tape);
}

const char *tape_audio_path(const struct tape_audio *tape) {
    return tape->path;
}

void tape_audio_watch(struct tape_audio *tape, struct tape_watcher watcher) {
    tape->watcher = watcher;
}

const char *tape_audio_protection(const struct tape_audio *tape) {
    return tape->protection;
}

void tape_audio_describe(const struct tape_audio *tape, char *text, size_t size) {
    SF_FORMAT_INFO format = {.format = tape->info.format & SF_FORMAT_TYPEMASK, .name = "audio"};
    uint32_t seconds = tape_audio_recorded(tape) / 1000;
    sf_command(NULL, SFC_GET_FORMAT_INFO, &format, sizeof format);
    snprintf(text, size, "%s, %d Hz, %d channel%s, %u:%02u recorded, at %.1f%% of its speed",
             format.name, tape->info.samplerate, tape->info.channels,
             tape->info.channels == 1 ? "" : "s", seconds / 60, seconds % 60, 100 * tape->speed);
}

/* Recording */

static bool cannot_write(const struct tape_audio *tape, const char *cause, struct error *error) {
    return error_set(error, "%s: cannot write: %s", tape->path, cause);
}

static bool is_plain(const struct tape_audio *tape) {
    char tag[4];
    return tape->info.format == WRITTEN_FORMAT &&
           pread(tape->fd, tag, sizeof tag, PLAIN_DATA_TAG) == sizeof tag &&
           memcmp(tag, "data", sizeof tag) == 0;
}

static bool copy_plainly(struct tape_audio *tape, int fd) {
    SF_INFO info = tape->info;
    info.format = WRITTEN_FORMAT;
    SNDFILE *copy = open_sound(fd, SFM_WRITE, &info);
    const float *samples = NULL;
    sf_count_t frame = 0;
    if (!copy) {
        return false;
    }
    sf_command(copy, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (sf_count_t count = 0; (count = fetch(tape, frame, &samples)) > 0 &&
                               sf_writef_float(copy, samples - tape->channel, count) == count;) {
        frame += count;
    }
    return sf_close(copy) == 0 && frame == tape->info.frames && fsync(fd) == 0;
}

/* libsndfile can rewrite only a header of its own making. So any other WAV file is first replaced,
 * whole or not at all, by a plain one with the same sound. */
static bool make_plain(struct tape_audio *tape, struct error *error) {
    char *real = realpath(tape->path, NULL);
    char *temporary = NULL;
    struct stat status;
    if (!real || asprintf(&temporary, "%s.pxemu-XXXXXX", real) < 0) {
        free(real);
        return cannot_write(tape, strerror(errno), error);
    }
    int fd = mkostemp(temporary, O_CLOEXEC);
    bool made = fd >= 0 && fstat(tape->fd, &status) == 0 && copy_plainly(tape, fd);
    if (made) {
        fchmod(fd, status.st_mode & 0777);
        flock(fd, LOCK_EX);
    }
    made = (made && rename(temporary, real) == 0) || cannot_write(tape, strerror(errno), error);
    if (fd >= 0 && !made) {
        unlink(temporary);
        close(fd);
    } else if (made) {
        close(tape->fd);
        tape->fd = fd;
    }
    free(temporary);
    free(real);
    return made;
}

static bool open_to_write(struct tape_audio *tape, struct error *error) {
    SF_INFO info = {0};
    if (tape->protection) {
        return error_set(error, "%s: cannot be changed, as %s", tape->path, tape->protection);
    }
    if (tape->is_open_to_write) {
        return true;
    }
    if (!is_plain(tape) && !make_plain(tape, error)) {
        return false;
    }
    SNDFILE *file = open_sound(tape->fd, SFM_RDWR, &info);
    tape->count = 0;
    if (!file) {
        return cannot_write(tape, sf_strerror(NULL), error);
    }
    sf_close(tape->file);
    tape->file = file;
    tape->info = info;
    tape->is_open_to_write = true;
    return true;
}

/* Frames up to `end`: the block that starts at frame `start`, silence elsewhere. The header is
 * brought up to date last, so it never counts frames that are not there. */
static bool put_frames(struct tape_audio *tape, const struct tape_encoder *block, sf_count_t start,
                       sf_count_t end, struct error *error) {
    sf_count_t frame = least(start, tape->info.frames);
    double bits_per_frame = 1 / frames_per_bit(tape);
    bool written = sf_seek(tape->file, frame, SEEK_SET) == frame;
    tape->count = 0;
    for (sf_count_t count = 0; written && frame < end; frame += count) {
        float *next = tape->samples;
        count = least(chunk_frames(tape), end - frame);
        for (sf_count_t i = frame; i < frame + count; i++) {
            float sample =
                i < start ? 0 : tape_encoder_sample(block, (double)(i - start) * bits_per_frame);
            for (int channel = 0; channel < tape->info.channels; channel++) {
                *next++ = loudness * sample;
            }
        }
        written = sf_writef_float(tape->file, tape->samples, count) == count;
    }
    if (!written) {
        return cannot_write(tape, sf_strerror(tape->file), error);
    }
    if (end > tape->info.frames) {
        tape->info.frames = end;
        sf_command(tape->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
    return true;
}

bool tape_audio_record(struct tape_audio *tape, uint32_t at, const uint8_t *data, size_t size,
                       uint32_t gap, struct error *error) {
    struct tape_encoder block;
    uint32_t end = at + tape_signal_ms(size) + gap;
    tape_encoder_init(&block, data, size);
    tell_watcher(tape, at);
    return open_to_write(tape, error) &&
           put_frames(tape, &block, frame_at(tape, at), frame_at(tape, end), error);
}

/* Past the recording's end the tape is blank already. */
bool tape_audio_erase(struct tape_audio *tape, uint32_t from, uint32_t to, struct error *error) {
    static const struct tape_encoder silence;
    sf_count_t end = least(frame_at(tape, to), tape->info.frames);
    return frame_at(tape, from) >= end ||
           (open_to_write(tape, error) &&
            put_frames(tape, &silence, frame_at(tape, from), end, error));
}

bool tape_audio_sync(struct tape_audio *tape, struct error *error) {
    return !tape->is_open_to_write || fdatasync(tape->fd) == 0 ||
           cannot_write(tape, strerror(errno), error);
}

/* Blocks in a recording: finding them, measuring their speed, and putting them there. */
#include "media/tape_audio.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "media/sound_file.h"

enum {
    LEAST_RATE = 6000,
    MOST_WRITTEN_SAMPLES = 768000, /* in a second, on all channels together */
    SPARE_MINUTES = 10,            /* that a recording may have beyond the longest tape */
    PREAMBLE_MS = TAPE_PREAMBLE_BITS * 1000 / TAPE_BITS_PER_SECOND,
    CHANNELS_TRIED = 8,
};

static const float loudness = 0.7F;
static const float least_sound = 0.001F;

struct tape_audio {
    struct sound_file sound;
    struct tape_watcher watcher;

    int channel;  /* the one that is read */
    float height; /* of its blocks */
    double speed; /* of the recording; 1.05 if it was played 5% fast */
};

static double frames_per_ms(const struct tape_audio *tape) {
    return tape->sound.info.samplerate / (1000 * tape->speed);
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

uint32_t tape_audio_recorded(const struct tape_audio *tape) {
    return position_of(tape, (double)tape->sound.info.frames);
}

static void tell_watcher(const struct tape_audio *tape, uint32_t position) {
    if (tape->watcher.reach) {
        tape->watcher.reach(tape->watcher.context, position, tape_audio_recorded(tape));
    }
}

/* Playing */

static enum tape_finding decode(struct tape_audio *tape, uint32_t from, uint32_t to,
                                struct tape_decoder *decoder) {
    enum tape_finding finding = TAPE_NOTHING;
    sf_count_t end = frame_at(tape, to);
    const float *samples = NULL;
    tape_decoder_init(decoder, frames_per_bit(tape));
    for (sf_count_t frame = frame_at(tape, from), count = 0;
         finding == TAPE_NOTHING && frame < end &&
         (count = sound_file_fetch(&tape->sound, frame, &samples)) > 0;
         frame += count) {
        finding =
            tape_decoder_feed(decoder, samples + tape->channel, (size_t)least(count, end - frame),
                              (size_t)tape->sound.info.channels);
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
    for (sf_count_t count = 0; (count = sound_file_fetch(&tape->sound, frame, &samples)) > 0;
         frame += count) {
        for (sf_count_t i = 0; i < count * tape->sound.info.channels; i++) {
            if (fabsf(samples[i]) > least_sound) {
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
         sound != UINT32_MAX && tape->channel < least(tape->sound.info.channels, CHANNELS_TRIED);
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
         frame < end && (count = sound_file_fetch(&tape->sound, frame, &samples)) > 0;
         frame += count) {
        for (sf_count_t i = 0; i < least(count, end - frame); i++) {
            float sample = samples[i * tape->sound.info.channels + tape->channel];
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
    return sound_file_resembles(path);
}

static bool check_recording(const struct tape_audio *tape, struct error *error) {
    const SF_INFO *info = &tape->sound.info;
    if (info->samplerate < LEAST_RATE) {
        return error_set(error, "%s: not a data tape, which needs %d samples a second or more",
                         tape->sound.path, LEAST_RATE);
    }
    return info->frames / info->samplerate <= (TAPE_MOST_MINUTES + SPARE_MINUTES) * 60 ||
           error_set(error, "%s: a tape has up to %d minutes, and this is longer; cut it",
                     tape->sound.path, TAPE_MOST_MINUTES);
}

/* Our own recordings measure within a few parts in 100,000 of their speed, and are taken as true.
 */
static void measure(struct tape_audio *tape) {
    struct tape_decoder decoder;
    int major = tape->sound.info.format & SF_FORMAT_TYPEMASK;
    enum tape_content content = survey(tape, &decoder);
    if (content == TAPE_HAS_DATA) {
        double speed = frames_per_bit(tape) / tape_decoder_pace(&decoder);
        tape->height = decoder.filters.height;
        tape->speed = fabs(speed - 1) < 2e-4 ? 1 : speed;
    }
    if (content == TAPE_HAS_OTHER_SOUND) {
        tape->sound.protection = "it is not a data tape: its sound is music, speech or the like";
    } else if (!tape->sound.protection && major != SF_FORMAT_WAV && major != SF_FORMAT_WAVEX) {
        tape->sound.protection = "only a WAV file can be recorded on; convert it to one";
    } else if (!tape->sound.protection &&
               tape->sound.info.samplerate > MOST_WRITTEN_SAMPLES / tape->sound.info.channels) {
        tape->sound.protection = "it has over 768,000 samples a second; convert it to a lower rate";
    }
}

struct tape_audio *tape_audio_open(const char *path, bool read_only, struct error *error) {
    struct tape_audio *tape = calloc(1, sizeof *tape);
    if (!tape) {
        error_set(error, "out of memory");
        return NULL;
    }
    tape->speed = 1;
    tape->height = loudness;
    if (!sound_file_open(&tape->sound, path, read_only, error) || !check_recording(tape, error)) {
        tape_audio_close(tape);
        return NULL;
    }
    measure(tape);
    return tape;
}

struct tape_audio *tape_audio_create(const char *path, struct error *error) {
    if (!sound_file_create(path, error)) {
        return NULL;
    }
    struct tape_audio *tape = tape_audio_open(path, false, error);
    if (!tape) {
        unlink(path);
    }
    return tape;
}

void tape_audio_close(struct tape_audio *tape) {
    sound_file_close(&tape->sound);
    free(tape);
}

const char *tape_audio_path(const struct tape_audio *tape) {
    return tape->sound.path;
}

void tape_audio_watch(struct tape_audio *tape, struct tape_watcher watcher) {
    tape->watcher = watcher;
}

const char *tape_audio_protection(const struct tape_audio *tape) {
    return tape->sound.protection;
}

void tape_audio_describe(const struct tape_audio *tape, char *text, size_t size) {
    SF_FORMAT_INFO format = {.format = tape->sound.info.format & SF_FORMAT_TYPEMASK,
                             .name = "audio"};
    uint32_t seconds = tape_audio_recorded(tape) / 1000;
    sf_command(NULL, SFC_GET_FORMAT_INFO, &format, sizeof format);
    snprintf(text, size, "%s, %d Hz, %d channel%s, %u:%02u recorded, at %.1f%% of its speed",
             format.name, tape->sound.info.samplerate, tape->sound.info.channels,
             tape->sound.info.channels == 1 ? "" : "s", seconds / 60, seconds % 60,
             100 * tape->speed);
}

/* Recording */

struct signal {
    struct tape_encoder block;
    double bits_per_frame;
};

static float sample_of_signal(const void *context, sf_count_t frame) {
    const struct signal *signal = context;
    return loudness * tape_encoder_sample(&signal->block, (double)frame * signal->bits_per_frame);
}

static float sample_of_silence(const void *context, sf_count_t frame) {
    (void)context;
    (void)frame;
    return 0;
}

bool tape_audio_record(struct tape_audio *tape, uint32_t at, const uint8_t *data, size_t size,
                       uint32_t gap, struct error *error) {
    struct signal signal = {.bits_per_frame = 1 / frames_per_bit(tape)};
    uint32_t end = at + tape_signal_ms(size) + gap;
    tape_encoder_init(&signal.block, data, size);
    tell_watcher(tape, at);
    return sound_file_write(&tape->sound, (struct sound_source){sample_of_signal, &signal},
                            frame_at(tape, at), frame_at(tape, end), error);
}

/* Past the recording's end the tape is blank already. */
bool tape_audio_erase(struct tape_audio *tape, uint32_t from, uint32_t to, struct error *error) {
    sf_count_t end = least(frame_at(tape, to), tape->sound.info.frames);
    return frame_at(tape, from) >= end ||
           sound_file_write(&tape->sound, (struct sound_source){sample_of_silence, NULL},
                            frame_at(tape, from), end, error);
}

bool tape_audio_sync(struct tape_audio *tape, struct error *error) {
    return sound_file_sync(&tape->sound, error);
}

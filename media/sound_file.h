/* The audio file under a tape, as frames that are read and written in place. What they mean is
 * tape_audio.c's business. */
#ifndef MEDIA_SOUND_FILE_H
#define MEDIA_SOUND_FILE_H

#include <sndfile.h>
#include <sys/types.h>

#include "base/error.h"

enum {
    SOUND_CHUNK_SAMPLES = 8192
};

struct sound_file {
    char *path;
    int fd; /* holds the lock */
    SNDFILE *handle;
    SF_INFO info;
    const char *protection; /* why it may not be written, as a clause; or NULL */
    bool is_open_to_write, is_unsynced;
    off_t size; /* the most that the file is known to have had */

    /* The frames that were read last. Reading goes on from within them, which spares a compressed
     * file a seek for each block. */
    sf_count_t first, count;
    float samples[SOUND_CHUNK_SAMPLES];
};

/* Why libsndfile's last call failed; `handle` is NULL if that was to open a file. */
const char *sound_file_cause(SNDFILE *handle);

/* Whether libsndfile knows the file's format. */
bool sound_file_resembles(const char *path);

/* Makes an empty WAV file, which must not exist. */
bool sound_file_create(const char *path, struct error *error);

/* A writable file is locked. It must be closed even after a failure. */
bool sound_file_open(struct sound_file *sound, const char *path, bool read_only,
                     struct error *error);
void sound_file_close(struct sound_file *sound);

/* Points at the samples from `frame` on, and counts the frames there; 0 at the end. */
sf_count_t sound_file_fetch(struct sound_file *sound, sf_count_t frame, const float **samples);

/* What each channel gets, `frame` frames after the start of a write. */
struct sound_source {
    float (*sample)(const void *context, sf_count_t frame);
    const void *context;
};

/* Writes the frames from `start` up to `end`, and silence before them if the file is shorter. */
bool sound_file_write(struct sound_file *sound, struct sound_source source, sf_count_t start,
                      sf_count_t end, struct error *error);

/* Waits until what was written is on the host's disk. */
bool sound_file_sync(struct sound_file *sound, struct error *error);

#endif

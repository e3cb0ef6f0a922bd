#include "media/sound_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/host_file.h"

enum {
    WRITTEN_RATE = 16000,
    WRITTEN_FORMAT = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
    PLAIN_DATA_TAG = 36, /* where "data" stands in a WAV file that has no other chunks */
};

static sf_count_t chunk_frames(const struct sound_file *sound) {
    return SOUND_CHUNK_SAMPLES / sound->info.channels;
}

const char *sound_file_cause(SNDFILE *handle) {
    int cause = errno;
    return sf_error(handle) == SF_ERR_SYSTEM ? strerror(cause) : sf_strerror(handle);
}

/* Opening */

/* libsndfile takes a file to start where its descriptor stands, and closes it when it fails. */
static SNDFILE *open_sound(int fd, int mode, SF_INFO *info) {
    int own = lseek(fd, 0, SEEK_SET) == 0 ? fcntl(fd, F_DUPFD_CLOEXEC, 0) : -1;
    return own >= 0 ? sf_open_fd(own, mode, info, SF_TRUE) : NULL;
}

bool sound_file_resembles(const char *path) {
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

bool sound_file_create(const char *path, struct error *error) {
    SF_INFO info = {.samplerate = WRITTEN_RATE, .channels = 1, .format = WRITTEN_FORMAT};
    int fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0) {
        return error_set(error, "%s: cannot make the tape: %s", path, strerror(errno));
    }
    SNDFILE *handle = open_sound(fd, SFM_WRITE, &info);
    bool made = (handle && sf_close(handle) == 0) ||
                error_set(error, "%s: cannot write: %s", path, sound_file_cause(NULL));
    close(fd);
    if (!made) {
        unlink(path);
    }
    return made;
}

static bool open_file(struct sound_file *sound, bool read_only, struct error *error) {
    struct stat status;
    if (stat(sound->path, &status) != 0) {
        return error_set(error, "%s: %s", sound->path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return error_set(
            error, "%s: the microcassette, H:, takes an ordinary audio file, and this is not one",
            sound->path);
    }
    sound->size = status.st_size;
    bool may_write = !read_only && (status.st_mode & 0222) && access(sound->path, W_OK) == 0;
    sound->protection = may_write   ? NULL
                        : read_only ? "it is write-protected"
                                    : "the file is read-only";
    sound->fd = open(sound->path, (may_write ? O_RDWR : O_RDONLY) | O_CLOEXEC);
    if (sound->fd < 0) {
        return error_set(error, "%s: %s", sound->path, strerror(errno));
    }
    return !may_write || flock(sound->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           error_set(error, "%s: the tape is in use elsewhere; add ,ro to read it", sound->path);
}

bool sound_file_open(struct sound_file *sound, const char *path, bool read_only,
                     struct error *error) {
    *sound = (struct sound_file){.path = strdup(path), .fd = -1};
    if (!sound->path) {
        return error_set(error, "out of memory");
    }
    if (!open_file(sound, read_only, error)) {
        return false;
    }
    sound->handle = open_sound(sound->fd, SFM_READ, &sound->info);
    return sound->handle ||
           error_set(error, "%s: a tape is an audio file, and libsndfile says of this one: %s",
                     path, sf_strerror(NULL));
}

void sound_file_close(struct sound_file *sound) {
    if (sound->handle) {
        sf_close(sound->handle);
    }
    if (sound->fd >= 0) {
        close(sound->fd);
    }
    free(sound->path);
}

/* Reading */

/* A format that cannot seek is opened anew to go back. */
static bool go_to(struct sound_file *sound, sf_count_t frame) {
    if (sound->info.seekable) {
        sound->first = frame;
        sound->count = 0;
        return sf_seek(sound->handle, frame, SEEK_SET) == frame;
    }
    if (frame < sound->first) {
        sf_close(sound->handle);
        sound->handle = open_sound(sound->fd, SFM_READ, &(SF_INFO){0});
        sound->first = sound->count = 0;
    }
    return sound->handle != NULL;
}

sf_count_t sound_file_fetch(struct sound_file *sound, sf_count_t frame, const float **samples) {
    bool follows =
        sound->count > 0 && frame >= sound->first && frame <= sound->first + sound->count;
    if (frame >= sound->info.frames || !sound->handle || !(follows || go_to(sound, frame))) {
        return 0;
    }
    while (frame >= sound->first + sound->count) {
        sound->first += sound->count;
        sound->count = sf_readf_float(sound->handle, sound->samples, chunk_frames(sound));
        if (sound->count == 0) {
            return 0;
        }
    }
    *samples = sound->samples + (frame - sound->first) * sound->info.channels;
    return sound->first + sound->count - frame;
}

/* Writing */

static bool cannot_write(const struct sound_file *sound, const char *cause, struct error *error) {
    return error_set(error, "%s: cannot write: %s", sound->path, cause);
}

static bool is_plain(const struct sound_file *sound) {
    char tag[4];
    return sound->info.format == WRITTEN_FORMAT &&
           pread(sound->fd, tag, sizeof tag, PLAIN_DATA_TAG) == sizeof tag &&
           memcmp(tag, "data", sizeof tag) == 0;
}

static bool copy_plainly(struct sound_file *sound, int fd) {
    SF_INFO info = sound->info;
    info.format = WRITTEN_FORMAT;
    SNDFILE *copy = open_sound(fd, SFM_WRITE, &info);
    const float *samples = NULL;
    sf_count_t frame = 0;
    if (!copy) {
        return false;
    }
    sf_command(copy, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (sf_count_t count = 0; (count = sound_file_fetch(sound, frame, &samples)) > 0 &&
                               sf_writef_float(copy, samples, count) == count;) {
        frame += count;
    }
    return sf_close(copy) == 0 && frame == sound->info.frames && fsync(fd) == 0;
}

/* libsndfile can rewrite only a header of its own making. So any other WAV file is first replaced,
 * whole or not at all, by a plain one with the same sound. */
static bool make_plain(struct sound_file *sound, struct error *error) {
    if (!host_file_is_at(sound->fd, AT_FDCWD, sound->path)) {
        return cannot_write(sound, "another program moved it", error);
    }
    char *real = realpath(sound->path, NULL);
    char *temporary = NULL;
    struct stat status;
    if (!real || asprintf(&temporary, "%s.pxemu-XXXXXX", real) < 0) {
        free(real);
        return cannot_write(sound, strerror(errno), error);
    }
    int fd = mkostemp(temporary, O_CLOEXEC);
    bool made = fd >= 0 && fstat(sound->fd, &status) == 0 && copy_plainly(sound, fd);
    if (made) {
        fchmod(fd, status.st_mode & 0777);
        flock(fd, LOCK_EX);
    }
    made = (made && rename(temporary, real) == 0) || cannot_write(sound, strerror(errno), error);
    if (fd >= 0 && !made) {
        unlink(temporary);
        close(fd);
    } else if (made) {
        close(sound->fd);
        sound->fd = fd;
        sound->size = 0;
    }
    free(temporary);
    free(real);
    return made;
}

/* The lock binds only those who ask for it. */
static bool check_still_ours(struct sound_file *sound, struct error *error) {
    const char *loss = host_file_loss(sound->fd, sound->path);
    struct stat status;
    if (loss || fstat(sound->fd, &status) != 0) {
        return cannot_write(sound, loss ? loss : strerror(errno), error);
    }
    if (status.st_size < sound->size) {
        return cannot_write(sound, "another program cut it short", error);
    }
    sound->size = status.st_size;
    return true;
}

static bool open_to_write(struct sound_file *sound, struct error *error) {
    SF_INFO info = {0};
    if (sound->protection) {
        return error_set(error, "%s: cannot be changed, as %s", sound->path, sound->protection);
    }
    if (!check_still_ours(sound, error)) {
        return false;
    }
    if (sound->is_open_to_write) {
        return true;
    }
    if (!is_plain(sound) && !make_plain(sound, error)) {
        return false;
    }
    SNDFILE *handle = open_sound(sound->fd, SFM_RDWR, &info);
    sound->count = 0;
    if (!handle) {
        return cannot_write(sound, sound_file_cause(NULL), error);
    }
    sf_close(sound->handle);
    sound->handle = handle;
    sound->info = info;
    sound->is_open_to_write = true;
    return true;
}

/* The header is brought up to date last, so it never counts frames that are not there. */
bool sound_file_write(struct sound_file *sound, struct sound_source source, sf_count_t start,
                      sf_count_t end, struct error *error) {
    if (!open_to_write(sound, error)) {
        return false;
    }
    sf_count_t frame = start < sound->info.frames ? start : sound->info.frames;
    bool written = sf_seek(sound->handle, frame, SEEK_SET) == frame;
    sound->count = 0;
    sound->is_unsynced = true;
    for (sf_count_t count = 0; written && frame < end; frame += count) {
        float *next = sound->samples;
        count = end - frame < chunk_frames(sound) ? end - frame : chunk_frames(sound);
        for (sf_count_t i = frame; i < frame + count; i++) {
            float sample = i < start ? 0 : source.sample(source.context, i - start);
            for (int channel = 0; channel < sound->info.channels; channel++) {
                *next++ = sample;
            }
        }
        written = sf_writef_float(sound->handle, sound->samples, count) == count;
    }
    if (!written) {
        return cannot_write(sound, sound_file_cause(sound->handle), error);
    }
    if (end > sound->info.frames) {
        sound->info.frames = end;
        sf_command(sound->handle, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
    return true;
}

/* A loss is told once, or the tape could never be taken out. */
bool sound_file_sync(struct sound_file *sound, struct error *error) {
    if (!sound->is_unsynced) {
        return true;
    }
    sound->is_unsynced = fdatasync(sound->fd) != 0;
    return sound->is_unsynced ? cannot_write(sound, strerror(errno), error)
                              : check_still_ours(sound, error);
}

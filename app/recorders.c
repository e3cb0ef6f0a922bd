#include "app/recorders.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "media/host_file.h"
#include "media/sound_file.h"

/* A WAV file counts its bytes in 32 bits. */
static const uint64_t most_samples = 13ULL * 60 * 60 * PXEMU_SAMPLE_RATE;

static void fail(struct recorders *recorders, const char *path, const char *cause) {
    if (!recorders->failed) {
        error_set(&recorders->error, "%s: cannot write: %s", path, cause);
    }
    recorders->failed = true;
}

bool recorders_open(struct recorders *recorders, const struct options *options) {
    *recorders = (struct recorders){.paths = {options->log, options->printer, options->trace},
                                    .audio_path = options->audio_out};
    for (size_t i = 0; i < BYTE_RECORDINGS && !recorders->failed; i++) {
        const char *path = recorders->paths[i];
        if (path && !(recorders->files[i] = fopen(path, "wbe"))) {
            fail(recorders, path, strerror(errno));
        }
    }
    if (recorders->audio_path && !recorders->failed) {
        SF_INFO format = {.samplerate = PXEMU_SAMPLE_RATE,
                          .channels = 1,
                          .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
        recorders->audio = sf_open(recorders->audio_path, SFM_WRITE, &format);
        if (!recorders->audio) {
            fail(recorders, recorders->audio_path, sound_file_cause(NULL));
        } else {
            recorders->audio_file = open(recorders->audio_path, O_PATH | O_CLOEXEC);
        }
    }
    return !recorders->failed;
}

void recorders_write(struct recorders *recorders, enum recording which, const void *data,
                     size_t size) {
    if (recorders->files[which] && fwrite(data, 1, size, recorders->files[which]) != size) {
        fail(recorders, recorders->paths[which], strerror(errno));
    }
}

void recorders_write_stderr(struct recorders *recorders, const char *text) {
    if (fputs(text, stderr) == EOF) {
        fail(recorders, "stderr", strerror(errno));
    }
}

void recorders_play(struct recorders *recorders, const int16_t *samples, size_t count) {
    if (!recorders->audio) {
        return;
    }
    recorders->samples += count;
    if (recorders->samples > most_samples) {
        fail(recorders, recorders->audio_path, "a WAV file holds at most 13 hours");
    } else if (sf_write_short(recorders->audio, samples, (sf_count_t)count) != (sf_count_t)count) {
        fail(recorders, recorders->audio_path, sound_file_cause(recorders->audio));
    }
}

bool recorders_flush(struct recorders *recorders) {
    for (size_t i = 0; i < BYTE_RECORDINGS; i++) {
        if (recorders->files[i] && fflush(recorders->files[i]) != 0) {
            fail(recorders, recorders->paths[i], strerror(errno));
        }
    }
    return !recorders->failed;
}

static void check_kept(struct recorders *recorders, int fd, const char *path) {
    const char *loss = host_file_loss(fd, path);
    if (loss) {
        fail(recorders, path, loss);
    }
}

bool recorders_close(struct recorders *recorders) {
    if (recorders->audio) {
        check_kept(recorders, recorders->audio_file, recorders->audio_path);
        close(recorders->audio_file);
    }
    for (size_t i = 0; i < BYTE_RECORDINGS; i++) {
        if (recorders->files[i]) {
            check_kept(recorders, fileno(recorders->files[i]), recorders->paths[i]);
        }
        if (recorders->files[i] && fclose(recorders->files[i]) != 0) {
            fail(recorders, recorders->paths[i], strerror(errno));
        }
        recorders->files[i] = NULL;
    }
    int32_t failure = recorders->audio ? sf_close(recorders->audio) : 0;
    if (failure) {
        fail(recorders, recorders->audio_path, sf_error_number(failure));
    }
    recorders->audio = NULL;
    return !recorders->failed;
}

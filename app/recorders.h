/* The files that fill as the machine runs: --log, --printer, --trace and --audio-out. */
#ifndef APP_RECORDERS_H
#define APP_RECORDERS_H

#include "app/options.h"

enum recording {
    RECORDING_LOG,
    RECORDING_PRINTER,
    RECORDING_TRACE,
    BYTE_RECORDINGS,
};

/* Starts as all zeros. Writing to one that is not open does nothing. */
struct recorders {
    FILE *files[BYTE_RECORDINGS];
    const char *paths[BYTE_RECORDINGS];
    void *audio;
    const char *audio_path;
    int audio_file; /* only to tell whether it has been removed */
    uint64_t samples;
    bool failed;
    struct error error; /* the first failure */
};

bool recorders_open(struct recorders *recorders, const struct options *options);
void recorders_write(struct recorders *recorders, enum recording which, const void *data,
                     size_t size);
void recorders_write_stderr(struct recorders *recorders, const char *text);
void recorders_play(struct recorders *recorders, const int16_t *samples, size_t count);

/* Each is false once anything has failed. */
bool recorders_flush(struct recorders *recorders);
bool recorders_close(struct recorders *recorders);

#endif

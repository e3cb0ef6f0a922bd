/* A block as sound. The signal is ours, and docs/tape.md describes it: every bit starts with a
 * change of level, and a 1 has another in its middle. So only the widths of pulses count, and
 * neither their sign nor their height. */
#ifndef MEDIA_TAPE_SIGNAL_H
#define MEDIA_TAPE_SIGNAL_H

#include "base/bytes.h"

enum {
    TAPE_BITS_PER_SECOND = 2000,
    TAPE_LONGEST_BLOCK = 512,
    TAPE_PREAMBLE_BITS = 128,
    TAPE_FRAME_BYTES = 1 + 2 + 4, /* the sync byte, the length and the CRC */
    TAPE_TRAILER_BITS = 8,
    TAPE_MOST_BITS =
        TAPE_PREAMBLE_BITS + 9 * (TAPE_FRAME_BYTES + TAPE_LONGEST_BLOCK) + TAPE_TRAILER_BITS,
};

enum tape_finding {
    TAPE_NOTHING,
    TAPE_BLOCK,
    TAPE_BAD_PULSE,
    TAPE_BAD_CRC,
    TAPE_FINDINGS,
};

/* How long a block of `size` bytes sounds. */
uint32_t tape_signal_ms(size_t size);

struct tape_encoder {
    int8_t levels[2 * TAPE_MOST_BITS]; /* of each half of a bit */
    size_t count;
};

void tape_encoder_init(struct tape_encoder *encoder, const uint8_t *data, size_t size);

/* From -1 to 1, at a time in bits from the block's start; 0 outside it. */
float tape_encoder_sample(const struct tape_encoder *encoder, double time);

struct tape_filters {
    float smoothing, drift, decay; /* their settings */
    float smooth, centre, wave, height, sign, area;
};

/* Times are in samples from the first that it was fed. */
struct tape_decoder {
    double nominal; /* samples in a bit */
    struct tape_filters filters;
    uint64_t fed;

    double crossing, edge; /* the last of each */
    uint32_t zeros;        /* of a preamble, until the clock starts */
    double tick, bit;      /* the clock: when it next ticks, or infinity; and the length of a bit */
    uint32_t ticks;
    float last_area, step, usual_step;

    uint32_t bits;          /* since the preamble */
    double sync_at, end_at; /* where the first began, and the last ended */
    uint8_t frame[TAPE_FRAME_BYTES + TAPE_LONGEST_BLOCK];
};

void tape_decoder_init(struct tape_decoder *decoder, double samples_per_bit);

/* Takes every `stride`th sample, and stops early at a finding. */
enum tape_finding tape_decoder_feed(struct tape_decoder *decoder, const float *samples,
                                    size_t count, size_t stride);

/* After TAPE_BLOCK: its bytes, and the samples that a bit of it took on average. */
size_t tape_decoder_block(const struct tape_decoder *decoder, uint8_t *data);
double tape_decoder_pace(const struct tape_decoder *decoder);

#endif

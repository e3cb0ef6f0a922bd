/* A tape that is a list of blocks. Making and decoding its sound would take nearly all of a run's
 * time, so while a reel is on, the linker sends four of media/tape_audio.h's calls here. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "media/tape_audio.h"

/* A block as a part */
enum {
    AT_DAMAGE = 0,
    AT_START = 1,
    AT_DATA = 5,
};

static struct {
    bool is_on;
    size_t count;
    struct tape_block blocks[256];
} reel;

WRAPPED(tape_audio_play);
WRAPPED(tape_audio_record);
WRAPPED(tape_audio_recorded);
WRAPPED(tape_audio_content);

/* What it overlaps is gone. A block with no bytes stands for a damaged one. */
static void add(uint32_t start, const uint8_t *data, size_t size) {
    struct tape_block block = {start, start + tape_signal_ms(size), size, {0}};
    memcpy(block.data, data, size);
    for (size_t i = reel.count; i-- > 0;) {
        if (reel.blocks[i].start < block.end && reel.blocks[i].end > start) {
            reel.blocks[i] = reel.blocks[--reel.count];
        }
    }
    if (reel.count < COUNT_OF(reel.blocks)) {
        reel.blocks[reel.count++] = block;
    }
}

enum tape_finding wrapped_tape_audio_play(struct tape_audio *tape, uint32_t from, uint32_t to,
                                          struct tape_block *block) {
    const uint32_t late = 40; /* into the preamble, and the block is still found */
    const struct tape_block *first = NULL;
    if (!reel.is_on) {
        return real_tape_audio_play(tape, from, to, block);
    }
    for (const struct tape_block *next = reel.blocks; next < reel.blocks + reel.count; next++) {
        if (next->start + late >= from && next->end <= to && (!first || next->end < first->end)) {
            first = next;
        }
    }
    *block = first ? *first : (struct tape_block){.start = from, .end = to};
    return !first ? TAPE_NOTHING : first->size > 0 ? TAPE_BLOCK : TAPE_BAD_CRC;
}

bool wrapped_tape_audio_record(struct tape_audio *tape, uint32_t at, const uint8_t *data,
                               size_t size, uint32_t gap, struct error *error) {
    if (!reel.is_on) {
        return real_tape_audio_record(tape, at, data, size, gap, error);
    }
    add(at, data, size);
    return true;
}

uint32_t wrapped_tape_audio_recorded(const struct tape_audio *tape) {
    uint32_t end = 0;
    for (size_t i = 0; i < reel.count; i++) {
        end = reel.blocks[i].end > end ? reel.blocks[i].end : end;
    }
    return reel.is_on ? end : real_tape_audio_recorded(tape);
}

enum tape_content wrapped_tape_audio_content(struct tape_audio *tape) {
    return !reel.is_on      ? real_tape_audio_content(tape)
           : reel.count > 0 ? TAPE_HAS_DATA
                            : TAPE_IS_BLANK;
}

void reel_put_on(const struct parts *blocks) {
    reel.is_on = true;
    reel.count = 0;
    for (const struct buffer *part = blocks->at; part < blocks->at + blocks->count; part++) {
        if (part->size >= AT_DATA && part->size <= AT_DATA + TAPE_LONGEST_BLOCK) {
            add(le32_get(part->data + AT_START) % (TAPE_MOST_MINUTES * TAPE_MINUTE),
                part->data + AT_DATA, part->data[AT_DAMAGE] ? 0 : part->size - AT_DATA);
        }
    }
}

void reel_take_off(void) {
    reel.is_on = false;
}

struct parts reel_sample(struct buffer *file) {
    struct parts blocks = {0};
    reel_put_on(&blocks);
    *file = use_new_image("wav");
    for (size_t i = 0; i < reel.count; i++) {
        uint8_t part[AT_DATA + TAPE_LONGEST_BLOCK] = {0};
        le32_put(part + AT_START, reel.blocks[i].start);
        memcpy(part + AT_DATA, reel.blocks[i].data, reel.blocks[i].size);
        parts_add(&blocks, part, AT_DATA + reel.blocks[i].size);
    }
    reel_take_off();
    return blocks;
}

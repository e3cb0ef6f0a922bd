/* Targets: a tape's signal, and its directory and files. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "media/tape.h"

/* The signal. The parts are a WAV file's header, and the half bits of two blocks. */

enum {
    WAV_RIFF_SIZE = 4,
    WAV_FORMAT = 20,
    WAV_DATA_SIZE = 40,
    WAV_HEADER_SIZE = 44,
};

static struct parts sound;

void tape_signal_prepare(struct parts *seeds) {
    static struct tape_encoder encoder;
    struct error error;
    tape_close(tape_create("tape", &error));
    struct buffer blank = scratch_read("tape");
    parts_add(&sound, blank.data + WAV_FORMAT, WAV_DATA_SIZE - WAV_FORMAT);
    for (size_t size = 1; size <= 8; size += 7) {
        tape_encoder_init(&encoder, (const uint8_t *)"A block.", size);
        parts_add(&sound, encoder.levels, encoder.count);
    }
    parts_add(&sound, blank.data, WAV_FORMAT);
    buffer_free(&blank);
    seeds_add_samples(seeds, 4);
}

static void add_sound(struct buffer *file, const struct buffer *levels, double samples_per_bit) {
    static struct tape_encoder encoder;
    encoder.count = levels->size < sizeof encoder.levels ? levels->size : sizeof encoder.levels;
    memcpy(encoder.levels, levels->data, encoder.count);
    size_t count = (size_t)(samples_per_bit * (double)(encoder.count + 40) / 2);
    uint8_t *samples = buffer_extend(file, 2 * count);
    require(samples);
    for (size_t i = 0; i < count; i++) {
        float level = tape_encoder_sample(&encoder, (double)i / samples_per_bit);
        le16_put(samples + 2 * i, (uint16_t)(int32_t)(level * 8000));
    }
}

static void play_through(struct tape *tape) {
    struct tape_block block = {0};
    uint32_t end = tape_recorded(tape);
    for (uint32_t from = 0; tape_play(tape, from, end, &block) != TAPE_NOTHING; from = block.end) {
        require(block.end > from && block.size <= TAPE_LONGEST_BLOCK);
    }
    tape_find_other_sound(tape, 0, end);
}

void tape_signal_try(struct input *input) {
    double samples_per_bit = 8 + (int8_t)input_byte(input) / 32.0;
    uint8_t choice = input_byte(input);
    struct parts parts = parts_edited(&sound, input);
    struct buffer file = {0};
    struct error error;
    buffer_append(&file, parts.at[3].data, parts.at[3].size);
    buffer_append(&file, parts.at[0].data, parts.at[0].size);
    buffer_append(&file, "\xFF\xFF\xFF\x7F", WAV_HEADER_SIZE - WAV_DATA_SIZE);
    for (size_t i = 1; i <= 2 && !(choice & 2); i++) {
        add_sound(&file, &parts.at[i], samples_per_bit);
    }
    le32_put(file.data + WAV_RIFF_SIZE, (uint32_t)file.size - 8);
    if (choice & 0x40) {
        le32_put(file.data + WAV_DATA_SIZE, (uint32_t)file.size - WAV_HEADER_SIZE);
    }
    scratch_write("tape", &file);
    struct tape *tape = tape_open("tape", false, &error);
    if (tape) {
        play_through(tape);
        if (choice & 1 && tape_record(tape, choice, &choice, 1, 10, &error)) {
            tape_erase(tape, 0, choice, &error);
        }
    }
    tape_close(tape);
    if (choice >= 0xE0) {
        use_image("tape", 0, 0);
    }
    parts_free(&parts);
    buffer_free(&file);
}

/* The directory and the files. The parts are the blocks. */

static struct parts blocks;
static struct buffer silence;

void tape_files_prepare(struct parts *seeds) {
    blocks = reel_sample(&silence);
    for (uint8_t choice = 0; choice < 16; choice++) {
        parts_add(seeds, (uint8_t[]){0, choice}, 2);
        parts_add(seeds, (uint8_t[]){1, choice}, 2);
    }
}

void tape_files_try(struct input *input) {
    bool in_machine = input_byte(input) % 8 == 1;
    uint8_t choice = input_byte(input);
    struct parts edited = parts_edited(&blocks, input);
    struct error error;
    scratch_write("tape", &silence);
    reel_put_on(&edited);
    if (in_machine) {
        struct pxemu *machine = use_machine(choice & 8 ? PXEMU_PX8 : PXEMU_PX4);
        require(pxemu_insert(machine, PXEMU_TAPE, "tape", false, &error));
        use_drive(machine, 'H', choice);
        pxemu_free(machine);
    } else {
        use_image("tape", 0, choice);
    }
    reel_take_off();
    parts_free(&edited);
}

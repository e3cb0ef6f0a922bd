/* The signal, the audio file and the files on it. tests/app/test_tape_audio.sh has sox judge them.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "media/tape_volume.h"
#include "tests/support/suite.h"

static struct error error;
static uint8_t table[TAPE_TABLE_SIZE];
static struct tape_volume volume = {.table = table, .length = 5 * TAPE_MINUTE};
static struct tape_file directory;

static void format(void) {
    volume.tape = tape_create("t.wav", &error);
    ck_assert_msg(volume.tape, "%s", error.text);
    tape_volume_format(&volume, (const uint8_t *)TAPE_USUAL_LABEL);
    ck_assert(tape_volume_write(&volume, &directory, &error));
}

static void reopen(void) {
    tape_close(volume.tape);
    volume.tape = tape_open("t.wav", false, &error);
    ck_assert_msg(volume.tape && tape_volume_read(&volume, &directory, &error), "%s", error.text);
}

/* Its data follows from its length. */
static uint8_t *add_file(uint32_t blocks) {
    uint8_t *entry = tape_volume_free_entry(&volume);
    uint8_t data[TAPE_DATA_SIZE];
    uint64_t seed = blocks;
    struct tape_file file;
    tape_file_plan(&volume, &file, (const uint8_t *)"FILE    DAT", 0,
                   (uint8_t)(blocks % 2 * TAPE_STOP_MODE));
    if (!entry || tape_file_room(&file) < (int32_t)blocks) {
        return NULL;
    }
    enum tape_result result = tape_file_begin(&volume, &file, &error);
    for (uint32_t i = 0; i < blocks && result == TAPE_DONE; i++) {
        random_fill(&seed, data, sizeof data);
        result = tape_file_write(&volume, &file, data, &error);
    }
    if (result != TAPE_DONE || tape_file_end(&volume, &file, &error) != TAPE_DONE) {
        return NULL;
    }
    memcpy(entry, file.entry, ENTRY_SIZE);
    return tape_volume_write(&volume, &directory, &error) ? entry : NULL;
}

/* Counts the files. */
static uint32_t assert_all_files_read(void) {
    uint32_t count = 0;
    for (size_t i = 0; i < TAPE_FILES; i++) {
        const uint8_t *entry = tape_entry(&volume, i);
        uint32_t blocks = tape_word(entry + TAPE_ENTRY_BLOCKS) - 2U;
        uint64_t seed = blocks;
        uint8_t data[2][TAPE_DATA_SIZE];
        struct tape_file file;
        if (entry[TAPE_ENTRY_FREE]) {
            continue;
        }
        ck_assert_int_eq(tape_file_open(&volume, &file, entry, &error), TAPE_DONE);
        for (; blocks > 0; blocks--) {
            random_fill(&seed, data[0], TAPE_DATA_SIZE);
            ck_assert_int_eq(tape_file_read(&volume, &file, data[1], &error), TAPE_DONE);
            ck_assert_mem_eq(data[0], data[1], TAPE_DATA_SIZE);
        }
        ck_assert_int_eq(tape_file_read(&volume, &file, data[1], &error), TAPE_FILE_ENDED);
        ck_assert_uint_eq(file.lost, 0);
        count++;
    }
    return count;
}

START_TEST(a_block_of_any_size_plays_back_from_where_it_was_recorded) {
    struct tape *tape = tape_create("t.wav", &error);
    uint64_t seed = 1;
    for (uint32_t i = 0, at = 100; i < 40; i++) {
        uint8_t data[TAPE_LONGEST_BLOCK] = {0};
        size_t size = i < 2 ? i * sizeof data : random_below(&seed, sizeof data);
        struct tape_block block;
        random_fill(&seed, data, i == 1 ? 0 : size);
        ck_assert(tape_record(tape, at, data, size, 50, &error));
        ck_assert_int_eq(tape_play(tape, at - random_below(&seed, 50), TAPE_MINUTE, &block),
                         TAPE_BLOCK);
        ck_assert_uint_eq(block.size, size);
        ck_assert_mem_eq(block.data, data, size);
        ck_assert_int_le(abs((int32_t)(block.start - at)), 1);
        ck_assert_int_eq(tape_play(tape, at + 70, TAPE_MINUTE, &block), TAPE_NOTHING);
        at += tape_signal_ms(size) + 50 + random_below(&seed, 100);
    }
    tape_close(tape);
}

START_TEST(a_drop_out_is_a_bad_pulse_and_a_flipped_bit_a_bad_crc) {
    static struct tape_encoder encoder;
    static float samples[8 * TAPE_MOST_BITS];
    struct tape_decoder decoder;
    tape_encoder_init(&encoder, (const uint8_t *)"\x00\x00\x00\x03", 4);
    size_t bit = TAPE_PREAMBLE_BITS + 9 * 4 + 3;
    encoder.levels[2 * bit + 1] = (int8_t)(_i ? -encoder.levels[2 * bit + 1] : 0);
    for (size_t half = 2 * bit + 2; half < encoder.count; half++) {
        encoder.levels[half] = (int8_t)(_i                   ? -encoder.levels[half]
                                        : half < 2 * bit + 9 ? 0
                                                             : encoder.levels[half]);
    }
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = tape_encoder_sample(&encoder, (double)i / 8);
    }
    tape_decoder_init(&decoder, 8);
    ck_assert_int_eq(tape_decoder_feed(&decoder, samples, COUNT_OF(samples), 1),
                     _i ? TAPE_BAD_CRC : TAPE_BAD_PULSE);
}

START_TEST(files_that_come_and_go_never_harm_one_another) {
    uint64_t seed = 7;
    uint32_t files = 0;
    format();
    for (uint32_t i = 0; i < 40; i++) {
        uint8_t *entry = tape_entry(&volume, random_below(&seed, TAPE_FILES));
        files -= !entry[TAPE_ENTRY_FREE];
        entry[TAPE_ENTRY_FREE] = TAPE_FREE;
        files += add_file(random_below(&seed, 9)) != NULL;
        ck_assert(tape_volume_write(&volume, &directory, &error));
    }
    reopen();
    ck_assert_uint_eq(assert_all_files_read(), files);
    ck_assert_uint_ge(files, 4);
    ck_assert_uint_le(tape_recorded(volume.tape), volume.length);
}

START_TEST(one_copy_of_each_block_is_enough_and_none_is_an_error_that_names_it) {
    enum {
        PITCH = 1770
    };
    uint8_t data[TAPE_DATA_SIZE];
    struct tape_file file;
    format();
    const uint8_t *entry = add_file(3);
    uint32_t start = tape_volume_position(&volume, tape_word(entry + TAPE_ENTRY_START));
    for (uint32_t block = 0; block < 5; block++) {
        uint32_t copy = (2 * block + (uint32_t)_i) * PITCH;
        ck_assert(tape_erase(volume.tape, start + copy, start + copy + PITCH, &error));
        ck_assert(tape_erase(volume.tape, TAPE_LEADER + copy, TAPE_LEADER + copy + PITCH, &error));
    }
    reopen();
    ck_assert_int_eq(volume.shift, 0);
    ck_assert_int_eq(tape_file_open(&volume, &file, entry, &error), TAPE_DONE);
    ck_assert(tape_erase(volume.tape, start + 4 * PITCH, start + 6 * PITCH, &error));
    ck_assert_int_eq(tape_file_read(&volume, &file, data, &error), TAPE_DONE);
    ck_assert_int_eq(tape_file_read(&volume, &file, data, &error), TAPE_UNREADABLE);
    ck_assert_str_eq(error.text, "t.wav: FILE.DAT: neither copy of block 2 can be read");
    ck_assert_int_eq(tape_file_read(&volume, &file, data, &error), TAPE_DONE);
    ck_assert_int_eq(tape_file_read(&volume, &file, data, &error), TAPE_FILE_ENDED);
}

static void die_in_time(void *steps, uint32_t position, uint32_t recorded) {
    (void)position;
    (void)recorded;
    if (--*(int32_t *)steps < 0) {
        raise(SIGKILL);
    }
}

/* Before each block in turn; or, by a limit on the file's size, in the middle of one. */
START_TEST(a_kill_in_mid_write_loses_no_earlier_file) {
    int32_t steps = _i < 30 ? _i : INT32_MAX;
    int status = 0;
    format();
    ck_assert_ptr_nonnull(add_file(1));
    tape_close(volume.tape);
    volume.tape = NULL;
    if (fork() == 0) {
        rlim_t size = 44 + 32 * (rlim_t)(40000 + (_i - 30) * 777) + (rlim_t)_i % 2;
        reopen();
        tape_watch(volume.tape, (struct tape_watcher){die_in_time, &steps});
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        if (_i >= 30) {
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){size, size});
        }
        add_file(3);
        _exit(0);
    }
    ck_assert(wait(&status) > 0 && (WIFSIGNALED(status) || _i < 30));
    reopen();
    uint32_t files = assert_all_files_read();
    ck_assert(files == 1 || files == 2);
    ck_assert_ptr_nonnull(add_file(2));
    reopen();
    ck_assert_uint_eq(assert_all_files_read(), files + 1);
}

START_TEST(a_tape_has_one_writer_and_any_number_of_readers) {
    format();
    ck_assert_ptr_null(tape_open("t.wav", false, &error));
    assert_contains(error.text, "in use elsewhere");
    struct tape *reader = tape_open("t.wav", true, &error);
    ck_assert(!tape_record(reader, 0, table, 1, 0, &error));
    assert_contains(error.text, "write-protected");
    tape_close(reader);
}

/* At the rate that a damaged header can claim, a second of tape would take gigabytes. */
START_TEST(a_tape_is_recorded_on_up_to_a_limit_of_samples_a_second) {
    static const struct {
        uint32_t rate;
        uint16_t channels;
        bool records;
    } cases[] = {
        {384000, 2, true}, {384001, 2, false}, {48000, 1024, false}, {INT32_MAX, 1, false}};
    tape_close(tape_create("t.wav", &error));
    struct buffer file = read_file("t.wav");
    le16_put(file.data + 22, cases[_i].channels);
    le32_put(file.data + 24, cases[_i].rate);
    write_file("t.wav", file.data, file.size);
    struct tape *tape = tape_open("t.wav", false, &error);
    ck_assert_msg(tape, "%s", error.text);
    ck_assert_int_eq(tape_protection(tape) == NULL, cases[_i].records);
    ck_assert_int_eq(tape_record(tape, 0, table, 1, 0, &error), cases[_i].records);
    tape_close(tape);
    buffer_free(&file);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_block_of_any_size_plays_back_from_where_it_was_recorded);
    tcase_add_loop_test(tests, a_drop_out_is_a_bad_pulse_and_a_flipped_bit_a_bad_crc, 0, 2);
    tcase_add_test(tests, files_that_come_and_go_never_harm_one_another);
    tcase_add_loop_test(tests, one_copy_of_each_block_is_enough_and_none_is_an_error_that_names_it,
                        0, 2);
    tcase_add_loop_test(tests, a_kill_in_mid_write_loses_no_earlier_file, 8, 34);
    tcase_add_test(tests, a_tape_has_one_writer_and_any_number_of_readers);
    tcase_add_loop_test(tests, a_tape_is_recorded_on_up_to_a_limit_of_samples_a_second, 0, 4);
}

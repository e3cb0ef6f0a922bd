/* Seeded random calls, against a model that knows only records, blocks and entries. */
#include <stdio.h>

#include "tests/support/cpm_calls.h"

enum {
    STEPS = 500,
    NAMES = 6,
    FILES = 2 * NAMES, /* in two user areas */
    RECORDS = 1024,
    FCBS = 0x2000,
    UNKNOWN = -1,
};

struct model_file {
    bool exists, read_only;
    bool has_block[RECORDS / 8], has_entry[RECORDS / 128 + 1];
    uint32_t entry_end[RECORDS / 128 + 1];
    int16_t value[RECORDS];
};

static struct model_file files[FILES];
static const struct disk_facts *disk;
static uint64_t seed;
static uint32_t chosen; /* its FCB is at FCB, and the others wait at FCBS */
static bool protected;

#define CHOSEN (&files[chosen])

static const char *name_of(uint32_t file) {
    static const char *const names[NAMES] = {"A", "B.COM", "C.$$$", "LONGNAME.TXT", "E-1.X", "12"};
    return names[file % NAMES];
}

static void choose(uint32_t file) {
    memcpy(RAM + FCBS + chosen * 36, RAM + FCB, 36);
    chosen = file;
    memcpy(RAM + FCB, RAM + FCBS + chosen * 36, 36);
    assert_bdos(F_USER, chosen / NAMES * 7, 0);
}

/* The model */

static uint32_t count_taken(bool blocks) {
    uint32_t count = blocks ? disk->directory_blocks : 0;
    for (const struct model_file *file = files; file < files + FILES; file++) {
        for (size_t i = 0; i < (blocks ? COUNT_OF(file->has_block) : COUNT_OF(file->has_entry));
             i++) {
            count += blocks ? file->has_block[i] : file->has_entry[i];
        }
    }
    return count;
}

static bool reach_entry(uint32_t record) {
    uint32_t entry = record / disk->entry_records;
    if (!CHOSEN->has_entry[entry] && count_taken(false) < disk->entries) {
        CHOSEN->has_entry[entry] = true;
        CHOSEN->entry_end[entry] = record / 128 * 128;
    }
    return CHOSEN->has_entry[entry];
}

static uint16_t model_write(uint8_t function, uint32_t record, uint8_t value) {
    uint32_t block = record / disk->block_records;
    uint32_t *end = &CHOSEN->entry_end[record / disk->entry_records];
    if (protected || CHOSEN->read_only) {
        return protected ? READ_ONLY_DISK : READ_ONLY_FILE;
    }
    if (!reach_entry(record)) {
        return function == F_WRITE ? 1 : 5;
    }
    if (!CHOSEN->has_block[block] && count_taken(true) == disk->blocks) {
        return 2;
    }
    for (uint32_t i = 0; i < disk->block_records && !CHOSEN->has_block[block]; i++) {
        CHOSEN->value[block * disk->block_records + i] = function == F_WRITE_ZEROED ? 0 : UNKNOWN;
    }
    CHOSEN->has_block[block] = true;
    CHOSEN->value[record] = value;
    *end = record < *end ? *end : record + 1;
    if (function == F_WRITE && record % 128 == 127) {
        reach_entry(record + 1);
    }
    return 0;
}

static uint16_t model_read(uint32_t record) {
    uint32_t entry = record / disk->entry_records;
    return !CHOSEN->has_entry[entry] ? 4
                                     : record >= CHOSEN->entry_end[entry] ||
                                           !CHOSEN->has_block[record / disk->block_records];
}

static uint32_t model_size(void) {
    uint32_t size = 0;
    for (size_t i = 0; i < COUNT_OF(CHOSEN->has_entry); i++) {
        size = CHOSEN->has_entry[i] ? CHOSEN->entry_end[i] : size;
    }
    return size;
}

static uint16_t model_change(void) {
    return protected           ? READ_ONLY_DISK
           : !CHOSEN->exists   ? 0xFF
           : CHOSEN->read_only ? READ_ONLY_FILE
                               : 0;
}

/* The steps. Every file that exists is open before and after each. */

static uint32_t some_record(void) {
    return random_below(&seed, RECORDS / 128 - 1) * 128 +
           (random_below(&seed, 2) ? 100 + random_below(&seed, 28) : random_below(&seed, 128));
}

static bool read_matches(uint16_t result, uint16_t expected, uint32_t record) {
    ck_assert_msg(result == expected, "reading %u gave %u, not %u", record, result, expected);
    int16_t value = CHOSEN->value[record];
    ck_assert(result != 0 || value == UNKNOWN || (RAM[DMA] == value && RAM[DMA + 127] == value));
    return result == 0;
}

static void step_read(uint8_t function) {
    uint32_t record = some_record();
    bool more = CHOSEN->exists &&
                read_matches(cpm_at(F_READ_RANDOM, record), model_read(record), record) &&
                function != F_READ_RANDOM;
    for (uint32_t last = record + 40; more && record < last; record++) {
        if (function == F_TELL) {
            rig_bdos(F_TELL, FCB);
            ck_assert_uint_eq(cpm_random_record(), record);
        }
        more = read_matches(rig_bdos(F_READ, FCB), model_read(record) != 0, record);
    }
}

static bool write_matches(uint8_t function, uint32_t record) {
    uint8_t value = (uint8_t)random_next(&seed);
    uint16_t expected = model_write(function, record, value);
    memset(RAM + DMA, value, 128);
    ck_assert_uint_eq(cpm_at(function, record), expected);
    return expected == 0;
}

static void step_write(uint8_t function) {
    uint32_t record = some_record();
    bool more =
        CHOSEN->exists && write_matches(function == F_WRITE ? F_WRITE_RANDOM : function, record);
    for (uint32_t last = record + 40; more && function == F_WRITE && record < last; record++) {
        more = write_matches(F_WRITE, record);
    }
}

static void step_open(uint8_t function) {
    (void)function;
    if (CHOSEN->exists) {
        cpm_close();
    }
    ck_assert_int_eq(cpm_on(F_OPEN, name_of(chosen)) <= 3, CHOSEN->exists);
}

static void close_all(void) {
    for (size_t i = 0; i < FILES; i++) {
        choose((chosen + 1) % FILES);
        step_open(F_OPEN);
    }
}

static void step_make(uint8_t function) {
    if (!CHOSEN->exists) {
        CHOSEN->exists = reach_entry(0);
        ck_assert_int_eq(cpm_on(function, name_of(chosen)) <= 3, CHOSEN->exists);
    }
}

static void step_delete(uint8_t function) {
    step_open(F_OPEN);
    assert_bdos(function, FCB, model_change());
    if (model_change() == 0) {
        memset(CHOSEN, 0, sizeof *CHOSEN);
    }
}

static void step_rename(uint8_t function) {
    uint32_t other = chosen / NAMES * NAMES + random_below(&seed, NAMES);
    if (files[other].exists) {
        return;
    }
    step_open(function);
    ck_assert_uint_eq(cpm_rename(name_of(chosen), name_of(other)), model_change());
    if (model_change() == 0) {
        files[other] = *CHOSEN;
        memset(CHOSEN, 0, sizeof *CHOSEN);
        choose(other);
    }
    cpm_on(F_OPEN, name_of(chosen));
}

static void step_attributes(uint8_t function) {
    step_open(F_OPEN);
    CHOSEN->read_only = CHOSEN->exists && random_below(&seed, 4) == 0;
    RAM[FCB + 9] = (uint8_t)((RAM[FCB + 9] & 0x7F) | (CHOSEN->read_only ? 0x80 : 0));
    ck_assert_int_eq(rig_bdos(function, FCB) <= 3, CHOSEN->exists);
}

static void step_size(uint8_t function) {
    step_open(F_OPEN);
    rig_bdos(function, FCB);
    ck_assert_uint_eq(cpm_random_record(), model_size());
}

static void step_search(uint8_t function) {
    uint32_t expected = 0;
    step_open(function);
    for (size_t i = 0; i < NAMES; i++) {
        expected += files[chosen / NAMES * NAMES + i].exists;
    }
    cpm_name(FCB, "????????.???");
    ck_assert_uint_eq(cpm_count_matches(), expected);
    cpm_on(F_OPEN, name_of(chosen));
}

static void step_tables(uint8_t function) {
    (void)function;
    uint32_t taken = 0;
    uint32_t last = le16_get(RAM + rig_bdos(F_PARAMETERS, 0) + 5);
    const uint8_t *vector = RAM + rig_bdos(F_ALLOCATION, 0);
    for (uint32_t block = 0; block <= last; block++) {
        taken += (vector[block / 8] & 0x80 >> block % 8) != 0;
    }
    ck_assert_uint_eq(taken, count_taken(true));
}

static void step_state(uint8_t function) {
    (void)function;
    assert_bdos(F_CURRENT, 0, disk->drive);
    assert_bdos(F_USER, 0xFF, chosen / NAMES * 7);
    assert_bdos(F_LOGGED_IN, 0, 1 | 1 << disk->drive);
}

static void step_reset(uint8_t function) {
    close_all();
    if (function == F_PROTECT) {
        rig_bdos(F_PROTECT, 0);
        protected = true;
        assert_bdos(F_PROTECTED, 0, 1 << disk->drive);
        step_write(F_WRITE);
        step_delete(F_DELETE);
        protected = false;
    }
    rig_bdos(function == F_RESET ? F_RESET : F_RESET_DRIVES, (uint16_t)(1 << disk->drive));
    assert_bdos(F_PROTECTED, 0, 0);
    assert_bdos(F_SELECT, disk->drive, 0);
    assert_bdos(F_SET_DMA, DMA, 0);
    step_tables(function);
}

/* How each function is judged, and how often. */
static const struct {
    void (*run)(uint8_t function);
    uint32_t weight;
} steps[256] = {
    [F_RESET] = {step_reset, 1},        [F_SELECT] = {step_reset, 1},
    [F_OPEN] = {step_open, 2},          [F_CLOSE] = {step_open, 2},
    [F_FIRST] = {step_search, 1},       [F_NEXT] = {step_search, 1},
    [F_DELETE] = {step_delete, 3},      [F_READ] = {step_read, 9},
    [F_WRITE] = {step_write, 9},        [F_MAKE] = {step_make, 9},
    [F_RENAME] = {step_rename, 4},      [F_LOGGED_IN] = {step_state, 1},
    [F_CURRENT] = {step_state, 1},      [F_SET_DMA] = {step_reset, 1},
    [F_ALLOCATION] = {step_tables, 1},  [F_PROTECT] = {step_reset, 1},
    [F_PROTECTED] = {step_reset, 1},    [F_ATTRIBUTES] = {step_attributes, 3},
    [F_PARAMETERS] = {step_tables, 1},  [F_USER] = {step_state, 1},
    [F_READ_RANDOM] = {step_read, 9},   [F_WRITE_RANDOM] = {step_write, 9},
    [F_SIZE] = {step_size, 4},          [F_TELL] = {step_read, 4},
    [F_RESET_DRIVES] = {step_reset, 1}, [F_WRITE_ZEROED] = {step_write, 6},
};

static void assert_host_has_the_file(void) {
    char path[32];
    const char *name = chosen == NAMES - 1 ? "%312" : name_of(chosen);
    snprintf(path, sizeof path, "folder/%s%s", chosen < NAMES ? "" : "7/", name);
    ck_assert_int_eq(file_exists(path), CHOSEN->exists);
    struct buffer data = CHOSEN->exists ? read_file(path) : (struct buffer){0};
    ck_assert_uint_eq(data.size, model_size() * 128);
    for (uint32_t record = 0; record < data.size / 128; record++) {
        memcpy(RAM + DMA, data.data + record * 128, 128);
        if (model_read(record) == 0) {
            read_matches(0, 0, record);
        }
    }
    buffer_free(&data);
}

START_TEST(random_calls_do_as_the_model_does) {
    cpm_start(_i);
    cpm_return_errors(true);
    disk = &disk_facts[_i];
    seed = (uint64_t)_i;
    for (uint32_t done = 0; done < STEPS;) {
        uint8_t function = (uint8_t)random_next(&seed);
        if (random_below(&seed, 9) < steps[function].weight) {
            choose(random_below(&seed, FILES));
            steps[function].run(function);
            done++;
        }
    }
    step_reset(F_RESET);
    for (uint32_t file = 0; file < FILES; file++) {
        choose(file);
        for (uint32_t record = 0; record < model_size(); record++) {
            if (model_read(record) == 0 && CHOSEN->value[record] != UNKNOWN) {
                read_matches(cpm_at(F_READ_RANDOM, record), 0, record);
            }
        }
        if (_i == ON_FOLDER) {
            assert_host_has_the_file();
        }
    }
}

START_TEST(fcbs_with_random_bytes_leave_a_disk_that_works) {
    cpm_start(_i);
    cpm_return_errors(true);
    seed = (uint64_t)_i;
    for (uint32_t step = 0; step < 2 * STEPS; step++) {
        uint8_t function = (uint8_t)(F_OPEN + random_below(&seed, F_WRITE_ZEROED + 1 - F_OPEN));
        if (random_below(&seed, 8) == 0) {
            cpm_on(random_below(&seed, 4) ? F_OPEN : F_MAKE, name_of(random_next(&seed)));
        }
        /* S2 stays low, or a folder would get files of megabytes. */
        RAM[FCB + 1 + random_below(&seed, 34)] = (uint8_t)random_next(&seed);
        RAM[S2] &= 0xF0;
        RAM[R0 + 1] &= 0x07;
        if (files_has_function(function)) {
            ck_assert_uint_le(rig_bdos(function, FCB), READ_ONLY_FILE);
        }
    }
    rig_bdos(F_RESET_DRIVES, 0xFFFF);
    cpm_on(F_ATTRIBUTES, "????????.???");
    ck_assert_uint_eq(cpm_on(F_DELETE, "????????.???"), 0);
    cpm_create("A", 257);
    cpm_open("A");
    cpm_assert_records(257);
}

/* The tape's own functions are in test_tape.c. */
START_TEST(the_model_judges_every_function_of_the_table) {
#define CONSOLE(number, name, ...)
#define FILE(number, name, function, traits, ...) SYSTEM(number, name, function, "")
#define SYSTEM(number, name, function, ...)                                                        \
    ck_assert_msg((number) >= BDOS_VERIFY || steps[number].weight > 0,                             \
                  "function " #number " has no test");
#include "bdos/functions.def"
#undef CONSOLE
#undef FILE
#undef SYSTEM
}

void add_tests(TCase *tests) {
    add_disk_test(tests, random_calls_do_as_the_model_does);
    add_disk_test(tests, fcbs_with_random_bytes_leave_a_disk_that_works);
    tcase_add_test(tests, the_model_judges_every_function_of_the_table);
}

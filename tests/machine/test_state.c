/* Saving the machine at any instruction, and going on in a fresh one. */
#include <stdio.h>
#include <sys/stat.h>
#include <zlib.h>

#include "tests/support/rig.h"

enum {
    SAVES = 60,
    BIOS_HOOK_PAGE = 0xCB,
};

static const char typing[] = "seex\bd it\r";

static void new_machine(void) {
    struct pxemu_config config = pxemu_default_config();
    config.settings.user_bios_pages = 1;
    rig_new(&config, false);
}

static void make_medium(const char *path, bool is_folder) {
    struct error error;
    struct pxemu_image *image = is_folder ? NULL : pxemu_image_new(path, "d88", &error);
    ck_assert(is_folder ? mkdir(path, S_IRWXU) == 0 : image && pxemu_image_commit(image, &error));
    pxemu_image_close(image);
}

static void start_workload(const char *path, bool is_folder) {
    make_medium(path, is_folder);
    new_machine();
    rig_insert(PXEMU_DRIVE_A + 3, path);
    rig_launch("workload", 'D', "");
    pxemu_type(rig.machine, typing, strlen(typing), PXEMU_WHEN_TAKEN);
    rig_expect("WORKLOAD");
}

static struct buffer snapshot(void) {
    struct buffer state = {0};
    struct error error;
    ck_assert_msg(pxemu_snapshot(rig.machine, 0, &state, &error), "%s", error.text);
    return state;
}

static void restore(struct buffer *state) {
    struct error error;
    ck_assert_msg(pxemu_restore(rig.machine, state, NULL, &error), "%s", error.text);
    buffer_free(state);
}

static void move_to_fresh_machine(struct buffer *text) {
    struct buffer state = snapshot();
    buffer_append(text, rig.text.data, rig.text.size);
    rig_new(NULL, false);
    restore(&state);
}

static void run_to(uint64_t t_state) {
    while (pxemu_now(rig.machine) < t_state) {
        pxemu_run(rig.machine, t_state - pxemu_now(rig.machine));
    }
}

enum place {
    ANYWHERE,
    IN_BDOS,
    IN_HOOK,
    IN_INTERRUPT,
    PLACES,
};

static bool is_at(enum place place) {
    const struct z80 *cpu = &rig.machine->board.cpu;
    switch (place) {
    case IN_BDOS: return rig.machine->bdos.call.active;
    case IN_HOOK: return high_byte(cpu->pc) == BIOS_HOOK_PAGE;
    case IN_INTERRUPT: return !cpu->iff1;
    default: return true;
    }
}

/* The first ten saves fall within the line input, which is a small part of the run. */
START_TEST(a_run_saved_at_seeded_instructions_ends_as_one_left_alone) {
    bool is_folder = _i % 2;
    uint64_t seed = (uint64_t)_i + 1;
    start_workload("alone", is_folder);
    uint64_t began = pxemu_now(rig.machine);
    rig_expect("IT");
    uint64_t typed = pxemu_now(rig.machine);
    rig_expect("THE END\n\nD>");
    uint64_t ended = pxemu_now(rig.machine);
    struct buffer alone = {0};
    struct buffer ram = {0};
    buffer_append(&alone, rig.text.data, rig.text.size);
    buffer_append(&ram, RAM, MEMORY_SIZE);

    struct buffer moved = {0};
    uint32_t visits[PLACES] = {0};
    start_workload("moved", is_folder);
    for (uint32_t i = 0; i < SAVES; i++) {
        uint64_t span = i < 10 ? (typed - began) / 10 : (ended - typed) / (SAVES - 9);
        enum place place = i < 10 ? ANYWHERE : (enum place)(i % PLACES);
        run_to((i < 10 ? began + i * span : typed + (i - 10) * span) +
               random_below(&seed, (uint32_t)span));
        for (uint32_t steps = 0; !is_at(place) && steps < 100000 && pxemu_now(rig.machine) < ended;
             steps++) {
            pxemu_run(rig.machine, 1);
        }
        visits[place] += is_at(place);
        move_to_fresh_machine(&moved);
    }
    run_to(ended);
    buffer_append(&moved, rig.text.data, rig.text.size);
    for (size_t place = 0; place < PLACES; place++) {
        ck_assert_uint_ge(visits[place], 5);
    }
    ck_assert_str_eq((char *)moved.data, (char *)alone.data);
    ck_assert_uint_eq(pxemu_now(rig.machine), ended);
    ck_assert_mem_eq(RAM, ram.data, MEMORY_SIZE);
    struct buffer file = read_file(is_folder ? "alone/WORK.OUT" : "alone");
    ck_assert_uint_ge(file.size, 270UL * 128);
    assert_file(is_folder ? "moved/WORK.OUT" : "moved", file.data, file.size);
    struct buffer *buffers[] = {&alone, &moved, &ram, &file};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) {
        buffer_free(buffers[i]);
    }
}

START_TEST(loading_an_earlier_save_in_the_same_machine_runs_the_rest_again) {
    start_workload("disk", _i);
    rig_expect("IT");
    rig_wait_ms(800);
    struct buffer state = snapshot();
    size_t before = rig.text.size;
    rig_expect("THE END\n\nD>");
    size_t length = rig.matched - before;
    restore(&state);
    rig_expect("THE END\n\nD>");
    ck_assert_mem_eq(rig.text.data + rig.matched - length, rig.text.data + before, length);
    ck_assert_str_eq((const char *)rig.notices.data, "");
}

START_TEST(a_floppy_changed_meanwhile_is_never_written_from_the_old_directory) {
    struct error error;
    start_workload("disk", false);
    rig_expect("IT");
    rig_wait_ms(100 + 37 * (uint64_t)_i);
    struct buffer state = snapshot();
    rig_new(NULL, false);
    struct pxemu_image *image = pxemu_image_open("disk", true, &error);
    ck_assert(pxemu_image_put(image, 0, "NEW.TXT", &(struct buffer){(uint8_t *)"new", 3, 0, false},
                              &error));
    ck_assert(pxemu_image_commit(image, &error));
    pxemu_image_close(image);
    struct buffer changed = read_file("disk");
    restore(&state);
    rig_expect("D: R/O");
    rig_type(" ");
    ck_assert(pxemu_flush(rig.machine, &error));
    assert_file("disk", changed.data, changed.size);
    buffer_free(&changed);
}

START_TEST(a_file_added_to_a_folder_meanwhile_spoils_nothing) {
    start_workload("alone", true);
    rig_expect("THE END");
    struct buffer expected = read_file("alone/WORK.OUT");
    start_workload("disk", true);
    rig_expect("IT");
    rig_wait_ms(100 + 137 * (uint64_t)_i);
    struct buffer state = snapshot();
    rig_new(NULL, false);
    write_file("disk/new.txt", expected.data, 9000);
    restore(&state);
    rig_expect("THE END");
    assert_file("disk/WORK.OUT", expected.data, expected.size);
    assert_file("disk/new.txt", expected.data, 9000);
    buffer_free(&expected);
}

START_TEST(a_medium_that_is_gone_leaves_its_drive_empty_with_a_notice) {
    start_workload("disk", false);
    struct buffer state = snapshot();
    rig_new(NULL, false);
    ck_assert_int_eq(rename("disk", "elsewhere"), 0);
    restore(&state);
    assert_contains((const char *)rig.notices.data, "D: is left empty");
    rig_expect("D: SELECT");
}

/* Damage */

static void assert_refused(const struct buffer *state, const char *cause) {
    struct error error;
    uint64_t before = pxemu_now(rig.machine);
    ck_assert(!pxemu_restore(rig.machine, state, NULL, &error));
    assert_contains(error.text, cause);
    ck_assert_uint_eq(pxemu_now(rig.machine), before);
}

START_TEST(a_cut_flipped_foreign_or_newer_state_is_refused_and_changes_nothing) {
    uint64_t seed = 1;
    rig_boot(NULL);
    struct buffer state = snapshot();
    rig_wait_ms(10);
    for (uint32_t i = 0; i < 100; i++) {
        size_t at = 16 + random_below(&seed, i % 2 ? 400 : (uint32_t)state.size - 16);
        uint8_t bit = (uint8_t)(1 << random_below(&seed, 8));
        assert_refused(&(struct buffer){state.data, at, 0, false}, "cut short");
        state.data[at] ^= bit;
        assert_refused(&state, "damaged");
        state.data[at] ^= bit;
    }
    assert_refused(&(struct buffer){(uint8_t *)"something else entirely", 23, 0, false},
                   "not a pxemu state");
    state.data[12]++;
    assert_refused(&state, "newer");
    buffer_free(&state);
}

/* System initialize would clear memory by these sizes. */
START_TEST(a_state_whose_memory_sizes_do_not_fit_is_refused) {
    rig_boot(NULL);
    struct buffer state = snapshot();
    state.data[sections_find(&state, "BIOS").in - state.data + _i] = 0xFF;
    sections_seal(&state, 0);
    assert_refused(&state, "\"BIOS\"");
    buffer_free(&state);
}

/* With its checksum mended, so that the values themselves are put to the test. */
static void scramble_section(struct buffer *state, uint64_t *seed) {
    size_t at = 16;
    for (uint32_t skip = random_below(seed, 24); skip > 0; skip--) {
        at += 12 + le32_get(state->data + at + 4);
    }
    uint32_t size = le32_get(state->data + at + 4);
    for (uint32_t i = 0; size > 0 && i < 1 + size / 200; i++) {
        state->data[at + 8 + random_below(seed, size)] = (uint8_t)random_next(seed);
    }
    le32_put(state->data + at + 8 + size, (uint32_t)crc32(0, state->data + at, 8 + size));
}

START_TEST(a_state_with_wild_values_is_refused_or_runs_without_harm) {
    uint64_t seed = (uint64_t)_i + 1;
    uint32_t loaded = 0;
    struct error error;
    start_workload("disk", _i % 2);
    rig_expect("IT");
    while (!is_at(IN_BDOS)) {
        pxemu_run(rig.machine, 1000);
    }
    struct buffer sound = snapshot();
    for (uint32_t i = 0; i < 60; i++) {
        struct buffer state = {0};
        buffer_append(&state, sound.data, sound.size);
        scramble_section(&state, &seed);
        rig_new(NULL, false);
        rig_insert(PXEMU_DRIVE_A + 3, "disk");
        loaded += pxemu_restore(rig.machine, &state, NULL, &error);
        pxemu_run(rig.machine, 500000);
        buffer_free(&state);
    }
    ck_assert_uint_ge(loaded, 20);
    buffer_free(&sound);
}

START_TEST(two_machines_share_a_process_and_nothing_else) {
    struct error error;
    struct pxemu_config config = pxemu_default_config();
    struct pxemu *other = pxemu_new(&config, &error);
    rig_new(NULL, false);
    pxemu_type(other, "SAVE 1 X\r", 9, PXEMU_WHEN_TAKEN);
    for (uint32_t i = 0; i < 100; i++) {
        pxemu_run(other, 50000);
        pxemu_run(rig.machine, 50000);
    }
    rig_type("DIR\r");
    rig_expect("NO FILE");
    ck_assert_mem_eq(other->board.ram_unit.bytes, "\0X ", 3);
    pxemu_free(other);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_run_saved_at_seeded_instructions_ends_as_one_left_alone, 0, 4);
    tcase_add_loop_test(tests, loading_an_earlier_save_in_the_same_machine_runs_the_rest_again, 0,
                        2);
    tcase_add_loop_test(tests, a_floppy_changed_meanwhile_is_never_written_from_the_old_directory,
                        0, 8);
    tcase_add_loop_test(tests, a_file_added_to_a_folder_meanwhile_spoils_nothing, 0, 8);
    tcase_add_test(tests, a_medium_that_is_gone_leaves_its_drive_empty_with_a_notice);
    tcase_add_test(tests, a_cut_flipped_foreign_or_newer_state_is_refused_and_changes_nothing);
    tcase_add_loop_test(tests, a_state_whose_memory_sizes_do_not_fit_is_refused, 0, 2);
    tcase_add_loop_test(tests, a_state_with_wild_values_is_refused_or_runs_without_harm, 0, 2);
    tcase_add_test(tests, two_machines_share_a_process_and_nothing_else);
}

/* Going back, running again, and replaying a recording. */
#include <stdio.h>
#include <sys/stat.h>

#include "machine/workbench/history.h"
#include "tests/support/rig.h"

enum {
    ROOM = 64 << 20,
    STOPS = 10,
};

static const enum pxemu_slot drive_d = PXEMU_DRIVE_A + 3;
static const char typing[] = "seex\bd it\r";

static struct error error;

static void make_image(const char *path, const char *kind) {
    struct pxemu_image *image = pxemu_image_new(path, kind, &error);
    ck_assert_msg(image && pxemu_image_commit(image, &error), "%s", error.text);
    pxemu_image_close(image);
}

static void keep_history(size_t most_bytes) {
    ck_assert_msg(pxemu_keep_history(rig.machine, most_bytes, &error), "%s", error.text);
}

/* On a folder, a floppy or a tape. */
static void start_workload(int32_t model, int32_t medium, bool with_history) {
    static const char *const paths[] = {"folder", "disk.d88", "tape.wav"};
    struct pxemu_config config = *rig_model(model);
    config.settings.user_bios_pages = model == PXEMU_PX8 ? 33 : 1; /* from CB00h */
    if (medium == 0) {
        mkdir(paths[medium], S_IRWXU);
    } else if (medium == 1 && !file_exists(paths[medium])) {
        make_image(paths[medium], "d88");
    }
    rig_new(&config, true);
    rig_insert(medium == 2 ? PXEMU_TAPE : drive_d, paths[medium]);
    if (with_history) {
        keep_history(ROOM);
    }
    rig_launch("workload", medium == 2 ? 'H' : 'D', "");
    pxemu_type(rig.machine, typing, strlen(typing), PXEMU_WHEN_TAKEN);
}

/* All that there is of the machine. Unlike a snapshot, it leaves the past as it is. */
static struct buffer capture(void) {
    struct buffer state = {0};
    stand_ins_capture(rig.machine, &state);
    return state;
}

static void assert_state(struct buffer *expected) {
    struct buffer state = capture();
    for (size_t at = SECTIONS_START; at < state.size; at = sections_after(&state, at)) {
        struct archive is = sections_at(&state, at);
        struct archive was = sections_find(expected, (const char *)state.data + at);
        if (is.left != was.left || memcmp(is.in, was.in, is.left) != 0) {
            ck_abort_msg("the section %.4s differs at T-state %ju", state.data + at,
                         (uintmax_t)pxemu_now(rig.machine));
        }
    }
    ck_assert(!pxemu_history(rig.machine).has_diverged);
    buffer_free(&state);
    buffer_free(expected);
}

static void step(uint64_t count) {
    ck_assert(pxemu_set_goal(rig.machine, PXEMU_STEP, count, &error));
    while (pxemu_run(rig.machine, 100000) != PXEMU_ARRIVED) {
    }
}

static void run_to(uint64_t t_state) {
    while (pxemu_now(rig.machine) < t_state) {
        pxemu_run(rig.machine, t_state - pxemu_now(rig.machine));
    }
}

static void run_until_heard(const char *text) {
    while (!strstr((const char *)rig.text.data, text)) {
        ck_assert_msg(pxemu_now(rig.machine) < 3000ULL * pxemu_hz(rig.machine), "%s", rig_screen());
        rig_wait_ms(500);
    }
}

START_TEST(steps_forward_and_as_many_back_restore_the_machine) {
    uint64_t seed = (uint64_t)_i + 1;
    start_workload(_i % PX_MODELS, _i % 3, true);
    for (uint32_t i = 0; i < STOPS; i++) {
        uint32_t count = 1 + random_below(&seed, i % 2 ? 30 : 6000);
        run_to(pxemu_now(rig.machine) + random_below(&seed, 600000));
        struct buffer before = capture();
        step(count);
        struct buffer after = capture();
        ck_assert(pxemu_step_back(rig.machine, count));
        assert_state(&before);
        step(count);
        assert_state(&after);
    }
    ck_assert_str_eq((const char *)rig.notices.data, "");
}
END_TEST

START_TEST(steps_back_cross_checkpoints_inputs_and_a_power_cycle) {
    uint64_t seed = (uint64_t)_i + 1;
    uint64_t steps = 0;
    rig_new(rig_model(_i), false);
    keep_history(ROOM);
    rig_wait_ms(700);
    struct buffer before = capture();
    for (uint32_t i = 0; i < 12; i++) {
        uint32_t count = 1 + random_below(&seed, 2000);
        step(count);
        steps += count;
        pxemu_key(rig.machine, (uint8_t)(0x21 + i / 2), i % 2 == 0);
        if (i == 4 || i == 8) {
            pxemu_power(rig.machine, i == 4 ? PXEMU_POWER_CONTINUE : PXEMU_POWER_ON);
        }
    }
    struct buffer after = capture();
    ck_assert_uint_gt(history_count(rig.machine->history), 12);
    ck_assert(pxemu_step_back(rig.machine, steps));
    assert_state(&before);
    step(steps);
    assert_state(&after);
}
END_TEST

/* Every public call that changes a machine. */
static void disturb(uint64_t *seed) {
    struct pxemu *machine = rig.machine;
    struct buffer state = {0};
    uint8_t byte = (uint8_t)random_next(seed);
    struct pxemu_values values = {1, {{pxemu_register_named("r"), byte}}};
    switch (random_below(seed, 13)) {
    case 0: pxemu_key(machine, SCAN_CTRL + 1, byte & 1); break;
    case 1: pxemu_poke(machine, byte & 1 ? 0 : 0x81, 0x7000, &byte, 1); break;
    case 2: pxemu_feed(machine, PXEMU_RS232C, &byte, 1, PXEMU_NO_FAULT); break;
    case 3:
        pxemu_plug(machine, PXEMU_RS232C, (struct pxemu_peer){.plugged = true, .carrier = byte & 1},
                   &error);
        break;
    case 4: pxemu_set_clock(machine, pxemu_clock(machine) + byte); break;
    case 5: pxemu_set_input(machine, PXEMU_ANALOG, byte, &error); break;
    case 6: pxemu_set_registers(machine, &values); break;
    case 7: pxemu_flush(machine, &error); break;
    case 8: pxemu_snapshot(machine, 0, &state, &error); break;
    case 9: pxemu_insert(machine, drive_d + 1, "other", false, &error); break;
    case 10: pxemu_eject(machine, drive_d + 1, &error); break;
    case 11:
        pxemu_power(machine, pxemu_is_on(machine) ? PXEMU_POWER_CONTINUE : PXEMU_POWER_ON);
        break;
    default:
        ck_assert(pxemu_snapshot(machine, 0, &state, &error) &&
                  pxemu_restore(machine, &state, NULL, &error));
    }
    buffer_free(&state);
}

START_TEST(a_replay_without_the_media_ends_in_the_same_state) {
    uint64_t seed = (uint64_t)_i + 1;
    struct buffer text = {0};
    mkdir("other", S_IRWXU);
    start_workload(_i % PX_MODELS, _i % 3, true);
    run_until_heard("IT");
    for (uint32_t i = 0; i < 30; i++) {
        run_to(pxemu_now(rig.machine) + random_below(&seed, 300000));
        disturb(&seed);
    }
    rig_wait_ms(500);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    run_until_heard("THE END");
    pxemu_reset(rig.machine, false);
    rig_wait_ms(100);
    struct buffer last = capture();
    buffer_append(&text, rig.text.data, rig.text.size);
    ck_assert_msg(pxemu_save_recording(rig.machine, "run.pxr", &error), "%s", error.text);

    rig_new(rig_model(_i % PX_MODELS), false);
    ck_assert_msg(pxemu_replay(rig.machine, "run.pxr", &error), "%s", error.text);
    while (pxemu_run(rig.machine, 1 + random_below(&seed, 3000000)) != PXEMU_REPLAY_ENDED) {
    }
    assert_state(&last);
    ck_assert_str_eq((const char *)rig.text.data, (const char *)text.data);
    buffer_free(&text);
}
END_TEST

START_TEST(a_replay_that_goes_another_way_says_so) {
    start_workload(PXEMU_PX4, 1, true);
    run_until_heard("THE END");
    struct buffer *answers = &history_at(rig.machine->history, 2)->answers;
    ck_assert_uint_gt(answers->size, 0);
    memset(answers->data, 1, answers->size);
    ck_assert(pxemu_save_recording(rig.machine, "run.pxr", &error));
    rig_new(NULL, false);
    ck_assert(pxemu_replay(rig.machine, "run.pxr", &error));
    while (pxemu_run(rig.machine, UINT32_MAX) != PXEMU_REPLAY_ENDED) {
    }
    ck_assert(pxemu_history(rig.machine).has_diverged);
    assert_contains((const char *)rig.notices.data, "the replay differs from the recorded run");
}
END_TEST

static struct buffer end_of_workload(int32_t model, bool is_watched) {
    uint64_t seed = 1;
    struct buffer state = {0};
    remove("disk.d88");
    start_workload(model, 1, is_watched);
    ck_assert(pxemu_follow_calls(rig.machine, is_watched, &error));
    for (uint64_t end = 9000000; pxemu_now(rig.machine) < end;) {
        uint64_t slice = is_watched ? 1 + random_below(&seed, 50000) : end;
        run_to(pxemu_now(rig.machine) + slice < end ? pxemu_now(rig.machine) + slice : end);
    }
    state_save_parts(rig.machine, &state);
    return state;
}

START_TEST(watching_and_keeping_history_change_no_run) {
    struct buffer alone = end_of_workload(_i, false);
    struct buffer watched = end_of_workload(_i, true);
    ck_assert(buffer_equal(&alone, &watched));
    buffer_free(&alone);
    buffer_free(&watched);
}
END_TEST

static void break_at(enum pxemu_service service, const char *name) {
    struct pxemu_breakpoint point = {.kind = PXEMU_AT_FUNCTION, .function.service = service};
    uint32_t number = 0;
    ck_assert(pxemu_function_named(service, name, &point.function.number));
    ck_assert(pxemu_add_breakpoint(rig.machine, &point, &number, &error));
}

START_TEST(going_back_meets_the_breakpoints_of_going_forward) {
    uint64_t times[6];
    start_workload(PXEMU_PX4, 1, true);
    break_at(PXEMU_BIOS, "CONIN");
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        ck_assert_int_eq(pxemu_run(rig.machine, UINT32_MAX), PXEMU_BREAKPOINT);
        times[i] = pxemu_now(rig.machine);
        pxemu_poke(rig.machine, 0, 0x7000, &(uint8_t){(uint8_t)(i / 2)}, 1);
    }
    for (size_t i = COUNT_OF(times) - 1; i-- > 0;) {
        ck_assert(pxemu_run_back(rig.machine, NULL, NULL));
        ck_assert_uint_eq(pxemu_now(rig.machine), times[i]);
    }
    ck_assert(!pxemu_run_back(rig.machine, NULL, NULL));
    ck_assert_uint_eq(pxemu_now(rig.machine), 0);
}
END_TEST

START_TEST(running_the_past_again_writes_nothing_to_the_host) {
    const char *path = _i ? "tape.wav" : "disk.d88";
    struct stat before;
    struct stat after;
    start_workload(PXEMU_PX4, 1 + _i, true);
    run_until_heard("THE END");
    rig_type("\x10"
             "DIR A:\r");
    rig_wait_ms(500);
    ck_assert(pxemu_flush(rig.machine, &error));
    size_t printed = rig.printer.size;
    uint64_t now = pxemu_now(rig.machine);
    struct buffer present = capture();
    struct buffer file = read_file(path);
    stat(path, &before);

    ck_assert(!pxemu_run_back(rig.machine, NULL, NULL));
    assert_file(path, file.data, file.size);
    run_to(now);
    assert_state(&present);
    stat(path, &after);
    assert_file(path, file.data, file.size);
    ck_assert(before.st_ino == after.st_ino && before.st_mtim.tv_nsec == after.st_mtim.tv_nsec);
    ck_assert_uint_gt(printed, 0);
    ck_assert_uint_eq(rig.printer.size, printed);
    buffer_free(&file);
}
END_TEST

/* The guest goes on from the middle of its writing, with the directory of that time in mind. */
START_TEST(another_way_from_before_a_write_cannot_spoil_the_disk) {
    static const char *const calls[] = {"WRITE", "SETSEC", "WRITE"};
    start_workload(PXEMU_PX4, 1, true);
    run_until_heard("THE END");
    rig_type("SAVE 9 LATER.BIN\r");
    rig_wait_ms(500);
    ck_assert(pxemu_flush(rig.machine, &error));
    struct buffer file = read_file("disk.d88");
    break_at(_i == 2 ? PXEMU_BDOS : PXEMU_BIOS, calls[_i]);
    for (uint32_t i = 0; i < 3; i++) {
        ck_assert(pxemu_run_back(rig.machine, NULL, NULL));
    }
    pxemu_remove_breakpoint(rig.machine, 1);
    pxemu_poke(rig.machine, 0, 0x7000, (const uint8_t *)"new", 3);
    rig_wait_ms(3000);
    ck_assert(!pxemu_history(rig.machine).is_past && pxemu_flush(rig.machine, &error));
    assert_contains((const char *)rig.notices.data, "D: is not as it was at this moment");
    assert_file("disk.d88", file.data, file.size);
    buffer_free(&file);
}
END_TEST

static uint16_t result_of_call(void) {
    ck_assert_int_eq(pxemu_run(rig.machine, UINT32_MAX), PXEMU_RETURNED);
    return pxemu_register(rig.machine, pxemu_register_named("a"));
}

static uint16_t call(enum pxemu_service service, const char *name, uint16_t value) {
    struct pxemu_function function = {service, 0};
    struct pxemu_values values = {
        2, {{pxemu_register_named("bc"), value}, {pxemu_register_named("de"), value}}};
    ck_assert(pxemu_function_named(service, name, &function.number));
    ck_assert_msg(pxemu_call_function(rig.machine, function, &values, &error), "%s", error.text);
    return result_of_call();
}

START_TEST(a_program_that_writes_through_the_bios_is_barred_until_a_login) {
    make_image("disk.d88", "d88");
    rig_new(NULL, false);
    rig_insert(drive_d, "disk.d88");
    rig_idle();
    keep_history(ROOM);
    call(PXEMU_BIOS, "SELDSK", 3);
    call(PXEMU_BIOS, "SETTRK", 9);
    call(PXEMU_BIOS, "SETDMA", 0x1000);
    ck_assert_uint_eq(call(PXEMU_BIOS, "WRITE", 0), 0);
    break_at(PXEMU_BIOS, "WRITE");
    ck_assert(pxemu_run_back(rig.machine, NULL, NULL));
    pxemu_remove_breakpoint(rig.machine, 1);
    pxemu_poke(rig.machine, 0, 0x7000, (const uint8_t *)"new", 3);
    ck_assert_uint_eq(result_of_call(), 0xFD);
    call(PXEMU_BDOS, "SELECT_DISK", 3);
    ck_assert_uint_eq(call(PXEMU_BIOS, "WRITE", 0), 0);
}
END_TEST

START_TEST(another_way_from_after_the_last_write_keeps_the_disk) {
    start_workload(PXEMU_PX4, _i, true);
    run_until_heard("THE END");
    rig_wait_ms(1000);
    ck_assert(pxemu_step_back(rig.machine, 50));
    rig_type("SAVE 1 MORE.BIN\rDIR MORE.*\r");
    run_until_heard("MORE     BIN");
    ck_assert_str_eq((const char *)rig.notices.data, "");
}
END_TEST

START_TEST(history_keeps_within_its_limit) {
    rig_new(NULL, false);
    keep_history(1 << 20);
    for (uint64_t seed = 1, i = 0; i < 80; i++) {
        uint8_t bytes[0x4000];
        random_fill(&seed, bytes, sizeof bytes);
        pxemu_poke(rig.machine, 0, 0x1000, bytes, sizeof bytes);
        step(10);
    }
    ck_assert(pxemu_history(rig.machine).is_shortened);
    ck_assert(pxemu_step_back(rig.machine, 10));
    ck_assert(!pxemu_step_back(rig.machine, 790));
    ck_assert_uint_gt(pxemu_now(rig.machine), 0);
}
END_TEST

START_TEST(a_delta_gives_back_what_it_was_made_from) {
    uint64_t seed = (uint64_t)_i + 1;
    struct buffer files[2] = {0};
    struct buffer delta = {0};
    struct buffer made = {0};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        sections_begin_file(&files[i], &state_file, "PX-4", 0);
        for (char tag[] = "TAG0"; tag[3] < '6'; tag[3]++) {
            size_t start = sections_begin(&files[i], tag);
            uint32_t size = random_below(&seed, 2) ? 9000 : random_below(&seed, 9000);
            uint8_t *bytes = buffer_extend(&files[i], size);
            for (uint32_t changes = random_below(&seed, 20); size > 0 && changes > 0; changes--) {
                bytes[random_below(&seed, size)] = (uint8_t)changes;
            }
            sections_end(&files[i], start);
        }
    }
    delta_make(&files[0], &files[1], &delta);
    ck_assert(delta_apply(&files[0], &delta, &made) && buffer_equal(&made, &files[1]));
    ck_assert_uint_lt(delta.size, files[1].size);
    buffer_free(&files[0]);
    buffer_free(&files[1]);
    buffer_free(&delta);
    buffer_free(&made);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, steps_forward_and_as_many_back_restore_the_machine, 0, 6);
    tcase_add_loop_test(tests, steps_back_cross_checkpoints_inputs_and_a_power_cycle, 0,
                        PXEMU_MODELS);
    tcase_add_loop_test(tests, a_replay_without_the_media_ends_in_the_same_state, 0, 6);
    tcase_add_test(tests, a_replay_that_goes_another_way_says_so);
    tcase_add_loop_test(tests, watching_and_keeping_history_change_no_run, 0, PX_MODELS);
    tcase_add_test(tests, going_back_meets_the_breakpoints_of_going_forward);
    tcase_add_loop_test(tests, running_the_past_again_writes_nothing_to_the_host, 0, 2);
    tcase_add_loop_test(tests, another_way_from_before_a_write_cannot_spoil_the_disk, 0, 3);
    tcase_add_test(tests, a_program_that_writes_through_the_bios_is_barred_until_a_login);
    tcase_add_loop_test(tests, another_way_from_after_the_last_write_keeps_the_disk, 0, 2);
    tcase_add_test(tests, history_keeps_within_its_limit);
    tcase_add_loop_test(tests, a_delta_gives_back_what_it_was_made_from, 0, 10);
}

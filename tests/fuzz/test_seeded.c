/* A moment of each fuzz target with seeded mutations, and a few guests on each model. The targets
 * make their own assertions. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "fuzz/guest.h"
#include "tests/support/suite.h"

/* More bytes are more edits to a sample, and a text is changed in place. */
static void mutate(const struct target *target, struct buffer *input, uint64_t *seed) {
    size_t more = target->input == INPUT_TEXT ? 0 : EDIT_SIZE * (1 + random_below(seed, 4));
    random_fill(seed, buffer_extend(input, more), more);
    do {
        uint8_t other = input->data[random_below(seed, (uint32_t)input->size)];
        other = random_below(seed, 4) ? other : (uint8_t)random_next(seed);
        input->data[random_below(seed, (uint32_t)input->size)] = other;
    } while (random_below(seed, 2));
}

START_TEST(a_parser_takes_or_refuses_seeded_mutations_without_harm) {
    const struct target *target = &targets[_i];
    struct parts seeds = {0};
    uint64_t seed = 1;
    target->prepare(&seeds);
    ck_assert_uint_gt(seeds.count, 0);
    for (size_t run = 0; run < target->quick_runs; run++) {
        const struct buffer *chosen = &seeds.at[run % seeds.count];
        struct buffer input = {0};
        buffer_append(&input, chosen->data, chosen->size);
        mutate(target, &input, &seed);
        target_run(target, input.data, input.size);
        buffer_free(&input);
    }
    parts_free(&seeds);
}

START_TEST(a_confined_target_opens_nothing_outside_its_folder) {
    write_text("outside", "");
    char *absolute = realpath("outside", NULL);
    ck_assert(mkdir("out", 0777) == 0 && chdir("out") == 0);
    write_text("inside", "");
    scratch_confine(true);
    ck_assert_int_lt(open(absolute, O_RDONLY), 0);
    ck_assert_int_lt(open("../outside", O_RDONLY), 0);
    ck_assert_int_ge(open("inside", O_RDONLY), 0);
    scratch_confine(false);
    free(absolute);
}

START_TEST(seeded_guests_end_in_time_and_touch_only_their_media) {
    uint32_t wrote = 0;
    for (uint32_t seed = 0; seed < 12; seed++) {
        struct guest_outcome outcome = guest_trial((enum pxemu_model)_i, seed);
        ck_assert_msg(!outcome.fault, "seed %u: %s\n%.2000s", seed, outcome.fault,
                      read_file("images/stderr").data);
        wrote += outcome.wrote;
    }
    ck_assert_uint_gt(wrote, 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_parser_takes_or_refuses_seeded_mutations_without_harm, 0,
                        (int)target_count);
    tcase_add_test(tests, a_confined_target_opens_nothing_outside_its_folder);
    tcase_add_loop_test(tests, seeded_guests_end_in_time_and_touch_only_their_media, 0,
                        PXEMU_MODELS);
}

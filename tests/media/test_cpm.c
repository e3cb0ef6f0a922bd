#include "media/entry_name.h"
#include "tests/support/volume.h"

START_TEST(a_dpb_has_the_bytes_that_programs_read) {
    static const uint8_t expected[] = {64, 0, 4, 15, 1, 139, 0, 63, 0, 0x80, 0, 16, 0, 4, 0};
    uint8_t bytes[DPB_SIZE];
    dpb_encode(&floppy_dpb, bytes);
    ck_assert_mem_eq(bytes, expected, DPB_SIZE);
    struct dpb decoded = dpb_decode(expected);
    dpb_encode(&decoded, bytes);
    ck_assert_mem_eq(bytes, expected, DPB_SIZE);
    ck_assert_uint_eq(dpb_block_record(&decoded, 2), 4 * 64 + 2 * 16);
}
END_TEST

/* The BDOS keeps, and so saves, even a DPB that it has refused. */
START_TEST(a_dpb_with_any_block_shift_is_encoded) {
    uint8_t bytes[DPB_SIZE];
    for (uint32_t shift = 8; shift <= UINT8_MAX; shift++) {
        dpb_encode(&(struct dpb){.bsh = (uint8_t)shift}, bytes);
        ck_assert(bytes[2] == shift && bytes[3] == 0xFF);
    }
}
END_TEST

START_TEST(block_numbers_take_two_bytes_from_a_dsm_of_256) {
    struct dpb small = {.dsm = 255};
    struct dpb large = {.dsm = 256};
    uint8_t entry[ENTRY_SIZE] = {0};
    ck_assert_uint_eq(entry_slots(&small), 16);
    ck_assert_uint_eq(entry_slots(&large), 8);
    entry_set_block(&large, entry, 7, 0x0102);
    ck_assert_uint_eq(entry_block(&small, entry, 14), 2);
    entry_set_block(&small, entry, 15, 3);
    ck_assert_uint_eq(entry_block(&large, entry, 7), 0x0302);
}
END_TEST

START_TEST(extents_carry_from_ex_into_s2) {
    uint8_t entry[ENTRY_SIZE] = {[ENTRY_RC] = 5};
    entry_set_extent(entry, 65);
    ck_assert(entry[ENTRY_EX] == 1 && entry[ENTRY_S2] == 2);
    entry[ENTRY_S2] |= 0x80;
    ck_assert_uint_eq(entry_extent(entry), 65);
    ck_assert_uint_eq(entry_end(entry), 65 * 128 + 5);
    entry[ENTRY_RC] = 0xF2;
    ck_assert_uint_eq(entry_end(entry), 66 * 128);
}
END_TEST

START_TEST(names_are_padded_and_put_in_upper_case) {
    uint8_t name[NAME_SIZE];
    char text[NAME_TEXT_SIZE];
    ck_assert(entry_name_parse("a-1.c", name));
    ck_assert_mem_eq(name, "A-1     C  ", NAME_SIZE);
    ck_assert_str_eq(entry_name_text(name, text), "A-1.C");
    ck_assert(entry_name_parse("makefile", name));
    ck_assert_str_eq(entry_name_text(name, text), "MAKEFILE");
}
END_TEST

START_TEST(names_that_the_ccp_cannot_take_are_refused) {
    static const char *const names[] = {"",      ".com", "ninechars", "a.text",      "a.b.c",
                                        "a b.c", "a*.c", "b:a",       "caf\xC3\xA9", "a\tb"};
    uint8_t name[NAME_SIZE];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert_msg(!entry_name_parse(names[i], name), "took %s", names[i]);
    }
}
END_TEST

START_TEST(attribute_bits_are_no_part_of_a_name) {
    const uint8_t *marked = (const uint8_t *)"PIP     \xC3\xCFM";
    char text[NAME_TEXT_SIZE];
    ck_assert(entry_name_equal(marked, (const uint8_t *)"PIP     COM"));
    ck_assert(!entry_name_equal(marked, (const uint8_t *)"PIP     CON"));
    ck_assert(entry_name_is_program(marked));
    ck_assert_str_eq(entry_name_text(marked, text), "PIP.COM");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_dpb_has_the_bytes_that_programs_read);
    tcase_add_test(tests, a_dpb_with_any_block_shift_is_encoded);
    tcase_add_test(tests, block_numbers_take_two_bytes_from_a_dsm_of_256);
    tcase_add_test(tests, extents_carry_from_ex_into_s2);
    tcase_add_test(tests, names_are_padded_and_put_in_upper_case);
    tcase_add_test(tests, names_that_the_ccp_cannot_take_are_refused);
    tcase_add_test(tests, attribute_bits_are_no_part_of_a_name);
}

#include "base/text.h"
#include "tests/support/volume.h"

#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1

static const struct {
    const uint8_t *data;
    size_t size;
} spellings[] = {
    {BYTES("x\xC3\xA9\ny")},
    {BYTES("\xEF\xBB\xBFx\xC3\xA9\r\ny")},
    {BYTES("x\xC3\xA9\ry\x1A\xFF\0junk")},
    {BYTES("\xFF\xFEx\0\xE9\0\r\0\n\0y\0")},
    {BYTES("\xFE\xFF\0x\0\xE9\0\n\0y")},
    {BYTES("x\0\xE9\0\n\0y\0")},
    {BYTES("\0x\0\xE9\0\n\0y")},
    {BYTES("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0y\0\0\0")},
    {BYTES("\0\0\0x\0\0\0\xE9\0\0\0\n\0\0\0y")},
};

START_TEST(every_encoding_and_line_end_gives_the_same_text) {
    struct buffer text = {0};
    struct error error;
    assert_succeeds(text_decode(spellings[_i].data, spellings[_i].size, &text, &error), error);
    ck_assert_str_eq((char *)text.data, "x\xC3\xA9\ny");
    buffer_free(&text);
}
END_TEST

START_TEST(nothing_is_the_empty_string) {
    struct buffer text = {0};
    struct error error;
    assert_succeeds(text_decode(BYTES(""), &text, &error), error);
    ck_assert_str_eq((char *)text.data, "");
    buffer_free(&text);
}
END_TEST

START_TEST(what_is_not_text_is_refused_with_its_line) {
    struct buffer text = {0};
    struct error error;
    assert_refuses(text_decode(BYTES("one\r\ntwo\r\ncaf\xE9 x"), &text, &error), error, "line 3 ");
    assert_refuses(text_decode(BYTES("one\ntw\0o"), &text, &error), error, "line 2 ");
    assert_refuses(text_decode(BYTES("\xFF\xFEx\0y"), &text, &error), error, "line 1 ");
    buffer_free(&text);
}
END_TEST

START_TEST(characters_of_every_length_survive_utf8) {
    static const uint32_t characters[] = {0x7F, 0x80, 0x7FF, 0x800, 0xFFFD, 0x10000, 0x10FFFF};
    static const size_t lengths[] = {1, 2, 2, 3, 3, 4, 4};
    for (size_t i = 0; i < COUNT_OF(characters); i++) {
        char utf8[5];
        const char *at = utf8;
        ck_assert_uint_eq(text_encode(characters[i], utf8), lengths[i]);
        ck_assert_uint_eq(text_next(&at), characters[i]);
        ck_assert_ptr_eq(at, utf8 + lengths[i]);
    }
}
END_TEST

START_TEST(a_stray_byte_is_no_part_of_the_character_before_it) {
    const char *at = "\xC3\xA4\x80";
    ck_assert_uint_eq(text_next(&at), 0xE4);
    ck_assert_str_eq(at, "\x80");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_stray_byte_is_no_part_of_the_character_before_it);
    tcase_add_loop_test(tests, every_encoding_and_line_end_gives_the_same_text, 0,
                        COUNT_OF(spellings));
    tcase_add_test(tests, nothing_is_the_empty_string);
    tcase_add_test(tests, what_is_not_text_is_refused_with_its_line);
    tcase_add_test(tests, characters_of_every_length_survive_utf8);
}

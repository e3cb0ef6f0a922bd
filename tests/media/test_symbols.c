#include <stdio.h>
#include <stdlib.h>

#include "media/symbols.h"
#include "tests/support/suite.h"

/* As NAME=VALUE, or the refusal. */
static const char *parsed(const char *text) {
    static struct error result;
    struct buffer symbols = {0};
    struct buffer names = {0};
    bool is_parsed = symbols_parse((const uint8_t *)text, strlen(text), &symbols, &result);
    for (size_t at = 0; at < symbols.size; at += sizeof(struct symbol)) {
        const struct symbol *symbol = (const struct symbol *)(symbols.data + at);
        buffer_print(&names, "%s=%X ", symbol->name, symbol->value);
    }
    ck_assert(is_parsed == (symbols.size > 0));
    if (is_parsed) {
        error_set(&result, "%s", (const char *)names.data);
    }
    buffer_free(&symbols);
    buffer_free(&names);
    return result.text;
}

START_TEST(pasmos_names_are_taken_and_its_numbered_locals_are_not) {
    ck_assert_str_eq(parsed("00000000\tEQU 00101H\nface\t\tEQU 0CB00H\r\n\n; mine\nb: equ 5h"),
                     "face=CB00 b=5 ");
}
END_TEST

START_TEST(l80s_pairs_are_taken_up_to_the_end_mark) {
    ck_assert_str_eq(parsed("010A ADD\t010d OTHER\t\r\n\r\n\x1A"
                            "0200 JUNK"),
                     "ADD=10A OTHER=10D ");
}
END_TEST

#define HEADING "\fBEEF cafe; 2\tMACRO-80 3.44\t09-Dec-81\tPAGE\tS\r\n"
#define TABLE HEADING "\r\n\r\n  0000'   C9    START::\tRET\r\nMacros:\r\nMM\r\n\r\nSymbols:\r\n"

START_TEST(a_listing_gives_its_absolute_and_code_symbols) {
    ck_assert_str_eq(parsed(TABLE "0005'\t..0000   CB00I \tHOOK   0003'\tLOOP\r\n"
                                  "0004*\tOTHER    0000I'\tSTART  0000IU\tLOST\r\n"),
                     "HOOK=CB00 LOOP=106 START=103 ");
}
END_TEST

START_TEST(titles_subtitles_and_the_count_of_errors_are_no_symbols) {
    ck_assert_str_eq(parsed(TABLE "0001 \tA\r\n" HEADING "1234 sub\r\n\r\n0002 \tB\r\n" HEADING
                                  "\r\n\r\n0003 \tC\r\n\r\n1 Fatal error(s)\r\n"),
                     "A=1 B=2 C=3 ");
}
END_TEST

START_TEST(a_listing_may_have_its_names_first_or_be_in_octal) {
    ck_assert_str_eq(parsed(TABLE "FACE\tBEEF \tADD1\tCB00I \r\nLOOP\t0003'\t\r\n"),
                     "FACE=BEEF ADD1=CB00 LOOP=106 ");
    ck_assert_str_eq(parsed(TABLE "000010I'\tGO   177777 \tTOP\r\n"), "TOP=FFFF GO=10B ");
}
END_TEST

START_TEST(code_that_l80_puts_after_data_is_left_out) {
    ck_assert_str_eq(parsed(TABLE "0000'\tGO   CB00 \tHOOK   0000\"\tTEXT\r\n"), "HOOK=CB00 ");
    assert_contains(parsed(TABLE "0002C\tBLOCK   0000'\tGO\r\n"), "link with /Y");
}
END_TEST

START_TEST(a_long_name_is_cut) {
    char text[200];
    snprintf(text, sizeof text, "a%0100d EQU 1H", 0);
    ck_assert_uint_eq(strcspn(parsed(text), "="), SYMBOL_NAME_SIZE - 1);
}
END_TEST

START_TEST(other_text_is_refused_with_its_line_and_cause) {
    static const char *const cases[][2] = {
        {"a EQU 1H\n\n ld a,b", "line 3: \"ld\" is not a value of four"},
        {"a EQU 10000H", "line 1: \"10000H\" is not a value from 0H to 0FFFFH"},
        {"a EQU 100", "line 1: \"100\" is not a value"},
        {"a EQU", "line 1: it ends without a value"},
        {"a EQU 1H + 2", "line 1: \"+\" is not a comment"},
        {"0100 A 0200", "line 1: it ends without a name"},
        {"0100 0200", "line 1: \"0200\" is not a name"},
        {"0100' A", "line 1: \"0100'\" is not a value"},
        {"0100 A\x1B[2J", "line 1: it has characters that are not printable"},
        {HEADING "\r\n  0000' C9 RET\r\n", "or a whole listing of M80's"},
        {TABLE "0001 \tA\r\n00G2 \tB\r\n", "line 10: \"00G2\" is not a value"},
        {TABLE "A\t0001 \r\nB\t00G2 \r\n", "line 10: \"00G2\" is not a value"},
        {TABLE "\r\nNo Fatal error(s)\r\n", "there are no symbols"},
        {"", "there are no symbols"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *refusal = parsed(cases[i][0]);
        assert_contains(refusal, cases[i][1]);
    }
}
END_TEST

START_TEST(a_file_adds_all_of_its_symbols_or_none) {
    struct buffer symbols = {0};
    struct error error;
    write_file("wide.sym",
               "\xFF\xFE"
               "0\0"
               "1\0"
               "0\0"
               "0\0"
               " \0"
               "A\0",
               14);
    write_text("bad.sym", "0200 B\nwhat\n");
    ck_assert(symbols_read("wide.sym", &symbols, &error));
    ck_assert(!symbols_read("bad.sym", &symbols, &error));
    assert_contains(error.text, "bad.sym: line 2");
    ck_assert(symbols_read("wide.sym", &symbols, &error));
    ck_assert_uint_eq(symbols.size, 2 * sizeof(struct symbol));
    buffer_free(&symbols);
}
END_TEST

START_TEST(what_pasmo_writes_is_read) {
    static const char *const cases[][2] = {
        {"pasmo", "Face=BEEF _near=101 start=100 "},
        {"pasmo --alocal", "Face=BEEF start=100 "},
        {"pasmo --public", "start=100 "},
    };
    char command[80];
    write_text("a.z80", " org 100h\n public start\nstart: nop\n_near: nop\n"
                        " proc\n local inner\ninner: nop\n endp\nFace equ 0beefh\n");
    snprintf(command, sizeof command, "%s a.z80 a.com a.sym", cases[_i][0]);
    ck_assert_int_eq(system(command), 0);
    struct buffer file = read_file("a.sym");
    ck_assert_str_eq(parsed((const char *)file.data), cases[_i][1]);
    buffer_free(&file);
}
END_TEST

START_TEST(damaged_files_give_symbols_or_a_sentence) {
    static const char whole[] = TABLE "CB00I \tHOOK  0003'\tLOOP\r\n" HEADING "\r\n\r\na EQU 1H";
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 500; round++) {
        char text[sizeof whole];
        memcpy(text, whole, sizeof text);
        text[random_below(&seed, sizeof text - 1)] = (char)random_next(&seed);
        text[random_below(&seed, sizeof text)] = '\0';
        const char *result = parsed(text);
        ck_assert(*result && !strchr(result, '\x1B'));
    }
}
END_TEST

START_TEST(too_many_and_too_much_are_refused) {
    struct buffer text = {0};
    struct buffer symbols = {0};
    struct error error;
    for (uint32_t i = 0; i < MOST_SYMBOLS; i++) {
        buffer_append(&text, "0000 A ", 7);
    }
    ck_assert(symbols_parse(text.data, text.size, &symbols, &error));
    buffer_append(&text, "0000 A", 6);
    assert_contains(parsed((const char *)text.data), "may have 65536 symbols");
    buffer_extend(&text, SYMBOL_FILE_LIMIT + 1 - text.size);
    ck_assert(!symbols_parse(text.data, text.size, &symbols, &error));
    assert_contains(error.text, "the limit is 16777216 bytes");
    buffer_free(&text);
    buffer_free(&symbols);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, pasmos_names_are_taken_and_its_numbered_locals_are_not);
    tcase_add_test(tests, l80s_pairs_are_taken_up_to_the_end_mark);
    tcase_add_test(tests, a_listing_gives_its_absolute_and_code_symbols);
    tcase_add_test(tests, titles_subtitles_and_the_count_of_errors_are_no_symbols);
    tcase_add_test(tests, a_listing_may_have_its_names_first_or_be_in_octal);
    tcase_add_test(tests, code_that_l80_puts_after_data_is_left_out);
    tcase_add_test(tests, a_long_name_is_cut);
    tcase_add_test(tests, other_text_is_refused_with_its_line_and_cause);
    tcase_add_test(tests, a_file_adds_all_of_its_symbols_or_none);
    tcase_add_loop_test(tests, what_pasmo_writes_is_read, 0, 3);
    tcase_add_test(tests, damaged_files_give_symbols_or_a_sentence);
    tcase_add_test(tests, too_many_and_too_much_are_refused);
}

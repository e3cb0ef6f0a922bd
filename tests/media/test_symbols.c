#include <stdio.h>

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

START_TEST(a_listing_gives_its_absolute_and_code_symbols) {
    ck_assert_str_eq(parsed("  0000'   C9    START::\tRET\r\nMacros:\r\n\r\nSymbols:\r\n"
                            "CB00 \tHOOK            0003'\tLOOP            0000\"\tTEXT\r\n"
                            "\f\tMACRO-80 3.44\tPAGE\tS-1\r\n"
                            "0004*\tOTHER           0000I'\tSTART\r\n\r\nNo Fatal error(s)\r\n"),
                     "HOOK=CB00 LOOP=106 START=103 ");
}
END_TEST

START_TEST(other_text_is_refused_with_its_line) {
    assert_contains(parsed("a EQU 1H\n\n ld a,b"), "line 3 is not as in a symbol file");
    assert_contains(parsed("a EQU 10000H"), "line 1 is not");
    assert_contains(parsed("0100 A\x1B[2J"), "line 1 is not");
    assert_contains(parsed("\n"), "there are no symbols");
}
END_TEST

START_TEST(too_many_are_refused) {
    struct buffer text = {0};
    for (uint32_t i = 0; i <= MOST_SYMBOLS; i++) {
        buffer_append(&text, "0 A\n", 4);
    }
    assert_contains(parsed((const char *)text.data), "may have 65536 symbols");
    buffer_free(&text);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, pasmos_names_are_taken_and_its_numbered_locals_are_not);
    tcase_add_test(tests, l80s_pairs_are_taken_up_to_the_end_mark);
    tcase_add_test(tests, a_listing_gives_its_absolute_and_code_symbols);
    tcase_add_test(tests, other_text_is_refused_with_its_line);
    tcase_add_test(tests, too_many_are_refused);
}

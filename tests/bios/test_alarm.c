/* TIMDAT's alarms and wakes. The clock starts at 00:00:00 on Tuesday 1 January 1985. */
#include "tests/support/rig.h"

#define YALMDS BY_MODEL(0xEFF1, 0xF0DB)
#define ALMHK1 BY_MODEL(0xFFC0, 0xEF8C)

enum {
    DESCRIPTOR = 0x2000,
    TEXT = 0x2100,
    ROUTINE = 0x9000,
    COUNTS = 0x9100,
    ALARM = 1,
    WAKE_STRING = 2,
    WAKE_ROUTINE = 3,
    ANY = 0xFF,
};

static void timdat(uint8_t function) {
    ck_assert_uint_eq(BIOS(TIMDAT, .bc = function, .de = DESCRIPTOR).de, DESCRIPTOR);
}

/* At 00:01:00 each day. */
static void set_alarm(uint8_t type, const char *text) {
    uint16_t address = text ? TEXT : ROUTINE;
    rig_new(NULL, false);
    rig_idle();
    RAM[TEXT] = text ? (uint8_t)strlen(text) : 0;
    memcpy(RAM + TEXT + 1, text ? text : "", RAM[TEXT]);
    POKE(DESCRIPTOR, ANY, ANY, ANY, 0x00, 0x01, 0x00, ANY, type, low_byte(address),
         high_byte(address));
    timdat(0x82);
    timdat(0x80);
    memset(RAM + TEXT, 0, 41);
}

static void switch_off(enum pxemu_power how) {
    pxemu_power(rig.machine, how);
    rig_expect_power(false);
}

static void wait_until_second(uint64_t second) {
    rig_wait_ms(second * 1000 + 500 - pxemu_now(rig.machine) * 1000 / pxemu_hz(rig.machine));
}

/* A routine that counts its calls in COUNTS + number. */
static uint16_t counter(uint8_t number) {
    uint16_t routine = (uint16_t)(ROUTINE + 8 * number);
    POKE(routine, 0xE5, 0x21, number, high_byte(COUNTS), 0x34, 0xE1, 0xC9);
    RAM[COUNTS + number] = 0;
    return routine;
}

static void count_alarm_hooks(void) {
    for (uint8_t hook = 0; hook < 5; hook++) {
        le16_put(RAM + ALMHK1 + 3 * hook + 1, counter(hook));
    }
}

START_TEST(an_alarm_shows_its_message_and_gives_the_screen_back) {
    struct pxemu_lcd before;
    struct pxemu_lcd after;
    set_alarm(_i ? WAKE_STRING : ALARM, "Tea is ready");
    OUTPUT("\f\x1B"
           "2mine\x1B=");
    BIOS(PSET, .bc = 0x5A02, .hl = 1000);
    rig_key("k");
    pxemu_lcd(rig.machine, &before);
    wait_until_second(59);
    ck_assert(!strstr(rig_screen(), "Tea"));
    wait_until_second(60);
    assert_contains(rig_screen(), "Tea is ready");
    rig_key("x");
    rig_end_call();
    pxemu_lcd(rig.machine, &after);
    ck_assert_mem_eq(&before, &after, sizeof before);
    ck_assert_uint_eq(BIOS(CONIN, 0).a, 'k');
    ck_assert_uint_eq(BIOS(CONST, 0).a, 0);
    OUTPUT("!\"on");
    assert_contains(rig_screen(), "mine\n  on");
}

START_TEST(an_alarm_that_nobody_answers_ends_by_itself_inside_a_waiting_conin) {
    set_alarm(ALARM, "Tea");
    rig_begin_call(BIOS_ENTRY(CONIN), (struct registers){0});
    wait_until_second(65);
    assert_contains(rig_screen(), "Tea");
    wait_until_second(71);
    ck_assert(!strstr(rig_screen(), "Tea"));
    rig_key("z");
    ck_assert_uint_eq(rig_end_call().a, 'z');
}

START_TEST(the_alarm_reads_back_and_its_status_only_once) {
    set_alarm(ALARM, "");
    timdat(0x84);
    assert_ram(DESCRIPTOR, 0xFF, ANY, ANY, 0x00, 0x01, 0x0F, ANY, ALARM, 0x00, 0x21, 0);
    wait_until_second(72);
    timdat(0x84);
    assert_ram(DESCRIPTOR + 10, 1);
    timdat(0x84);
    assert_ram(DESCRIPTOR + 10, 0);
}

START_TEST(a_disabled_alarm_stays_silent) {
    set_alarm(WAKE_ROUTINE, NULL);
    counter(0);
    timdat(0x81);
    wait_until_second(72);
    assert_ram(COUNTS, 0);
}

START_TEST(wild_digits_match_any) {
    static const struct {
        uint8_t fields[6]; /* month, day, hour, minute, second, weekday */
        uint8_t times;     /* in the first 200 seconds */
    } cases[] = {
        {{ANY, ANY, ANY, ANY, ANY, ANY}, 20},   {{ANY, ANY, ANY, ANY, 0x30, ANY}, 3},
        {{0x01, 0x01, 0x00, 0x0F, 0x00, 2}, 3}, {{ANY, ANY, ANY, 0xF2, ANY, ANY}, 6},
        {{ANY, ANY, ANY, ANY, ANY, 3}, 0},      {{0x02, ANY, ANY, ANY, ANY, ANY}, 0},
        {{ANY, 0x1F, ANY, ANY, ANY, ANY}, 0},   {{ANY, ANY, 0x01, ANY, ANY, ANY}, 0},
    };
    set_alarm(WAKE_ROUTINE, NULL);
    counter(0);
    memcpy(RAM + DESCRIPTOR + 1, cases[_i].fields, sizeof cases[_i].fields);
    timdat(0x82);
    POKE(RIG_IDLE, 0x76, 0x18, 0xFD);
    wait_until_second(200);
    assert_ram(COUNTS, cases[_i].times);
}

START_TEST(a_program_can_hold_an_alarm_back) {
    set_alarm(ALARM, "Tea");
    count_alarm_hooks();
    POKE(YALMDS, 0x01);
    wait_until_second(75);
    assert_ram(YALMDS, 0x01, 0x01);
    assert_ram(COUNTS, 0, 0, 1, 0, 0);
    POKE(YALMDS, 0x00, 0x80);
    rig_begin_call(0xFF96, (struct registers){0});
    rig_wait_ms(200);
    assert_contains(rig_screen(), "Tea");
    assert_ram(COUNTS, 0, 0, 1, 1, 0);
    rig_end_call();
    assert_ram(COUNTS, 0, 0, 1, 1, 1);
}

START_TEST(an_alarm_switches_on_shows_and_goes_off_again_losing_nothing) {
    set_alarm(ALARM, "Tea");
    count_alarm_hooks();
    OUTPUT("\fmine");
    switch_off(PXEMU_POWER_CONTINUE);
    wait_until_second(61);
    assert_contains(rig_screen(), "Tea");
    rig_expect_power(false);
    assert_ram(COUNTS, 1, 1, 0, 1, 1);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_end_call();
    assert_contains(rig_screen(), "mine");
}

START_TEST(switching_on_during_an_alarm_keeps_the_machine_on) {
    set_alarm(ALARM, "Tea");
    switch_off(PXEMU_POWER_OFF);
    wait_until_second(61);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_expect("A>");
}

START_TEST(a_wake_types_its_string_and_not_the_auto_start_string) {
    set_alarm(WAKE_STRING, "DIR C:X.Y\r");
    rig_set_auto_start("\x03NO\r");
    switch_off(PXEMU_POWER_OFF);
    wait_until_second(80);
    ck_assert_str_eq((const char *)rig.text.data, "\nA>DIR C:X.Y\nNO FILE\nA>");
    ck_assert(pxemu_is_on(rig.machine));
    ck_assert(!pxemu_switch_is_on(rig.machine));
}

START_TEST(an_auto_start_string_of_any_length_and_the_alarms_message_are_both_kept) {
    char string[42] = {(char)_i};
    memset(string + 1, 'x', (size_t)_i - 1);
    string[_i] = '!';
    set_alarm(ALARM, "Tea");
    rig_set_auto_start(string);
    wait_until_second(60);
    assert_contains(rig_screen(), " Tea\n");

    rig_key("esc");
    POKE(TEXT, 3, 'G', 'i', 'n');
    timdat(0x82);
    switch_off(PXEMU_POWER_OFF);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_expect("A>");
    rig_expect(string + 1);
}

START_TEST(a_wake_from_continue_mode_resumes_and_types_nothing) {
    set_alarm(WAKE_STRING, "DIR\r");
    switch_off(PXEMU_POWER_CONTINUE);
    wait_until_second(61);
    ck_assert_uint_eq(BIOS(CONST, 0).a, 0);
}

START_TEST(a_wake_routine_runs_and_the_machine_goes_off_again) {
    set_alarm(WAKE_ROUTINE, NULL);
    counter(0);
    switch_off(_i ? PXEMU_POWER_CONTINUE : PXEMU_POWER_OFF);
    wait_until_second(61);
    assert_ram(COUNTS, 1);
    ck_assert(!pxemu_is_on(rig.machine));
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_wait_ms(500);
    ck_assert_str_eq((const char *)rig.text.data, _i ? "" : "\nA>");
}

START_TEST(an_alarm_in_time_that_was_not_emulated_fires_at_its_end) {
    static const int64_t aways[] = {50, 70, 40LL * 366 * 86400};
    set_alarm(WAKE_ROUTINE, NULL);
    counter(0);
    switch_off(PXEMU_POWER_CONTINUE);
    int64_t later = pxemu_clock(rig.machine) + aways[_i];
    pxemu_set_clock(rig.machine, later);
    ck_assert_int_eq(pxemu_clock(rig.machine), later);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_end_call();
    assert_ram(COUNTS, _i > 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_alarm_shows_its_message_and_gives_the_screen_back, 0, 2);
    tcase_add_test(tests, an_alarm_that_nobody_answers_ends_by_itself_inside_a_waiting_conin);
    tcase_add_test(tests, the_alarm_reads_back_and_its_status_only_once);
    tcase_add_test(tests, a_disabled_alarm_stays_silent);
    tcase_add_loop_test(tests, wild_digits_match_any, 0, 8);
    tcase_add_test(tests, a_program_can_hold_an_alarm_back);
    tcase_add_test(tests, an_alarm_switches_on_shows_and_goes_off_again_losing_nothing);
    tcase_add_test(tests, switching_on_during_an_alarm_keeps_the_machine_on);
    tcase_add_test(tests, a_wake_types_its_string_and_not_the_auto_start_string);
    tcase_add_loop_test(
        tests, an_auto_start_string_of_any_length_and_the_alarms_message_are_both_kept, 32, 41);
    tcase_add_test(tests, a_wake_from_continue_mode_resumes_and_types_nothing);
    tcase_add_loop_test(tests, a_wake_routine_runs_and_the_machine_goes_off_again, 0, 2);
    tcase_add_loop_test(tests, an_alarm_in_time_that_was_not_emulated_fires_at_its_end, 0, 3);
}

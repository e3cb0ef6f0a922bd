/* The window without a display: SDL's events go in, and the machine's screen is read. */
#include <stdio.h>
#include <sys/stat.h>

#include "app/window/actions.h"
#include "app/window/window.h"
#include "tests/support/suite.h"

static struct window window;
static struct options options;
static struct pxemu *machine;

static void run_for(double seconds) {
    uint64_t end = pxemu_now(machine) + session_t_states(&window.session, seconds);
    while (pxemu_now(machine) < end) {
        session_run(&window.session, end - pxemu_now(machine));
    }
}

static const char *screen(void) {
    static struct buffer lines;
    buffer_free(&lines);
    pxemu_lines(machine, true, &lines);
    return (const char *)lines.data;
}

static void expect(const char *text) {
    for (uint32_t tries = 0; tries < 100 && !strstr(screen(), text); tries++) {
        run_for(0.1);
    }
    assert_contains(screen(), text);
}

static void draw(void) {
    window.shown_at = 0;
    ck_assert(window_step(&window));
}

/* `more` are options, parted by blanks. */
static void begin(const char *more) {
    static char line[200];
    static char *arguments[16];
    struct error error;
    snprintf(line, sizeof line, "--state=none --menu=off %s", more);
    size_t count = 0;
    for (char *word = strtok(line, " "); word; word = strtok(NULL, " ")) {
        arguments[count++] = word;
    }
    setenv("SDL_VIDEODRIVER", "dummy", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    setenv("SDL_AUDIODRIVER", "none-such", 1);
    ck_assert(options_parse(COMMAND_WINDOW, arguments, &options, &error));
    ck_assert_msg(display_open(&window.display, &error), "%s", error.text);
    ck_assert_int_eq(window_begin(&window, &options), STATUS_OK);
    machine = window.session.machine;
    expect("A>");
    SDL_SetWindowSize(window.display.window, 400, 300);
    draw();
}

static void end(void) {
    ck_assert_int_eq(window_end(&window, STATUS_OK), STATUS_OK);
    window_close(&window);
}

static void send(SDL_Event event) {
    ck_assert_int_eq(SDL_PushEvent(&event), 1);
}

static void move_key(SDL_Keycode key, uint16_t modifiers, bool down, bool repeats) {
    send((SDL_Event){.key = {.type = down ? SDL_KEYDOWN : SDL_KEYUP,
                             .state = down,
                             .repeat = repeats,
                             .keysym = {SDL_GetScancodeFromKey(key), key, modifiers, 0}}});
}

static void send_text(const char *text) {
    SDL_Event event = {.type = SDL_TEXTINPUT};
    snprintf(event.text.text, sizeof event.text.text, "%s", text);
    send(event);
}

static void tap(SDL_Keycode key, uint16_t modifiers) {
    move_key(SDLK_LCTRL, modifiers, true, false);
    move_key(key, modifiers, true, false);
    move_key(key, modifiers, false, false);
    move_key(SDLK_LCTRL, 0, false, false);
    window_step(&window);
}

static void command(SDL_Keycode key) {
    tap(key, KMOD_LCTRL | KMOD_LSHIFT);
}

static void type(const char *text) {
    send_text(text);
    window_step(&window);
}

static void click(enum part_kind kind, uint32_t subject, uint8_t button) {
    const struct stage *stage = &window.display.stage;
    const struct part *part = stage->skin->parts;
    while (part->kind != kind || part->subject != subject) {
        part++;
    }
    SDL_Event event = {.button = {.type = SDL_MOUSEBUTTONDOWN,
                                  .button = button,
                                  .x = (int32_t)(stage->left + (part->box.x + 12) * stage->scale),
                                  .y = (int32_t)(stage->top + (part->box.y + 12) * stage->scale)}};
    send(event);
    event.type = SDL_MOUSEBUTTONUP;
    send(event);
    window_step(&window);
}

static void click_key(const char *name) {
    uint8_t key = 0;
    ck_assert(pxemu_key_named(machine, name, &key));
    click(PART_KEY, key, SDL_BUTTON_LEFT);
}

static void drop(const char *path) {
    static SDL_Event event; /* or the analyser takes the name, which the window frees, for lost */
    event.drop = (SDL_DropEvent){.type = SDL_DROPFILE, .file = SDL_strdup(path)};
    send(event);
    window_step(&window);
}

#define assert_notice(part) assert_contains(window.overlay.notice.text, part)

/* Keys */

START_TEST(a_held_key_is_repeated_by_the_machine_alone_until_the_focus_goes) {
    begin("");
    move_key(SDLK_2, KMOD_LSHIFT, true, false);
    send_text("@");
    move_key(SDLK_2, KMOD_LSHIFT, true, true);
    type("@");
    expect("A>@\n");
    expect("A>@@@@");
    send((SDL_Event){.window = {.type = SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_FOCUS_LOST}});
    type("x");
    run_for(2);
    expect("@x\n");
    end();
}

START_TEST(a_fast_machine_gets_only_the_hosts_repeats) {
    begin("--speed=max");
    move_key(SDLK_k, 0, true, false);
    send_text("k");
    move_key(SDLK_k, 0, true, true);
    type("k");
    run_for(3);
    expect("A>kk\n");
    end();
}

START_TEST(a_burst_of_keys_loses_none) {
    begin("--country=germany");
    send_text("The Quick \"Brown\" Fox; ");
    type("Größe 1+2");
    expect("A>The Quick \"Brown\" Fox; Größe 1+2\n");
    end();
}

START_TEST(ctrl_and_grph_go_with_the_plain_key) {
    begin("");
    type("lost");
    tap(SDLK_x, KMOD_LCTRL);
    tap(SDLK_g, KMOD_LALT);
    tap(SDLK_F1, 0);
    expect("A>♠DIR\n");
    end();
}

START_TEST(a_clicked_shift_lasts_for_one_key) {
    begin("");
    click_key("shift");
    click_key("a");
    click_key("b");
    click_key("caps");
    click_key("c");
    expect("A>AbC\n");
    end();
}

/* Actions */

START_TEST(escape_ends_a_paste_and_other_keys_stay_out_of_it) {
    static char text[5000];
    begin("");
    memset(text, '\n', sizeof text - 1);
    SDL_SetClipboardText(text);
    command(SDLK_v);
    assert_notice("Pasting 4999 characters");
    type("x");
    assert_notice("A paste is under way");
    ck_assert_double_eq(options.speed, 16);
    tap(SDLK_ESCAPE, 0);
    ck_assert_uint_eq(pxemu_untyped(machine), 0);
    ck_assert_double_eq(options.speed, 1);
    type("y");
    expect("\nA>y\n");
    ck_assert_ptr_null(strstr(screen(), "X?"));
    end();
}

START_TEST(a_paste_that_cannot_be_says_why) {
    begin("");
    command(SDLK_v);
    assert_notice("the clipboard has no text");
    SDL_SetClipboardText("caf\xE9");
    command(SDLK_v);
    assert_notice("nothing was pasted: line 1 is not UTF-8");
    end();
}

START_TEST(copy_takes_what_the_view_shows) {
    begin("");
    pxemu_type(machine, "\r\r\r\r\r\r\r\r\rend", 12, PXEMU_WHEN_TAKEN);
    expect("A>end");
    for (uint32_t whole = 0; whole < 2; whole++) {
        command(SDLK_c);
        char *text = SDL_GetClipboardText();
        ck_assert_str_eq(strrchr(text, 'A'), "A>end\n");
        ck_assert_int_eq(strstr(text, "CP/M") != NULL, whole);
        SDL_free(text);
        tap(SDLK_F9, 0);
    }
    end();
}

START_TEST(a_dropped_program_runs_and_its_folder_can_be_ejected) {
    static const char program[] = "\x11\x08\x01\x0E\x09\xC3\x05\x00"
                                  "dropped$";
    begin("");
    ck_assert_int_eq(mkdir("games", S_IRWXU), 0);
    write_file("games/hi.com", program, sizeof program);
    drop("games/hi.com");
    assert_notice("Drive D: games/hi.com");
    expect("dropped");
    click(PART_SLOT, 3, SDL_BUTTON_LEFT);
    assert_notice("/games. A right click ejects it.");
    click(PART_SLOT, 3, SDL_BUTTON_RIGHT);
    ck_assert_ptr_null(pxemu_medium(machine, 3).path);
    drop("missing.d88");
    assert_notice("missing.d88");
    ck_assert(window.overlay.is_failure);
    end();
}

START_TEST(a_paused_machine_stands_still_and_takes_no_keys) {
    begin("");
    command(SDLK_p);
    uint64_t paused_at = pxemu_now(machine);
    type("x");
    click_key("a");
    ck_assert_uint_eq(pxemu_now(machine), paused_at);
    assert_notice("Paused");
    click(PART_BUTTON, ACTION_PAUSE, SDL_BUTTON_LEFT);
    type("y");
    expect("A>y\n");
    end();
}

START_TEST(the_speed_key_hurries_work_but_not_waiting) {
    begin("");
    tap(SDLK_F10, 0);
    tap(SDLK_F10, 0);
    assert_notice("Speed: 16");
    run_for(0.1);
    uint64_t before = pxemu_now(machine);
    window_step(&window);
    ck_assert_uint_lt(pxemu_now(machine) - before, session_t_states(&window.session, 0.02));
    pxemu_type(machine, "c:demo\r", 7, PXEMU_WHEN_TAKEN);
    run_for(2);
    before = pxemu_now(machine);
    window_step(&window);
    ck_assert_uint_gt(pxemu_now(machine) - before, session_t_states(&window.session, 0.05));
    tap(SDLK_F10, 0);
    ck_assert_double_eq(options.speed, 1);
    end();
}

START_TEST(the_skip_key_races_the_machine_only_while_the_tape_is_in_use) {
    begin("--tape=tape.wav");
    actions_do(&window, ACTION_SKIP);
    ck_assert(options.speed == 1);
    ck_assert(pxemu_type(machine, "DIR H:\r", 7, PXEMU_WHEN_TAKEN));
    draw();
    run_for(2);
    actions_set_speed(&window);
    ck_assert(options.speed == 0);
    run_for(30);
    draw();
    ck_assert(options.speed == 1);
    size_t deck = 0;
    while (window.skin.parts[deck].kind != PART_DECK) {
        deck++;
    }
    ck_assert_str_eq(window.scene.looks[deck].labels[0], "00208");
    end();
}

START_TEST(screenshots_never_replace_a_file) {
    begin("");
    write_text("pxemu-001.png", "mine");
    command(SDLK_s);
    assert_notice("pxemu-002.png");
    assert_file("pxemu-001.png", "mine", 4);
    ck_assert(file_exists("pxemu-002.png"));
    end();
}

START_TEST(overlays_leave_nothing_behind) {
    static uint32_t patched[400 * 300];
    begin("");
    command(SDLK_p);
    tap(SDLK_F12, 0);
    draw();
    window_complain(&window, "a sentence that is much too long for one line of so small a window");
    draw();
    tap(SDLK_ESCAPE, 0);
    ck_assert(!window.overlay.help);
    draw();
    window.notice_until = 0;
    draw();
    memcpy(patched, window.display.canvas.pixels, sizeof patched);
    window.display.stale = true;
    draw();
    ck_assert(memcmp(patched, window.display.canvas.pixels, sizeof patched) == 0);
    end();
}

/* The switches */

static void expect_off_and_switch_on(void) {
    run_for(1);
    ck_assert(!pxemu_is_on(machine));
    type("x");
    assert_notice("The machine is off");
    click(PART_SWITCH, ACTION_POWER, SDL_BUTTON_LEFT);
    run_for(1);
    type("!");
}

START_TEST(the_switch_keeps_the_place_with_ctrl_or_by_its_key_and_else_restarts) {
    begin("");
    type("half");
    click_key("ctrl");
    click(PART_SWITCH, ACTION_POWER, SDL_BUTTON_LEFT);
    expect_off_and_switch_on();
    expect("A>half!\n");
    command(SDLK_o);
    expect_off_and_switch_on();
    expect("A>half!!\n");
    click(PART_SWITCH, ACTION_POWER, SDL_BUTTON_LEFT);
    expect_off_and_switch_on();
    expect("A>!\n");
    end();
}

START_TEST(reset_initializes_only_with_right_shift_and_grph) {
    begin("");
    type("half");
    click(PART_BUTTON, ACTION_RESET, SDL_BUTTON_LEFT);
    expect("A>\n");
    click_key("rshift");
    click_key("grph");
    click(PART_BUTTON, ACTION_RESET, SDL_BUTTON_LEFT);
    expect("SYSTEM INITIALIZE");
    end();
}

START_TEST(closing_the_window_saves_the_line_being_typed) {
    struct error error;
    begin("--state=saved");
    type("half");
    send((SDL_Event){.type = SDL_QUIT});
    ck_assert(!window_step(&window));
    end();
    struct pxemu_config config = pxemu_default_config();
    machine = pxemu_new(&config, &error);
    ck_assert(pxemu_load(machine, "saved", NULL, &error) && !pxemu_is_on(machine));
    pxemu_power(machine, PXEMU_POWER_ON);
    pxemu_run(machine, 1);
    pxemu_run(machine, pxemu_hz(machine));
    assert_contains(screen(), "A>half\n");
}

static const char *monitor_says(const char *line) {
    type(line);
    tap(SDLK_RETURN, 0);
    return (const char *)window.panel.transcript.data;
}

START_TEST(the_monitor_stops_the_machine_takes_its_keys_and_comes_back_at_a_breakpoint) {
    begin("--speed=max");
    command(SDLK_m);
    uint64_t stopped_at = pxemu_now(machine);
    draw();
    ck_assert_uint_eq(pxemu_now(machine), stopped_at);
    assert_contains(monitor_says("break bios conout c='x'"), "1: bios CONOUT if c=78");
    monitor_says("continue");
    type("x");
    for (uint32_t tries = 0; tries < 100 && !window.panel.is_entered; tries++) {
        draw();
    }
    assert_contains(monitor_says("reverse-step 2"), "breakpoint 1\nAF=");
    ck_assert(pxemu_history(machine).is_past);
    monitor_says("delete");
    monitor_says("exit");
    expect("A>x");
    command(SDLK_m);
    monitor_says("quit");
    ck_assert(!window_step(&window));
    end();
}
END_TEST

START_TEST(the_monitors_line_is_edited_completed_and_recalled) {
    const char *text = window.panel.editor.text;
    begin("");
    command(SDLK_m);
    type("regi");
    tap(SDLK_TAB, 0);
    ck_assert_str_eq(text, "registers");
    monitor_says("");
    type("pek é 100");
    tap(SDLK_w, KMOD_LCTRL);
    tap(SDLK_LEFT, 0);
    tap(SDLK_BACKSPACE, 0);
    tap(SDLK_HOME, 0);
    tap(SDLK_RIGHT, 0);
    type("e");
    ck_assert_str_eq(text, "peek  ");
    tap(SDLK_UP, 0);
    tap(SDLK_UP, 0);
    ck_assert_str_eq(text, "registers");
    tap(SDLK_DOWN, 0);
    ck_assert_str_eq(text, "");
    draw();
    end();
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests,
                   the_monitor_stops_the_machine_takes_its_keys_and_comes_back_at_a_breakpoint);
    tcase_add_test(tests, the_monitors_line_is_edited_completed_and_recalled);
    tcase_add_test(tests, a_held_key_is_repeated_by_the_machine_alone_until_the_focus_goes);
    tcase_add_test(tests, a_fast_machine_gets_only_the_hosts_repeats);
    tcase_add_test(tests, a_burst_of_keys_loses_none);
    tcase_add_test(tests, ctrl_and_grph_go_with_the_plain_key);
    tcase_add_test(tests, a_clicked_shift_lasts_for_one_key);
    tcase_add_test(tests, escape_ends_a_paste_and_other_keys_stay_out_of_it);
    tcase_add_test(tests, a_paste_that_cannot_be_says_why);
    tcase_add_test(tests, copy_takes_what_the_view_shows);
    tcase_add_test(tests, a_dropped_program_runs_and_its_folder_can_be_ejected);
    tcase_add_test(tests, a_paused_machine_stands_still_and_takes_no_keys);
    tcase_add_test(tests, the_speed_key_hurries_work_but_not_waiting);
    tcase_add_test(tests, the_skip_key_races_the_machine_only_while_the_tape_is_in_use);
    tcase_add_test(tests, screenshots_never_replace_a_file);
    tcase_add_test(tests, overlays_leave_nothing_behind);
    tcase_add_test(tests, the_switch_keeps_the_place_with_ctrl_or_by_its_key_and_else_restarts);
    tcase_add_test(tests, reset_initializes_only_with_right_shift_and_grph);
    tcase_add_test(tests, closing_the_window_saves_the_line_being_typed);
}

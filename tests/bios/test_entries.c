/* The effect of the BIOS entries that Epson added, from PSET on. Power and alarms have suites of
 * their own. */
#include "tests/support/probe.h"

enum {
    IOBYTE = 0x0003,
    DISBNK = 0xF52E,
    BUFFER = 0x1000, /* under the OS ROM */
};

START_TEST(the_table_is_in_epsons_order) {
    static const char names[] =
        "BOOT WBOOT CONST CONIN CONOUT LIST PUNCH READER HOME SELDSK SETTRK SETSEC SETDMA READ "
        "WRITE LISTST SECTRN PSET SCRNDUMP BEEP RSOPEN RSCLOSE RSINST RSOUTST RSIN RSOUT TIMDAT "
        "MEMORY RSIOX LIGHTPEN MASKI LOADX STORX LDIRX JUMPX CALLX GETPFK PUTPFK READSW SLAVE "
        "RDVRAM MCMTX POWEROFF USERBIOS AUTOST RESIDENT CONTINUE ";
    static const char ours[] =
#define IN_ROM(name, ...) #name " "
#define IN_C(name, ...) #name " "
#include "bios/calls.def"
#undef IN_ROM
#undef IN_C
        ;
    ck_assert_str_eq(ours, names);
}

/* The screen and the speaker */

START_TEST(pset_combines_a_byte_of_the_lcd_whatever_its_offset) {
    static const uint16_t steps[][2] = {
        {0xF002, 0xF0}, {0x3C01, 0x30}, {0x1103, 0x21}, {0xFF00, 0x21}};
    probe_start(NULL);
    OUTPUT("\n\n\n\n\n\n\n\n\n");
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        struct registers out = BIOS(PSET, .a = 1, .bc = steps[i][0], .hl = 1919);
        ck_assert(out.a == 0 && out.hl == 1919);
        ck_assert_uint_eq(low_byte(out.bc), steps[i][1]);
    }
    ck_assert_mem_eq(&probe_lcd()->dots[63][232], "\0\0\1\0\0\0\0\1", 8);
    ck_assert_uint_ne(BIOS(PSET, .bc = 0xFF02, .hl = 1920).a, 0);
}

/* As much of an Epson printer as a dump needs: line spacing and single-density images. */
static void print_on_paper(const struct buffer *codes, struct pxemu_lcd *paper) {
    uint32_t top = 0;
    uint32_t spacing = 12;
    for (const uint8_t *next = codes->data; next < codes->data + codes->size; next++) {
        if (*next == '\n') {
            top += spacing;
        } else if (memcmp(next, "\033A", 2) == 0) {
            next += 2;
            spacing = *next;
        } else if (memcmp(next, "\0332", 2) == 0) {
            next++;
            spacing = 12;
        } else if (*next != '\r') {
            ck_assert_mem_eq(next, "\033K\xF0\0", 4);
            ck_assert_uint_le(top, 56);
            for (uint32_t dot = 0; dot < 240 * 8; dot++) {
                paper->dots[top + dot % 8][dot / 8] = next[4 + dot / 8] >> (7 - dot % 8) & 1;
            }
            next += 243;
        }
    }
    ck_assert_uint_eq(spacing, 12);
}

START_TEST(scrndump_prints_the_dots_of_the_lcd) {
    static struct pxemu_lcd paper;
    uint64_t seed = 2;
    probe_start(NULL);
    OUTPUT("\0332\n\n\n\n\n\n\n\n\n\n");
    random_fill(&seed, RAM + 0xE000, 0x800);
    BIOS(SCRNDUMP, 0);
    print_on_paper(&rig.printer, &paper);
    ck_assert(memcmp(paper.dots, probe_lcd()->dots, sizeof paper.dots) == 0);
}

START_TEST(scrndump_does_nothing_to_the_lcd_and_ends_at_ctrl_stop) {
    probe_start(NULL);
    RAM[IOBYTE] = 0x69;
    BIOS(SCRNDUMP, 0);
    ck_assert_uint_eq(rig.printer.size + rig.text.size, 0);
    RAM[IOBYTE] = 0xE9;
    rig_begin_call(BIOS_ENTRY(SCRNDUMP), (struct registers){0});
    rig_key("ctrl+stop");
    ck_assert(rig_is_idle() && rig.printer.size > 0 && rig.printer.size < 1000);
    assert_ram(0xF773, 0xFF);
}

START_TEST(beep_plays_semitones_for_tenths_of_a_second) {
    static const uint16_t notes[][2] = {{13, 262}, {22, 440}, {25, 523}, {37, 1047}, {60, 3951}};
    struct pxemu_config config = probe_listening_config();
    probe_start(&config);
    for (size_t i = 0; i < COUNT_OF(notes); i++) {
        BIOS(BEEP, .bc = word_of((uint8_t)notes[i][0], 2));
        struct sound sound = probe_sound();
        assert_near(sound.hertz, notes[i][1], 1 + notes[i][1] / 500);
        assert_near(sound.milliseconds, 200, 3);
    }
    BIOS(BEEP, .bc = 0x8002, .de = 0x3102);
    assert_near(probe_sound().hertz, 441, 1);
    uint64_t start = pxemu_now(rig.machine);
    BIOS(BEEP, .bc = 0x1600);
    BIOS(BEEP, .bc = 0x0003);
    assert_near((pxemu_now(rig.machine) - start) * 1000 / pxemu_hz(rig.machine), 300, 3);
    ck_assert_uint_eq(probe_sound().hertz, 0);
}

START_TEST(ctrl_stop_ends_a_beep) {
    probe_start(NULL);
    rig_begin_call(BIOS_ENTRY(BEEP), (struct registers){.bc = 0x16FF});
    rig_key("ctrl+stop");
    ck_assert(rig_is_idle());
}

START_TEST(rdvram_reads_the_virtual_screen) {
    probe_start(NULL);
    OUTPUT("\033=\x21\x46wrap");
    ck_assert_uint_eq(BIOS(RDVRAM, .a = 1, .bc = 0x2702, .de = 5, .hl = BUFFER).a, 0);
    assert_ram(BUFFER, 'w', 'r', 'a', 'p', ' ', 0);
    ck_assert_uint_eq(BIOS(RDVRAM, .bc = 0x2832, .de = 2, .hl = BUFFER).a, 1);
    ck_assert_uint_eq(BIOS(RDVRAM, .bc = 0x2901, .de = 1, .hl = BUFFER).a, 0xFF);
    ck_assert_uint_eq(BIOS(RDVRAM, .bc = 0x0100, .de = 1, .hl = BUFFER).a, 0xFF);
}

/* The 7508 */

START_TEST(timdat_sets_and_reads_the_clock) {
    probe_start(NULL);
    POKE(BUFFER, 0x84, 0x02, 0x28, 0x23, 0x59, 0x58, 0x02, 0x77);
    ck_assert_uint_eq(BIOS(TIMDAT, .bc = 0xFF, .de = BUFFER).de, BUFFER);
    rig_wait_ms(3100);
    ck_assert_uint_eq(BIOS(TIMDAT, .bc = 0x00, .de = BUFFER).de, BUFFER);
    assert_ram(BUFFER, 0x84, 0x02, 0x29, 0x00, 0x00, 0x01, 0x03, 0x77);
    POKE(BUFFER, 0xFF, 0xFF, 0xFF, 0x17, 0xFF, 0xFF, 0xFF);
    BIOS(TIMDAT, .bc = 0x01, .de = BUFFER);
    BIOS(TIMDAT, .bc = 0xFF, .de = BUFFER);
    BIOS(TIMDAT, .bc = 0x00, .de = BUFFER);
    assert_ram(BUFFER, 0x84, 0x02, 0x29, 0x17, 0x00, 0x01, 0x03);
}

START_TEST(maski_reads_the_masks_and_can_let_only_stop_through) {
    probe_start(NULL);
    uint16_t masks = BIOS(MASKI, .bc = 0x8000).bc;
    ck_assert_uint_eq(high_byte(masks), RAM[0xF53E]);
    BIOS(MASKI, .bc = (uint16_t)((masks & ~3) | 1));
    rig_key("a");
    assert_keys("");
    rig_key("stop");
    assert_keys("03");
    BIOS(MASKI, .bc = masks);
    rig_key("b");
    assert_keys("62");
    ck_assert_uint_eq(BIOS(MASKI, .bc = 0x8000).bc, masks);
}

START_TEST(readsw_reads_the_dip_switches_and_the_power_switch) {
    probe_start(NULL);
    ck_assert_uint_eq(BIOS(READSW, .bc = 2).a, 0x3F);
    ck_assert_uint_eq(BIOS(READSW, .bc = 4).a & 1, 1);
    RAM[0xEFEF] = 1;
    pxemu_power(rig.machine, PXEMU_POWER_OFF);
    ck_assert_uint_eq(BIOS(READSW, .bc = 4).a & 1, 0);
}

START_TEST(a_pf_string_is_put_got_and_typed) {
    probe_start(NULL);
    POKE(BUFFER, 2, 'h', 'i');
    ck_assert_uint_eq(BIOS(PUTPFK, .bc = 6, .hl = BUFFER).hl, BUFFER);
    ck_assert_uint_eq(BIOS(GETPFK, .bc = 6, .hl = BUFFER + 16).hl, BUFFER + 16);
    assert_ram(BUFFER + 16, 2, 'h', 'i');
    assert_ram(RAM_WORD(0xF012) + 6 * 16, 2, 'h', 'i');
    rig_key("shift+pf2");
    assert_keys("68 69");
    RAM[BUFFER] = 200;
    BIOS(PUTPFK, .bc = 5, .hl = BUFFER);
    assert_ram(RAM_WORD(0xF012) + 5 * 16, 15);
    assert_ram(RAM_WORD(0xF012) + 6 * 16, 2, 'h', 'i');
    BIOS(GETPFK, .bc = 10, .hl = BUFFER);
    assert_ram(BUFFER, 200);
}

/* Banks */

START_TEST(loadx_storx_and_ldirx_reach_every_bank) {
    probe_start(NULL);
    const uint8_t *one = probe_capsule(1, 32);
    const uint8_t *two = probe_capsule(2, 8);
    BIOS(STORX, .a = 0x5A, .bc = 0x00, .hl = 0x7FF8);
    BIOS(STORX, .a = 0x11, .bc = 0xFF, .hl = 0x7FF8);
    const uint8_t expected[] = {'P', 0x5A, one[0x7FF8], 0x5A};
    for (size_t i = 0; i < sizeof expected; i++) {
        uint16_t bank = (uint8_t)(i - 1);
        struct registers out = BIOS(LOADX, .bc = bank, .de = 0x1234, .hl = 0x7FF8);
        ck_assert_uint_eq(out.a, expected[i]);
        ck_assert(out.bc == bank && out.de == 0x1234 && out.hl == 0x7FF8);
    }
    BIOS(LDIRX, .a = 2, .bc = 300, .de = BUFFER, .hl = 0xC100);
    ck_assert_mem_eq(RAM + BUFFER, two + 0x100, 300);
    BIOS(LDIRX, .a = 0xFF, .bc = 3, .de = BUFFER, .hl = 0x7FF8);
    assert_ram(BUFFER, 'P', 'I', 'N', two[0x103]);
}

START_TEST(callx_passes_every_register_both_ways) {
    probe_start(NULL);
    /* INC A, BC, DE, HL, IX and IY; RET */
    POKE(BUFFER, 0x3C, 0x03, 0x13, 0x23, 0xDD, 0x23, 0xFD, 0x23, 0xC9);
    struct registers out = probe_callx(2, BUFFER, (struct registers){0xFF, 0, 1, 2, 3, 0, 4});
    ck_assert(out.a == 0 && (out.f & Z80_Z) && out.bc == 2 && out.de == 3 && out.hl == 4);
    ck_assert(out.ix == BUFFER + 1 && out.iy == 5);
    assert_ram(DISBNK, 2);
}

START_TEST(jumpx_goes_on_in_the_bank_and_memory_names_it) {
    probe_start(NULL);
    POKE(BUFFER, 0xCD, 0x51, 0xEB); /* CALL MEMORY */
    RAM[DISBNK] = 2;
    rig_begin_call(BIOS_ENTRY(JUMPX), (struct registers){1, 0, 2, 3, 4, BUFFER, 5});
    struct registers in = probe_run_to(BUFFER);
    ck_assert(in.a == 1 && in.bc == 2 && in.de == 3 && in.hl == 4 && in.iy == 5);
    ck_assert_uint_eq(IN(0x05) & 0xC0, 0xC0);
    ck_assert_uint_eq(low_byte(probe_run_to(BUFFER + 3).bc), 2);
}

/* Power */

static void switch_on_again(void) {
    rig_expect_power(false);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
}

START_TEST(poweroff_returns_in_continue_mode_and_warm_boots_in_restart_mode) {
    probe_start(NULL);
    for (uint16_t mode = 0; mode < 2; mode++) {
        rig_begin_call(BIOS_ENTRY(POWEROFF), (struct registers){.bc = mode});
        switch_on_again();
    }
    rig_expect("A>");
}

START_TEST(autost_sets_and_clears_what_is_typed_at_power_on) {
    probe_start(NULL);
    POKE(BUFFER, 2, 'G', 'O');
    BIOS(AUTOST, .bc = 1, .hl = BUFFER);
    rig_begin_call(BIOS_ENTRY(POWEROFF), (struct registers){.bc = 1});
    switch_on_again();
    rig_expect("A>GO");
    probe_back_to_idle();
    BIOS(AUTOST, .bc = 0);
    rig_begin_call(BIOS_ENTRY(POWEROFF), (struct registers){.bc = 1});
    switch_on_again();
    rig_wait_ms(500);
    assert_screen("\nA>GO\nA>");
}

static void assert_program_outlives_the_switch_only_after(uint16_t entry) {
    probe_start(NULL);
    for (uint16_t turn = 0; turn < 2; turn++) {
        rig_call(entry, (struct registers){.bc = turn == 0});
        pxemu_power(rig.machine, PXEMU_POWER_OFF);
        switch_on_again();
        rig_wait_ms(200);
        ck_assert_int_eq(rig_is_idle(), turn == 0);
    }
}

START_TEST(resident_has_the_program_started_again_at_power_on) {
    assert_program_outlives_the_switch_only_after(BIOS_ENTRY(RESIDENT));
}

START_TEST(continue_forces_continue_mode) {
    assert_program_outlives_the_switch_only_after(BIOS_ENTRY(CONTINUE));
}

/* Entries with nothing behind them */

START_TEST(the_empty_entries_change_no_register) {
    static const uint16_t entries[] = {BIOS_ENTRY(LIGHTPEN), BIOS_ENTRY(SLAVE),
                                       BIOS_ENTRY(USERBIOS)};
    struct registers in = {1, 2, 3, 4, 5, 6, 7};
    probe_start(NULL);
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        struct registers out = rig_call(entries[i], in);
        ck_assert(memcmp(&out, &in, sizeof in) == 0);
    }
}

static void assert_refused(struct registers out, uint8_t code) {
    ck_assert_uint_eq(out.a, code);
    ck_assert(!(out.f & Z80_Z));
}

START_TEST(the_rs232c_entries_work_between_open_and_close) {
    rig_new(NULL, true);
    rig_idle();
    assert_refused(BIOS(RSINST, 0), 3);
    ck_assert_uint_eq(BIOS(RSOPEN, 0).a, 0);
    assert_refused(BIOS(RSIOX, .bc = 0x1000, .hl = 0xEF31), 2);
    ck_assert_uint_eq(BIOS(RSOUTST, 0).a, 0xFF);
    BIOS(RSOUT, .bc = 'o');
    ck_assert_str_eq((const char *)rig.serial.data, "o");
    pxemu_feed(rig.machine, PXEMU_RS232C, (const uint8_t *)"i", 1, PXEMU_NO_FAULT);
    ck_assert_uint_eq(BIOS(RSIN, 0).a, 'i');
    BIOS(RSCLOSE, 0);
    assert_refused(BIOS(RSOUTST, 0), 3);
    assert_refused(BIOS(RSIN, 0), 3);
    assert_refused(BIOS(RSOUT, 0), 3);
}

START_TEST(mcmtx_times_out_until_the_deck_is_fitted) {
    probe_start(NULL);
    ck_assert_uint_eq(BIOS(MCMTX, 0).a, 4);
    rig_insert(PXEMU_TAPE, "tape.wav");
    ck_assert_uint_eq(BIOS(MCMTX, 0).a, 0);
}

START_TEST(every_entry_has_a_test) {
    static const uint8_t rows[] = {
#define IN_ROM(name, ...) CALL_##name,
#define IN_C(name, ...) CALL_##name,
#include "bios/calls.def"
    };
    assert_rows_have_tests(rows + CALL_PSET, sizeof rows - CALL_PSET);
}

void add_tests(TCase *tests) {
    ADD_FOR_ROWS(pset_combines_a_byte_of_the_lcd_whatever_its_offset, CALL_PSET);
    ADD_FOR_ROWS(scrndump_prints_the_dots_of_the_lcd, CALL_SCRNDUMP);
    ADD_FOR_ROWS(beep_plays_semitones_for_tenths_of_a_second, CALL_BEEP);
    ADD_FOR_ROWS(rdvram_reads_the_virtual_screen, CALL_RDVRAM);
    ADD_FOR_ROWS(timdat_sets_and_reads_the_clock, CALL_TIMDAT);
    ADD_FOR_ROWS(maski_reads_the_masks_and_can_let_only_stop_through, CALL_MASKI);
    ADD_FOR_ROWS(readsw_reads_the_dip_switches_and_the_power_switch, CALL_READSW);
    ADD_FOR_ROWS(a_pf_string_is_put_got_and_typed, CALL_GETPFK, CALL_PUTPFK);
    ADD_FOR_ROWS(loadx_storx_and_ldirx_reach_every_bank, CALL_LOADX, CALL_STORX, CALL_LDIRX);
    ADD_FOR_ROWS(callx_passes_every_register_both_ways, CALL_CALLX);
    ADD_FOR_ROWS(jumpx_goes_on_in_the_bank_and_memory_names_it, CALL_JUMPX, CALL_MEMORY);
    ADD_FOR_ROWS(poweroff_returns_in_continue_mode_and_warm_boots_in_restart_mode, CALL_POWEROFF);
    ADD_FOR_ROWS(autost_sets_and_clears_what_is_typed_at_power_on, CALL_AUTOST);
    ADD_FOR_ROWS(resident_has_the_program_started_again_at_power_on, CALL_RESIDENT);
    ADD_FOR_ROWS(continue_forces_continue_mode, CALL_CONTINUE);
    ADD_FOR_ROWS(the_empty_entries_change_no_register, CALL_LIGHTPEN, CALL_SLAVE, CALL_USERBIOS);
    ADD_FOR_ROWS(the_rs232c_entries_work_between_open_and_close, CALL_RSOPEN, CALL_RSCLOSE,
                 CALL_RSINST, CALL_RSOUTST, CALL_RSIN, CALL_RSOUT, CALL_RSIOX);
    ADD_FOR_ROWS(mcmtx_times_out_until_the_deck_is_fitted, CALL_MCMTX);
    tcase_add_test(tests, every_entry_has_a_test);
    tcase_add_test(tests, the_table_is_in_epsons_order);
    tcase_add_test(tests, scrndump_does_nothing_to_the_lcd_and_ends_at_ctrl_stop);
    tcase_add_test(tests, ctrl_stop_ends_a_beep);
}

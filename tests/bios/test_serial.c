/* RSIOX and the IOBYTE's serial devices, on both models. */
#include <string.h>

#include "tests/support/probe.h"

enum {
    BLOCK = 0x9000,
    RING = 0x9100,
    RING_SIZE = 16,
    PLAIN = 0xFF,
    WITH_XON = 0xEF,
    WITH_SHIFTS = 0xFB,
    RATE_9600 = 0x0E,
    IOBYTE = 3,
};

#define RSIOX(function, c) BIOS(RSIOX, .bc = (uint16_t)((function) << 8 | (c)), .hl = BLOCK)
#define FEED(literal, fault)                                                                       \
    ck_assert_uint_eq(pxemu_feed(rig.machine, PXEMU_RS232C, (const uint8_t *)(literal),            \
                                 sizeof(literal) - 1, fault),                                      \
                      sizeof(literal) - 1)
#define assert_sent(text) ck_assert_str_eq((const char *)rig.serial.data, text)

static void plug(enum pxemu_port port, struct pxemu_peer peer) {
    struct error error;
    peer.plugged = true;
    ck_assert(pxemu_plug(rig.machine, port, peer, &error));
}

static void start(int32_t model) {
    rig_new(rig_model(model), true);
    rig_idle();
}

static struct registers open_with(uint8_t rate, uint8_t length, uint8_t parity, uint8_t special) {
    POKE(BLOCK, 0x00, RING >> 8, RING_SIZE, 0, rate, length, parity, 1, special);
    return RSIOX(0x10, 0);
}

static uint8_t done(struct registers out) {
    ck_assert(out.f & Z80_Z);
    return out.a;
}

static uint8_t refused(struct registers out) {
    ck_assert(!(out.f & Z80_Z));
    return out.a;
}

static const char *get(size_t count) {
    static char text[64];
    for (size_t i = 0; i < count; i++) {
        text[i] = (char)done(RSIOX(0x50, 0));
    }
    text[count] = '\0';
    return text;
}

START_TEST(each_refusal_has_its_code) {
    start(_i);
    for (uint16_t function = 0x30; function <= 0x90; function += 0x10) {
        ck_assert_uint_eq(refused(RSIOX(function, 0)), 3);
    }
    ck_assert_uint_eq(done(RSIOX(0xF0, 0)) + done(RSIOX(0x20, 0)), 0);
    ck_assert_uint_eq(refused(open_with(0x03, 3, 0, PLAIN)), 4);
    ck_assert_uint_eq(refused(open_with(RATE_9600, 1, 0, PLAIN)), 4);
    ck_assert_uint_eq(done(open_with(RATE_9600, 3, 0, PLAIN)), 0);
    ck_assert_uint_eq(refused(open_with(RATE_9600, 3, 0, PLAIN)), 2);
    ck_assert_uint_eq(refused(RSIOX(0xA0, 0)), 2);
    rig_begin_call(BIOS_ENTRY(RSIOX), (struct registers){.bc = 0x5000, .hl = BLOCK});
    rig_wait_ms(500);
    ck_assert(!rig_is_idle());
    rig_key("ctrl+stop");
    ck_assert_uint_eq(refused(rig_end_call()), 4);
}

START_TEST(open_sets_the_line_and_gives_the_status_block) {
    start(_i);
    done(open_with(0x80, 2, 3, PLAIN & ~2));
    assert_ram(BLOCK, 0x89, 0x00, 0x91, 0x00, 0x91, 0x00, 0x91, RING_SIZE, 0);
    struct pxemu_line line = pxemu_line(rig.machine, PXEMU_RS232C);
    ck_assert(line.send_rate == 1200 && line.receive_rate == 75 && line.bits == 7);
    ck_assert(line.parity == 'E' && line.stop_bits == 1 && line.dtr && !line.rts);
    done(RSIOX(0x80, 2));
    line = pxemu_line(rig.machine, PXEMU_RS232C);
    ck_assert(!line.dtr && line.rts);
    ck_assert_uint_eq(done(RSIOX(0x70, 0)), 0x88);
    plug(PXEMU_RS232C, (struct pxemu_peer){.dsr = true});
    ck_assert_uint_eq(done(RSIOX(0x70, 0)), 0x80);
}

START_TEST(bytes_arrive_at_the_bit_rate_in_the_callers_ring) {
    start(_i);
    done(open_with(0x06, 3, 0, PLAIN));
    FEED("abcdefghij", PXEMU_NO_FAULT);
    rig_wait_ms(110);
    struct registers out = RSIOX(0x30, 0);
    ck_assert(done(out) == 0xFF && out.bc == 3 && out.hl == BLOCK);
    assert_ram(BLOCK, 0x8B, 0x00, 0x91, 0x03, 0x91);
    assert_ram(RING, 'a', 'b', 'c');
    ck_assert_str_eq(get(10), "abcdefghij");
    ck_assert_uint_eq(done(RSIOX(0x30, 0)), 0);
}

START_TEST(a_fast_host_waits_for_room) {
    start(_i);
    FEED("the quick brown fox jumps over the lazy dog", PXEMU_NO_FAULT);
    rig_wait_ms(100);
    done(open_with(RATE_9600, 3, 0, PLAIN));
    rig_wait_ms(500);
    ck_assert_uint_eq(RSIOX(0x30, 0).bc, RING_SIZE - 1);
    ck_assert_str_eq(get(43), "the quick brown fox jumps over the lazy dog");
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0);
}

START_TEST(a_loop_gives_the_lines_back_and_can_overrun) {
    start(_i);
    plug(PXEMU_RS232C, (struct pxemu_peer){.loop = true});
    done(open_with(RATE_9600, 3, 0, PLAIN & ~3));
    ck_assert_uint_eq(done(RSIOX(0x70, 0)), 0);
    done(RSIOX(0x80, 3));
    ck_assert_uint_eq(done(RSIOX(0x70, 0)), 0x88);
    for (int32_t i = 0; i < RING_SIZE; i++) {
        done(RSIOX(0x60, 'a' + i));
    }
    rig_wait_ms(50);
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0x04);
    ck_assert_str_eq(get(RING_SIZE - 1), "abcdefghijklmno");
    OUT(0x04, 0);
    done(RSIOX(0x60, '1'));
    done(RSIOX(0x60, '2'));
    rig_wait_ms(50);
    OUT(0x04, 2);
    ck_assert_str_eq(get(1), "2");
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0x20);
}

START_TEST(line_errors_show_once) {
    start(_i);
    done(open_with(RATE_9600, 3, 1, PLAIN));
    FEED("p", PXEMU_PARITY_FAULT);
    ck_assert_str_eq(get(1), "p");
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0x10);
    FEED("f", PXEMU_FRAMING_FAULT);
    ck_assert_str_eq(get(1), "f");
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0x40);
    ck_assert_uint_eq(done(RSIOX(0x90, 0)), 0);
}

START_TEST(xoff_goes_at_three_quarters_and_xon_at_one) {
    start(_i);
    done(open_with(RATE_9600, 3, 0, WITH_XON));
    FEED("12345678901", PXEMU_NO_FAULT);
    rig_wait_ms(50);
    assert_sent("");
    FEED("2", PXEMU_NO_FAULT);
    rig_wait_ms(50);
    assert_sent("\x13");
    get(7);
    assert_sent("\x13");
    get(1);
    assert_sent("\x13\x11");
}

START_TEST(xoff_and_a_stalled_peer_hold_the_guest_back) {
    start(_i);
    done(open_with(RATE_9600, 3, 0, WITH_XON));
    FEED("\x13", PXEMU_NO_FAULT);
    rig_wait_ms(10);
    ck_assert_uint_eq(done(RSIOX(0x40, 0)) + done(RSIOX(0x30, 0)), 0);
    rig_begin_call(BIOS_ENTRY(RSOUT), (struct registers){.bc = 'x'});
    rig_wait_ms(1000);
    plug(PXEMU_RS232C, (struct pxemu_peer){.stalled = true});
    FEED("\x11", PXEMU_NO_FAULT);
    rig_wait_ms(1000);
    assert_sent("");
    plug(PXEMU_RS232C, (struct pxemu_peer){.dsr = true});
    done(rig_end_call());
    assert_sent("x");
}

START_TEST(si_and_so_carry_the_eighth_bit) {
    start(_i);
    done(open_with(RATE_9600, 2, 0, WITH_SHIFTS));
    for (const char *next = "a\xE2\r\xE3z"; *next; next++) {
        done(RSIOX(0x60, (uint8_t)*next));
    }
    assert_sent("a\016b\rc\017z");
    FEED("a\016b\rc\017z", PXEMU_NO_FAULT);
    ck_assert_str_eq(get(5), "a\xE2\r\xE3z");
}

START_TEST(continue_mode_keeps_the_port_and_a_warm_boot_closes_it) {
    start(_i);
    done(open_with(RATE_9600, 3, 0, PLAIN));
    FEED("one, two and three", PXEMU_NO_FAULT);
    rig_wait_ms(5);
    pxemu_power(rig.machine, PXEMU_POWER_FAIL);
    rig_expect_power(false);
    ck_assert(!pxemu_line(rig.machine, PXEMU_RS232C).dtr);
    pxemu_power(rig.machine, PXEMU_POWER_ON);
    rig_wait_ms(100);
    ck_assert_uint_eq(pxemu_line(rig.machine, PXEMU_RS232C).send_rate, 9600);
    ck_assert_str_eq(get(18), "one, two and three");
    rig_begin_call(0, (struct registers){0});
    rig_expect("A>");
    ck_assert(!pxemu_line(rig.machine, PXEMU_RS232C).dtr);
    rig_idle();
    ck_assert_uint_eq(refused(BIOS(RSINST, 0)), 3);
}

START_TEST(the_console_can_be_at_the_far_end) {
    start(_i);
    RAM[IOBYTE] |= 3;
    FEED("C:STAT\rDIR C:DEMO.*\r", PXEMU_NO_FAULT);
    rig_begin_call(0, (struct registers){0});
    rig_wait_ms(3000);
    ck_assert_ptr_nonnull(strstr((const char *)rig.serial.data, "A>C:STAT"));
    ck_assert_ptr_nonnull(strstr((const char *)rig.serial.data, "free"));
}

START_TEST(the_reader_makes_way_for_a_program_that_opens_the_port) {
    start(_i);
    FEED("r", PXEMU_NO_FAULT);
    ck_assert_uint_eq(BIOS(READER, 0).a, 'r');
    done(open_with(RATE_9600, 3, 0, PLAIN));
    BIOS(PUNCH, .bc = 'p');
    assert_sent("p");
    ck_assert_uint_eq(pxemu_line(rig.machine, PXEMU_RS232C).send_rate, 9600);
}

static struct pxemu_line line_after(uint16_t entry) {
    rig_call(entry, (struct registers){.bc = 'x'});
    return pxemu_line(rig.machine, PXEMU_RS232C);
}

/* Opening the port turns its interrupt on. */
START_TEST(the_punch_opens_its_port_again_only_when_a_setting_has_changed) {
    static const uint16_t default_lines[] = {0xEF35, 0xF00F};
    start(_i);
    const struct interrupts *interrupts = &rig.machine->board.gapnit.interrupts;
    ck_assert_uint_eq(line_after(BIOS_ENTRY(PUNCH)).send_rate, 4800);
    OUT(0x04, interrupts->enabled & 0xFD);
    line_after(BIOS_ENTRY(PUNCH));
    ck_assert_uint_eq(interrupts->enabled & 0x02, 0);

    RAM[default_lines[_i]] = RATE_9600;
    ck_assert_uint_eq(line_after(BIOS_ENTRY(PUNCH)).send_rate, 9600);
    RAM[default_lines[_i] + 4] = PLAIN & ~1;
    ck_assert(!line_after(BIOS_ENTRY(PUNCH)).dtr);
    OUT(0x00, 0x01);
    ck_assert_uint_eq(line_after(BIOS_ENTRY(PUNCH)).send_rate, 9600);
    assert_sent("xxxxx");
}

START_TEST(a_px4s_serial_printer_has_settings_of_its_own_which_count_at_once) {
    start(PXEMU_PX4);
    RAM[IOBYTE] = 0xA9;
    ck_assert_uint_eq(line_after(BIOS_ENTRY(LIST)).send_rate, 4800);
    RAM[0xF279] = 0x40;
    ck_assert_uint_eq(line_after(BIOS_ENTRY(LIST)).send_rate, 1200);
    RAM[0xF27A] = 0x30;
    ck_assert_int_eq(line_after(BIOS_ENTRY(LIST)).parity, 'E');
    ck_assert_uint_eq(line_after(BIOS_ENTRY(PUNCH)).send_rate, 4800);
}

START_TEST(list_names_the_national_set_once_after_each_warm_boot) {
    struct pxemu_config config = *rig_model(_i);
    ck_assert(pxemu_country_named("germany", &config.settings.country));
    rig_new(&config, false);
    plug(PXEMU_SIO, (struct pxemu_peer){.dsr = true});
    for (size_t boots = 0; boots < 2; boots++) {
        rig_idle();
        RAM[IOBYTE] &= 0x3F;
        BIOS(LIST, .bc = 'a');
        BIOS(LIST, .bc = 'b');
        rig_begin_call(0, (struct registers){0});
        rig_expect("A>");
    }
    assert_sent("\033R\002ab\033R\002ab");
}

START_TEST(the_receive_hook_may_take_the_byte) {
    static const uint16_t hooks[] = {0xFFD2, 0xEF9E};
    static const uint8_t ports[] = {0x14, 0x0C};
    start(_i);
    POKE(0x9200, 0xDB, ports[_i], 0x32, 0x10, 0x92, 0xC9);
    POKE(hooks[_i] + 1, 0x00, 0x92);
    done(open_with(RATE_9600, 3, 0, PLAIN));
    FEED("h", PXEMU_NO_FAULT);
    rig_wait_ms(10);
    assert_ram(0x9210, 'h');
    ck_assert_uint_eq(done(RSIOX(0x30, 0)), 0);
}

START_TEST(a_px4_opens_each_of_its_three_ports) {
    start(PXEMU_PX4);
    plug((enum pxemu_port)_i, (struct pxemu_peer){.dsr = true});
    POKE(BLOCK, 0x00, RING >> 8, RING_SIZE, 0, RATE_9600, 3, 0, 1, PLAIN);
    done(RSIOX((uint16_t)(0x11 + _i), 0));
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        pxemu_feed(rig.machine, port, &(uint8_t){(uint8_t)('0' + port)}, 1, PXEMU_NO_FAULT);
        ck_assert(pxemu_line(rig.machine, port).receives == (port == (enum pxemu_port)_i));
    }
    ck_assert_int_eq(get(1)[0], '0' + _i);
    done(RSIOX(0x60, 's'));
    assert_sent("s");
}

void add_tests(TCase *tests) {
    const TTest *on_both[] = {
        each_refusal_has_its_code,
        open_sets_the_line_and_gives_the_status_block,
        bytes_arrive_at_the_bit_rate_in_the_callers_ring,
        a_fast_host_waits_for_room,
        a_loop_gives_the_lines_back_and_can_overrun,
        line_errors_show_once,
        xoff_goes_at_three_quarters_and_xon_at_one,
        xoff_and_a_stalled_peer_hold_the_guest_back,
        si_and_so_carry_the_eighth_bit,
        continue_mode_keeps_the_port_and_a_warm_boot_closes_it,
        the_console_can_be_at_the_far_end,
        the_reader_makes_way_for_a_program_that_opens_the_port,
        the_punch_opens_its_port_again_only_when_a_setting_has_changed,
        list_names_the_national_set_once_after_each_warm_boot,
        the_receive_hook_may_take_the_byte,
    };
    for (size_t i = 0; i < COUNT_OF(on_both); i++) {
        tcase_add_loop_test(tests, on_both[i], 0, PX_MODELS);
    }
    tcase_add_loop_test(tests, a_px4_opens_each_of_its_three_ports, 0, PXEMU_PORTS);
    tcase_add_test(tests, a_px4s_serial_printer_has_settings_of_its_own_which_count_at_once);
}

/* The gate arrays and the external RAM disk, through their ports and without firmware. */
#include "tests/support/probe.h"

enum {
    HZ = 3686400,
    WRAP = 393216,
};

static uint16_t counter(void) {
    uint8_t low = IN(0x00);
    return word_of(IN(0x01), low);
}

static void run_until(uint64_t t_states) {
    pxemu_run(rig.machine, t_states - pxemu_now(rig.machine));
}

START_TEST(the_counter_counts_every_sixth_t_state_and_is_latched_by_its_low_byte) {
    probe_start_bare(NULL);
    run_until(100000);
    ck_assert_uint_eq(counter(), pxemu_now(rig.machine) / 6);
    uint8_t high = IN(0x01);
    run_until(WRAP + 200000);
    ck_assert_uint_eq(IN(0x01), high);
    ck_assert_uint_eq(counter(), (pxemu_now(rig.machine) - WRAP) / 6);
}

START_TEST(an_overflow_shows_though_masked_until_cmdr_clears_it) {
    probe_start_bare(NULL);
    for (uint64_t wraps = 1; wraps <= 3; wraps++) {
        run_until(wraps * WRAP - 20);
        ck_assert_uint_eq(IN(0x04) & 0x08, 0);
        run_until(wraps * WRAP);
        OUT(0x01, 0x01);
        ck_assert_uint_eq(IN(0x04) & 0x08, 0x08);
        OUT(0x01, 0x04);
    }
}

/* Nothing can be plugged in that raises sources 2 and 4, so the test raises all. */
START_TEST(the_lowest_enabled_source_gives_the_vector) {
    probe_start_bare(NULL);
    for (uint8_t source = 0; source < 5; source++) {
        POKE(0xFFF0 + 2 * source, (uint8_t)(2 * source), 0x90);
        POKE(0x9000 + 2 * source, 0x18, 0xFE);
    }
    interrupts_set(&rig.machine->board.gapnit.interrupts, 0x1F, true);
    uint16_t loop = CPU.pc;
    for (uint8_t mask = 0; mask < 32; mask++) {
        CPU.pc = loop - 1; /* the EI */
        OUT(0x04, mask);
        pxemu_run(rig.machine, 200);
        ck_assert_int_eq(CPU.pc, mask ? 0x9000 + 2 * __builtin_ctz(mask) : loop);
        ck_assert_uint_eq(IN(0x04), 0x1F);
    }
    IN(0x03);
    ck_assert_uint_eq(IN(0x04), 0x1B);
}

/* The first address of the capsule's window for a bank value, or E000h if it has none. */
static uint32_t window_of(uint32_t value) {
    return value < 8 || value % 4 == 3 ? 0xE000 : 0xE000 - (0x2000U << value % 4);
}

START_TEST(each_bank_value_shows_its_rom_and_drops_writes_to_it) {
    static const uint8_t sizes[] = {8, 16, 32};
    probe_start_bare(NULL);
    const uint32_t kilobytes[] = {sizes[_i], sizes[(_i + 1) % 3]};
    const uint8_t *chips[] = {probe_capsule(1, sizes[_i]), probe_capsule(2, sizes[(_i + 1) % 3])};
    POKE(0xF000, 0x7E, 0x71, 0x18, 0xFE); /* LD A,(HL); LD (HL),C; JR $ */
    for (uint32_t value = 0; value < 16; value++) {
        OUT(0x05, (uint8_t)(value << 4 | 0x02));
        ck_assert_uint_eq(IN(0x05) >> 4, value);
        for (uint32_t edge = 0; edge < 16; edge++) {
            uint32_t address = edge / 2 * 0x2000 + (edge % 2 ? 0x1FFF : 0x20);
            uint32_t socket = value / 4 % 2;
            bool is_os = value == 0 && address < 0x8000;
            bool is_capsule = address >= window_of(value) && address < 0xE000;
            uint8_t rom = is_os ? 0 : chips[socket][address % (kilobytes[socket] * 1024)];
            RAM[address] = 0x55;
            CPU.pc = 0xF000;
            CPU.hl = (uint16_t)address;
            CPU.bc = 0xAA;
            ck_assert_uint_eq(probe_run_to(0xF002).a, is_os || is_capsule ? rom : 0x55);
            ck_assert_uint_eq(RAM[address], is_os || is_capsule ? 0x55 : 0xAA);
        }
    }
}

START_TEST(ports_are_told_apart_by_eight_bits_and_absent_ones_read_ff) {
    probe_start_bare(NULL);
    POKE(0xF000, 0xED, 0x78, 0x18, 0xFE); /* IN A,(C) */
    CPU.pc = 0xF000;
    CPU.bc = 0xAB05;
    ck_assert_uint_eq(probe_run_to(0xF002).a, 0x0C);
    for (uint32_t port = 0x20; port < 0x100; port++) {
        ck_assert((port >= 0x90 && port <= 0x94) || IN((uint8_t)port) == 0xFF);
    }
}

static uint32_t wrong_dots(uint32_t base, uint32_t offset, bool on) {
    const struct pxemu_lcd *lcd = probe_lcd();
    uint32_t wrong = 0;
    for (uint32_t dot = 0; dot < 240 * 64; dot++) {
        uint32_t x = dot % 240;
        uint32_t y = dot / 240;
        bool dark = on && (RAM[base + (y + offset) % 64 * 32 + x / 8] & 0x80 >> x % 8);
        wrong += lcd->dots[y][x] != dark;
    }
    return wrong;
}

START_TEST(vadr_and_yoff_choose_what_the_lcd_shows) {
    uint64_t seed = 1;
    probe_start_bare(NULL);
    random_fill(&seed, RAM, 0x10000);
    for (uint32_t round = 0; round < 40; round++) {
        uint8_t vadr = round == 0 ? 0xFF : (uint8_t)random_next(&seed);
        uint8_t yoff = round == 0 ? 0xFF : (uint8_t)random_next(&seed);
        OUT(0x08, vadr);
        OUT(0x09, yoff);
        ck_assert_uint_eq(wrong_dots((vadr & 0xF8U) << 8, yoff & 0x3FU, yoff & 0x80), 0);
    }
}

static void open_rs232(uint8_t rate, uint8_t mode) {
    OUT(0x00, (uint8_t)(rate << 4));
    OUT(0x15, mode);
    OUT(0x16, 0x23);
    OUT(0x18, 0x08);
}

static void assert_frame_takes(uint64_t t_states) {
    uint64_t start = pxemu_now(rig.machine);
    OUT(0x14, 'x');
    run_until(start + t_states - 20);
    ck_assert_uint_eq(IN(0x15) & 0x05, 0x01);
    run_until(start + t_states + 1);
    ck_assert_uint_eq(IN(0x15) & 0x05, 0x05);
}

START_TEST(a_frame_takes_its_bits_at_the_chosen_rate) {
    static const uint32_t rates[] = {110,  150,  300, 600,   1200,  2400, 4800,
                                     9600, 1200, 75,  19200, 38400, 200};
    static const uint8_t bits_by_mode[][2] = {{0x00, 9}, {0x10, 10}, {0x84, 11}, {0xB4, 12}};
    probe_start_bare(NULL);
    ck_assert_uint_eq(IN(0x15), 0x85);
    for (uint8_t rate = 0; rate < (uint8_t)COUNT_OF(rates); rate++) {
        open_rs232(rate, 0x04);
        assert_frame_takes(10 * HZ / rates[rate]);
    }
    for (size_t i = 0; i < COUNT_OF(bits_by_mode); i++) {
        open_rs232(7, bits_by_mode[i][0]);
        assert_frame_takes(bits_by_mode[i][1] * HZ / 9600U);
    }
}

START_TEST(one_byte_waits_while_another_goes_out) {
    probe_start_bare(NULL);
    open_rs232(7, 0x00);
    OUT(0x14, 0x80 | 'a');
    OUT(0x14, 'b');
    ck_assert_uint_eq(IN(0x15) & 0x05, 0);
    rig_wait_ms(1);
    ck_assert_uint_eq(IN(0x15) & 0x05, 0x01);
    rig_wait_ms(1);
    ck_assert_str_eq((const char *)rig.serial.data, "ab");
}

START_TEST(only_an_enabled_art_that_is_routed_there_reaches_the_rs232c_port) {
    probe_start_bare(NULL);
    open_rs232(7, 0x04);
    for (uint8_t route = 0; route < 5; route++) {
        OUT(0x16, route < 4);
        OUT(0x18, (uint8_t)(route < 4 ? route << 2 : 0x08));
        OUT(0x14, '0' + route);
        rig_wait_ms(2);
    }
    ck_assert_str_eq((const char *)rig.serial.data, "2");
}

START_TEST(the_modem_lines_follow_the_cable) {
    rig_new(NULL, _i);
    ck_assert_uint_eq(IN(0x15), _i ? 0x85 : 0x05);
    ck_assert_uint_eq(IN(0x16) & 0x73, _i ? 0x70 : 0x40);
}

START_TEST(the_printer_takes_a_byte_at_each_strobe) {
    probe_start_bare(NULL);
    OUT(0x17, 'a');
    OUT(0x17, 'b');
    OUT(0x19, 0x03);
    OUT(0x19, 0x13);
    OUT(0x19, 0x02);
    OUT(0x17, 0xC3);
    OUT(0x19, 0x03);
    ck_assert_str_eq((const char *)rig.printer.data, "b\xC3");
}

START_TEST(ioctlr_lights_the_leds) {
    static const uint32_t leds[] = {PXEMU_LED_CAPS, PXEMU_LED_NUM, PXEMU_LED_INS, 0};
    probe_start_bare(NULL);
    for (size_t i = 0; i < COUNT_OF(leds); i++) {
        OUT(0x19, (uint8_t)(0x10 << i));
        ck_assert_uint_eq(pxemu_leds(rig.machine), leds[i]);
    }
}

START_TEST(toggling_the_speaker_bit_makes_a_tone) {
    struct pxemu_config config = probe_listening_config();
    probe_start_bare(&config);
    for (uint32_t edge = 1; edge <= 201; edge++) {
        OUT(0x19, (uint8_t)(edge % 2 * 0x80));
        rig_wait_ms(1);
    }
    struct sound sound = probe_sound();
    assert_near(sound.hertz, 500, 2);
    assert_near(sound.milliseconds, 200, 1);
}

static void seek(uint32_t address) {
    for (uint8_t i = 0; i < 3; i++) {
        OUT(0x90 + i, (uint8_t)(address >> 8 * i));
    }
}

static uint8_t byte_at(uint32_t address) {
    seek(address);
    return IN(0x93);
}

START_TEST(the_ram_disk_counts_on_within_a_page) {
    probe_start_bare(NULL);
    ck_assert_uint_eq(IN(0x94) & 0x80, 0);
    OUT(0x94, 0x02);
    seek(0x1FEFF);
    OUT(0x93, 0x11);
    OUT(0x93, 0x22);
    ck_assert_uint_eq(byte_at(0x1FEFF), 0x11);
    ck_assert_uint_eq(IN(0x93), 0x22);
    ck_assert_uint_eq(byte_at(0x1FE00), 0x22);
    ck_assert_uint_eq(byte_at(0x1FF00), 0);
    ck_assert_uint_eq(byte_at(0x0FEFF), 0);
}

START_TEST(the_ram_disk_ignores_writes_when_protected_and_in_its_rom_socket) {
    probe_start_bare(NULL);
    seek(0x20000);
    OUT(0x93, 0x11);
    OUT(0x94, 0x03);
    seek(0);
    OUT(0x93, 0x22);
    ck_assert_uint_eq(byte_at(0), 0);
    ck_assert_uint_eq(byte_at(0x20000), 0xFF);
}

START_TEST(a_ram_disk_that_is_not_fitted_reads_ff) {
    struct pxemu_config config = pxemu_default_config();
    config.settings.external_ram_disk = false;
    probe_start_bare(&config);
    ck_assert_uint_eq(IN(0x94), 0xFF);
    ck_assert_uint_eq(byte_at(0), 0xFF);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_counter_counts_every_sixth_t_state_and_is_latched_by_its_low_byte);
    tcase_add_test(tests, an_overflow_shows_though_masked_until_cmdr_clears_it);
    tcase_add_test(tests, the_lowest_enabled_source_gives_the_vector);
    tcase_add_loop_test(tests, each_bank_value_shows_its_rom_and_drops_writes_to_it, 0, 3);
    tcase_add_test(tests, ports_are_told_apart_by_eight_bits_and_absent_ones_read_ff);
    tcase_add_test(tests, vadr_and_yoff_choose_what_the_lcd_shows);
    tcase_add_test(tests, a_frame_takes_its_bits_at_the_chosen_rate);
    tcase_add_test(tests, one_byte_waits_while_another_goes_out);
    tcase_add_test(tests, only_an_enabled_art_that_is_routed_there_reaches_the_rs232c_port);
    tcase_add_loop_test(tests, the_modem_lines_follow_the_cable, 0, 2);
    tcase_add_test(tests, the_printer_takes_a_byte_at_each_strobe);
    tcase_add_test(tests, ioctlr_lights_the_leds);
    tcase_add_test(tests, toggling_the_speaker_bit_makes_a_tone);
    tcase_add_test(tests, the_ram_disk_counts_on_within_a_page);
    tcase_add_test(tests, the_ram_disk_ignores_writes_when_protected_and_in_its_rom_socket);
    tcase_add_test(tests, a_ram_disk_that_is_not_fitted_reads_ff);
}

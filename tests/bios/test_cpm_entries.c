/* The effect of CP/M's 17 BIOS entries. Epson's are in test_entries.c. */
#include "tests/support/probe.h"

enum {
    IOBYTE = 0x0003,
    BIOSERROR = 0xF52B,
    BUFFER = 0x1000, /* under the OS ROM */
};

static const char *heard(const struct buffer *buffer) {
    return (const char *)buffer->data;
}

static void start_with_cable(void) {
    rig_new(NULL, true);
    rig_idle();
}

START_TEST(boot_signs_on_and_wboot_only_prompts) {
    probe_start(NULL);
    rig_begin_call(BIOS_ENTRY(WBOOT), (struct registers){0});
    rig_expect("A>");
    assert_screen("\nA>");
    rig_idle();
    rig_begin_call(BIOS_ENTRY(BOOT), (struct registers){0});
    rig_expect("CP/M");
    rig_expect("A>");
}

/* Characters */

START_TEST(const_looks_and_conin_waits) {
    probe_start(NULL);
    ck_assert_uint_eq(BIOS(CONST, .a = 1).a, 0);
    rig_begin_call(BIOS_ENTRY(CONIN), (struct registers){0});
    rig_wait_ms(500);
    ck_assert(!rig_is_idle());
    rig_key("k");
    ck_assert_uint_eq(rig_end_call().a, 'k');
    rig_key("l");
    ck_assert_uint_eq(BIOS(CONST, 0).a, 0xFF);
    ck_assert_uint_eq(BIOS(CONST, 0).a, 0xFF);
    RAM[IOBYTE] = 0xEA;
    ck_assert_uint_eq(BIOS(CONST, 0).a, 0);
}

/* Sends the digits 0 to 3, each with that value in one field of the IOBYTE. */
static void send_by_each_route(uint16_t entry, uint32_t shift) {
    start_with_cable();
    for (uint16_t route = 0; route < 4; route++) {
        RAM[IOBYTE] = (uint8_t)(route << shift);
        rig_call(entry, (struct registers){.bc = '0' + route});
    }
}

START_TEST(conout_follows_the_iobyte) {
    send_by_each_route(BIOS_ENTRY(CONOUT), 0);
    ck_assert_str_eq(heard(&rig.text), "012");
    ck_assert_str_eq(heard(&rig.serial), "3");
}

START_TEST(punch_follows_the_iobyte) {
    send_by_each_route(BIOS_ENTRY(PUNCH), 4);
    ck_assert_str_eq(heard(&rig.text), "1");
    ck_assert_str_eq(heard(&rig.serial), "2");
    ck_assert_str_eq(heard(&rig.printer), "");
}

START_TEST(list_follows_the_iobyte_and_the_hosts_printer_gets_all_but_the_lcds) {
    send_by_each_route(BIOS_ENTRY(LIST), 6);
    ck_assert_str_eq(heard(&rig.text), "1");
    ck_assert_uint_eq(rig.serial.size, 4);
    ck_assert_mem_eq(rig.serial.data, ((uint8_t[]){0x1B, 'R', 0, '2'}), 4);
    ck_assert_str_eq(heard(&rig.printer), "023");
}

START_TEST(listst_is_busy_only_for_a_serial_port_with_nothing_on_it) {
    probe_start(NULL);
    rig.machine->board.printer.send = NULL;
    for (uint8_t route = 0; route < 4; route++) {
        RAM[IOBYTE] = (uint8_t)(route << 6);
        ck_assert_uint_eq(BIOS(LISTST, .a = 1).a, route % 2 ? 0xFF : 0);
    }
    start_with_cable();
    RAM[IOBYTE] = 0x80;
    ck_assert_uint_eq(BIOS(LISTST, 0).a, 0xFF);
}

START_TEST(reader_follows_the_iobyte) {
    probe_start(NULL);
    rig_key("r");
    for (uint8_t route = 1; route < 4; route += 2) {
        RAM[IOBYTE] = (uint8_t)(route << 2);
        ck_assert_uint_eq(BIOS(READER, 0).a, 0x1A);
    }
    RAM[IOBYTE] = 0;
    ck_assert_uint_eq(BIOS(READER, 0).a, 'r');
}

START_TEST(ctrl_stop_ends_a_wait_on_a_dead_serial_port) {
    static const uint16_t entries[] = {BIOS_ENTRY(READER), BIOS_ENTRY(PUNCH)};
    probe_start(NULL);
    rig_begin_call(entries[_i], (struct registers){0});
    rig_key("stop");
    rig_wait_ms(300);
    ck_assert(!rig_is_idle());
    rig_key("ctrl+stop");
    ck_assert(rig_is_idle());
}

/* Disks */

static void seek(uint16_t drive, uint16_t track, uint16_t sector) {
    BIOS(SELDSK, .bc = drive);
    BIOS(SETTRK, .bc = track);
    BIOS(SETSEC, .bc = sector);
}

START_TEST(seldsk_gives_a_header_only_for_a_drive_that_is_ready) {
    probe_start(NULL);
    ck_assert_uint_eq(BIOS(SELDSK, .bc = 0).hl, 0xF150);
    ck_assert_uint_eq(BIOS(SELDSK, .bc = 2).hl, 0xF170);
    assert_ram(0xF150 + 8, 0xFB, 0xF5, 0x00, 0xF2);
    assert_ram(0xF170 + 10, 0x1E, 0xF2);
    ck_assert_uint_eq(BIOS(SELDSK, .bc = 3, .hl = 1).hl, 0);
    ck_assert_uint_eq(BIOS(SELDSK, .bc = 11, .hl = 1).hl, 0);
    RAM[0xF0FF + 3] = 2;
    ck_assert_uint_eq(BIOS(SELDSK, .bc = 3).hl, 0xF170);
}

START_TEST(a_sector_is_written_and_read_where_it_was_addressed) {
    uint64_t seed = 1;
    probe_start(NULL);
    random_fill(&seed, RAM + BUFFER, 128);
    seek(0, 2, 63);
    BIOS(SETDMA, .bc = BUFFER);
    ck_assert_uint_eq(BIOS(WRITE, .a = 1).a, 0);
    OUT(0x90, 0x80);
    OUT(0x91, 0x5F);
    OUT(0x92, 0x00);
    ck_assert_uint_eq(IN(0x93), RAM[BUFFER]);
    BIOS(SETDMA, .bc = 0x7FC0);
    ck_assert_uint_eq(BIOS(READ, .a = 1).a, 0);
    ck_assert_mem_eq(RAM + 0x7FC0, RAM + BUFFER, 128);
    assert_ram(BIOSERROR, 0);
}

START_TEST(home_goes_to_track_0_and_sectrn_changes_nothing) {
    probe_start(NULL);
    seek(2, 1, 0);
    BIOS(HOME, 0);
    BIOS(READ, 0);
    assert_ram(0x0080, 0xE5, 0x37);
    ck_assert_uint_eq(BIOS(SECTRN, .bc = 63).hl, 63);
}

START_TEST(a_failed_transfer_leaves_its_cause_in_bioserror) {
    probe_start(NULL);
    seek(2, 0, 0);
    ck_assert_uint_ne(BIOS(WRITE, 0).a, 0);
    assert_ram(BIOSERROR, 3);
    seek(0, 15, 0);
    ck_assert_uint_ne(BIOS(READ, 0).a, 0);
    assert_ram(BIOSERROR, 1);
    ck_assert_uint_ne(BIOS(WRITE, 0).a, 0);
    assert_ram(BIOSERROR, 2);
    seek(0, 0, 64);
    ck_assert_uint_ne(BIOS(READ, 0).a, 0);
}

START_TEST(every_entry_has_a_test) {
    static const uint8_t rows[] = {
#define IN_ROM(name, ...) CALL_##name,
#define IN_C(name, ...) CALL_##name,
#include "bios/calls.def"
    };
    assert_rows_have_tests(rows, CALL_PSET);
}

void add_tests(TCase *tests) {
    ADD_FOR_ROWS(boot_signs_on_and_wboot_only_prompts, CALL_BOOT, CALL_WBOOT);
    ADD_FOR_ROWS(const_looks_and_conin_waits, CALL_CONST, CALL_CONIN);
    ADD_FOR_ROWS(conout_follows_the_iobyte, CALL_CONOUT);
    ADD_FOR_ROWS(punch_follows_the_iobyte, CALL_PUNCH);
    ADD_FOR_ROWS(list_follows_the_iobyte_and_the_hosts_printer_gets_all_but_the_lcds, CALL_LIST);
    ADD_FOR_ROWS(listst_is_busy_only_for_a_serial_port_with_nothing_on_it, CALL_LISTST);
    ADD_FOR_ROWS(reader_follows_the_iobyte, CALL_READER);
    ADD_FOR_ROWS(seldsk_gives_a_header_only_for_a_drive_that_is_ready, CALL_SELDSK);
    ADD_FOR_ROWS(a_sector_is_written_and_read_where_it_was_addressed, CALL_SETTRK, CALL_SETSEC,
                 CALL_SETDMA, CALL_READ, CALL_WRITE);
    ADD_FOR_ROWS(home_goes_to_track_0_and_sectrn_changes_nothing, CALL_HOME, CALL_SECTRN);
    tcase_add_test(tests, every_entry_has_a_test);
    tcase_add_loop_test(tests, ctrl_stop_ends_a_wait_on_a_dead_serial_port, 0, 2);
    tcase_add_test(tests, a_failed_transfer_leaves_its_cause_in_bioserror);
}

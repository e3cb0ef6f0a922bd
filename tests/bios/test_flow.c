/* The way of a BIOS call, in the manual's ten steps, and the hooks and tables in high RAM. */
#include "tests/support/probe.h"

enum {
    YPOFDS = 0xEFEF,
    YALMDS = 0xEFF1,
    RIOBYTE = 0xF529,
    OLDBNK = 0xF52C,
    DISBNK = 0xF52E,
    USRSBI = 0xF535,
    BIOSFN = 0xF537,
    SAVEIX = 0xF540,
    SYSDMA = 0xF8B1,
    HOOK = 0xFFE8,
    ROUTINE = 0x9000,
    LOW = 0x1000,  /* under the OS ROM */
    HIGH = 0xFC80, /* RAM in every bank */
};

static const struct registers marked = {0x12, 0xD7, 0x3478, 0x5678, 0x9ABC, 0xDEF0, 0x1357};

static void assert_registers(struct registers found, struct registers expected) {
    ck_assert_mem_eq(&found, &expected, sizeof found);
}

static void assert_prebios_flags(uint8_t bit) {
    ck_assert_uint_eq(RAM[YPOFDS] & 0x80, bit);
    ck_assert_uint_eq(RAM[YALMDS] & 0x80, bit);
}

static uint16_t rom_table(void) {
    uint8_t word[2];
    pxemu_peek(rig.machine, 0xFF, 0x0007, word, sizeof word);
    return le16_get(word);
}

static void start_hooked(void) {
    probe_start(NULL);
    POKE(ROUTINE, 0xC9);
    le16_put(RAM + HOOK, ROUTINE);
}

/* The call is to return to HIGH. */
static void call_from(uint8_t bankr, uint16_t stack, uint16_t entry, struct registers in) {
    rig_begin_call(entry, in);
    RAM[0xF53D] = bankr;
    OUT(0x05, bankr);
    CPU.sp = stack;
    le16_put(RAM + stack, HIGH);
}

static const struct caller {
    uint8_t bank, bankr;
    uint16_t stack;
    bool by_rbios1;
} callers[] = {
    {0x00, 0x40, LOW, true},  {0x00, 0x40, LOW, false},   {0x01, 0xA0, LOW, false},
    {0x02, 0xD0, LOW, false}, {0xFF, 0x00, 0x8800, true}, {0xFF, 0x00, 0x8800, false},
};

START_TEST(a_call_takes_the_ten_steps) {
    const struct caller *caller = &callers[_i];
    start_hooked();
    probe_capsule(1, 32);
    probe_capsule(2, 16);
    RAM[0x0003] = 0x65;
    RAM[RIOBYTE] = caller->bank == 0xFF ? 0x65 : 0;
    memset(RAM + caller->stack - 16, 0x55, 16);
    call_from(caller->bankr, caller->stack, (caller->by_rbios1 ? RAM_WORD(1) : 0xEB03) + 9, marked);
    assert_prebios_flags(0);

    assert_registers(probe_run_to(0xFFE7), marked);
    ck_assert_uint_eq(IN(0x05) >> 4, 0);
    ck_assert_uint_eq(RAM_WORD(USRSBI), caller->stack);
    ck_assert_uint_ge(CPU.sp, 0xEF00);
    assert_ram(BIOSFN, 0x0C);
    assert_ram(RIOBYTE, 0x65);
    assert_ram(OLDBNK, caller->bank);
    assert_ram(SAVEIX, 0xF0, 0xDE, 0x57, 0x13);
    assert_prebios_flags(0x80);
    uint16_t function = RAM_WORD(CPU.sp + 2);
    uint16_t post_processing = RAM_WORD(CPU.sp + 4);
    ck_assert_uint_eq(function - rom_table(), 0x0C);

    probe_run_to(ROUTINE);
    assert_registers(probe_run_to(function), marked);
    ck_assert_uint_eq(rig.text.size, 0);
    probe_run_to(post_processing);
    ck_assert_str_eq((const char *)rig.text.data, "x");
    assert_prebios_flags(0x80);

    struct registers out = probe_run_to(HIGH);
    ck_assert(out.ix == marked.ix && out.iy == marked.iy);
    assert_prebios_flags(0);
    ck_assert_uint_eq(IN(0x05) & 0xF0, caller->bankr);
    assert_ram(0xF53D, caller->bankr);
    ck_assert_uint_eq(CPU.sp, caller->stack + 2U);
    assert_ram(caller->stack - 4, 0x55, 0x55);
}

START_TEST(every_entry_passes_the_hook_and_can_be_skipped) {
    start_hooked();
    POKE(ROUTINE, 0x33, 0x33, 0x33, 0x33, 0xC9); /* INC SP four times; RET */
    for (uint32_t number = 0; number <= 0x8A; number += 3) {
        rig_begin_call((uint16_t)((_i ? 0xEB00 : RAM_WORD(1) - 3U) + number), marked);
        assert_registers(probe_run_to(ROUTINE), marked);
        ck_assert_uint_eq(RAM[BIOSFN], number);
        ck_assert_uint_eq(RAM_WORD(CPU.sp + 2), rom_table() + number);
        assert_registers(rig_end_call(), marked);
        assert_prebios_flags(0);
    }
    ck_assert_uint_eq(rig.text.size + rig.printer.size, 0);
}

START_TEST(a_hook_returns_ix_and_iy_through_their_save_areas) {
    start_hooked();
    POKE(ROUTINE, 0x22, 0x40, 0xF5, 0xED, 0x53, 0x42, 0xF5, 0xC9); /* LD (SAVEIX),HL; (SAVEIY),DE */
    struct registers out = rig_call(BIOS_ENTRY(CONST), marked);
    ck_assert(out.ix == marked.hl && out.iy == marked.de);
}

START_TEST(a_hook_calls_a_function_in_the_rom_without_meeting_itself) {
    start_hooked();
    uint16_t conout = rom_table() + 0x0C;
    POKE(ROUTINE, 0xC5, 0x0E, '>', 0xCD, low_byte(conout), high_byte(conout), 0xC1, 0xC9);
    OUTPUT("ab");
    assert_screen(">a>b");
}

START_TEST(the_bdos_takes_only_steps_3_to_8) {
    start_hooked();
    POKE(0xEB0C, 0xC9);
    POKE(RAM_WORD(1) + 9, 0xC9);
    RAM[BIOSFN] = 0xEE;
    rig_begin_call(0x0005, (struct registers){.bc = 6, .de = 'x'});
    ck_assert_uint_eq(low_byte(probe_run_to(ROUTINE).bc), 'x');
    ck_assert_uint_eq(RAM_WORD(CPU.sp + 2), rom_table() + 0x0CU);
    assert_prebios_flags(0x80);
    assert_ram(BIOSFN, 0xEE);
    rig_end_call();
    assert_prebios_flags(0);
    assert_screen("x");
}

START_TEST(a_record_under_the_os_rom_passes_through_sysdma) {
    uint64_t seed = 1;
    start_hooked();
    probe_capsule(1, 32);
    random_fill(&seed, RAM + LOW, 128);
    BIOS(SELDSK, .bc = 0);
    BIOS(SETTRK, .bc = 3);
    BIOS(SETDMA, .bc = LOW);
    call_from(_i ? 0xA0 : 0x40, LOW - 2, BIOS_ENTRY(WRITE), marked);
    probe_run_to(ROUTINE);
    ck_assert_mem_eq(RAM + SYSDMA, RAM + LOW, 128);
    probe_run_to(HIGH);
    probe_back_to_idle();

    BIOS(SETDMA, .bc = LOW + 128);
    call_from(_i ? 0xA0 : 0x40, LOW - 2, BIOS_ENTRY(READ), marked);
    probe_run_to(ROUTINE);
    probe_run_to(RAM_WORD(CPU.sp + 4));
    ck_assert_mem_eq(RAM + SYSDMA, RAM + LOW, 128);
    RAM[SYSDMA] = ++RAM[LOW];
    ck_assert_uint_eq(probe_run_to(HIGH).a, 0);
    ck_assert_mem_eq(RAM + LOW + 128, RAM + LOW, 128);
}

START_TEST(a_pointer_is_read_in_the_callers_bank) {
    probe_start(NULL);
    const uint8_t *chip = probe_capsule(1, 8);
    call_from(0x80, LOW, BIOS_ENTRY(PUTPFK), (struct registers){.hl = 0xC100});
    probe_run_to(HIGH);
    ck_assert_uint_eq(RAM[RAM_WORD(0xF012) + 1], chip[0x101]);
}

START_TEST(calls_from_within_callx_come_back) {
    probe_start(NULL);
    /* Prints C, calls itself with C + 1 in the next bank until C is '3', and prints C again. */
    POKE(HIGH, 0xC5, 0xCD, 0x0C, 0xEB, 0xC1, 0xC5, 0x0C, 0x79, 0x32, 0x2E, 0xF5, 0xFE, '4');
    POKE(HIGH + 13, 0xC4, 0x69, 0xEB, 0xC1, 0xC3, 0x0C, 0xEB);
    for (size_t round = 0; round < 10; round++) {
        OUTPUT("\f");
        probe_callx(0, HIGH, (struct registers){.bc = '0'});
        assert_screen("01233210");
        ck_assert_uint_eq(CPU.sp, RIG_STACK);
        assert_prebios_flags(0);
    }
}

START_TEST(the_bdos_can_be_called_from_within_callx) {
    probe_start(NULL);
    POKE(LOW, 'o', 'k', '$');
    probe_callx(2, 0xFF90, (struct registers){.bc = 9, .de = LOW});
    assert_screen("ok");
}

START_TEST(jumpx_and_wboot_leave_no_prebios_flag) {
    probe_start(NULL);
    RAM[DISBNK] = 0;
    BIOS(JUMPX, .ix = RIG_IDLE);
    assert_prebios_flags(0);
    ck_assert_uint_eq(CPU.sp, RIG_STACK - 2);
    rig_begin_call(0x0000, marked);
    probe_run_to(RAM_WORD(0xEF22));
    assert_prebios_flags(0);
}

START_TEST(routines_that_never_return_from_callx_do_not_use_up_the_stack) {
    probe_start(NULL);
    POKE(0xFC00, 0x55);
    for (size_t round = 0; round < 40; round++) {
        probe_callx(0, RIG_IDLE, marked);
        ck_assert_uint_ge(CPU.sp, 0xFD00);
    }
    OUTPUT("ok");
    assert_screen("ok");
    assert_ram(0xFC00, 0x55);
}

/* The resident jump table */

START_TEST(resident_prebios_and_pstbios_set_and_clear_the_flags) {
    probe_start(NULL);
    assert_registers(rig_call(0xFF93, marked), marked);
    assert_prebios_flags(0x80);
    assert_registers(rig_call(0xFF96, marked), marked);
    assert_prebios_flags(0);
}

START_TEST(selbnk_gives_the_bank_before) {
    static const uint8_t banks[][2] = {{1, 0x90}, {0xFF, 0x00}, {2, 0xC0}, {0, 0x40}};
    uint8_t bankr = 0x40;
    uint8_t bank = 0;
    probe_start(NULL);
    probe_capsule(1, 16);
    probe_capsule(2, 8);
    for (size_t i = 0; i < COUNT_OF(banks); i++) {
        call_from(bankr, HIGH - 2, 0xFF9C, (struct registers){.bc = banks[i][0]});
        ck_assert_uint_eq(probe_run_to(HIGH).bc, bank);
        bank = banks[i][0];
        bankr = banks[i][1];
        ck_assert_uint_eq(IN(0x05) & 0xF0, bankr);
        probe_back_to_idle();
    }
}

START_TEST(the_resident_bank_routines_work_without_the_hook) {
    probe_start(NULL);
    const uint8_t *calls = probe_counter(ROUTINE);
    le16_put(RAM + HOOK, ROUTINE);
    ck_assert_uint_eq(rig_call(0xFF9F, (struct registers){.bc = 0xFF, .hl = 0x7FF8}).a, 'P');
    rig_call(0xFFA2, (struct registers){.a = '!', .hl = LOW + 3});
    rig_call(0xFFA5, (struct registers){.a = 0xFF, .bc = 3, .de = LOW, .hl = 0x7FF8});
    assert_ram(LOW, 'P', 'I', 'N', '!');
    POKE(LOW, 0xDB, 0x05, 0xC9); /* IN A,(STR); RET */
    RAM[DISBNK] = 2;
    ck_assert_uint_ge(rig_call(0xFFAB, (struct registers){.ix = LOW}).a, 0xC0);
    rig_begin_call(0xFFA8, (struct registers){.ix = LOW});
    ck_assert_uint_ge(probe_run_to(RIG_IDLE).a, 0xC0);
    ck_assert_uint_ge(IN(0x05), 0xC0);
    ck_assert_uint_eq(*calls, 0);
}

/* The other hooks */

static const uint8_t *count_hook(uint16_t hook) {
    uint16_t routine = (uint16_t)(ROUTINE + 8 * (hook & 0x3F));
    le16_put(RAM + hook + 1, routine);
    return probe_counter(routine);
}

START_TEST(the_second_and_overflow_hooks_follow_the_clock) {
    probe_start(NULL);
    const uint8_t *seconds = count_hook(0xFFCF);
    const uint8_t *overflows = count_hook(0xFFD8);
    POKE(0xEF8F, 0xFF, 0x00, 0x00, 0x00);
    RAM[0xEFD3] = RAM[0xF4D7] = 0;
    rig_wait_ms(3200);
    ck_assert_uint_eq(*seconds, 3);
    ck_assert_uint_eq(*overflows, 30);
    assert_ram(0xEF8F, 0x02, 0x01, 0x03, 0x00);
    ck_assert((RAM[0xEFD3] & 0x08) && (RAM[0xF4D7] & 0x40));
}

/* Nothing can be plugged in that raises the last two, so the test raises all three. */
START_TEST(the_serial_capture_and_external_interrupts_call_their_hooks) {
    static const uint16_t sources[][2] = {{0x02, 0xFFD2}, {0x04, 0xFFD5}, {0x10, 0xFFDB}};
    probe_start(NULL);
    struct interrupts *interrupts = &rig.machine->board.gapnit.interrupts;
    OUT(0x04, 0x1F);
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        rig_begin_call(RIG_IDLE, marked);
        interrupts_set(interrupts, (uint8_t)sources[i][0], true);
        probe_run_to(sources[i][1]);
        ck_assert_uint_eq(IN(0x05) >> 4, 0);
        interrupts_set(interrupts, (uint8_t)sources[i][0], false);
        assert_registers(rig_end_call(), marked);
    }
}

START_TEST(timdat_hands_three_functions_to_hooks) {
    static const uint16_t hooks[][2] = {{0x83, 0xFFDE}, {0x85, 0xFFE1}, {0x86, 0xFFE4}};
    probe_start(NULL);
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        const uint8_t *calls = count_hook(hooks[i][1]);
        ck_assert_uint_eq(BIOS(TIMDAT, .bc = hooks[i][0], .de = LOW).de, LOW);
        ck_assert_uint_eq(*calls, 1);
    }
}

START_TEST(an_interrupt_at_any_instruction_of_a_call_changes_nothing) {
    bool finished = false;
    probe_start(NULL);
    probe_capsule(1, 32);
    POKE(LOW, 0x3C, 0x3D, 0x37, 0xC9); /* INC A; DEC A; SCF; RET */
    RAM[DISBNK] = 2;
    struct registers in = marked;
    in.ix = LOW;
    in.f = 0x01;
    for (uint32_t steps = 0; !finished; steps++) {
        call_from(0xA0, LOW - 2, BIOS_ENTRY(CALLX), in);
        for (uint32_t i = 0; i < steps && CPU.pc != HIGH; i++) {
            pxemu_run(rig.machine, 1);
        }
        finished = CPU.pc == HIGH;
        pxemu_key(rig.machine, SCAN_CTRL, steps % 2);
        assert_registers(probe_run_to(HIGH), in);
        ck_assert(CPU.sp == LOW && IN(0x05) >> 4 == 0xA && RAM[0xF53D] == 0xA0);
        probe_back_to_idle();
    }
}

START_TEST(the_trap_opcode_is_a_no_op_outside_the_firmware) {
    static const uint16_t places[] = {LOW, ROUTINE, 0xE9F0, HIGH};
    probe_start(NULL);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        POKE(places[i], 0xED, 0xFE, 0x04, 0xC9); /* CONOUT's number is also INC B */
        ck_assert_uint_eq(rig_call(places[i], (struct registers){.bc = 'x'}).bc, 0x0100 + 'x');
    }
    ck_assert_uint_eq(rig.text.size, 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_call_takes_the_ten_steps, 0, COUNT_OF(callers));
    tcase_add_loop_test(tests, every_entry_passes_the_hook_and_can_be_skipped, 0, 2);
    tcase_add_test(tests, a_hook_returns_ix_and_iy_through_their_save_areas);
    tcase_add_test(tests, a_hook_calls_a_function_in_the_rom_without_meeting_itself);
    tcase_add_test(tests, the_bdos_takes_only_steps_3_to_8);
    tcase_add_loop_test(tests, a_record_under_the_os_rom_passes_through_sysdma, 0, 2);
    tcase_add_test(tests, a_pointer_is_read_in_the_callers_bank);
    tcase_add_test(tests, calls_from_within_callx_come_back);
    tcase_add_test(tests, the_bdos_can_be_called_from_within_callx);
    tcase_add_test(tests, jumpx_and_wboot_leave_no_prebios_flag);
    tcase_add_test(tests, routines_that_never_return_from_callx_do_not_use_up_the_stack);
    tcase_add_test(tests, resident_prebios_and_pstbios_set_and_clear_the_flags);
    tcase_add_test(tests, selbnk_gives_the_bank_before);
    tcase_add_test(tests, the_resident_bank_routines_work_without_the_hook);
    tcase_add_test(tests, the_second_and_overflow_hooks_follow_the_clock);
    tcase_add_test(tests, the_serial_capture_and_external_interrupts_call_their_hooks);
    tcase_add_test(tests, timdat_hands_three_functions_to_hooks);
    tcase_add_test(tests, an_interrupt_at_any_instruction_of_a_call_changes_nothing);
    tcase_add_test(tests, the_trap_opcode_is_a_no_op_outside_the_firmware);
}

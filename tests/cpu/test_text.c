/* The disassembler, judged by pasmo and by the CPU. */
#include <stdlib.h>

#include "cpu/z80.h"
#include "cpu/z80_text.h"
#include "tests/support/suite.h"

enum {
    ORIGIN = 0x1000,
    PAGES = 7,
    /* 252 plain, 248 after CB, 56 after ED, and for each of IX and IY 39 and 31 after CB. Zilog
     * also lists ED 63 and ED 6B, for which pasmo always takes the shorter form. */
    DOCUMENTED = 252 + 248 + 56 + 2 * (39 + 31),
};

static const uint8_t prefixes[PAGES][3] = {{0},       {1, 0xCB},       {1, 0xED},      {1, 0xDD},
                                           {1, 0xFD}, {3, 0xDD, 0xCB}, {3, 0xFD, 0xCB}};

/* The operands at which a sign or a leading zero comes or goes. */
static const uint8_t edges[] = {0x00, 0x7F, 0x80, 0x9F, 0xA0, 0xFF};

/* Puts an opcode over the operands. False if those bytes belong to another page. */
static bool make(uint32_t index, uint8_t bytes[static Z80_LONGEST_INSTRUCTION]) {
    const uint8_t *prefix = prefixes[index / 256];
    uint8_t opcode = (uint8_t)index;
    memcpy(bytes, prefix + 1, prefix[0] < 2 ? prefix[0] : 2);
    bytes[prefix[0]] = opcode;
    return index < 256 ? opcode != 0xCB && opcode != 0xED && (opcode | 0x20) != 0xFD
                       : prefix[0] != 1 || (prefix[1] | 0x20) != 0xFD || opcode != 0xCB;
}

static bool is_documented(const char *text) {
    static const char *const others[] = {"db ", "sll", "ixh", "ixl", "iyh", "iyl"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (strstr(text, others[i])) {
            return false;
        }
    }
    return true;
}

START_TEST(pasmo_assembles_every_opcode_back_to_its_bytes) {
    uint64_t seed = (uint64_t)_i + 1;
    struct buffer source = {0};
    struct buffer code = {0};
    uint32_t documented = 0;
    buffer_print(&source, " org %d\n", ORIGIN);
    for (uint32_t index = 0; index < 256 * PAGES; index++) {
        uint8_t bytes[Z80_LONGEST_INSTRUCTION];
        uint16_t pc = (uint16_t)(ORIGIN + code.size);
        char text[80];
        random_fill(&seed, bytes, sizeof bytes);
        if ((size_t)_i < COUNT_OF(edges)) {
            memset(bytes, edges[_i], sizeof bytes);
        }
        if (make(index, bytes)) {
            z80_text(bytes, pc, NULL, text, sizeof text);
            documented += is_documented(text);
            buffer_print(&source, " %s\n", text);
            buffer_append(&code, bytes, z80_decode(bytes, pc).size);
        }
    }
    write_text("all.z80", (const char *)source.data);
    ck_assert_int_eq(system("pasmo all.z80 all.bin"), 0);
    assert_file("all.bin", code.data, code.size);
    ck_assert_uint_eq(documented, DOCUMENTED);
    buffer_free(&source);
    buffer_free(&code);
}
END_TEST

static uint8_t read_port(void *context, uint16_t port) {
    (void)context;
    return (uint8_t)port;
}

static void write_port(void *context, uint16_t port, uint8_t value) {
    (void)context;
    (void)port;
    (void)value;
}

static bool agrees(const struct z80_instruction *decoded, const struct z80 *cpu) {
    bool goes_on = cpu->pc == ORIGIN + decoded->size && cpu->halted == (decoded->flow == Z80_HALTS);
    switch (decoded->flow) {
    case Z80_JUMPS: return cpu->pc == decoded->address || (decoded->is_conditional && goes_on);
    case Z80_CALLS:
        return cpu->sp == 0x7FFE ? cpu->pc == decoded->address : decoded->is_conditional && goes_on;
    case Z80_RETURNS: return cpu->sp == 0x8002 || (decoded->is_conditional && goes_on);
    case Z80_JUMPS_INDIRECTLY: return cpu->pc == 0x4000;
    case Z80_REPEATS: return cpu->pc == ORIGIN || goes_on;
    default:
        return goes_on && (!decoded->is_access || cpu->log.accesses[0].address == decoded->address);
    }
}

static struct z80 stepped(const uint8_t bytes[static Z80_LONGEST_INSTRUCTION], uint8_t flags,
                          uint16_t bc) {
    static uint8_t ram[MEMORY_SIZE];
    static struct memory_map map;
    struct z80 cpu = {.a = 0x55,
                      .f = flags,
                      .bc = bc,
                      .hl = 0x4000,
                      .ix = 0x4000,
                      .iy = 0x4000,
                      .sp = 0x8000,
                      .pc = ORIGIN,
                      .deadline = 1,
                      .map = &map,
                      .bus = {.in = read_port, .out = write_port}};
    memory_map_ram(&map, ram);
    memcpy(ram + ORIGIN, bytes, Z80_LONGEST_INSTRUCTION);
    ram[cpu.hl] = 0; /* not A, so that a search goes on */
    z80_step(&cpu);
    return cpu;
}

START_TEST(sizes_targets_and_accesses_are_those_of_the_cpu) {
    uint64_t seed = (uint64_t)_i + 1;
    for (uint32_t index = 0; index < 256 * PAGES; index++) {
        uint8_t bytes[Z80_LONGEST_INSTRUCTION];
        random_fill(&seed, bytes, sizeof bytes);
        make(index, bytes);
        struct z80_instruction decoded = z80_decode(bytes, ORIGIN);
        struct z80 cpu = stepped(bytes, _i ? 0xFF : 0, 0x0202);
        if (!agrees(&decoded, &cpu)) {
            ck_abort_msg("opcode %02X of page %u", index % 256, index / 256);
        }
    }
}
END_TEST

START_TEST(an_instruction_is_conditional_if_flags_or_b_decide_where_it_goes) {
    uint64_t seed = 1;
    for (uint32_t index = 0; index < 256 * PAGES; index++) {
        uint8_t bytes[Z80_LONGEST_INSTRUCTION];
        random_fill(&seed, bytes, sizeof bytes);
        make(index, bytes);
        struct z80_instruction decoded = z80_decode(bytes, ORIGIN);
        struct z80 one = stepped(bytes, 0x00, 0x0101);
        struct z80 other = stepped(bytes, 0xFF, 0x0202);
        bool repeats = decoded.flow == Z80_REPEATS;
        if (repeats ? other.pc != ORIGIN : decoded.is_conditional != (one.pc != other.pc)) {
            ck_abort_msg("opcode %02X of page %u", index % 256, index / 256);
        }
    }
}
END_TEST

static const struct {
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    uint16_t pc;
    const char *name;
    const char *text;
} spellings[] = {
    {{0x21, 0x00, 0xCB}, 0, NULL, "ld hl,0CB00h"},
    {{0x3E, 0x41}, 0, "unused", "ld a,41h"},
    {{0xDD, 0x22, 0x00, 0xCB}, 0, "saved", "ld (saved),ix"},
    {{0x20, 0xFE}, 0x100, "again", "jr nz,again"},
    {{0xCF}, 0, "hbios", "rst hbios"},
    {{0xCF}, 0, NULL, "rst 08h"},
    {{0xDD, 0x66, 0x80}, 0, NULL, "ld h,(ix-80h)"},
    {{0xFD, 0xCB, 0xFE, 0x10}, 0, NULL, "db 0FDh,0CBh,0FEh,10h ; rl (iy-02h),b"},
    {{0xDD, 0xCB, 0x01, 0x48}, 0, NULL, "db 0DDh,0CBh,01h,48h ; bit 1,(ix+01h)"},
    {{0xDD, 0xEB}, 0, NULL, "db 0DDh,0EBh ; ex de,hl"},
    {{0xDD, 0xFD}, 0, NULL, "db 0DDh ; a prefix"},
    {{0xED, 0xFE}, 0, NULL, "db 0EDh,0FEh ; nop"},
    {{0x18, 0xEE}, 0, NULL, "db 18h,0EEh ; jr 0FFF0h"},
    {{0x10, 0x1E}, 0xFFF0, NULL, "db 10h,1Eh ; djnz 0010h"},
};

START_TEST(names_numbers_and_undocumented_forms_are_spelled_for_pasmo) {
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        char text[80];
        z80_text(spellings[i].bytes, spellings[i].pc, spellings[i].name, text, sizeof text);
        ck_assert_str_eq(text, spellings[i].text);
    }
}
END_TEST

START_TEST(text_is_cut_to_the_room_that_it_has) {
    char text[6];
    z80_text((uint8_t[]){0xCD, 0x05, 0x00, 0x00}, 0, "bdos", text, sizeof text);
    ck_assert_str_eq(text, "call ");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, pasmo_assembles_every_opcode_back_to_its_bytes, 0,
                        COUNT_OF(edges) + 3);
    tcase_add_loop_test(tests, sizes_targets_and_accesses_are_those_of_the_cpu, 0, 2);
    tcase_add_test(tests, an_instruction_is_conditional_if_flags_or_b_decide_where_it_goes);
    tcase_add_test(tests, names_numbers_and_undocumented_forms_are_spelled_for_pasmo);
    tcase_add_test(tests, text_is_cut_to_the_room_that_it_has);
}

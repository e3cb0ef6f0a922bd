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

/* False if those bytes belong to another page. */
static bool make(uint32_t index, uint64_t *seed, uint8_t bytes[static Z80_LONGEST_INSTRUCTION]) {
    const uint8_t *prefix = prefixes[index / 256];
    uint8_t opcode = (uint8_t)index;
    random_fill(seed, bytes, Z80_LONGEST_INSTRUCTION);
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
        if (make(index, &seed, bytes)) {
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

START_TEST(sizes_targets_and_accesses_are_those_of_the_cpu) {
    static uint8_t ram[MEMORY_SIZE];
    struct memory_map map;
    uint64_t seed = (uint64_t)_i + 1;
    memory_map_ram(&map, ram);
    for (uint32_t index = 0; index < 256 * PAGES; index++) {
        struct z80 cpu = {.f = _i ? 0xFF : 0,
                          .bc = 0x0202,
                          .hl = 0x4000,
                          .ix = 0x4000,
                          .iy = 0x4000,
                          .sp = 0x8000,
                          .pc = ORIGIN,
                          .deadline = 1,
                          .map = &map,
                          .bus = {.in = read_port, .out = write_port}};
        make(index, &seed, ram + ORIGIN);
        struct z80_instruction decoded = z80_decode(ram + ORIGIN, ORIGIN);
        z80_step(&cpu);
        if (!agrees(&decoded, &cpu)) {
            ck_abort_msg("opcode %02X of page %u", index % 256, index / 256);
        }
    }
}
END_TEST

START_TEST(a_name_stands_for_the_address) {
    char text[80];
    z80_text((uint8_t[]){0xDD, 0x22, 0x00, 0xCB}, 0, "saved", text, sizeof text);
    ck_assert_str_eq(text, "ld (saved),ix");
    z80_text((uint8_t[]){0xFD, 0xCB, 0xFE, 0x10}, 0, NULL, text, sizeof text);
    ck_assert_str_eq(text, "db 0FDh,0CBh,0FEh,10h ; rl (iy-02h),b");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, pasmo_assembles_every_opcode_back_to_its_bytes, 0, 4);
    tcase_add_loop_test(tests, sizes_targets_and_accesses_are_those_of_the_cpu, 0, 2);
    tcase_add_test(tests, a_name_stands_for_the_address);
}

/* A program is a row of deeds. Each program does only some kinds of deed, since the wildest would
 * otherwise end nearly all of them before the others had got anywhere. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/guest.h"
#include "media/cpm.h"

enum {
    LONGEST = 0x2400,
    FCB = 0x005C,
    FCB_SIZE = 36,
    BUFFER = 0xC000, /* below the smallest system, and in the wbw's common bank */
    BIOS_ENTRIES = 47,
    FOLDER_DRIVE = 3,
};

enum {
    LD_BC = 0x01,
    LD_DE = 0x11,
    LD_HL = 0x21,
    LD_A = 0x3E,
    STORE_A = 0x32,
    JP = 0xC3,
    CALL = 0xCD,
    RST_08 = 0xCF,
};

#define CONSOLE(number, NAME, ...) NAME = number,
#define SYSTEM CONSOLE
#define FILE CONSOLE
enum {
#include "bdos/functions.def"
};
#undef CONSOLE

static const uint8_t bdos_functions[] = {
#define CONSOLE(number, ...) number,
#include "bdos/functions.def"
};

static const uint8_t hbios_functions[] = {
#define FUNCTION(number, ...) number,
#include "hbios/functions.def"
};

struct writer {
    struct buffer code;
    uint16_t start;
    unsigned short seed[3];
};

static uint32_t below(struct writer *writer, size_t limit) {
    return (uint32_t)((size_t)(nrand48(writer->seed) >> 4) % limit);
}

#define ONE_OF(writer, array) ((array)[below(writer, COUNT_OF(array))])

static uint8_t odd_byte(struct writer *writer) {
    static const uint8_t edges[] = {0,  0,  1,   1,   2,    3,    4,    5,    15,   16,
                                    31, 32, '?', '/', 0x7F, 0x80, 0x81, 0x8E, 0xE5, 0xFF};
    return below(writer, 3) ? ONE_OF(writer, edges) : (uint8_t)below(writer, 256);
}

static uint16_t odd_word(struct writer *writer) {
    uint8_t high = odd_byte(writer);
    return below(writer, 3) ? word_of(high, odd_byte(writer)) : (uint16_t)BUFFER;
}

/* Code */

static void put(struct writer *writer, uint8_t byte) {
    buffer_append(&writer->code, &byte, 1);
}

static void put_op(struct writer *writer, uint8_t opcode, size_t word) {
    buffer_append(&writer->code, (uint8_t[]){opcode, (uint8_t)word, (uint8_t)(word >> 8)}, 3);
}

static void put_a(struct writer *writer, uint8_t value) {
    buffer_append(&writer->code, (uint8_t[]){LD_A, value}, 2);
}

static void put_poke(struct writer *writer, uint32_t address) {
    put_a(writer, odd_byte(writer));
    put_op(writer, STORE_A, address);
}

static void put_copy(struct writer *writer, uint16_t to, const uint8_t *data, size_t size) {
    size_t from = writer->start + writer->code.size + 3;
    put_op(writer, JP, from + size);
    buffer_append(&writer->code, data, size);
    put_op(writer, LD_HL, from);
    put_op(writer, LD_DE, to);
    put_op(writer, LD_BC, size);
    buffer_append(&writer->code, "\xED\xB0", 2); /* LDIR */
}

static void put_bdos(struct writer *writer, uint8_t function, uint16_t de) {
    put_op(writer, LD_BC, function);
    put_op(writer, LD_DE, de);
    put_op(writer, CALL, 5);
}

/* By the table that is there in every bank. */
static void put_bios(struct writer *writer, uint32_t entry, uint16_t bc) {
    uint16_t after = (uint16_t)(writer->start + writer->code.size + 20);
    put_op(writer, LD_BC, bc);
    buffer_append(&writer->code, "\xE5\x21", 2); /* PUSH HL; LD HL,after */
    buffer_append(&writer->code, (uint8_t[]){low_byte(after), high_byte(after)}, 2);
    buffer_append(&writer->code, "\xE3\xE5\x2A\x01\x00\x2E",
                  6);                                    /* EX (SP),HL; PUSH HL; LD HL,(1) */
    put(writer, (uint8_t)(3 * entry));                   /* into L */
    buffer_append(&writer->code, "\xE3\xC9\0\0\0\0", 6); /* EX (SP),HL; RET */
}

static void put_odd_registers(struct writer *writer) {
    put_op(writer, LD_DE, odd_word(writer));
    put_op(writer, LD_HL, odd_word(writer));
    put_a(writer, odd_byte(writer));
}

/* Deeds */

/* guest_trial.c has the first few in the folder, most of them as links that lead out of it. */
static void fill_entry(struct writer *writer, uint8_t entry[static ENTRY_SIZE], uint8_t first) {
    static const char names[][NAME_SIZE + 1] = {
        "ONE     TXT",          "LONG    DAT", "LINK    TXT", "DANGLING   ", "SECRET  TXT",
        "SUB        ",          "1          ", "2          ", "???????????", "????????TXT",
        "..         ",          "           ", ".       .  ", "../O/X     ", "../O/SECRET",
        "SUB/X      ",          "1/SECRETTXT", "/X         ", "%2E%2E  %2F", "link    txt",
        "\256\256\257X       ", "NEW     $$$"};
    memset(entry, 0, ENTRY_SIZE);
    entry[ENTRY_USER] = first;
    memcpy(entry + ENTRY_NAME, ONE_OF(writer, names), NAME_SIZE);
    while (below(writer, 4) == 0) {
        size_t at = below(writer, ENTRY_SIZE);
        entry[at] = odd_byte(writer);
    }
}

static void put_fcb(struct writer *writer) {
    static const uint8_t drives[] = {0, 0, 0, 4, 4, 4, 4, 4, 5, 5, 1};
    uint8_t fcb[ENTRY_MAP + ENTRY_SIZE];
    fill_entry(writer, fcb, ONE_OF(writer, drives));
    fill_entry(writer, fcb + ENTRY_MAP, 0);
    put_copy(writer, FCB, fcb, FCB_SIZE);
}

static void use_a_file(struct writer *writer) {
    static const uint8_t steps[] = {READ,         WRITE,        WRITE,     WRITE, READ_RANDOM,
                                    WRITE_RANDOM, WRITE_ZEROED, FILE_SIZE, CLOSE, SET_RANDOM};
    put_fcb(writer);
    put_bdos(writer, below(writer, 2) ? MAKE : OPEN, FCB);
    while (below(writer, 5)) {
        if (below(writer, 4) == 0) {
            put_poke(writer, FCB + ENTRY_EX + below(writer, FCB_SIZE - ENTRY_EX));
        }
        put_bdos(writer, ONE_OF(writer, steps), FCB);
    }
    put_bdos(writer, CLOSE, FCB);
}

static void change_the_directory(struct writer *writer) {
    static const uint8_t functions[] = {RENAME,       RENAME,      DELETE,     SET_ATTRIBUTES,
                                        SEARCH_FIRST, SEARCH_NEXT, RESET_DISKS};
    put_fcb(writer);
    put_bdos(writer, ONE_OF(writer, functions), FCB);
    put_bdos(writer, SELECT_DISK, FOLDER_DRIVE);
}

static void change_user(struct writer *writer) {
    put_bdos(writer, USER, below(writer, 2) ? (uint16_t)below(writer, 3) : odd_byte(writer));
}

static void forge_directory_record(struct writer *writer) {
    enum {
        SELDSK = 9,
        SETTRK,
        SETSEC,
        SETDMA,
        BIOS_WRITE = 14
    };
    uint8_t record[RECORD_SIZE];
    bool on_floppy = below(writer, 4) == 0;
    for (uint8_t *entry = record; entry < record + sizeof record; entry += ENTRY_SIZE) {
        fill_entry(writer, entry, (uint8_t)below(writer, 3));
        entry[ENTRY_RC] |= odd_byte(writer);
        entry[ENTRY_MAP] |= (uint8_t)below(writer, 40);
    }
    put_copy(writer, BUFFER, record, sizeof record);
    put_bios(writer, SELDSK, FOLDER_DRIVE + on_floppy);
    put_bios(writer, SETTRK, on_floppy ? 4 : 0);
    put_bios(writer, SETSEC, (uint16_t)below(writer, 4));
    put_bios(writer, SETDMA, BUFFER);
    put_bios(writer, BIOS_WRITE, 1);
}

static void call_bdos(struct writer *writer) {
    uint8_t function = below(writer, 8) ? ONE_OF(writer, bdos_functions) : odd_byte(writer);
    put_bdos(writer, function, below(writer, 2) ? (uint16_t)FCB : odd_word(writer));
}

static void call_bios(struct writer *writer) {
    uint32_t entry = 2 + below(writer, BIOS_ENTRIES - 2);
    put_odd_registers(writer);
    put_bios(writer, entry, odd_word(writer));
}

static void put_hbios(struct writer *writer, uint8_t function, uint8_t unit) {
    put_op(writer, LD_BC, word_of(function, unit));
    put(writer, RST_08);
}

static void call_hbios(struct writer *writer) {
    uint8_t function = ONE_OF(writer, hbios_functions);
    put_odd_registers(writer);
    put_hbios(writer, function, below(writer, 3) ? (uint8_t)below(writer, 4) : odd_byte(writer));
}

static void move_sectors(struct writer *writer) {
    enum {
        DIOSEEK = 0x12,
        DIOREAD,
        DIOWRITE
    };
    uint8_t unit = (uint8_t)below(writer, 6);
    put_op(writer, LD_DE, below(writer, 4) ? 0x8000 : odd_word(writer));
    put_op(writer, LD_HL, below(writer, 4) ? below(writer, 730) : odd_word(writer));
    put_hbios(writer, DIOSEEK, unit);
    put_op(writer, LD_DE, below(writer, 4) ? 0x8E01 : odd_word(writer));
    put_op(writer, LD_HL, below(writer, 4) ? (uint16_t)BUFFER : odd_word(writer));
    put_hbios(writer, below(writer, 3) ? DIOWRITE : DIOREAD, unit);
}

static void use_a_port(struct writer *writer) {
    static const uint8_t groups[] = {0x00, 0x00, 0x10, 0x70, 0x80, 0x90};
    uint8_t group = ONE_OF(writer, groups);
    put_a(writer, odd_byte(writer));
    put(writer, below(writer, 4) ? 0xD3 : 0xDB); /* OUT or IN */
    put(writer, below(writer, 8) ? (uint8_t)(group + below(writer, 16)) : odd_byte(writer));
}

static void scribble(struct writer *writer) {
    while (below(writer, 8)) {
        put_poke(writer, 0xFFFF - below(writer, below(writer, 8) ? 0x1200 : 0x4000));
    }
}

static void run_any_bytes(struct writer *writer) {
    while (below(writer, 16)) {
        put(writer, (uint8_t)below(writer, 256));
    }
}

struct buffer guest_program(enum pxemu_model model, uint32_t seed) {
    enum {
        WITHOUT_CPM = 5
    };
    static void (*const deeds[])(struct writer *) = {run_any_bytes,
                                                     scribble,
                                                     use_a_port,
                                                     call_hbios,
                                                     move_sectors,
                                                     call_bios,
                                                     call_bdos,
                                                     change_user,
                                                     use_a_file,
                                                     change_the_directory,
                                                     forge_directory_record};
    bool is_wbw = model == PXEMU_WBW;
    struct writer writer = {.start = is_wbw ? GUEST_WBW_START : 0x100,
                            .seed = {(uint16_t)(seed >> 16), (uint16_t)seed, (uint16_t)model}};
    uint32_t weights[COUNT_OF(deeds)];
    for (size_t i = 0; i < COUNT_OF(deeds); i++) {
        weights[i] = below(&writer, i < 3 ? 4 : 2) == 0 ? 1 + below(&writer, 8) : 0;
    }
    put_op(&writer, 0x31, BUFFER); /* LD SP */
    for (size_t tries = 0; tries < 2000 && writer.code.size < LONGEST; tries++) {
        size_t deed = below(&writer, is_wbw ? WITHOUT_CPM : COUNT_OF(deeds));
        if (below(&writer, 8) < weights[deed]) {
            deeds[deed](&writer);
        }
    }
    if (is_wbw) {
        buffer_append(&writer.code, "\x76\x18\xFD", 3); /* HALT, for ever */
    } else {
        put_op(&writer, JP, below(&writer, 8) ? 0 : writer.start);
    }
    return writer.code;
}

/* Each opcode has a pattern, in which a capital stands for something that its bits xx yyy zzz or
 * the bytes after it give:
 *
 *   Y, Z  the register in yyy or zzz
 *   P, Q  the pair in yyy, with SP or with AF
 *   H     HL, IX or IY
 *   C, K  the condition, of 8 or of 4
 *   A, R  the arithmetic, or the rotation
 *   B, T  yyy, or 8 times that
 *   N, W  a byte, a word
 *   M     a word in brackets
 *   E     a relative target */
#include "cpu/z80_text.h"

#include <stdio.h>
#include <string.h>

enum {
    PREFIX_BITS = 0xCB,
    PREFIX_IX = 0xDD,
    PREFIX_EXTENDED = 0xED,
    PREFIX_IY = 0xFD,
    HALT = 0x76,
    BIT_TEST = 0x40,
    AT_HL = 6,
};

/* The first that fits counts. One that is odd has no spelling of its own in pasmo. */
struct pattern {
    const char *text;
    enum z80_flow flow;
    uint8_t mask, bits;
    bool is_odd;
};

// clang-format off
#define PLAIN(mask, bits, text) {text, Z80_GOES_ON, mask, bits, false}
#define FLOW(mask, bits, text, flow) {text, Z80_##flow, mask, bits, false}
#define ODD(mask, bits, text, flow) {text, Z80_##flow, mask, bits, true}

static const struct pattern plain_patterns[] = {
    FLOW(0xFF, HALT, "halt", HALTS), PLAIN(0xC0, 0x40, "ld Y,Z"),     PLAIN(0xC0, 0x80, "AZ"),
    PLAIN(0xCF, 0xC1, "pop Q"),      PLAIN(0xCF, 0xC5, "push Q"),     PLAIN(0xC7, 0xC6, "AN"),
    FLOW(0xFF, 0xC3, "jp W", JUMPS), FLOW(0xC7, 0xC2, "jp C,W", JUMPS),
    FLOW(0xFF, 0xCD, "call W", CALLS), FLOW(0xC7, 0xC4, "call C,W", CALLS), FLOW(0xC7, 0xC7, "rst T", CALLS),
    FLOW(0xFF, 0xC9, "ret", RETURNS), FLOW(0xC7, 0xC0, "ret C", RETURNS),
    FLOW(0xFF, 0x18, "jr E", JUMPS), FLOW(0xE7, 0x20, "jr K,E", JUMPS), FLOW(0xFF, 0x10, "djnz E", JUMPS),
    FLOW(0xFF, 0xE9, "jp (H)", JUMPS_INDIRECTLY),
    PLAIN(0xCF, 0x01, "ld P,W"),     PLAIN(0xCF, 0x09, "add H,P"),    PLAIN(0xC7, 0x06, "ld Y,N"),
    PLAIN(0xCF, 0x03, "inc P"),      PLAIN(0xCF, 0x0B, "dec P"),
    PLAIN(0xC7, 0x04, "inc Y"),      PLAIN(0xC7, 0x05, "dec Y"),
    PLAIN(0xEF, 0x02, "ld (P),a"),   PLAIN(0xEF, 0x0A, "ld a,(P)"),
    PLAIN(0xFF, 0x22, "ld M,H"),     PLAIN(0xFF, 0x2A, "ld H,M"),
    PLAIN(0xFF, 0x32, "ld M,a"),     PLAIN(0xFF, 0x3A, "ld a,M"),     PLAIN(0xFF, 0xF9, "ld sp,H"),
    PLAIN(0xFF, 0x07, "rlca"),       PLAIN(0xFF, 0x0F, "rrca"),
    PLAIN(0xFF, 0x17, "rla"),        PLAIN(0xFF, 0x1F, "rra"),
    PLAIN(0xFF, 0x27, "daa"),        PLAIN(0xFF, 0x2F, "cpl"),
    PLAIN(0xFF, 0x37, "scf"),        PLAIN(0xFF, 0x3F, "ccf"),
    PLAIN(0xFF, 0x08, "ex af,af'"),  PLAIN(0xFF, 0xD9, "exx"),
    PLAIN(0xFF, 0xE3, "ex (sp),H"),  PLAIN(0xFF, 0xEB, "ex de,hl"),
    PLAIN(0xFF, 0xD3, "out (N),a"),  PLAIN(0xFF, 0xDB, "in a,(N)"),
    PLAIN(0xFF, 0xF3, "di"),         PLAIN(0xFF, 0xFB, "ei"),
    PLAIN(0xFF, 0x00, "nop"),        ODD(0x00, 0x00, "a prefix", GOES_ON),
};

static const struct pattern bit_patterns[] = {
    PLAIN(0xC0, 0x00, "R Z"), PLAIN(0xC0, BIT_TEST, "bit B,Z"), PLAIN(0xC0, 0x80, "res B,Z"), PLAIN(0x00, 0x00, "set B,Z"),
};

static const struct pattern extended_patterns[] = {
    ODD(0xFF, 0x70, "in f,(c)", GOES_ON),  PLAIN(0xC7, 0x40, "in Y,(c)"),
    ODD(0xFF, 0x71, "out (c),0", GOES_ON), PLAIN(0xC7, 0x41, "out (c),Y"),
    PLAIN(0xCF, 0x42, "sbc hl,P"),         PLAIN(0xCF, 0x4A, "adc hl,P"),
    ODD(0xFF, 0x63, "ld M,hl", GOES_ON),   PLAIN(0xCF, 0x43, "ld M,P"),
    ODD(0xFF, 0x6B, "ld hl,M", GOES_ON),   PLAIN(0xCF, 0x4B, "ld P,M"),
    PLAIN(0xFF, 0x44, "neg"),              ODD(0xC7, 0x44, "neg", GOES_ON),
    FLOW(0xFF, 0x45, "retn", RETURNS),     FLOW(0xFF, 0x4D, "reti", RETURNS), ODD(0xC7, 0x45, "retn", RETURNS),
    PLAIN(0xFF, 0x46, "im 0"),             PLAIN(0xFF, 0x56, "im 1"),         PLAIN(0xFF, 0x5E, "im 2"),
    ODD(0xD7, 0x46, "im 0", GOES_ON),      ODD(0xFF, 0x76, "im 1", GOES_ON),  ODD(0xFF, 0x7E, "im 2", GOES_ON),
    PLAIN(0xFF, 0x47, "ld i,a"), PLAIN(0xFF, 0x4F, "ld r,a"), PLAIN(0xFF, 0x57, "ld a,i"), PLAIN(0xFF, 0x5F, "ld a,r"),
    PLAIN(0xFF, 0x67, "rrd"),    PLAIN(0xFF, 0x6F, "rld"),
    PLAIN(0xFF, 0xA0, "ldi"),    PLAIN(0xFF, 0xA1, "cpi"),    PLAIN(0xFF, 0xA2, "ini"),    PLAIN(0xFF, 0xA3, "outi"),
    PLAIN(0xFF, 0xA8, "ldd"),    PLAIN(0xFF, 0xA9, "cpd"),    PLAIN(0xFF, 0xAA, "ind"),    PLAIN(0xFF, 0xAB, "outd"),
    FLOW(0xFF, 0xB0, "ldir", REPEATS), FLOW(0xFF, 0xB1, "cpir", REPEATS),
    FLOW(0xFF, 0xB2, "inir", REPEATS), FLOW(0xFF, 0xB3, "otir", REPEATS),
    FLOW(0xFF, 0xB8, "lddr", REPEATS), FLOW(0xFF, 0xB9, "cpdr", REPEATS),
    FLOW(0xFF, 0xBA, "indr", REPEATS), FLOW(0xFF, 0xBB, "otdr", REPEATS),
    ODD(0x00, 0x00, "nop", GOES_ON),
};
// clang-format on

/* Decoding */

struct parts {
    struct z80_instruction instruction;
    const struct pattern *pattern;
    const char *index; /* "ix", "iy" or NULL */
    uint8_t y, z;
    bool has_offset; /* it works on (IX+d), and so on the real H and L */
    bool is_alias;   /* of an operation on (IX+d): its zzz names a register */
    bool wraps;      /* a relative jump across address 0, which pasmo refuses */
    int8_t offset;
    uint8_t byte;
};

static void find_pattern(struct parts *parts, const struct pattern *patterns, uint8_t opcode) {
    while ((opcode & patterns->mask) != patterns->bits) {
        patterns++;
    }
    parts->pattern = patterns;
    parts->y = opcode >> 3 & 7;
    parts->z = opcode & 7;
}

static bool is_prefix(uint8_t byte) {
    return byte == PREFIX_IX || byte == PREFIX_IY || byte == PREFIX_EXTENDED;
}

/* Gives the number of bytes up to the operands. */
static uint8_t take_opcode(struct parts *parts, const uint8_t *bytes) {
    bool is_indexed = (bytes[0] == PREFIX_IX || bytes[0] == PREFIX_IY) && !is_prefix(bytes[1]);
    uint8_t opcode = bytes[is_indexed];
    parts->index = !is_indexed ? NULL : bytes[0] == PREFIX_IX ? "ix" : "iy";
    if (opcode == PREFIX_BITS && is_indexed) {
        find_pattern(parts, bit_patterns, bytes[3]);
        parts->is_alias = parts->z != AT_HL;
        parts->has_offset = true;
        parts->offset = (int8_t)bytes[2];
        return 4;
    }
    if (opcode == PREFIX_BITS || opcode == PREFIX_EXTENDED) {
        find_pattern(parts, opcode == PREFIX_BITS ? bit_patterns : extended_patterns, bytes[1]);
        return 2;
    }
    find_pattern(parts, plain_patterns, opcode);
    parts->has_offset = is_indexed && ((parts->y == AT_HL && strchr(parts->pattern->text, 'Y')) ||
                                       (parts->z == AT_HL && strchr(parts->pattern->text, 'Z')));
    parts->offset = (int8_t)bytes[2];
    return (uint8_t)(1 + is_indexed + parts->has_offset);
}

static struct parts take_apart(const uint8_t *bytes, uint16_t pc) {
    struct parts parts = {0};
    struct z80_instruction *instruction = &parts.instruction;
    instruction->size = take_opcode(&parts, bytes);
    instruction->flow = parts.pattern->flow;
    for (const char *letter = parts.pattern->text; *letter; letter++) {
        const uint8_t *operand = bytes + instruction->size;
        instruction->is_conditional |=
            *letter == 'C' || *letter == 'K' || *letter == 'z'; /* djnz */
        instruction->is_access |= *letter == 'M';
        instruction->has_address |=
            *letter == 'W' || *letter == 'M' || *letter == 'E' || *letter == 'T';
        if (*letter == 'W' || *letter == 'M') {
            instruction->address = le16_get(operand);
            instruction->size += 2;
        } else if (*letter == 'E') {
            int32_t target = pc + ++instruction->size + (int8_t)*operand;
            instruction->address = (uint16_t)target;
            parts.wraps = target != instruction->address;
        } else if (*letter == 'T') {
            instruction->address = (uint16_t)(8 * parts.y);
        } else if (*letter == 'N') {
            parts.byte = *operand;
            instruction->size++;
        }
    }
    return parts;
}

struct z80_instruction z80_decode(const uint8_t bytes[static Z80_LONGEST_INSTRUCTION],
                                  uint16_t pc) {
    return take_apart(bytes, pc).instruction;
}

/* Writing */

struct word {
    char text[80];
};

static struct word number(uint32_t value, int32_t digits) {
    struct word word;
    bool starts_with_letter = value >> (4 * digits - 4) > 9;
    snprintf(word.text, sizeof word.text, "%0*Xh", digits + starts_with_letter, value);
    return word;
}

struct writer {
    struct parts parts;
    const char *name;
    bool uses_index;
    struct word scratch;
};

static const char *pair(struct writer *writer, const char *last) {
    const char *const names[] = {"bc", "de", writer->parts.index ? writer->parts.index : "hl",
                                 last};
    writer->uses_index |= writer->parts.y / 2 == 2;
    return names[writer->parts.y / 2];
}

static const char *single(struct writer *writer, uint8_t code) {
    static const char *const names[] = {"b", "c", "d", "e", "h", "l", "(hl)", "a"};
    const struct parts *parts = &writer->parts;
    char *text = writer->scratch.text;
    if (parts->has_offset && (code == AT_HL || parts->is_alias)) {
        bool copies = parts->is_alias && parts->pattern->bits != BIT_TEST;
        snprintf(text, sizeof writer->scratch.text, "(%s%c%.4s)%s%s", parts->index,
                 parts->offset < 0 ? '-' : '+',
                 number((uint32_t)(parts->offset < 0 ? -parts->offset : parts->offset), 2).text,
                 copies ? "," : "", copies ? names[code] : "");
    } else if (parts->index && !parts->has_offset && code / 2 == 2) {
        snprintf(text, sizeof writer->scratch.text, "%s%s", parts->index, names[code]);
    } else {
        return names[code];
    }
    writer->uses_index = true;
    return text;
}

static const char *expand(struct writer *writer, char letter) {
    static const char *const conditions[] = {"nz", "z", "nc", "c", "po", "pe", "p", "m"};
    static const char *const sums[] = {"add a,", "adc a,", "sub ", "sbc a,",
                                       "and ",   "xor ",   "or ",  "cp "};
    static const char *const rotations[] = {"rlc", "rrc", "rl", "rr", "sla", "sra", "sll", "srl"};
    const struct parts *parts = &writer->parts;
    struct word *word = &writer->scratch;
    switch (letter) {
    case 'Y': return single(writer, parts->y);
    case 'Z': return single(writer, parts->z);
    case 'P': return pair(writer, "sp");
    case 'Q': return pair(writer, "af");
    case 'H': writer->uses_index = true; return parts->index ? parts->index : "hl";
    case 'C': return conditions[parts->y];
    case 'K': return conditions[parts->y % 4];
    case 'A': return sums[parts->y];
    case 'R': return rotations[parts->y];
    case 'B': *word = (struct word){{(char)('0' + parts->y)}}; break;
    case 'T':
        *word = number(parts->instruction.address, 2);
        return writer->name ? writer->name : word->text;
    case 'N': *word = number(parts->byte, 2); break;
    case 'E':
    case 'W':
    case 'M':
        snprintf(word->text, sizeof word->text, letter == 'M' ? "(%.76s)" : "%.76s",
                 writer->name ? writer->name : number(parts->instruction.address, 4).text);
        break;
    default: *word = (struct word){{letter}};
    }
    return word->text;
}

static void add(char *text, size_t size, const char *more) {
    size_t length = strlen(text);
    snprintf(text + length, size - length, "%s", more);
}

void z80_text(const uint8_t bytes[static Z80_LONGEST_INSTRUCTION], uint16_t pc, const char *name,
              char *text, size_t size) {
    struct writer writer = {.parts = take_apart(bytes, pc), .name = name};
    const struct parts *parts = &writer.parts;
    struct word meaning = {""};
    for (const char *letter = parts->pattern->text; *letter; letter++) {
        add(meaning.text, sizeof meaning.text, expand(&writer, *letter));
    }
    *text = '\0';
    if (parts->pattern->is_odd || parts->is_alias || parts->wraps ||
        (parts->index && !writer.uses_index)) {
        for (size_t i = 0; i < parts->instruction.size; i++) {
            add(text, size, i == 0 ? "db " : ",");
            add(text, size, number(bytes[i], 2).text);
        }
        add(text, size, " ; ");
    }
    add(text, size, meaning.text);
}

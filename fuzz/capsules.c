/* Targets: capsule dumps, and Intel HEX. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "media/capsule_layout.h"
#include "media/intel_hex.h"

enum {
    SIZES = 3,
    FORMATS = 2,
};

static struct parts samples[SIZES * FORMATS * CAPSULE_ORDERS];

static struct capsule sample_capsule(size_t size, bool runs_in_rom) {
    static const uint8_t text[CAPSULE_LIMIT] = "Text\r\n\x1A";
    static const uint8_t program[300] = {0xDD, 0xDB, 0, 0, 0, 0xC9};
    const struct capsule_file files[] = {{"ONE     TXT", 0, text, 200},
                                         {"LONG    DAT", 0, text, size * 5 / 8},
                                         {"INROM   COM", 0, program, sizeof program}};
    struct capsule capsule = {0};
    struct error error;
    require(capsule_build("SAMPLE", files, runs_in_rom ? 3 : 2, &capsule, &error));
    return capsule;
}

void capsule_prepare(struct parts *seeds) {
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        bool is_p = i / SIZES % FORMATS;
        struct capsule capsule = sample_capsule((size_t)SMALLEST_CHIP << i % SIZES, is_p);
        struct buffer file = {0};
        capsule.form.order = (enum capsule_order)(i / SIZES / FORMATS);
        require(capsule_encode(&capsule, &file));
        size_t at = capsule_start(capsule.size, is_p ? P_FORMAT : M_FORMAT, capsule.form.order);
        size_t data = at + capsule_slots(&capsule) * ENTRY_SIZE;
        samples[i] = parts_cut(
            &file, (size_t[]){at, at + ENTRY_SIZE, at + 2 * ENTRY_SIZE, data, file.size}, 5);
        buffer_free(&file);
    }
    seeds_add_samples(seeds, COUNT_OF(samples));
}

static void use_in_sockets(const char *path, uint8_t choice) {
    struct pxemu *machine = use_machine(choice & 1 ? PXEMU_PX8 : PXEMU_PX4);
    struct error error;
    if (pxemu_insert(machine, PXEMU_CAPSULE_1, path, true, &error)) {
        if (choice & 2) {
            pxemu_insert(machine, PXEMU_CAPSULE_2, "second", true, &error);
        }
        use_drive(machine, 'B', choice >> 2);
    }
    pxemu_free(machine);
}

void capsule_try(struct input *input) {
    const struct parts *sample = &samples[input_byte(input) % COUNT_OF(samples)];
    uint8_t choice = input_byte(input);
    struct buffer file = parts_joined(sample, input);
    struct capsule capsule = {0};
    struct capsule second = {0};
    struct error error;
    scratch_write("capsule", &file);
    if (capsule_decode(&file, NULL, &capsule, &error) && !capsule.form.hex) {
        struct buffer again = {0};
        require(capsule_encode(&capsule, &again) && buffer_equal(&again, &file));
        capsule_decode(&file, &capsule, &second, &error);
        memset(again.data, UNPROGRAMMED, again.size);
        scratch_write("second", &again);
        buffer_free(&again);
    }
    if (choice >= 0xE0) {
        use_in_sockets("capsule", choice);
    } else {
        use_image("capsule", 0, choice);
    }
    buffer_free(&file);
}

/* Intel HEX. The first byte of the input says whether to mend the records. */

void hex_prepare(struct parts *seeds) {
    struct capsule capsule = sample_capsule(SMALLEST_CHIP, false);
    struct buffer file = {0};
    buffer_append(&file, "1", 1);
    require(intel_hex_encode(capsule_header(&capsule), 4 * ENTRY_SIZE, &file));
    parts_add(seeds, file.data, file.size);
    parts_add_text(seeds, "1:020000020010EC\n:020000040000FA\n:0400000300000100F8\n"
                          " :03001000c30001aa \r\n:0400000500000100F6\n:0000000000000\x1A");
    static const char wide[] = "0\xFF\xFE:\0"
                               "0\0"
                               "0\0"
                               "0\0"
                               "0\0"
                               "0\0"
                               "0\0"
                               "0\0"
                               "1\0F\0F\0\n";
    parts_add(seeds, wide, sizeof wide);
    buffer_free(&file);
}

static void put_pair(char *at, size_t value) {
    char pair[3];
    snprintf(pair, sizeof pair, "%02X", (uint8_t)value);
    memcpy(at, pair, 2);
}

static void mend_record(char *digits) {
    size_t pairs = strspn(digits, "0123456789ABCDEFabcdef") / 2;
    size_t sum = 0;
    if (pairs < 5) {
        return;
    }
    put_pair(digits, pairs - 5);
    for (size_t i = 0; i + 1 < pairs; i++) {
        sum += strtoul((char[]){digits[2 * i], digits[2 * i + 1], '\0'}, NULL, 16);
    }
    put_pair(digits + 2 * (pairs - 1), -sum);
}

void hex_try(struct input *input) {
    bool mends = input_byte(input) & 1;
    struct buffer file = input_rest(input);
    struct capsule capsule = {0};
    struct capsule second = {0};
    struct error error;
    for (size_t at = 0; mends && at < file.size; at++) {
        if (file.data[at] == ':') {
            mend_record((char *)file.data + at + 1);
        }
    }
    if (capsule_decode(&file, NULL, &capsule, &error)) {
        require(capsule_header(&capsule));
        capsule_decode(&file, &capsule, &second, &error);
    }
    buffer_free(&file);
}

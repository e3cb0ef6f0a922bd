/* Targets: floppy images, a CP/M directory, and RomWBW's partition table and slices. */
#include <string.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "media/floppy_image.h"
#include "media/slices.h"

enum {
    FLOPPY_KINDS = 3,
    DIRECTORY_SECTOR = 128,
    D88_FILE_SIZE = 0x1C,
    D88_TRACKS = 0x20,
    D88_HEAD_SIZE = 0x2B0,
    D88_ID_SIZE = 16,
};

static const char *const floppy_kinds[FLOPPY_KINDS] = {"d88", "img", "vfd"};
static struct parts samples[FLOPPY_KINDS + 1];

static size_t directory_offset(const struct buffer *image) {
    struct floppy_layout layout;
    struct error error;
    require(floppy_parse(image, &layout, &error));
    return (size_t)layout.offsets[DIRECTORY_SECTOR];
}

/* Floppy images. The last sample is a raw image that ends early, as cpmtools leaves one. */

void floppy_prepare(struct parts *seeds) {
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct buffer file = use_new_image(floppy_kinds[i < FLOPPY_KINDS ? i : 1]);
        size_t at = directory_offset(&file);
        size_t end = i < FLOPPY_KINDS ? file.size : at + 48 * 1024;
        size_t next = at + FLOPPY_SECTOR_SIZE;
        const size_t d88[] = {D88_TRACKS,
                              D88_HEAD_SIZE,
                              D88_HEAD_SIZE + D88_ID_SIZE,
                              at - D88_ID_SIZE,
                              at,
                              next,
                              next + D88_ID_SIZE,
                              end - FLOPPY_SECTOR_SIZE - D88_ID_SIZE,
                              end};
        const size_t plain[] = {at, next, at + 2048, end};
        samples[i] = i == 0 ? parts_cut(&file, d88, COUNT_OF(d88))
                            : parts_cut(&file, plain, COUNT_OF(plain));
        buffer_free(&file);
    }
    seeds_add_samples(seeds, COUNT_OF(samples));
}

static void require_round_trip(struct buffer *file, const struct floppy_layout *layout) {
    static uint8_t contents[FLOPPY_SIZE];
    struct buffer packed = {0};
    floppy_unpack(file, layout, contents);
    require(buffer_append(&packed, file->data, file->size) &&
            floppy_pack(&packed, layout, contents));
    require(packed.size >= file->size && memcmp(packed.data, file->data, file->size) == 0);
    buffer_free(&packed);
}

void floppy_try(struct input *input) {
    size_t kind = input_byte(input) % COUNT_OF(samples);
    uint8_t choice = input_byte(input);
    struct buffer file = parts_joined(&samples[kind], input);
    struct floppy_layout layout;
    struct error error;
    if (kind == 0 && choice < 0xF0 && file.size >= D88_TRACKS) {
        le32_put(file.data + D88_FILE_SIZE, (uint32_t)file.size);
    }
    if (floppy_parse(&file, &layout, &error)) {
        require_round_trip(&file, &layout);
    }
    if (choice & 0x20) {
        scratch_write("floppy", &file);
        use_image("floppy", 0, choice);
    }
    buffer_free(&file);
}

/* A directory. Epson's floppy has block numbers of one byte, and RomWBW's of two. */

void directory_prepare(struct parts *seeds) {
    for (size_t i = 0; i < 2; i++) {
        struct buffer file = use_new_image(i == 0 ? "img" : "fd720");
        size_t at = i == 0 ? directory_offset(&file)
                           : dpb_block_record(&slices_format(MEDIA_FD720)->dpb, 0) * RECORD_SIZE;
        samples[i] = parts_cut(&file,
                               (size_t[]){at, at + ENTRY_SIZE, at + 2 * ENTRY_SIZE,
                                          at + 3 * ENTRY_SIZE, at + 4 * ENTRY_SIZE,
                                          at + 8 * ENTRY_SIZE, at + 64 * ENTRY_SIZE, file.size},
                               8);
        buffer_free(&file);
    }
    seeds_add_samples(seeds, 2);
    for (uint8_t command = 0; command < 8; command++) {
        parts_add(seeds, (uint8_t[]){0, 0xC0 | command}, 2);
    }
}

void directory_try(struct input *input) {
    const struct parts *sample = &samples[input_byte(input) % 2];
    uint8_t choice = input_byte(input);
    struct parts parts = parts_edited(sample, input);
    struct buffer file = parts_room(sample, 0);
    struct error error;
    for (size_t i = 0; i < parts.count; i++) {
        uint8_t *place = buffer_extend(&file, sample->at[i].size);
        size_t size = parts.at[i].size < sample->at[i].size ? parts.at[i].size : sample->at[i].size;
        memcpy(place, parts.at[i].data, size);
    }
    scratch_write("disk", &file);
    if (choice >= 0xC0 && sample == samples) {
        struct pxemu *machine = use_machine(choice & 8 ? PXEMU_PX8 : PXEMU_PX4);
        if (pxemu_insert(machine, PXEMU_DRIVE_A + 3, "disk", false, &error)) {
            use_drive(machine, 'D', choice);
        }
        pxemu_free(machine);
    } else {
        use_image("disk", 0, choice);
    }
    parts_free(&parts);
    buffer_free(&file);
}

/* Slices. The parts are the partition table, the boot information and the system's code. The rest
 * of the image is a hole. */

enum {
    TABLE_AT = 0x1BE,
    BOOT_INFO_AT = BOOT_INFO_SECTOR * SECTOR_SIZE + 0x180,
    SYSTEM_AT = (BOOT_INFO_SECTOR + 1) * SECTOR_SIZE,
};

void slices_prepare(struct parts *seeds) {
    /* It asks HBIOS where slice 0 of the first disk is, and halts. */
    static const uint8_t code[] = {0x06, 0xE0, 0x11, 0x00, 0x02, 0xCF, 0x76};
    uint8_t sector[SECTOR_SIZE];
    uint8_t info[SYSTEM_AT - BOOT_INFO_AT] = {0};
    use_sign_system(info + sizeof info, 0xD000, 0x400);
    for (size_t i = 0; i < 2; i++) {
        slices_write_table(sector, 2);
        sector[TABLE_AT + 4] = i == 0 ? sector[TABLE_AT + 4] : 0x06;
        parts_add(&samples[i], sector + TABLE_AT, SECTOR_SIZE - TABLE_AT);
        parts_add(&samples[i], info, sizeof info);
        parts_add(&samples[i], code, sizeof code);
    }
    for (uint8_t i = 0; i < 32; i++) {
        parts_add(seeds, (uint8_t[]){i, i % 4 ? 0xE0 | i / 16 : 0xDC}, 2);
    }
    parts_add(seeds, (uint8_t[]){0x2C, 0xDC}, 2); /* puts a file on an hd1k slice */
}

static void place(struct buffer *file, size_t at, const struct buffer *part) {
    size_t end = at + part->size;
    require(buffer_extend(file, end > file->size ? end - file->size : 0) && file->data);
    memcpy(file->data + at, part->data, part->size);
}

static void boot(uint8_t slice) {
    struct pxemu_config config = pxemu_default_config();
    struct error error;
    config.settings.model = PXEMU_WBW;
    config.boot.given = slice > 0;
    config.boot.unit = PXEMU_FIRST_DISK;
    config.boot.slice = slice;
    struct pxemu *machine = pxemu_new(&config, &error);
    require(machine);
    if (pxemu_insert(machine, PXEMU_FIRST_DISK, "disk", false, &error)) {
        use_run(machine, 20);
    }
    pxemu_free(machine);
}

void slices_try(struct input *input) {
    static const uint32_t sizes[] = {
        720,  1440, 2880, 2051, HD1K_SECTORS, HD512_SECTORS, HD1K_PREFIX_SECTORS + HD1K_SECTORS,
        40000};
    uint8_t shape = input_byte(input);
    uint8_t choice = input_byte(input);
    struct parts parts = parts_edited(&samples[shape % 2], input);
    struct buffer file = {0};
    size_t first = shape & 0x10 ? 0 : (size_t)HD1K_PREFIX_SECTORS * SECTOR_SIZE;
    place(&file, TABLE_AT, &parts.at[0]);
    place(&file, first + BOOT_INFO_AT, &parts.at[1]);
    place(&file, first + SYSTEM_AT, &parts.at[2]);
    scratch_write("disk", &file);
    off_t size = (off_t)sizes[shape / 2 % COUNT_OF(sizes)] * SECTOR_SIZE;
    require(truncate("disk", size - (shape >= 0xE0 ? shape : 0)) == 0);
    /* An image is read whole, which takes as long as dozens of boots. */
    if (choice >> 2 == 0xDC >> 2) {
        use_image("disk", choice % 4, shape >> 5);
    } else {
        boot(choice % 4);
    }
    parts_free(&parts);
    buffer_free(&file);
}

#include "tests/support/volume.h"

#include "media/entry_name.h"

static void add_line(void *lines, const char *text) {
    buffer_print(lines, "%s\n", text);
}

struct notices notices_into(struct buffer *lines) {
    buffer_extend(lines, 0);
    return (struct notices){add_line, lines};
}

void entry_fill(uint8_t *entry, const char *name, uint8_t records, uint8_t block, uint8_t blocks) {
    memset(entry, 0, ENTRY_SIZE);
    ck_assert(entry_name_parse(name, entry + ENTRY_NAME));
    entry[ENTRY_RC] = records;
    for (uint8_t slot = 0; slot < blocks; slot++) {
        entry[ENTRY_MAP + slot] = (uint8_t)(block + slot);
    }
}

static void append_extents(struct disk *disk, const uint8_t *entry, struct buffer *file) {
    const struct dpb *dpb = &disk->dpb;
    uint32_t first = (entry_extent(entry) & ~(uint32_t)dpb->exm) * RECORDS_PER_EXTENT;
    ck_assert_uint_eq(file->size, first * RECORD_SIZE);
    bool read = true;
    for (uint32_t i = 0; first + i < entry_end(entry); i++) {
        uint32_t record = dpb_block_record(dpb, entry_block(dpb, entry, i >> dpb->bsh));
        uint8_t *data = buffer_extend(file, RECORD_SIZE);
        read &= disk->ops->read(disk, record + i % (1U << dpb->bsh), data) == DISK_OK;
    }
    ck_assert(read);
    file->size -= (size_t)(RECORD_SIZE - entry[ENTRY_S1]) % RECORD_SIZE;
}

struct buffer volume_file(struct disk *disk, const char *name) {
    struct buffer file = {0};
    for (uint32_t index = 0; index <= disk->dpb.drm; index++) {
        uint8_t data[RECORD_SIZE];
        char text[NAME_TEXT_SIZE];
        const uint8_t *entry = data + index % ENTRIES_PER_RECORD * ENTRY_SIZE;
        uint32_t record = dpb_block_record(&disk->dpb, 0) + index / ENTRIES_PER_RECORD;
        if (disk->ops->read(disk, record, data) == DISK_OK && entry[ENTRY_USER] == 0 &&
            strcmp(entry_name_text(entry + ENTRY_NAME, text), name) == 0) {
            buffer_extend(&file, 0);
            append_extents(disk, entry, &file);
        }
    }
    ck_assert_msg(file.data != NULL, "there is no %s", name);
    return file;
}

struct buffer sample_floppy(enum floppy_kind kind) {
    static uint8_t contents[FLOPPY_SIZE];
    struct buffer image = {0};
    struct floppy_layout layout;
    struct error error;
    uint64_t seed = 1;
    ck_assert(floppy_blank(kind, &image));
    assert_succeeds(floppy_parse(&image, &layout, &error), error);
    floppy_unpack(&image, &layout, contents);
    entry_fill(contents + dpb_block_record(&floppy_dpb, 0) * RECORD_SIZE, "HELLO.TXT", 32, 1, 2);
    random_fill(&seed, contents + dpb_block_record(&floppy_dpb, 1) * RECORD_SIZE, 32 * RECORD_SIZE);
    ck_assert(floppy_pack(&image, &layout, contents));
    return image;
}

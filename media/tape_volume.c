#include "media/tape_volume.h"

#include <stdlib.h>
#include <string.h>

#include "media/entry_name.h"

/* A block */
enum {
    AT_KIND = 0,
    AT_NUMBER = 1,
    AT_COPY = 3,
    AT_DATA = 4,
    BLOCK_SIZE = AT_DATA + TAPE_DATA_SIZE,
    HEADER = 'H',
    DATA = 'D',
    END = 'E',
    COPIES = 2,
};

/* The data of a header or an end block, and the tape ID */
enum {
    HEADER_NAME = 0x04,
    HEADER_START = 0x1B,
    HEADER_STAMP = 0x20,
    ID_PASSWORD = 0x0A,
    ID_MADE = 0x12,
    ID_WRITTEN = 0x1E,
    ID_FILES = 0x30,
    ID_MOST_FILES = 0x31,
    ID_SYSTEM = 0x32,
    ID_NEXT_NUMBER = 0x33,
};

/* Counts */
enum {
    DIRECTORY_START = TAPE_LEADER / TAPE_MS_PER_COUNT,
    FIRST_FILE_START = 208,
    BETWEEN_FILES = 32, /* from the start of one's last copy to the next one's header */
};

/* Milliseconds */
enum {
    TOLERANCE = 1000,
    DIRECTORY_SEARCH = 90 * 1000,
};

/* No entry lies across two blocks, so the blocks need not be of the same age. */
static const struct {
    size_t at, size;
} directory_blocks[] = {
    {0, TAPE_ID_SIZE},
    {TAPE_ID_SIZE, TAPE_DATA_SIZE},
    {TAPE_ID_SIZE + TAPE_DATA_SIZE, TAPE_TABLE_SIZE - TAPE_ID_SIZE - TAPE_DATA_SIZE}};

static uint32_t gap_of(uint8_t mode) {
    return mode & TAPE_STOP_MODE ? TAPE_STOP_GAP : TAPE_RUNNING_GAP;
}

/* From one copy to the next. */
static uint32_t pitch_of(uint8_t mode) {
    return tape_signal_ms(BLOCK_SIZE) + gap_of(mode);
}

uint32_t tape_volume_position(const struct tape_volume *volume, uint16_t count) {
    int64_t position = (int64_t)count * TAPE_MS_PER_COUNT + volume->shift;
    return position > 0 ? (uint32_t)position : 0;
}

static uint32_t start_of(const struct tape_volume *volume, const uint8_t *entry) {
    return tape_volume_position(volume, tape_word(entry + TAPE_ENTRY_START));
}

static const char *name_of(const struct tape_file *file, char text[static NAME_TEXT_SIZE]) {
    return tape_word(file->entry + TAPE_ENTRY_START) == DIRECTORY_START
               ? "directory"
               : entry_name_text(file->entry + TAPE_ENTRY_NAME, text);
}

/* Reading */

static bool next_sound_block(struct tape *tape, uint32_t to, struct tape_block *block) {
    enum tape_finding finding = TAPE_BAD_PULSE;
    while (finding != TAPE_NOTHING && (finding != TAPE_BLOCK || block->size != BLOCK_SIZE)) {
        finding = tape_play(tape, block->end, to, block);
    }
    return finding == TAPE_BLOCK;
}

/* A header is known by its count, since a file can be renamed in the directory alone. The file is
 * left at where the first copy starts, or would. */
static bool find_header(struct tape *tape, struct tape_file *file, uint32_t from, uint32_t to) {
    struct tape_block block = {.end = from};
    while (next_sound_block(tape, to, &block)) {
        if (block.data[AT_KIND] == HEADER &&
            memcmp(block.data + AT_DATA + HEADER_START, file->entry + TAPE_ENTRY_START, 2) == 0) {
            uint32_t before = block.data[AT_COPY] ? pitch_of(file->entry[TAPE_ENTRY_MODE]) : 0;
            file->position = block.start > before ? block.start - before : 0;
            return true;
        }
    }
    file->position = to;
    return false;
}

static bool locate(const struct tape_volume *volume, struct tape_file *file, const uint8_t *entry) {
    uint32_t start = start_of(volume, entry);
    *file = (struct tape_file){0};
    memcpy(file->entry, entry, ENTRY_SIZE);
    return find_header(volume->tape, file, start > TOLERANCE ? start - TOLERANCE : 0,
                       start + TOLERANCE + COPIES * pitch_of(TAPE_STOP_MODE)) ||
           find_header(volume->tape, file, 0, tape_recorded(volume->tape));
}

enum tape_result tape_file_read(const struct tape_volume *volume, struct tape_file *file,
                                uint8_t data[static TAPE_DATA_SIZE], struct error *error) {
    struct tape_block block = {.end = file->position};
    uint32_t to = file->position + (COPIES + 2) * pitch_of(TAPE_STOP_MODE);
    uint32_t copies = 0;
    uint8_t kind = 0;
    char name[NAME_TEXT_SIZE];
    for (bool more = true; more && next_sound_block(volume->tape, to, &block);) {
        uint16_t number = tape_word(block.data + AT_NUMBER);
        if (number == file->block && copies++ == 0) {
            kind = block.data[AT_KIND];
            memcpy(data, block.data + AT_DATA, TAPE_DATA_SIZE);
        }
        file->position = number == file->block ? block.end : file->position;
        more = number + 1 == file->block || (number == file->block && block.data[AT_COPY] == 0);
    }
    if (copies == 0) {
        error_set(error, "%s: %s: neither copy of block %u can be read", tape_path(volume->tape),
                  name_of(file, name), file->block++);
        file->position += COPIES * pitch_of(file->entry[TAPE_ENTRY_MODE]);
        return TAPE_UNREADABLE;
    }
    file->lost += copies < COPIES;
    file->block++;
    return kind == END ? TAPE_FILE_ENDED : TAPE_DONE;
}

enum tape_result tape_file_open(const struct tape_volume *volume, struct tape_file *file,
                                const uint8_t *entry, struct error *error) {
    uint8_t header[TAPE_DATA_SIZE];
    char name[NAME_TEXT_SIZE];
    if (!locate(volume, file, entry)) {
        error_set(error, "%s: %s: neither copy of block 0, its header, is on the tape",
                  tape_path(volume->tape), name_of(file, name));
        return TAPE_FILE_MISSING;
    }
    return tape_file_read(volume, file, header, error);
}

/* Writing */

static enum tape_result record(const struct tape_volume *volume, struct tape_file *file,
                               uint8_t kind, const uint8_t *data, struct error *error) {
    uint8_t mode = file->entry[TAPE_ENTRY_MODE];
    uint8_t block[BLOCK_SIZE] = {kind};
    char name[NAME_TEXT_SIZE];
    if (tape_file_room(file) < (kind == DATA)) {
        error_set(error, "%s: %s does not fit, as the tape is full", tape_path(volume->tape),
                  name_of(file, name));
        return TAPE_NO_ROOM;
    }
    tape_set_word(block + AT_NUMBER, file->block++);
    memcpy(block + AT_DATA, data, TAPE_DATA_SIZE);
    for (; block[AT_COPY] < COPIES; block[AT_COPY]++, file->position += pitch_of(mode)) {
        if (!tape_record(volume->tape, file->position, block, sizeof block, gap_of(mode), error)) {
            return TAPE_UNWRITABLE;
        }
    }
    return TAPE_DONE;
}

static enum tape_result record_label(const struct tape_volume *volume, struct tape_file *file,
                                     uint8_t kind, struct error *error) {
    uint8_t data[TAPE_DATA_SIZE] = {0};
    memcpy(data, kind == HEADER ? "HDR1" : "EOF ", HEADER_NAME);
    for (size_t i = 0; i < NAME_SIZE; i++) {
        data[HEADER_NAME + i] = file->entry[TAPE_ENTRY_NAME + i] & (ATTRIBUTE - 1);
    }
    memcpy(data + HEADER_START, file->entry + TAPE_ENTRY_START, 2);
    memcpy(data + HEADER_STAMP, volume->stamp, TAPE_STAMP_SIZE);
    return record(volume, file, kind, data, error);
}

int32_t tape_file_room(const struct tape_file *file) {
    uint32_t left = file->limit > file->position ? file->limit - file->position : 0;
    return (int32_t)(left / (COPIES * pitch_of(file->entry[TAPE_ENTRY_MODE]))) -
           (file->block == 0 ? 2 : 1);
}

void tape_file_reserve(struct tape_file *file, uint32_t blocks) {
    uint32_t copies = (blocks + 2) * COPIES - 1;
    tape_set_word(file->entry + TAPE_ENTRY_BLOCKS, blocks + 2);
    tape_set_word(file->entry + TAPE_ENTRY_END,
                  tape_word(file->entry + TAPE_ENTRY_START) +
                      copies * pitch_of(file->entry[TAPE_ENTRY_MODE]) / TAPE_MS_PER_COUNT);
}

enum tape_result tape_file_begin(const struct tape_volume *volume, struct tape_file *file,
                                 struct error *error) {
    return record_label(volume, file, HEADER, error);
}

enum tape_result tape_file_write(const struct tape_volume *volume, struct tape_file *file,
                                 const uint8_t data[static TAPE_DATA_SIZE], struct error *error) {
    return record(volume, file, DATA, data, error);
}

enum tape_result tape_file_end(const struct tape_volume *volume, struct tape_file *file,
                               struct error *error) {
    tape_file_reserve(file, file->block - 1U);
    return record_label(volume, file, END, error);
}

/* Finding room */

struct stretch {
    uint32_t start, end; /* counts */
};

static size_t add_stretches(const struct tape_volume *volume, struct stretch *used, size_t count) {
    for (size_t i = 0; i < TAPE_FILES; i++) {
        const uint8_t *entry = tape_entry(volume, i);
        if (!entry[TAPE_ENTRY_FREE]) {
            used[count++] = (struct stretch){tape_word(entry + TAPE_ENTRY_START),
                                             tape_word(entry + TAPE_ENTRY_END) + BETWEEN_FILES};
        }
    }
    return count;
}

static int compare_stretches(const void *one, const void *other) {
    return (int)((const struct stretch *)one)->start - (int)((const struct stretch *)other)->start;
}

static struct stretch longest_free_stretch(const struct tape_volume *volume) {
    uint8_t table[TAPE_TABLE_SIZE];
    struct tape_volume recorded = {.tape = volume->tape, .table = table};
    struct stretch used[2 * TAPE_FILES + 1];
    struct tape_file directory;
    struct error ignored;
    int64_t last = ((int64_t)volume->length - volume->shift) / TAPE_MS_PER_COUNT;
    size_t count = add_stretches(volume, used, 0);
    if (volume->tape && tape_volume_read(&recorded, &directory, &ignored)) {
        count = add_stretches(&recorded, used, count);
    }
    uint32_t end = last < 0 ? 0 : last > UINT16_MAX ? UINT16_MAX : (uint32_t)last;
    used[count++] = (struct stretch){end, UINT16_MAX};
    qsort(used, count, sizeof *used, compare_stretches);

    struct stretch best = {FIRST_FILE_START, FIRST_FILE_START};
    uint32_t start = FIRST_FILE_START;
    for (size_t i = 0; i < count; i++) {
        if (used[i].start > start + (best.end - best.start)) {
            best = (struct stretch){start, used[i].start};
        }
        start = used[i].end > start ? used[i].end : start;
    }
    return best;
}

static uint32_t next_number(const struct tape_volume *volume) {
    uint32_t next = 0;
    for (size_t i = 0; i < TAPE_FILES; i++) {
        const uint8_t *entry = tape_entry(volume, i);
        uint32_t number = tape_word(entry + TAPE_ENTRY_NUMBER);
        next = !entry[TAPE_ENTRY_FREE] && number >= next ? number + 1 : next;
    }
    return next;
}

static void place(const struct tape_volume *volume, struct tape_file *file, const uint8_t *name,
                  uint8_t mode, struct stretch stretch) {
    *file = (struct tape_file){.position = tape_volume_position(volume, (uint16_t)stretch.start),
                               .limit = tape_volume_position(volume, (uint16_t)stretch.end)};
    file->entry[TAPE_ENTRY_MODE] = (mode & TAPE_STOP_MODE) | COPIES;
    file->entry[TAPE_ENTRY_MODE + 1] = 0xFF; /* as MCTUTY has it; its meaning is unknown */
    tape_set_word(file->entry + TAPE_ENTRY_START, stretch.start);
    memcpy(file->entry + TAPE_ENTRY_NAME, name, NAME_SIZE);
}

void tape_file_plan(const struct tape_volume *volume, struct tape_file *file, const uint8_t *name,
                    uint8_t user, uint8_t mode) {
    place(volume, file, name, mode, longest_free_stretch(volume));
    if (volume->tape) {
        file->limit = tape_find_other_sound(volume->tape, file->position, file->limit);
    }
    file->limit -= file->limit > TOLERANCE ? TOLERANCE : 0;
    file->entry[TAPE_ENTRY_USER] = user;
    tape_set_word(file->entry + TAPE_ENTRY_NUMBER, next_number(volume));
}

/* The directory */

void tape_volume_format(struct tape_volume *volume, const uint8_t label[static TAPE_LABEL_SIZE]) {
    memset(volume->table, 0, TAPE_TABLE_SIZE);
    memcpy(volume->table, label, TAPE_LABEL_SIZE);
    memset(volume->table + ID_PASSWORD, '?', ID_MADE - ID_PASSWORD);
    memcpy(volume->table + ID_MADE, volume->stamp, TAPE_STAMP_SIZE);
    volume->table[ID_MOST_FILES] = TAPE_FILES;
    volume->table[ID_SYSTEM] = 'P';
    for (size_t i = 0; i < TAPE_FILES; i++) {
        tape_entry(volume, i)[TAPE_ENTRY_FREE] = TAPE_FREE;
        memset(tape_entry(volume, i) + TAPE_ENTRY_NAME, ' ', NAME_SIZE);
    }
}

static void aim_at_directory(const struct tape_volume *volume, struct tape_file *file) {
    place(volume, file, (const uint8_t *)(volume->is_pine ? "PINDIRECSYS" : "MPLDIRECSYS"),
          TAPE_USUAL_MODE, (struct stretch){DIRECTORY_START, FIRST_FILE_START});
}

bool tape_volume_read(struct tape_volume *volume, struct tape_file *file, struct error *error) {
    enum {
        ROUNDING = 2
    };
    uint8_t data[TAPE_DATA_SIZE];
    uint8_t table[TAPE_TABLE_SIZE];
    aim_at_directory(volume, file);
    if (!find_header(volume->tape, file, 0, DIRECTORY_SEARCH)) {
        file->position = FIRST_FILE_START * TAPE_MS_PER_COUNT;
        return tape_content(volume->tape) == TAPE_HAS_OTHER_SOUND
                   ? error_set(error, "%s: not a data tape: its sound is music, speech or the like",
                               tape_path(volume->tape))
                   : error_set(error, "%s: the tape has no directory; dirinit makes an empty one",
                               tape_path(volume->tape));
    }
    int32_t shift = (int32_t)file->position - DIRECTORY_START * TAPE_MS_PER_COUNT;
    volume->shift = abs(shift) <= ROUNDING ? 0 : shift;
    for (size_t i = 0; i <= COUNT_OF(directory_blocks); i++) {
        if (tape_file_read(volume, file, data, error) == TAPE_UNREADABLE) {
            return false;
        }
        if (i > 0) {
            memcpy(table + directory_blocks[i - 1].at, data, directory_blocks[i - 1].size);
        }
    }
    memcpy(volume->table, table, sizeof table);
    return true;
}

static void update_id(struct tape_volume *volume) {
    uint32_t files = 0;
    for (size_t i = 0; i < TAPE_FILES; i++) {
        files += !tape_entry(volume, i)[TAPE_ENTRY_FREE];
    }
    volume->table[ID_FILES] = (uint8_t)files;
    tape_set_word(volume->table + ID_NEXT_NUMBER, next_number(volume));
    memcpy(volume->table + ID_WRITTEN, volume->stamp, TAPE_STAMP_SIZE);
}

/* The files go to the host's disk before the entries that name them. */
bool tape_volume_write(struct tape_volume *volume, struct tape_file *file, struct error *error) {
    update_id(volume);
    aim_at_directory(volume, file);
    bool written =
        tape_sync(volume->tape, error) && tape_file_begin(volume, file, error) == TAPE_DONE;
    for (size_t i = 0; written && i < COUNT_OF(directory_blocks); i++) {
        uint8_t data[TAPE_DATA_SIZE] = {0};
        memcpy(data, volume->table + directory_blocks[i].at, directory_blocks[i].size);
        written = tape_file_write(volume, file, data, error) == TAPE_DONE;
    }
    return written && tape_file_end(volume, file, error) == TAPE_DONE &&
           tape_sync(volume->tape, error);
}

uint8_t *tape_volume_free_entry(const struct tape_volume *volume) {
    for (size_t i = 0; i < TAPE_FILES; i++) {
        if (tape_entry(volume, i)[TAPE_ENTRY_FREE]) {
            return tape_entry(volume, i);
        }
    }
    return NULL;
}

bool tape_volume_is_in_place(const struct tape_volume *volume, struct error *error) {
    struct tape_file file;
    char name[NAME_TEXT_SIZE];
    for (size_t i = 0; i < TAPE_FILES; i++) {
        const uint8_t *entry = tape_entry(volume, i);
        if (!entry[TAPE_ENTRY_FREE] && locate(volume, &file, entry) &&
            llabs((int64_t)file.position - start_of(volume, entry)) > TOLERANCE) {
            return error_set(error,
                             "%s: %s is not at its count, so recording might harm it; copy the "
                             "files to a new tape",
                             tape_path(volume->tape), name_of(&file, name));
        }
    }
    return true;
}

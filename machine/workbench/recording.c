/* A history as a file. docs/state.md has the format. */
#include <stdlib.h>
#include <zlib.h>

#include "machine/workbench/history.h"
#include "machine/workbench/watch.h"
#include "media/host_file.h"

enum {
    FILE_LIMIT = 1 << 30, /* and that of its contents */
    MOST_COMPRESSION = 1100,
};

static const struct file_kind recording_file = {"PXEMU REPLAY", "recording", 1};

static void archive_checkpoint(struct checkpoint *checkpoint, struct archive *archive) {
    archive_bool(archive, &checkpoint->is_whole);
    archive_u64(archive, &checkpoint->end);
    archive_u32(archive, &checkpoint->end_sum);
    archive_buffer(archive, &checkpoint->state);
    archive_buffer(archive, &checkpoint->answers);
}

/* Saving */

static bool append_compressed(struct buffer *file, const struct buffer *contents) {
    uLongf size = compressBound(contents->size);
    size_t start = sections_begin(file, "HIST");
    archive_u32(&(struct archive){.out = file}, &(uint32_t){(uint32_t)contents->size});
    size_t at = file->size;
    if (contents->failed || contents->size > FILE_LIMIT || !buffer_extend(file, size) ||
        compress2(file->data + at, &size, contents->data, contents->size, Z_BEST_SPEED) != Z_OK) {
        return false;
    }
    file->size = at + size;
    sections_end(file, start);
    return true;
}

bool pxemu_save_recording(struct pxemu *machine, const char *path, struct error *error) {
    struct history *history = machine->history;
    struct buffer contents = {0};
    struct buffer file = {0};
    struct archive archive = {.out = &contents};
    if (!history) {
        return error_set(error, "%s: the machine has kept no history", path);
    }
    history_mark(machine);
    archive_u32(&archive, &history->media_count);
    for (size_t i = 0; i < history_count(history); i++) {
        if (history_at(history, i)->is_whole) {
            sections_seal(&history_at(history, i)->state, 0);
        }
        archive_checkpoint(history_at(history, i), &archive);
    }
    sections_begin_file(&file, &recording_file, machine->model->name, 0);
    bool is_made = append_compressed(&file, &contents);
    sections_end_file(&file);
    sections_seal(&file, 0);
    bool saved = is_made && !file.failed ? host_file_replace(path, file.data, file.size, error)
                                         : error_set(error, "%s: out of memory", path);
    buffer_free(&contents);
    buffer_free(&file);
    return saved;
}

/* Loading */

static bool uncompress_contents(const struct buffer *file, struct buffer *contents) {
    struct archive section = sections_find(file, "HIST");
    uint32_t stated = 0;
    archive_below(&section, &stated, FILE_LIMIT + 1);
    uLongf size = stated;
    return !section.failed && size / MOST_COMPRESSION <= section.left &&
           buffer_extend(contents, size) &&
           uncompress(contents->data, &size, section.in, section.left) == Z_OK && size == stated;
}

/* Each checkpoint is tried on `spare`, so that going to one can never fail later. */
static bool read_checkpoints(struct pxemu *spare, const struct buffer *contents) {
    struct history *history = spare->history;
    struct archive archive = {.in = contents->data, .left = contents->size};
    struct error ignored;
    archive_u32(&archive, &history->media_count);
    for (size_t i = 0; archive.left > 0; i++) {
        if (!buffer_extend(&history->checkpoints, sizeof(struct checkpoint))) {
            return false;
        }
        struct checkpoint *next = history_at(history, i);
        archive_checkpoint(next, &archive);
        bool is_framed = next->is_whole ? sections_check_for(&next->state, &state_file,
                                                             machine_model(spare), &ignored)
                                        : i > 0;
        if (archive.failed || !is_framed || !history_go_to(spare, i)) {
            return false;
        }
        next->start = pxemu_now(spare);
        if (archive.left > 0 && (next->end < next->start || next->end > INT64_MAX)) {
            return false;
        }
    }
    return history_count(history) > 0;
}

static bool begin_empty_past(struct pxemu *machine) {
    machine->history = calloc(1, sizeof *machine->history);
    if (machine->history) {
        machine->history->status = (struct pxemu_history){.is_kept = true, .is_past = true};
        machine->history->is_recording = true;
        machine->history->most_bytes = FILE_LIMIT / 2;
        stand_ins_take_over(machine);
    }
    return machine->history != NULL;
}

static bool take_up(struct pxemu *machine, const struct buffer *file, struct error *error) {
    struct pxemu_config config = pxemu_default_config();
    struct buffer contents = {0};
    config.settings.model = machine_model(machine);
    struct pxemu *spare = pxemu_new(&config, error);
    bool is_sound = spare && begin_empty_past(spare) && uncompress_contents(file, &contents) &&
                    read_checkpoints(spare, &contents);
    bool is_empty = is_sound && history_count(spare->history) == 1;
    is_sound = is_sound && !is_empty && begin_empty_past(machine);
    if (is_sound) {
        machine->history->checkpoints = spare->history->checkpoints;
        machine->history->media_count = spare->history->media_count;
        spare->history->checkpoints = (struct buffer){0};
        machine->has_run = true;
        history_go_to(machine, 0);
        history_cross(machine);
        watch_lose_track(machine);
    }
    buffer_free(&contents);
    pxemu_free(spare);
    if (is_empty) {
        return error_set(error, "the recording holds no run; it is written only when pxemu ends");
    }
    return is_sound || error_set(error, "the recording makes no sense, or does not fit in memory");
}

bool pxemu_replay(struct pxemu *machine, const char *path, struct error *error) {
    struct buffer file = {0};
    if (machine->history) {
        return error_set(error, "%s: the machine has a history of its own", path);
    }
    bool loaded = host_file_read(path, FILE_LIMIT, &file, error) &&
                  ((sections_check_for(&file, &recording_file, machine_model(machine), error) &&
                    take_up(machine, &file, error)) ||
                   error_prefix(error, path));
    buffer_free(&file);
    return loaded;
}

bool pxemu_recorded_model(const char *path, enum pxemu_model *model, struct error *error) {
    struct buffer file = {0};
    bool known =
        host_file_read(path, FILE_LIMIT, &file, error) &&
        (sections_check(&file, &recording_file, model, error) || error_prefix(error, path));
    buffer_free(&file);
    return known;
}

/* A mounted folder as a disk: its records, and a new view. folder_mount.h has the plan. */
#include "media/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "media/folder_mount.h"

enum {
    DIRECTORY_RECORDS = FIRST_DATA_BLOCK * BLOCK_RECORDS
};

/* Records */

/* The whole file comes in at once, so that the guest never gets parts of two versions. */
static bool bring_in(struct folder *folder, struct block *block) {
    struct folder_file *file = block->source;
    if (!file) {
        return !block->lost;
    }
    enum place_state state = folder_fetch(folder, file, NULL);
    if (state != PLACE_SAME && !file->told) {
        char path[HOST_NAME_SIZE];
        const char *cause = state == PLACE_UNREADABLE ? strerror(errno)
                            : state == PLACE_GONE     ? "another program removed it"
                                                      : "another program changed it";
        notice(&folder->notices,
               "%s/%s: cannot read: %s; a warm boot shows the folder as it is now", folder->path,
               place_path(&file->place, path), cause);
        file->told = true;
    }
    return state == PLACE_SAME;
}

static enum disk_status folder_read(struct disk *disk, uint32_t record, uint8_t *data) {
    struct folder *folder = (struct folder *)disk;
    if (record < DIRECTORY_RECORDS) {
        memcpy(data, folder->view->directory + record * RECORD_SIZE, RECORD_SIZE);
        return DISK_OK;
    }
    if (record >= BLOCKS * BLOCK_RECORDS) {
        return DISK_READ_ERROR;
    }
    struct block *block = &folder->view->blocks[record / BLOCK_RECORDS];
    if (!bring_in(folder, block)) {
        return DISK_READ_ERROR;
    }
    if (block->data) {
        memcpy(data, block->data + record % BLOCK_RECORDS * RECORD_SIZE, RECORD_SIZE);
    } else {
        memset(data, 0, RECORD_SIZE);
    }
    return DISK_OK;
}

static void write_directory(struct view *view, uint32_t record, const uint8_t *data) {
    uint8_t *held = view->directory + record * RECORD_SIZE;
    for (size_t at = 0; at < RECORD_SIZE; at += ENTRY_SIZE) {
        for (uint32_t slot = 0; slot < ENTRY_BLOCKS; slot++) {
            uint16_t block = folder_entry_block(held + at, slot);
            view->blocks[block].freed |= block != folder_entry_block(data + at, slot);
        }
    }
    view->dirty |= memcmp(held, data, RECORD_SIZE) != 0;
    memcpy(held, data, RECORD_SIZE);
}

static bool is_in_directory(const struct view *view, uint32_t block) {
    for (size_t at = 0; at < sizeof view->directory; at += ENTRY_SIZE) {
        const uint8_t *entry = view->directory + at;
        for (uint32_t slot = 0; entry[ENTRY_USER] != ERASED && slot < ENTRY_BLOCKS; slot++) {
            if (folder_entry_block(entry, slot) == block) {
                return true;
            }
        }
    }
    return false;
}

/* An FCB on the erased file can still read the old records, as on any disk, but they will not go
 * into the new file on the host. */
static void reuse(struct folder *folder, struct block *block) {
    if (block->source) {
        folder_fetch(folder, block->source, NULL);
    }
    *block = (struct block){.data = block->data, .stale = UINT32_MAX};
}

static enum disk_status write_data(struct folder *folder, uint32_t record, const uint8_t *data) {
    struct block *block = &folder->view->blocks[record / BLOCK_RECORDS];
    uint32_t index = record % BLOCK_RECORDS;
    if (block->freed && !is_in_directory(folder->view, record / BLOCK_RECORDS)) {
        reuse(folder, block);
    }
    block->freed = false;
    if (!bring_in(folder, block)) {
        return DISK_WRITE_ERROR;
    }
    block->data = block->data ? block->data : calloc(1, BLOCK_SIZE);
    if (!block->data) {
        return DISK_WRITE_ERROR;
    }
    uint8_t *held = block->data + index * RECORD_SIZE;
    if ((block->stale >> index & 1) || memcmp(held, data, RECORD_SIZE) != 0) {
        memcpy(held, data, RECORD_SIZE);
        block->stale &= ~(1U << index);
        block->odd_end = block->odd_end / RECORD_SIZE == index ? 0 : block->odd_end;
        block->written = folder->view->dirty = true;
    }
    return DISK_OK;
}

static enum disk_status folder_write(struct disk *disk, uint32_t record, const uint8_t *data) {
    struct folder *folder = (struct folder *)disk;
    if (disk->read_only) {
        return DISK_PROTECTED;
    }
    if (record < DIRECTORY_RECORDS) {
        write_directory(folder->view, record, data);
        return DISK_OK;
    }
    return record < BLOCKS * BLOCK_RECORDS ? write_data(folder, record, data) : DISK_WRITE_ERROR;
}

/* A new view */

/* The file's place comes along, so that a later flush still notices a change on the host. */
static bool carry_file(struct view *view, const struct guest_file *guest) {
    struct folder_file *file = folder_view_add(view, &guest->file->place.key);
    if (!file) {
        return false;
    }
    file->place = guest->file->place;
    file->passed_over = guest->file->passed_over;
    file->listed = file->modified = guest->file->listed;
    view->dirty = true;
    return true;
}

static bool carry_block(struct folder *folder, struct view *view, uint16_t number) {
    struct block *old = &folder->view->blocks[number];
    struct block *block = &view->blocks[number];
    if (number == 0 || block->data || block->lost) {
        return true;
    }
    block->lost = !bring_in(folder, old);
    block->stale = old->stale;
    block->odd_end = old->odd_end;
    block->data = old->data ? malloc(BLOCK_SIZE) : NULL;
    return !old->data || (block->data && memcpy(block->data, old->data, BLOCK_SIZE));
}

static bool carry_entries(struct folder *folder, struct view *view) {
    uint8_t *next = view->directory;
    bool ok = true;
    for (size_t at = 0; at < sizeof view->directory; at += ENTRY_SIZE) {
        const uint8_t *entry = folder->view->directory + at;
        struct folder_key key = folder_name_of_entry(entry);
        if (folder_view_find(view, &key)) {
            memcpy(next, entry, ENTRY_SIZE);
            next += ENTRY_SIZE;
            for (uint32_t slot = 0; slot < ENTRY_BLOCKS; slot++) {
                ok &= carry_block(folder, view, folder_entry_block(entry, slot));
            }
        }
    }
    return ok;
}

/* Data that the host would not take stays on the drive, where the user can copy or erase it. A
 * delete or rename that it would not take is given up, since the guest has no way to undo one. */
static bool carry_unsaved(struct folder *folder, struct view *view) {
    struct survey survey;
    bool ok = folder_survey(folder->view, &survey);
    for (size_t i = 0; ok && i < survey.count; i++) {
        ok = !guest_file_is_unsaved(&survey.files[i]) || carry_file(view, &survey.files[i]);
    }
    folder_survey_free(&survey);
    for (size_t i = 0; ok && i < file_count(folder->view); i++) {
        const struct folder_file *file = file_at(folder->view, i);
        char path[HOST_NAME_SIZE];
        if (file->listed && !file->in_directory && file->place.identity.present) {
            notice(&folder->notices, "%s/%s: shown again, since it was not removed or renamed",
                   folder->path, place_path(&file->place, path));
        }
    }
    return ok && carry_entries(folder, view);
}

/* On failure the guest keeps the view that it has. */
static bool show_folder(struct folder *folder, struct error *error) {
    struct view *before = folder->view;
    struct view *view = folder_view_new();
    bool has_unsaved = before && before->dirty && !folder->mounted_read_only;
    if (!view || (has_unsaved && !carry_unsaved(folder, view))) {
        folder_view_free(view);
        return error_set(error, "%s: out of memory", folder->path);
    }
    if (!folder_list(folder, view, error)) {
        folder_view_free(view);
        return false;
    }
    folder->view = view;
    folder_place(folder, before);
    folder_view_free(before);
    folder->disk.read_only =
        folder->mounted_read_only || (!view->dirty && faccessat(folder->fd, ".", W_OK, 0) != 0);
    return true;
}

static void folder_refresh(struct disk *disk) {
    struct folder *folder = (struct folder *)disk;
    struct error error;
    if (!show_folder(folder, &error)) {
        notice(&folder->notices, "%s", error.text);
    }
}

static void folder_close(struct disk *disk) {
    struct folder *folder = (struct folder *)disk;
    if (folder->fd >= 0) {
        close(folder->fd);
    }
    folder_view_free(folder->view);
    folder_journal_free(folder);
    tdestroy(folder->named, free);
    free(folder->path);
    free(folder);
}

static const struct disk_ops folder_ops = {
    folder_read, folder_write, folder_flush, folder_refresh, folder_archive, folder_close,
};

struct disk *folder_open(const char *path, bool read_only, const struct notices *notices,
                         struct error *error) {
    struct folder *folder = calloc(1, sizeof *folder);
    if (!folder) {
        error_set(error, "%s: out of memory", path);
        return NULL;
    }
    size_t length = strlen(path);
    folder->disk = (struct disk){.ops = &folder_ops, .dpb = folder_dpb, .is_folder = true};
    folder->mounted_read_only = read_only;
    folder->notices = *notices;
    folder->path = strndup(path, length - (length > 1 && path[length - 1] == '/'));
    folder->fd = folder->path ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder->fd < 0) {
        error_set(error, "%s: %s", path, strerror(errno));
    } else if (show_folder(folder, error)) {
        return &folder->disk;
    }
    folder_close(&folder->disk);
    return NULL;
}

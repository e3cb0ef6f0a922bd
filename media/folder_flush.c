/* Putting the guest's changes into a mounted folder: writes, then renames, then deletes. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "media/folder_mount.h"
#include "media/host_file.h"

/* Holes and cross-linked blocks take no room on the drive but do on the host. */
enum {
    MOST_GROWTH_MB = 64
};

struct flush {
    struct folder *folder;
    struct error *error;
    bool reported; /* `error` has a sentence */
    bool failed;   /* something is still held */
};

/* Where a file is to go. */
struct target {
    struct place place;
    struct buffer bytes;  /* what is there */
    const char *conflict; /* why that is a rescue copy, or NULL */
    int area;
};

/* The first sentence is the error. Later ones are told only if nothing will bring them up again. */
static void report(struct flush *flush, const struct error *sentence, bool held) {
    if (!flush->reported) {
        *flush->error = *sentence;
    } else if (!held) {
        notice(&flush->folder->notices, "%s", sentence->text);
    }
    flush->reported = true;
    flush->failed |= held;
}

static void hold(struct flush *flush, const struct place *place, const char *action, int cause) {
    char path[HOST_NAME_SIZE];
    struct error sentence;
    error_set(
        &sentence,
        "%s/%s: cannot %s: %s; the change is held in memory, and tried again until pxemu ends",
        flush->folder->path, place_path(place, path), action, strerror(cause));
    report(flush, &sentence, true);
}

static int64_t footprint(const struct identity *identity) {
    return identity->present ? identity->size + BLOCK_SIZE : 0;
}

static void note_change(struct folder *folder, const struct place *before,
                        const struct buffer *bytes, const struct identity *after) {
    folder->growth += footprint(after) - footprint(&before->identity);
    folder_journal_note(folder, before, bytes, after);
}

/* Choosing the target */

static bool name_is_taken(int area, const char *name) {
    struct stat status;
    return fstatat(area, name, &status, AT_SYMLINK_NOFOLLOW) == 0;
}

/* A file may have come since the listing. If its name is in mixed case, the two will clash at the
 * next listing, which loses neither. */
static bool place_is_taken(const struct target *target) {
    char name[HOST_NAME_SIZE];
    if (name_is_taken(target->area, place_name(&target->place, name))) {
        return true;
    }
    for (char *at = name; *at; at++) {
        *at = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
    }
    return name_is_taken(target->area, name);
}

/* Reading the old file also keeps its blocks for an FCB that is still open on it. */
static const char *find_conflict(struct folder *folder, struct folder_file *file,
                                 struct target *target) {
    target->place = file->place;
    if (!file->place.identity.present) {
        return place_is_taken(target) ? "the folder has something else of that name" : NULL;
    }
    enum place_state state = folder_fetch(folder, file, &target->bytes);
    if (state == PLACE_CHANGED || state == PLACE_GONE) {
        return state == PLACE_GONE ? "another program removed it" : "another program changed it";
    }
    struct place now = target->place = file->place;
    place_look(folder, &now);
    return now.is_protected && !file->place.is_protected ? "it has been write-protected" : NULL;
}

/* Returns 0 or an errno value. `damage` says why the contents must not pass for the real file. */
static int target_open(struct folder *folder, struct folder_file *file, const char *damage,
                       struct target *target) {
    *target = (struct target){.area = folder_open_area(folder, file->place.key.user, true)};
    if (target->area < 0) {
        return errno;
    }
    target->conflict = find_conflict(folder, file, target);
    if (damage && file->place.rescue == 0) {
        target->conflict = damage;
    }
    if (!target->conflict) {
        return 0;
    }
    buffer_free(&target->bytes);
    target->place.identity = (struct identity){0};
    for (target->place.rescue = 1; target->place.rescue <= MOST_RESCUES; target->place.rescue++) {
        if (!place_is_taken(target)) {
            return 0;
        }
    }
    return EEXIST;
}

static void target_close(struct target *target) {
    buffer_free(&target->bytes);
    if (target->area >= 0) {
        close(target->area);
    }
}

/* The guest's file is now at the target, and follows it there if that is a rescue copy. */
static void settle(struct flush *flush, struct guest_file *guest, const struct target *target,
                   struct identity identity) {
    struct folder *folder = flush->folder;
    struct folder_file *file = guest->file;
    if (target->conflict) {
        char path[HOST_NAME_SIZE];
        char name[HOST_NAME_SIZE];
        struct error sentence;
        error_set(&sentence, "%s/%s: not written, since %s; the guest's version is beside it as %s",
                  folder->path, place_path(&file->place, path), target->conflict,
                  place_name(&target->place, name));
        report(flush, &sentence, false);
    }
    note_change(folder, &target->place, &target->bytes, &identity);
    folder_view_unlist(folder->view, file);
    file->place = target->place;
    place_look(folder, &file->place);
    file->place.identity = identity;
    file->passed_over = target->place.rescue != 0;
    file->attributes = file->place.is_protected ? READ_ONLY_BIT : 0;
    file->layout = guest->layout;
    file->listed = guest->intact = true;
    guest->layout = (struct layout){0};
}

/* Writes */

/* Returns 0 or an errno value. A block whose file has changed is no failure: it is lost. */
static int copy_block(struct folder *folder, struct block *block, uint8_t *out, bool *lost) {
    if (block->source && !*lost && folder_fetch(folder, block->source, NULL) == PLACE_UNREADABLE) {
        return errno;
    }
    *lost |= block->source || block->lost;
    for (uint32_t i = 0; block->data && i < BLOCK_RECORDS; i++) {
        if (!(block->stale >> i & 1)) {
            memcpy(out + i * RECORD_SIZE, block->data + i * RECORD_SIZE, RECORD_SIZE);
        }
    }
    return 0;
}

static int assemble(struct folder *folder, const struct layout *layout, struct buffer *bytes,
                    bool *lost) {
    uint32_t count = layout_blocks(layout);
    int cause = buffer_extend(bytes, count * BLOCK_SIZE) ? 0 : ENOMEM;
    bytes->size = layout->records * RECORD_SIZE;
    for (uint32_t i = 0; cause == 0 && i < count; i++) {
        struct block *block = &folder->view->blocks[layout->map[i]];
        cause = copy_block(folder, block, bytes->data + i * BLOCK_SIZE, lost);
        size_t end = i * BLOCK_SIZE + block->odd_end;
        if (block->odd_end != 0 && end / RECORD_SIZE == layout->records - 1) {
            bytes->size = end;
        } else if (end < bytes->size) {
            block->odd_end = 0; /* the padding is now inside the file */
        }
    }
    return cause;
}

static int write_target(const struct target *target, const struct buffer *bytes) {
    char name[HOST_NAME_SIZE];
    if (target->bytes.data && buffer_equal(&target->bytes, bytes)) {
        return 0;
    }
    return host_file_replace_at(target->area, place_name(&target->place, name), bytes->data,
                                bytes->size, NULL);
}

static bool check_growth(struct flush *flush, const struct guest_file *guest) {
    const struct place *place = &guest->file->place;
    struct identity after = {.present = true, .size = guest->layout.records * RECORD_SIZE};
    int64_t more = footprint(&after) - footprint(&place->identity);
    if (more < RECORD_SIZE || flush->folder->growth + more <= (int64_t)MOST_GROWTH_MB << 20) {
        return true;
    }
    char path[HOST_NAME_SIZE];
    struct error sentence;
    error_set(&sentence,
              "%s/%s: cannot write: a guest may add only %d MB to a folder; erase the file",
              flush->folder->path, place_path(place, path), MOST_GROWTH_MB);
    report(flush, &sentence, true);
    return false;
}

static void write_file(struct flush *flush, struct guest_file *guest) {
    static const char damage[] =
        "its host file changed before the guest read it, so that parts are left as zeros";
    if (!check_growth(flush, guest)) {
        return;
    }
    struct buffer bytes = {0};
    struct target target = {.area = -1};
    bool lost = false;
    int cause = assemble(flush->folder, &guest->layout, &bytes, &lost);
    cause = cause ? cause : target_open(flush->folder, guest->file, lost ? damage : NULL, &target);
    cause = cause ? cause : write_target(&target, &bytes);
    if (cause == 0) {
        uint32_t crc = (uint32_t)crc32_z(0, bytes.data, bytes.size);
        settle(flush, guest, &target, (struct identity){true, true, (uint32_t)bytes.size, crc});
    } else {
        hold(flush, &guest->file->place, "write", cause);
    }
    target_close(&target);
    buffer_free(&bytes);
}

/* Renames and deletes */

static void forget(struct folder *folder, struct folder_file *file) {
    folder_view_unlist(folder->view, file);
    file->place.identity = (struct identity){0};
    file->place.rescue = 0;
}

/* Moves the file to `target`, or deletes it if that is NULL. Returns 0 or an errno value. */
static int take_away(struct folder *folder, struct folder_file *file, const struct buffer *bytes,
                     const struct target *target) {
    char name[HOST_NAME_SIZE];
    char new_name[HOST_NAME_SIZE];
    int area = folder_open_area(folder, file->place.key.user, false);
    if (area < 0) {
        return errno;
    }
    place_name(&file->place, name);
    int result = target ? renameat(area, name, target->area, place_name(&target->place, new_name))
                        : unlinkat(area, name, 0);
    int cause = result == 0 ? 0 : errno;
    close(area);
    if (cause == 0) {
        note_change(folder, &file->place, bytes, &(struct identity){0});
        forget(folder, file);
    }
    return cause;
}

/* If the host's file is no longer the guest's, it stays, and the guest's is written afresh. */
static void rename_file(struct flush *flush, struct guest_file *guest) {
    struct buffer bytes = {0};
    enum place_state state = folder_fetch(flush->folder, guest->renamed, &bytes);
    if (state == PLACE_CHANGED || state == PLACE_GONE) {
        write_file(flush, guest);
    } else {
        struct identity identity = guest->renamed->place.identity;
        struct target target;
        int cause = target_open(flush->folder, guest->file, NULL, &target);
        cause = cause ? cause : take_away(flush->folder, guest->renamed, &bytes, &target);
        if (cause == 0) {
            settle(flush, guest, &target, identity);
        } else {
            hold(flush, &guest->renamed->place, "rename", cause);
        }
        target_close(&target);
    }
    buffer_free(&bytes);
}

static void delete_file(struct flush *flush, struct folder_file *file) {
    struct folder *folder = flush->folder;
    struct buffer bytes = {0};
    char path[HOST_NAME_SIZE];
    enum place_state state =
        file->place.identity.present ? folder_fetch(folder, file, &bytes) : PLACE_GONE;
    if (state == PLACE_CHANGED) {
        notice(&folder->notices, "%s/%s: not removed, since another program changed it",
               folder->path, place_path(&file->place, path));
        file->passed_over = true;
    }
    if (state == PLACE_CHANGED || state == PLACE_GONE) {
        forget(folder, file);
    } else {
        int cause = take_away(folder, file, &bytes, NULL);
        if (cause != 0) {
            hold(flush, &file->place, "remove", cause);
        }
    }
    buffer_free(&bytes);
}

/* Attributes */

/* Returns 0 or an errno value. */
static int set_protection(const struct folder *folder, const struct place *place, bool protect) {
    char name[HOST_NAME_SIZE];
    struct stat status;
    int area = folder_open_area(folder, place->key.user, false);
    if (area < 0) {
        return errno;
    }
    int fd = openat(area, place_name(place, name),
                    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    bool ok = fd >= 0 && fstat(fd, &status) == 0 &&
              fchmod(fd, protect ? status.st_mode & 07555 : (status.st_mode & 07777) | 0200) == 0;
    int cause = ok ? 0 : errno;
    if (fd >= 0) {
        close(fd);
    }
    close(area);
    return cause;
}

/* A failure is not held, since some file systems have no permissions and never will. */
static void set_attributes(struct flush *flush, const struct guest_file *guest) {
    struct folder_file *file = guest->file;
    bool protect = guest->attributes & READ_ONLY_BIT;
    bool differs = (guest->attributes ^ file->attributes) & READ_ONLY_BIT;
    file->attributes = guest->attributes;
    if (!differs || !file->place.identity.present) {
        return;
    }
    int cause = set_protection(flush->folder, &file->place, protect);
    if (cause == 0) {
        file->place.is_protected = protect;
    } else {
        char path[HOST_NAME_SIZE];
        struct error sentence;
        error_set(&sentence, "%s/%s: cannot change its write permission: %s", flush->folder->path,
                  place_path(&file->place, path), strerror(cause));
        report(flush, &sentence, false);
    }
}

/* After a failure nothing is done that takes from the host what the guest may still want. */
static void carry_out(struct flush *flush, const struct survey *survey) {
    const struct view *view = flush->folder->view;
    struct guest_file *end = survey->files + survey->count;
    for (struct guest_file *guest = survey->files; guest < end; guest++) {
        if (guest_file_is_unsaved(guest) && !guest->file->wanted) {
            write_file(flush, guest);
        }
    }
    for (struct guest_file *guest = survey->files; guest < end && !flush->failed; guest++) {
        if (guest_file_is_unsaved(guest)) {
            write_file(flush, guest);
        }
    }
    for (struct guest_file *guest = survey->files; guest < end && !flush->failed; guest++) {
        if (guest->renamed) {
            rename_file(flush, guest);
        }
    }
    for (size_t i = 0; i < file_count(view) && !flush->failed; i++) {
        if (file_at(view, i)->listed && !file_at(view, i)->in_directory) {
            delete_file(flush, file_at(view, i));
        }
    }
    for (struct guest_file *guest = survey->files; guest < end; guest++) {
        if (guest->intact) {
            set_attributes(flush, guest);
        }
    }
}

bool folder_flush(struct disk *disk, struct error *error) {
    struct folder *folder = (struct folder *)disk;
    if (!folder->view->dirty) {
        return true;
    }
    if (folder->mounted_read_only) {
        return error_set(error, "%s: the saved machine has changes for it; mount it without ,ro",
                         folder->path);
    }
    struct flush flush = {.folder = folder, .error = error};
    struct survey survey;
    folder_view_prune(folder->view);
    if (folder_survey(folder->view, &survey)) {
        carry_out(&flush, &survey);
        folder->view->dirty = flush.failed;
    } else {
        error_set(error, "%s: out of memory", folder->path);
        flush.reported = true;
    }
    folder_survey_free(&survey);
    return !flush.reported;
}

/* pxemu media: files in and out of images. A command that changes one does all of it or nothing. */
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "app/commands.h"
#include "app/values.h"
#include "media/entry_name.h"
#include "media/folder_name.h"
#include "media/host_file.h"

enum {
    FILE_LIMIT = 8 << 20, /* the most that CP/M holds in one file */
    ANY_USER = USERS,
};

struct job {
    const char *path, *kind, *to, *system;
    uint32_t slice, slices;
    char **names;
    size_t name_count;
    bool text;
    uint8_t country;
    uint32_t user;
    uint32_t minutes; /* of a tape; 0 for the usual */
    uint32_t told;    /* the step of progress that was shown last */

    struct pxemu_image *image;
    struct buffer files; /* of struct pxemu_file */
    struct error error;
};

static const char usage[] =
    "pxemu media new IMAGE [--kind KIND] [HOSTFILE...]  KIND or the name's ending: d88 img vfd rom hex wav\n"
    "pxemu media ls IMAGE [NAME...]                     a line per file: name, bytes, user, attributes\n"
    "pxemu media get IMAGE [NAME...] [--to FOLDER] [--text]\n"
    "pxemu media put IMAGE HOSTFILE... [--text]\n"
    "pxemu media rm IMAGE NAME...\n"
    "pxemu media check IMAGE                            what it is, and what is wrong with it\n"
    "\n"
    "A NAME may have the wild cards * and ?. --user N keeps to one user area. --text converts line\n"
    "ends, ^Z and the encoding, with the national set of --country NAME. --minutes N is a tape's length.\n"
    "\n"
    "RomWBW's disks are of the kinds hd1k hd512 fd144 fd720 fd360 fd120 fd111. --slices N is a new\n"
    "one's size, and --slice N the slice to work on. With new or put, --system FILE writes a system\n"
    "file such as CPM.SYS to the boot tracks.";

static enum status fail(const struct job *job, enum status status) {
    return report(status, "%s", job->error.text);
}

/* A line for each ten minutes of tape that the work gets to. */
static void show_progress(void *context, uint32_t position, uint32_t recorded) {
    enum {
        MINUTE = 60 * 1000,
        STEP = 10 * MINUTE
    };
    struct job *job = context;
    if (position / STEP > job->told) {
        job->told = position / STEP;
        report(STATUS_OK, "%s: at minute %u of %u", job->path, position / MINUTE,
               ((position > recorded ? position : recorded) + MINUTE - 1) / MINUTE);
    }
}

/* Choosing files */

static bool matches(const char *pattern, const char *name) {
    enum {
        FLAGS = FNM_CASEFOLD | FNM_NOESCAPE
    };
    char dotted[NAME_TEXT_SIZE + 1];
    snprintf(dotted, sizeof dotted, "%s%s", name, strchr(name, '.') ? "" : ".");
    return strcasecmp(pattern, name) == 0 || fnmatch(pattern, name, FLAGS) == 0 ||
           fnmatch(pattern, dotted, FLAGS) == 0;
}

static const struct pxemu_file *listed_files(const struct job *job, size_t *count) {
    *count = job->files.size / sizeof(struct pxemu_file);
    return (const struct pxemu_file *)job->files.data;
}

/* Whether another file of the same user has that name, as `compare` sees it. */
static bool has_rival(const struct job *job, const struct pxemu_file *file, const char *name,
                      int (*compare)(const char *, const char *)) {
    size_t count = 0;
    const struct pxemu_file *files = listed_files(job, &count);
    for (size_t i = 0; i < count; i++) {
        if (files + i != file && files[i].user == file->user && compare(files[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* A name that is spelled exactly as one file's means that file alone. */
static bool is_chosen(const struct job *job, const struct pxemu_file *file, size_t first,
                      size_t end) {
    bool named = job->name_count == 0;
    for (size_t i = first; i < end && !named; i++) {
        named =
            strcmp(job->names[i], file->name) == 0 ||
            (matches(job->names[i], file->name) && !has_rival(job, file, job->names[i], strcmp));
    }
    return named && (job->user == ANY_USER || job->user == file->user);
}

/* Does nothing unless every name matches something. */
static enum status for_chosen(struct job *job,
                              enum status (*act)(struct job *, const struct pxemu_file *)) {
    if (!pxemu_image_list(job->image, &job->files, &job->error)) {
        return fail(job, STATUS_BAD_INPUT);
    }
    size_t count = 0;
    const struct pxemu_file *files = listed_files(job, &count);
    enum status status = STATUS_OK;
    for (size_t name = 0; name < job->name_count; name++) {
        size_t i = 0;
        while (i < count && !is_chosen(job, &files[i], name, name + 1)) {
            i++;
        }
        if (i == count) {
            return report(STATUS_FAILED, "%s: there is no file %s; pxemu media ls lists them",
                          job->path, job->names[name]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        enum status result =
            is_chosen(job, &files[i], 0, job->name_count) ? act(job, &files[i]) : STATUS_OK;
        status = status != STATUS_OK ? status : result;
    }
    return status;
}

/* The commands */

static enum status list_file(struct job *job, const struct pxemu_file *file) {
    (void)job;
    printf("%-12s %7u %2u %s%s%s\n", file->name, file->size, file->user,
           file->read_only ? "R/O" : "R/W", file->system ? " SYS" : "",
           file->archived ? " ARC" : "");
    return STATUS_OK;
}

static enum status list(struct job *job) {
    return for_chosen(job, list_file);
}

static bool make_folders(char *path, struct error *error) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        bool made = mkdir(path, ACCESSPERMS) == 0 || errno == EEXIST ||
                    error_set(error, "%s: cannot make the folder: %s", path, strerror(errno));
        *slash = '/';
        if (!made) {
            return false;
        }
    }
    return true;
}

static bool is_the_image(const struct job *job, const char *path) {
    struct stat image;
    struct stat other;
    return stat(job->path, &image) == 0 && stat(path, &other) == 0 &&
           image.st_dev == other.st_dev && image.st_ino == other.st_ino;
}

/* As in a mounted folder, a user area other than 0 is a subfolder and a name is in capitals. But
 * BASIC makes names that differ only in letter case, and those keep theirs. */
static bool store(struct job *job, const struct pxemu_file *file, const struct buffer *data) {
    char name[SPELLING_SIZE];
    char area[8] = "";
    char *path = NULL;
    uint8_t entry[ENTRY_SIZE] = {0};
    memcpy(entry + ENTRY_NAME, file->key, NAME_SIZE);
    struct folder_key key = folder_name_of_entry(entry);
    for (size_t i = 0; i < NAME_SIZE && has_rival(job, file, file->name, strcasecmp); i++) {
        key.name[i] = file->key[i] & (ATTRIBUTE - 1);
    }
    folder_name_spell(&key, name);
    if (file->user != 0 && job->user == ANY_USER) {
        snprintf(area, sizeof area, "%u/", file->user);
    }
    if (asprintf(&path, "%s/%s%s", job->to, area, name) < 0) {
        return error_set(&job->error, "out of memory");
    }
    bool stored = (!is_the_image(job, path) ||
                   error_set(&job->error, "%s: that is the image itself; use --to", path)) &&
                  make_folders(path, &job->error) &&
                  host_file_replace(path, data->data, data->size, &job->error);
    free(path);
    return stored;
}

static enum status get_file(struct job *job, const struct pxemu_file *file) {
    struct buffer data = {0};
    struct buffer text = {0};
    bool got = pxemu_image_get(job->image, file, &data, &job->error);
    if (got && job->text) {
        pxemu_text_from_guest(&data, job->country, &text);
    }
    got = got && store(job, file, job->text ? &text : &data);
    buffer_free(&data);
    buffer_free(&text);
    if (got && file->fault) {
        report(STATUS_OK, "%s: %s may be damaged: its entry %s", job->path, file->name,
               file->fault);
    }
    return got ? STATUS_OK : fail(job, STATUS_FAILED);
}

static enum status get(struct job *job) {
    return for_chosen(job, get_file);
}

static enum status commit(struct job *job, enum status status) {
    if (status != STATUS_OK) {
        return report(status, "%s: nothing was changed", job->path);
    }
    return pxemu_image_commit(job->image, &job->error) ? STATUS_OK : fail(job, STATUS_FAILED);
}

static enum status remove_file(struct job *job, const struct pxemu_file *file) {
    return pxemu_image_remove(job->image, file, &job->error) ? STATUS_OK : fail(job, STATUS_FAILED);
}

/* Other users' files are changed only when asked for. */
static uint32_t user_to_change(const struct job *job) {
    return job->user == ANY_USER ? 0 : job->user;
}

static enum status remove_files(struct job *job) {
    job->user = user_to_change(job);
    return commit(job, for_chosen(job, remove_file));
}

static bool read_host_file(struct job *job, size_t index, struct buffer *data) {
    const char *path = job->names[index];
    struct buffer text = {0};
    uint8_t name[NAME_SIZE];
    bool read = job->text ? host_file_read_text(path, FILE_LIMIT, &text, &job->error) &&
                                (pxemu_text_to_guest(&text, job->country, data, &job->error) ||
                                 error_prefix(&job->error, path))
                          : host_file_read(path, FILE_LIMIT, data, &job->error);
    buffer_free(&text);
    if (read && !entry_name_parse(basename(path), name)) {
        return error_set(
            &job->error,
            "%s: a CP/M name is up to 8 plain characters, a dot and 3 more; rename the file", path);
    }
    for (size_t i = 0; read && i < index; i++) {
        if (strcasecmp(basename(path), basename(job->names[i])) == 0 &&
            strcmp(path, job->names[i]) != 0) {
            return error_set(&job->error, "%s: it would have the same CP/M name as %s", path,
                             job->names[i]);
        }
    }
    return read;
}

static enum status put_system(struct job *job) {
    struct buffer system = {0};
    bool written = host_file_read(job->system, FILE_LIMIT, &system, &job->error) &&
                   (pxemu_image_put_system(job->image, &system, &job->error) ||
                    error_prefix(&job->error, job->system));
    buffer_free(&system);
    return written ? STATUS_OK : fail(job, STATUS_BAD_INPUT);
}

static enum status put(struct job *job) {
    enum status status = job->system ? put_system(job) : STATUS_OK;
    for (size_t i = 0; i < job->name_count && status == STATUS_OK; i++) {
        struct buffer data = {0};
        if (!read_host_file(job, i, &data)) {
            status = fail(job, STATUS_BAD_INPUT);
        } else if (!pxemu_image_put(job->image, (uint8_t)user_to_change(job),
                                    basename(job->names[i]), &data, &job->error)) {
            status = fail(job, STATUS_FAILED);
        }
        buffer_free(&data);
    }
    return commit(job, status);
}

static enum status check(struct job *job) {
    struct buffer lines = {0};
    uint32_t faults = 0;
    bool checked = pxemu_image_check(job->image, &lines, &faults, &job->error);
    if (checked) {
        printf("%s%u fault%s\n", (const char *)lines.data, faults, faults == 1 ? "" : "s");
    }
    buffer_free(&lines);
    return !checked ? fail(job, STATUS_FAILED) : faults > 0 ? STATUS_FAILED : STATUS_OK;
}

/* The command line */

enum access {
    READS,
    CHANGES,
    MAKES,
};

static const struct action {
    const char *name;
    enum status (*run)(struct job *job);
    enum access access;
    size_t least_names, most_names;
} actions[] = {
    {"new", put, MAKES, 0, SIZE_MAX},           {"ls", list, READS, 0, SIZE_MAX},
    {"get", get, READS, 0, SIZE_MAX},           {"put", put, CHANGES, 1, SIZE_MAX},
    {"rm", remove_files, CHANGES, 1, SIZE_MAX}, {"check", check, READS, 0, 0},
};

static bool is_option(const char *argument, const char *name) {
    return strcspn(argument, "=") == strlen(name) && strncmp(argument, name, strlen(name)) == 0;
}

static bool take_value(struct job *job, const char *option, const char *value) {
    const char **word = is_option(option, "--kind")     ? &job->kind
                        : is_option(option, "--system") ? &job->system
                        : is_option(option, "--to")     ? &job->to
                                                        : NULL;
    if (word) {
        *word = value;
        return true;
    }
    return (is_option(option, "--slice") && value_decimal(value, UINT8_MAX, &job->slice)) ||
           (is_option(option, "--slices") && value_decimal(value, UINT8_MAX, &job->slices)) ||
           (is_option(option, "--user") && value_decimal(value, USERS - 1, &job->user)) ||
           (is_option(option, "--minutes") &&
            value_decimal(value, PXEMU_MOST_TAPE_MINUTES, &job->minutes) && job->minutes > 0) ||
           (is_option(option, "--country") && pxemu_country_named(value, &job->country));
}

static bool take_option(struct job *job, char ***next) {
    const char *option = **next;
    const char *equals = strchr(option, '=');
    if (strcmp(option, "--text") == 0) {
        job->text = true;
        return true;
    }
    const char *value = equals ? equals + 1 : (*next)[1] ? *++*next : "";
    return (*value && take_value(job, option, value)) ||
           error_set(&job->error, "%s is no option of media, or has a bad value", option);
}

static const struct action *parse(struct job *job, char **arguments) {
    size_t count = 0;
    bool only_operands = false;
    for (char **next = arguments; *next; next++) {
        if (only_operands || strncmp(*next, "--", 2) != 0) {
            arguments[count++] = *next;
        } else if (!(only_operands = strcmp(*next, "--") == 0) && !take_option(job, &next)) {
            return NULL;
        }
    }
    for (const struct action *action = actions; count >= 2 && action < actions + COUNT_OF(actions);
         action++) {
        if (strcmp(arguments[0], action->name) == 0 &&
            count - 2 + (job->system != NULL) >= action->least_names &&
            (!job->system || action->run == put) &&
            (action->access == MAKES ? job->slice == 0 : job->slices == 1) &&
            count - 2 <= action->most_names) {
            job->path = arguments[1];
            job->names = arguments + 2;
            job->name_count = count - 2;
            return action;
        }
    }
    error_set(&job->error, "media needs one of these forms");
    return NULL;
}

enum status command_media(char **arguments) {
    struct job job = {.to = ".",
                      .slices = 1,
                      .country = pxemu_default_config().settings.country,
                      .user = ANY_USER};
    for (char **next = arguments; *next; next++) {
        if (strcmp(*next, "--help") == 0 || strcmp(*next, "-h") == 0) {
            puts(usage);
            return STATUS_OK;
        }
    }
    const struct action *action = parse(&job, arguments);
    if (!action) {
        return report(STATUS_BAD_INPUT, "%s:\n%s", job.error.text, usage);
    }
    job.image =
        action->access == MAKES
            ? pxemu_image_new_slices(job.path, job.kind, job.slices, &job.error)
            : pxemu_image_open_slice(job.path, job.slice, action->access == CHANGES, &job.error);
    if (job.image) {
        pxemu_image_watch(job.image, show_progress, &job);
    }
    if (job.image && job.minutes) {
        pxemu_image_set_minutes(job.image, job.minutes);
    }
    enum status status = job.image ? action->run(&job) : fail(&job, STATUS_BAD_INPUT);
    pxemu_image_close(job.image);
    buffer_free(&job.files);
    return status;
}

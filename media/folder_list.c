/* The listing of a mounted folder, and the notices about what it leaves out. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "media/folder_mount.h"

enum {
    NAMES_BYTES = 640, /* of one notice, leaving room for the folder and the reason */
};

enum omission {
    BAD_NAME,
    CLASH,
    LINK,
    SPECIAL,
    UNREADABLE,
    NO_ROOM,
    OMISSIONS
};

static const char *const reasons[OMISSIONS] = {
    [BAD_NAME] = "a CP/M name must be 8.3",
    [CLASH] = "another file has the same name but for letter case",
    [LINK] = "symbolic links are not followed",
    [SPECIAL] = "it is not an ordinary file",
    [UNREADABLE] = "it cannot be read",
    [NO_ROOM] = "the drive holds only 8128K and 2048 entries",
};

struct listing {
    struct folder *folder;
    struct buffer places;
    struct buffer omitted[OMISSIONS]; /* pointers to paths in folder->named */
    uint32_t users;                   /* a bit for each that has a subfolder */
};

static int compare_text(const void *one, const void *other) {
    return strcmp(one, other);
}

static int compare_texts(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

/* Adds the name to `paths`, unless a notice has given it before. */
static void omit(struct folder *folder, struct buffer *paths, uint8_t user, const char *name) {
    char path[NAME_MAX + 8];
    snprintf(path, sizeof path, "%.0u%s%s", user, user ? "/" : "", name);
    if (tfind(path, &folder->named, compare_text)) {
        return;
    }
    char *copy = strdup(path);
    if (copy && tsearch(copy, &folder->named, compare_text)) {
        buffer_append(paths, &copy, sizeof copy);
    } else {
        free(copy);
    }
}

/* As few notices as will hold the names. It frees `paths`. */
static void tell(const struct folder *folder, struct buffer *paths, enum omission omission) {
    char **path = (char **)paths->data;
    size_t count = paths->size / sizeof *path;
    if (count > 0) {
        qsort(path, count, sizeof *path, compare_texts);
    }
    for (size_t i = 0; i < count;) {
        char names[NAMES_BYTES];
        size_t used = 0;
        while (i < count && used + strlen(path[i]) + sizeof ", " <= sizeof names) {
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                                     path[i++]);
        }
        notice(&folder->notices, "%.280s: not shown, since %s: %s", folder->path, reasons[omission],
               names);
    }
    buffer_free(paths);
}

void folder_tell_unfitting(struct folder *folder) {
    struct buffer paths = {0};
    for (size_t i = 0; i < file_count(folder->view); i++) {
        const struct folder_file *file = file_at(folder->view, i);
        if (file->unplaced) {
            omit(folder, &paths, file->place.key.user, file->place.spelling);
        }
    }
    tell(folder, &paths, NO_ROOM);
}

static void list_item(struct listing *listing, int area, uint8_t user, const struct dirent *item) {
    struct place place = {.key.user = user};
    bool is_named_well = folder_name_parse(item->d_name, place.key.name);
    struct stat status = {.st_mode = (mode_t)DTTOIF(item->d_type)};
    enum omission omission = BAD_NAME;
    if ((is_named_well || item->d_type == DT_UNKNOWN) &&
        fstatat(area, item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        omission = UNREADABLE;
    } else if (S_ISDIR(status.st_mode)) {
        listing->users |= user == 0 ? 1U << folder_name_user(item->d_name) : 0;
        return;
    } else if (!S_ISREG(status.st_mode)) {
        omission = S_ISLNK(status.st_mode) ? LINK : SPECIAL;
    } else if (is_named_well) {
        memcpy(place.spelling, item->d_name, strlen(item->d_name));
        place_set_status(&place, area, &status);
        buffer_append(&listing->places, &place, sizeof place);
        return;
    }
    omit(listing->folder, &listing->omitted[omission], user, item->d_name);
}

/* Returns 0 or an errno value. */
static int list_area(struct listing *listing, uint8_t user) {
    int area = folder_open_area(listing->folder, user, false);
    DIR *items = area >= 0 ? fdopendir(area) : NULL;
    if (!items) {
        int cause = errno;
        if (area >= 0) {
            close(area);
        }
        return cause;
    }
    const struct dirent *item = NULL;
    while (errno = 0, (item = readdir(items)) != NULL) {
        if (item->d_name[0] != '.') {
            list_item(listing, area, user, item);
        }
    }
    int cause = errno;
    closedir(items);
    return cause;
}

/* Of names that clash, the first in ASCII wins: upper case before lower. */
static int compare_places(const void *left, const void *right) {
    const struct place *one = left;
    const struct place *other = right;
    int order = memcmp(&one->key, &other->key, sizeof one->key);
    return order != 0 ? order : strcmp(one->spelling, other->spelling);
}

static bool add_places(struct listing *listing, struct view *view) {
    struct place *places = (struct place *)listing->places.data;
    size_t count = listing->places.size / sizeof *places;
    if (count > 0) {
        qsort(places, count, sizeof *places, compare_places);
    }
    for (size_t i = 0; i < count; i++) {
        const struct folder_key *key = &places[i].key;
        if (i > 0 && memcmp(key, &places[i - 1].key, sizeof *key) == 0) {
            omit(listing->folder, &listing->omitted[CLASH], key->user, places[i].spelling);
        } else if (!folder_view_find(view, key)) {
            struct folder_file *file = folder_view_add(view, key);
            if (!file) {
                return false;
            }
            file->place = places[i];
            file->unplaced = true;
        }
    }
    return !listing->places.failed;
}

bool folder_list(struct folder *folder, struct view *view, struct error *error) {
    struct listing listing = {.folder = folder};
    int cause = list_area(&listing, 0);
    for (uint8_t user = 1; user < (uint8_t)USERS; user++) {
        if ((listing.users >> user & 1) && list_area(&listing, user) != 0) {
            omit(folder, &listing.omitted[UNREADABLE], user, "");
        }
    }
    if (cause == 0 && !add_places(&listing, view)) {
        cause = ENOMEM;
    }
    for (enum omission omission = 0; omission < OMISSIONS; omission++) {
        tell(folder, &listing.omitted[omission], omission);
    }
    buffer_free(&listing.places);
    return cause == 0 ||
           error_set(error, "%s: cannot be listed: %s", folder->path, strerror(cause));
}

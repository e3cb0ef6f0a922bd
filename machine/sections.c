#include "machine/sections.h"

#include <string.h>
#include <zlib.h>

enum {
    MAGIC_SIZE = 12,
    HEAD_SIZE = TAG_SIZE + 4,
    CRC_SIZE = 4,
};

static const char last_tag[] = "END ";

size_t sections_begin(struct buffer *file, const char *tag) {
    size_t start = file->size;
    buffer_append(file, tag, TAG_SIZE);
    buffer_extend(file, HEAD_SIZE - TAG_SIZE);
    return start;
}

void sections_end(struct buffer *file, size_t start) {
    if (buffer_extend(file, CRC_SIZE)) {
        le32_put(file->data + start + TAG_SIZE,
                 (uint32_t)(file->size - start - HEAD_SIZE - CRC_SIZE));
    }
}

void sections_begin_file(struct buffer *file, const struct file_kind *kind, const char *model,
                         int64_t stamp) {
    struct archive archive = {.out = file};
    buffer_append(file, kind->magic, MAGIC_SIZE);
    archive_u32(&archive, &(uint32_t){kind->version});
    size_t start = sections_begin(file, model);
    archive_u64(&archive, &(uint64_t){(uint64_t)stamp});
    sections_end(file, start);
}

void sections_end_file(struct buffer *file) {
    sections_end(file, sections_begin(file, last_tag));
}

size_t sections_after(const struct buffer *file, size_t at) {
    return at + HEAD_SIZE + le32_get(file->data + at + TAG_SIZE) + CRC_SIZE;
}

static uint8_t *crc_place(const struct buffer *file, size_t at) {
    return file->data + sections_after(file, at) - CRC_SIZE;
}

static uint32_t crc_of(const struct buffer *file, size_t at) {
    return (uint32_t)crc32_z(0, file->data + at, sections_after(file, at) - CRC_SIZE - at);
}

void sections_seal(struct buffer *file, size_t start) {
    for (size_t at = start + SECTIONS_START; !file->failed && at < file->size;
         at = sections_after(file, at)) {
        le32_put(crc_place(file, at), crc_of(file, at));
    }
}

static bool check_each(const struct buffer *file, const char *noun, struct error *error) {
    for (size_t at = SECTIONS_START;; at = sections_after(file, at)) {
        if (file->size - at < HEAD_SIZE || sections_after(file, at) > file->size) {
            return error_set(error, "the %s is cut short or damaged, at byte %zu", noun, at);
        }
        if (crc_of(file, at) != le32_get(crc_place(file, at))) {
            return error_set(error, "the %s is damaged: the section at byte %zu fails its checksum",
                             noun, at);
        }
        if (memcmp(file->data + at, last_tag, TAG_SIZE) == 0) {
            return sections_after(file, at) == file->size ||
                   error_set(error, "the %s is damaged: there is more after its end", noun);
        }
    }
}

static bool check_header(const struct buffer *file, const struct file_kind *kind,
                         struct error *error) {
    size_t known = file->size < MAGIC_SIZE ? file->size : MAGIC_SIZE;
    if (file->size == 0 || memcmp(file->data, kind->magic, known) != 0) {
        return error_set(error, "this is not a pxemu %s", kind->noun);
    }
    if (file->size < SECTIONS_START) {
        return error_set(error, "the %s is cut short", kind->noun);
    }
    uint32_t version = le32_get(file->data + MAGIC_SIZE);
    return (version > 0 && version <= kind->version) ||
           error_set(error,
                     "the %s has format version %u, from a newer pxemu; this one reads up to %u",
                     kind->noun, version, kind->version);
}

bool sections_check(const struct buffer *file, const struct file_kind *kind,
                    enum pxemu_model *model, struct error *error) {
    char tag[TAG_SIZE + 1] = "";
    if (!check_header(file, kind, error) || !check_each(file, kind->noun, error)) {
        return false;
    }
    memcpy(tag, file->data + SECTIONS_START, TAG_SIZE);
    return pxemu_model_named(tag, model) ||
           error_set(error, "the %s is of a model that this pxemu does not have", kind->noun);
}

bool sections_check_for(const struct buffer *file, const struct file_kind *kind,
                        enum pxemu_model model, struct error *error) {
    enum pxemu_model found = model;
    return sections_check(file, kind, &found, error) &&
           (found == model ||
            error_set(error, "the %s is of a %s, and this machine is a %s", kind->noun,
                      pxemu_model_name(found), pxemu_model_name(model)));
}

struct archive sections_at(const struct buffer *file, size_t at) {
    return (struct archive){.in = file->data + at + HEAD_SIZE,
                            .left = le32_get(file->data + at + TAG_SIZE)};
}

struct archive sections_find(const struct buffer *file, const char *tag) {
    for (size_t at = SECTIONS_START; at < file->size; at = sections_after(file, at)) {
        if (memcmp(file->data + at, tag, TAG_SIZE) == 0) {
            return sections_at(file, at);
        }
    }
    return (struct archive){.in = file->data, .failed = true};
}

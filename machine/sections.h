/* The frame of a state file or a recording: a header, a section named after the model, further
 * tagged sections, each with its size and CRC, and an empty last one. docs/state.md has it. */
#ifndef MACHINE_SECTIONS_H
#define MACHINE_SECTIONS_H

#include "base/archive.h"
#include "machine/pxemu.h"

enum {
    SECTIONS_START = 16,
    TAG_SIZE = 4,
};

struct file_kind {
    char magic[13];
    const char *noun;
    uint32_t version;
};

/* Writing. The CRCs are blank until the file, from its start, is sealed. */
void sections_begin_file(struct buffer *file, const struct file_kind *kind, const char *model,
                         int64_t stamp);
size_t sections_begin(struct buffer *file, const char *tag);
void sections_end(struct buffer *file, size_t start);
void sections_end_file(struct buffer *file);
void sections_seal(struct buffer *file, size_t start);

/* Reading. A file from outside is checked before all else. */
bool sections_check(const struct buffer *file, const struct file_kind *kind,
                    enum pxemu_model *model, struct error *error);
bool sections_check_for(const struct buffer *file, const struct file_kind *kind,
                        enum pxemu_model model, struct error *error);
size_t sections_after(const struct buffer *file, size_t at);
struct archive sections_at(const struct buffer *file, size_t at);

/* The archive of a missing section has failed. */
struct archive sections_find(const struct buffer *file, const char *tag);

#endif

/* Reading and replacing whole host files. Every error names the file. */
#ifndef MEDIA_HOST_FILE_H
#define MEDIA_HOST_FILE_H

#include "base/bytes.h"
#include "base/error.h"

/* Appends the file, which may be a pipe, to `data`. More than `limit` bytes is an error. */
bool host_file_read(const char *path, size_t limit, struct buffer *data, struct error *error);

/* The same from an open descriptor; `name` is for messages. */
bool host_file_read_from(int fd, const char *name, size_t limit, struct buffer *data,
                         struct error *error);

/* host_file_read, then text_decode. */
bool host_file_read_text(const char *path, size_t limit, struct buffer *text, struct error *error);

/* Makes or replaces the file, whole or not at all. It keeps the file's permissions, and follows a
 * symbolic link. A device or a pipe is simply written to. A read-only file is refused. */
bool host_file_replace(const char *path, const void *data, size_t size, struct error *error);

/* The same for `name` inside the open folder `folder`, with no link followed. It returns 0 or an
 * errno value. If `locked` is not NULL it gets the new file's descriptor, which held an exclusive
 * flock before the name pointed at it. */
int host_file_replace_at(int folder, const char *name, const void *data, size_t size, int *locked);

/* The folder that holds `path`, for the calls that end in "at"; or -1, with errno set. */
int host_file_open_folder(const char *path);

/* Whether an open file is the one that has that name now. */
bool host_file_is_at(int fd, int folder, const char *name);

/* Why nobody could read what is written to `fd`, which was opened as `path`, as a clause; or NULL.
 * A file that has only been moved is not lost. */
const char *host_file_loss(int fd, const char *path);

#endif

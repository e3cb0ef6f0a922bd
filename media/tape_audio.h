/* Private to media/tape.c: a tape that has its audio file. tape.h describes each function. */
#ifndef MEDIA_TAPE_AUDIO_H
#define MEDIA_TAPE_AUDIO_H

#include "media/tape.h"

struct tape_audio *tape_audio_open(const char *path, bool read_only, struct error *error);
struct tape_audio *tape_audio_create(const char *path, struct error *error);
void tape_audio_close(struct tape_audio *tape);

const char *tape_audio_path(const struct tape_audio *tape);
void tape_audio_watch(struct tape_audio *tape, struct tape_watcher watcher);
void tape_audio_describe(const struct tape_audio *tape, char *text, size_t size);
const char *tape_audio_protection(const struct tape_audio *tape);
uint32_t tape_audio_recorded(const struct tape_audio *tape);

enum tape_content tape_audio_content(struct tape_audio *tape);
uint32_t tape_audio_find_other_sound(struct tape_audio *tape, uint32_t from, uint32_t to);
enum tape_finding tape_audio_play(struct tape_audio *tape, uint32_t from, uint32_t to,
                                  struct tape_block *block);

bool tape_audio_record(struct tape_audio *tape, uint32_t at, const uint8_t *data, size_t size,
                       uint32_t gap, struct error *error);
bool tape_audio_erase(struct tape_audio *tape, uint32_t from, uint32_t to, struct error *error);
bool tape_audio_sync(struct tape_audio *tape, struct error *error);

#endif

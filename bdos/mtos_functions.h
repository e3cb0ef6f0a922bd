/* Inside MTOS: the BDOS's functions as they are on a tape, and what they share. */
#ifndef BDOS_MTOS_FUNCTIONS_H
#define BDOS_MTOS_FUNCTIONS_H

#include "bdos/bdos.h"

/* Each is true when it is done. */
#define MTOS_FUNCTION(name)                                                                        \
    bool name(struct bdos *bdos, struct tape_volume *volume __attribute__((unused)),               \
              struct file_call *call __attribute__((unused)))

/* mtos.c. A function that gives a bool is true when the caller may go on; otherwise it
 * has failed the call, or left a leg after which the call is tried again. */

struct tape_volume mtos_volume(struct bdos *bdos);
bool mtos_reach(struct bdos *bdos, uint32_t position);
bool mtos_mount(struct bdos *bdos, bool blank_will_do);
bool mtos_may_write(struct bdos *bdos, const struct file_call *call);
bool mtos_commit(struct bdos *bdos);

/* `detail` is for BIOSERROR; `cause`, which may be NULL, is told to the host's user. */
bool mtos_fail(struct bdos *bdos, uint8_t detail, const struct error *cause);

/* Fails the call for breaking a rule of the tape. */
bool mtos_misuse(struct bdos *bdos, const char *rule);

/* Sets the call's result. Always true. */
bool mtos_answer(struct bdos *bdos, uint8_t result);

/* Leaves the leg on which the file's latest block passes the head. */
void mtos_pass_block(struct bdos *bdos, const struct tape_file *file, bool records);
void mtos_travel(struct bdos *bdos, bool records, uint32_t to);

/* Forgets the open file. A deletion that made way for a new one is undone. */
void mtos_drop_file(struct bdos *bdos);

/* mtos_directory.c */

MTOS_FUNCTION(mtos_search_next);
MTOS_FUNCTION(mtos_search_first);
MTOS_FUNCTION(mtos_file_size);
MTOS_FUNCTION(mtos_delete_files);
MTOS_FUNCTION(mtos_rename_file);
MTOS_FUNCTION(mtos_set_attributes);
MTOS_FUNCTION(mtos_remove_tape);
MTOS_FUNCTION(mtos_mount_tape);
MTOS_FUNCTION(mtos_read_id);
MTOS_FUNCTION(mtos_create_directory);

/* The next entry that the FCB names after `entry`, or the first after NULL. */
uint8_t *mtos_find(const struct tape_volume *volume, const struct file_call *call, uint8_t *entry);
bool mtos_none_is_read_only(struct bdos *bdos, const struct tape_volume *volume,
                            const struct file_call *call);

/* Whether the FCB names the file that is open, with this in OPNMOD. */
bool mtos_is_open(const struct bdos *bdos, const struct file_call *call, uint8_t mode);

uint32_t mtos_records_of(const uint8_t *entry);
bool mtos_has_extent(const uint8_t *entry, uint32_t extent);

/* As a disk's entry or an FCB would have it. */
void mtos_describe_extent(uint8_t *to, uint32_t records, uint32_t extent);

/* mtos_files.c */

bool mtos_no_file_is_open(struct bdos *bdos);

/* Sets `acted` when the function is done. */
void mtos_act(struct bdos *bdos, struct file_call *call);

#endif

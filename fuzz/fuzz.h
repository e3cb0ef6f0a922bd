/* What a fuzz target is made of. docs/robustness.md says how to run them.
 *
 * A text is its own input. An image or a state is too large for that, as most mutations would fall
 * on bytes that nothing parses. Its input chooses a sample, which our own code made, and lists
 * edits to the sample's parts; the target then joins the parts and mends their checksums. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "machine/pxemu.h"

#define require(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *claim);

/* For a function that CMakeLists.txt has the linker wrap: calls of it go to wrapped_NAME. */
#define WRAPPED(name)                                                                              \
    __typeof__(name) real_##name __asm__("__real_" #name), wrapped_##name __asm__("__wrap_" #name)

/* input.c. Past its end an input gives zeros. */

struct input {
    const uint8_t *next;
    size_t left;
};

uint8_t input_byte(struct input *input);
uint16_t input_word(struct input *input);
struct buffer input_rest(struct input *input);

enum {
    MOST_PARTS = 64,
    EDIT_SIZE = 5, /* in bytes of input */
};

struct parts {
    struct buffer at[MOST_PARTS];
    size_t count;
};

void parts_add(struct parts *parts, const void *data, size_t size);
void parts_add_text(struct parts *parts, const char *text);
void parts_free(struct parts *parts);

/* Cuts a file at rising offsets, the last of which is its size. */
struct parts parts_cut(const struct buffer *file, const size_t *ends, size_t count);

/* An empty buffer that just holds them. Under ASan growing is slow, and slack hides overruns. */
struct buffer parts_room(const struct parts *parts, size_t more_each);

/* These take all that is left of the input as edits. */
void parts_edit(struct parts *parts, struct input *input);
struct parts parts_edited(const struct parts *sample, struct input *input);
struct buffer parts_joined(const struct parts *sample, struct input *input);

/* Seeds for a target whose input starts with the number of a sample and a byte of choices. */
void seeds_add_samples(struct parts *seeds, size_t samples);

/* scratch.c. The current folder is the scratch folder. */

/* While this is on, no path that leads out of the current folder can be opened. */
void scratch_confine(bool on);
void scratch_write(const char *path, const struct buffer *data);
struct buffer scratch_read(const char *path);
void scratch_clear(void);

/* Differs once a file below `folder` has been made, changed or removed. */
uint64_t scratch_stamp(const char *folder);

/* use.c: what a user would go on to do with a file that was accepted. */

struct buffer use_text(size_t size);

/* A new image of a kind that pxemu_image_new takes, with a few files in it. */
struct buffer use_new_image(const char *kind);

/* Makes a RomWBW system bootable, by the end of the sector before it. */
void use_sign_system(uint8_t *system, uint16_t address, size_t size);

/* Lists, gets and checks; by `choice` it also removes, puts, and reads back what it put. */
void use_image(const char *path, uint32_t slice, uint8_t choice);

struct pxemu *use_machine(enum pxemu_model model);
void use_run(struct pxemu *machine, uint32_t milliseconds);

/* Asks what a front end asks. */
void use_look(struct pxemu *machine);

/* Runs one of several commands on the files of use_new_image. */
void use_drive(struct pxemu *machine, char drive, uint8_t choice);

/* reel.c. While a reel is on, every tape has its blocks in place of its own sound. */

void reel_put_on(const struct parts *blocks);
void reel_take_off(void);

/* The blocks of use_new_image's tape, and a file to stand for it. */
struct parts reel_sample(struct buffer *file);

/* media.c. The first makes the scratch folder hold the media as new, and puts a reel on. */

void media_lay_out(void);

/* Those that a command names by their drives, d:, e: or h:; or a wbw's disk. */
void media_insert(struct pxemu *machine, const char *command);

/* The targets. A target is prepared once, and then run many times. */

#define TARGET(name, ...)                                                                          \
    void name##_prepare(struct parts *seeds);                                                      \
    void name##_try(struct input *input);
#include "fuzz/targets.def"
#undef TARGET

struct target {
    const char *name;
    void (*prepare)(struct parts *seeds);
    void (*attempt)(struct input *input);
    enum {
        INPUT_TEXT,
        INPUT_EDITS
    } input;
    uint32_t quick_runs;
};

extern const struct target targets[];
extern const size_t target_count;

void target_run(const struct target *target, const uint8_t *data, size_t size);

#endif

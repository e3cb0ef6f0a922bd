#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/fuzz.h"

enum {
    LARGEST_GET = 256 * 1024, /* an entry can claim megabytes of holes, which only take time */
    MOST_GETS = 8,
};

struct buffer use_text(size_t size) {
    struct buffer text = {0};
    for (size_t i = 0; i < size; i++) {
        buffer_append(&text, &"One line of a sample.\r\n"[i % 23], 1);
    }
    return text;
}

static void put_text(struct pxemu_image *image, uint8_t user, const char *name, size_t size) {
    struct buffer text = use_text(size);
    struct error error;
    require(pxemu_image_put(image, user, name, &text, &error));
    buffer_free(&text);
}

struct buffer use_new_image(const char *kind) {
    struct error error;
    struct pxemu_image *image = pxemu_image_new("new", kind, &error);
    require(image);
    put_text(image, 0, "ONE.TXT", 300);
    put_text(image, 3, "EMPTY", 0);
    put_text(image, 0, "LONG.DAT", strcmp(kind, "wav") == 0 ? 600 : 34000);
    require(pxemu_image_commit(image, &error));
    pxemu_image_close(image);
    struct buffer file = scratch_read("new");
    unlink("new");
    return file;
}

void use_sign_system(uint8_t *system, uint16_t address, size_t size) {
    le16_put(system - 0x80, 0xA55A);
    memcpy(system - 25, "Sample$", sizeof "Sample$");
    le16_put(system - 6, address);
    le16_put(system - 4, (uint16_t)(address + size));
    le16_put(system - 2, address);
}

static size_t list(struct pxemu_image *image, struct buffer *files) {
    struct error error;
    return pxemu_image_list(image, files, &error) ? files->size / sizeof(struct pxemu_file) : 0;
}

static void require_holds(const char *path, uint32_t slice, const struct buffer *wanted) {
    struct error error;
    struct buffer files = {0};
    struct buffer data = {0};
    struct pxemu_image *image = pxemu_image_open_slice(path, slice, false, &error);
    require(image);
    for (size_t i = 0, count = list(image, &files); i < count; i++) {
        const struct pxemu_file *file = (const struct pxemu_file *)files.data + i;
        if (file->user == 0 && strcmp(file->name, "PUT.TXT") == 0) {
            require(pxemu_image_get(image, file, &data, &error));
        }
    }
    require(buffer_equal(&data, wanted));
    buffer_free(&data);
    buffer_free(&files);
    pxemu_image_close(image);
}

/* True if the image is sound. */
static bool read_all(struct pxemu_image *image, struct buffer *files) {
    struct error error;
    struct buffer report = {0};
    uint32_t faults = 0;
    for (size_t i = 0, count = list(image, files); i < count && i < MOST_GETS; i++) {
        const struct pxemu_file *file = (const struct pxemu_file *)files->data + i;
        struct buffer data = {0};
        require(!strchr(file->name, '\033'));
        if (file->size <= LARGEST_GET && pxemu_image_get(image, file, &data, &error)) {
            require(data.size <= file->size);
        }
        buffer_free(&data);
    }
    bool checked = pxemu_image_check(image, &report, &faults, &error);
    require(report.size == 0 || !memchr(report.data, '\033', report.size));
    buffer_free(&report);
    return checked && faults == 0;
}

void use_image(const char *path, uint32_t slice, uint8_t choice) {
    bool puts = choice & 1;
    bool removes = choice & 2;
    struct error error;
    struct pxemu_image *image = pxemu_image_open_slice(path, slice, puts, &error);
    if (!image) {
        return;
    }
    struct buffer files = {0};
    struct buffer text = use_text((size_t)128 << (choice >> 2 & 3) * 2);
    bool was_sound = read_all(image, &files);
    if (puts && removes && files.size > 0) {
        puts = pxemu_image_remove(image, (const struct pxemu_file *)files.data, &error);
    }
    puts = puts && pxemu_image_put(image, 0, "PUT.TXT", &text, &error) &&
           pxemu_image_commit(image, &error);
    pxemu_image_close(image);
    if (puts && was_sound) {
        require_holds(path, slice, &text);
    }
    buffer_free(&text);
    buffer_free(&files);
}

struct pxemu *use_machine(enum pxemu_model model) {
    struct pxemu_config config = pxemu_default_config();
    struct error error;
    config.settings.model = model;
    struct pxemu *machine = pxemu_new(&config, &error);
    require(machine);
    return machine;
}

void use_run(struct pxemu *machine, uint32_t milliseconds) {
    pxemu_run(machine, (uint64_t)pxemu_hz(machine) * milliseconds / 1000);
}

void use_look(struct pxemu *machine) {
    static struct pxemu_lcd lcd;
    struct buffer lines = {0};
    pxemu_lcd(machine, &lcd);
    pxemu_lines(machine, true, &lines);
    pxemu_settings(machine);
    pxemu_clock(machine);
    pxemu_deck(machine);
    pxemu_line(machine, PXEMU_RS232C);
    buffer_free(&lines);
}

void use_drive(struct pxemu *machine, char drive, uint8_t choice) {
    static const char *const commands[][2] = {
        {"DIR", ""},           {"TYPE", "ONE.TXT"},
        {"ERA", "*.DAT"},      {"REN", "TWO.TXT=ONE.TXT"},
        {"SAVE", "9 ONE.TXT"}, {"C:STAT", "*.*"},
        {"C:PIP", "A:=*.TXT"}, {"C:PIP", "COPY=LONG.DAT"},
    };
    const char *const *command = commands[choice % COUNT_OF(commands)];
    struct pxemu_launch launch = {drive, command[0], false, command[1], true};
    struct error error;
    require(pxemu_launch(machine, &launch, &error));
    use_run(machine, drive == 'H' ? 200000 : 3000);
    pxemu_flush(machine, &error);
}

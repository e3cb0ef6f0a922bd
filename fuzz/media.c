/* The media that the machines in states and recordings have. */
#include <string.h>
#include <sys/stat.h>

#include "fuzz/fuzz.h"

static struct buffer floppy, disk, tape;
static struct parts blocks;
static uint64_t stamp;

static void write_text(const char *path, size_t size) {
    struct buffer text = use_text(size);
    scratch_write(path, &text);
    buffer_free(&text);
}

void media_lay_out(void) {
    if (floppy.size == 0) {
        floppy = use_new_image("img");
        disk = use_new_image("fd360");
        blocks = reel_sample(&tape);
    }
    if (scratch_stamp(".") != stamp) {
        scratch_clear();
        require(mkdir("folder", 0777) == 0);
        write_text("folder/one.txt", 300);
        write_text("folder/LONG.DAT", 34000);
        scratch_write("floppy", &floppy);
        scratch_write("disk", &disk);
        scratch_write("tape", &tape);
        stamp = scratch_stamp(".");
    }
    reel_put_on(&blocks);
}

void media_insert(struct pxemu *machine, const char *command) {
    static const struct {
        const char *drive, *path;
    } media[] = {{"d:", "folder"}, {"e:", "floppy"}, {"h:", "tape"}};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(media); i++) {
        require(!strstr(command, media[i].drive) ||
                pxemu_insert(machine, (enum pxemu_slot)(*media[i].drive - 'a'), media[i].path,
                             false, &error));
    }
    require(pxemu_settings(machine).model != PXEMU_WBW ||
            pxemu_insert(machine, PXEMU_FIRST_DISK, "disk", false, &error));
}

/* The media that the machines in states and recordings have. */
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

void media_insert(struct pxemu *machine, bool with_tape) {
    struct error error;
    if (pxemu_settings(machine).model == PXEMU_WBW) {
        require(pxemu_insert(machine, PXEMU_FIRST_DISK, "disk", false, &error));
    } else if (with_tape) {
        require(pxemu_insert(machine, PXEMU_TAPE, "tape", false, &error));
    } else {
        require(pxemu_insert(machine, PXEMU_DRIVE_A + 3, "folder", false, &error) &&
                pxemu_insert(machine, PXEMU_DRIVE_A + 4, "floppy", false, &error));
    }
}

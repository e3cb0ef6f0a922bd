/* The disk entries. Every drive fails with the codes of a floppy unit. */
#include <string.h>

#include "bios/drives.h"
#include "bios/power.h"
#include "bios/step.h"

enum {
    SECTORS_PER_TRACK = 64
};

static void finish(struct bios *bios, uint8_t result, uint8_t detail) {
    WORK(bios, BIOSERROR) = detail;
    set_result(bios, result);
}

void bios_seldsk(struct bios *bios) {
    uint32_t drive = drives_physical(bios, register_c(bios));
    bool ready = drives_disk(bios, drive) || (drive == DRIVE_TAPE && bios->board->deck.fitted);
    if (ready) {
        WORK(bios, DISK_UNIT) = (uint8_t)drive;
    }
    bios->cpu->hl = ready ? drives_dph(bios, drive) : 0;
}

/* As on a floppy, this is when held writes go out. */
void bios_home(struct bios *bios) {
    uint32_t drive = WORK(bios, DISK_UNIT);
    bool failed = drives_disk(bios, drive) && !hbios_flush(bios->hbios, drive);
    SET_WORD(bios, DISK_TRACK, 0);
    finish(bios, failed ? TF20_WRITE_ERROR : 0, failed ? BIOS_WRITE_ERROR : 0);
}

void bios_settrk(struct bios *bios) {
    SET_WORD(bios, DISK_TRACK, bios->cpu->bc);
}

void bios_setsec(struct bios *bios) {
    SET_WORD(bios, DISK_SECTOR, bios->cpu->bc);
}

void bios_setdma(struct bios *bios) {
    SET_WORD(bios, DISK_DMA, bios->cpu->bc);
}

void bios_sectrn(struct bios *bios) {
    bios->cpu->hl = bios->cpu->bc;
}

/* False, with the call finished, if the drive or the sector does not exist. */
static bool locate(struct bios *bios, uint8_t failure, uint32_t *record) {
    bios->activity++;
    *record = (uint32_t)WORD(bios, DISK_TRACK) * SECTORS_PER_TRACK + WORD(bios, DISK_SECTOR);
    if (!drives_disk(bios, WORK(bios, DISK_UNIT))) {
        finish(bios, TF20_SELECT_ERROR, BIOS_TIME_OUT);
        return false;
    }
    if (WORD(bios, DISK_SECTOR) >= SECTORS_PER_TRACK) {
        finish(bios, failure, BIOS_OTHER_ERROR);
        return false;
    }
    bios->transfers[WORK(bios, DISK_UNIT)]++;
    return true;
}

/* A record with a bad checksum is delivered all the same, for a user who chooses to go on. */
void bios_read(struct bios *bios) {
    uint8_t data[RECORD_SIZE];
    uint32_t record = 0;
    if (locate(bios, TF20_READ_ERROR, &record)) {
        memset(data, ERASED, sizeof data);
        bool read = hbios_read(bios->hbios, WORK(bios, DISK_UNIT), record, data) == DISK_OK;
        hbios_poke(bios->hbios, BANK_RAM, WORD(bios, DISK_DMA), data, sizeof data);
        finish(bios, read ? 0 : TF20_READ_ERROR, read ? 0 : BIOS_READ_ERROR);
    }
}

/* A BDOS call in progress has read its directory from the disk that was there before. */
static enum disk_status write_record(struct bios *bios, uint32_t record, const uint8_t *data) {
    uint32_t drive = WORK(bios, DISK_UNIT);
    bool stale = (WORK(bios, YPOFDS) & HELD_BY_BDOS) && drives_has_changed(bios, drive);
    return stale ? DISK_PROTECTED : hbios_write(bios->hbios, drive, record, data);
}

void bios_write(struct bios *bios) {
    uint8_t data[RECORD_SIZE];
    uint32_t record = 0;
    if (locate(bios, TF20_WRITE_ERROR, &record)) {
        hbios_peek(bios->hbios, BANK_RAM, WORD(bios, DISK_DMA), data, sizeof data);
        switch (write_record(bios, record, data)) {
        case DISK_OK: finish(bios, 0, 0); break;
        case DISK_PROTECTED: finish(bios, TF20_PROTECTED, BIOS_PROTECTED); break;
        default: finish(bios, TF20_WRITE_ERROR, BIOS_WRITE_ERROR); break;
        }
    }
}

/* Around a READ or WRITE that came through RAM, so that a hook finds the record at SYSDMA even if
 * the program's buffer lies under the OS ROM. */
void disk_lend_sysdma(struct bios *bios) {
    SET_WORD(bios, CALLER_DMA, WORD(bios, DISK_DMA));
    SET_WORD(bios, DISK_DMA, PLACE_OF(bios, SYSDMA));
    hbios_peek(bios->hbios, WORK(bios, OLDBNK), WORD(bios, CALLER_DMA), AREA(bios, SYSDMA),
               RECORD_SIZE);
}

void disk_return_sysdma(struct bios *bios) {
    SET_WORD(bios, DISK_DMA, WORD(bios, CALLER_DMA));
    if (WORK(bios, BIOSFN) == JUMP_SIZE * CALL_READ) {
        hbios_poke(bios->hbios, WORK(bios, OLDBNK), WORD(bios, CALLER_DMA), AREA(bios, SYSDMA),
                   RECORD_SIZE);
    }
}

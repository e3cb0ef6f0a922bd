/* An entry covers 32K on both disks, so only its map differs. Nothing is kept between reads: each
 * one walks the folder's directory and picks up what falls in its record. */
#include "media/floppy_view.h"

#include <string.h>

#include "media/floppy_image.h"

struct walk {
    struct disk *folder;
    uint32_t wanted; /* the record, counted from the floppy's directory */
    uint8_t *data;
    uint32_t entries, blocks; /* given out so far */
};

static bool place_entry(struct walk *walk, const uint8_t *entry) {
    const struct dpb *dpb = &walk->folder->dpb;
    uint32_t block_records = 1U << floppy_dpb.bsh;
    uint32_t records = entry_records(dpb, entry);
    uint8_t placed[ENTRY_SIZE] = {0};
    memcpy(placed, entry, ENTRY_MAP);
    for (uint32_t slot = 0; slot < entry_slots(&floppy_dpb) && slot * block_records < records;
         slot++) {
        uint32_t at = slot * block_records;
        uint16_t source = entry_block(dpb, entry, at >> dpb->bsh);
        if (source == 0) {
            continue;
        }
        uint32_t record =
            dpb_block_record(dpb, source) + at % (1U << dpb->bsh) + walk->wanted % block_records;
        if (walk->blocks == walk->wanted / block_records &&
            disk_read(walk->folder, record, walk->data) != DISK_OK) {
            return false;
        }
        entry_set_block(&floppy_dpb, placed, slot, (uint16_t)walk->blocks++);
    }
    if (walk->entries / ENTRIES_PER_RECORD == walk->wanted) {
        memcpy(walk->data + walk->entries % ENTRIES_PER_RECORD * ENTRY_SIZE, placed, ENTRY_SIZE);
    }
    return walk->entries++ <= floppy_dpb.drm && walk->blocks <= floppy_dpb.dsm + 1U;
}

enum disk_status floppy_view_read(struct disk *folder, uint32_t record, uint8_t *data) {
    memset(data, ERASED, RECORD_SIZE);
    uint32_t start = dpb_block_record(&floppy_dpb, 0);
    if (record < start) {
        return DISK_OK;
    }
    struct walk walk = {.folder = folder, .wanted = record - start, .data = data, .blocks = 1};
    for (uint32_t i = 0; i <= folder->dpb.drm / ENTRIES_PER_RECORD; i++) {
        uint8_t entries[RECORD_SIZE];
        if (disk_read(folder, dpb_block_record(&folder->dpb, 0) + i, entries) != DISK_OK) {
            return DISK_READ_ERROR;
        }
        for (const uint8_t *entry = entries; entry < entries + RECORD_SIZE; entry += ENTRY_SIZE) {
            if (entry[ENTRY_USER] < USERS && !place_entry(&walk, entry)) {
                return DISK_READ_ERROR;
            }
        }
    }
    return DISK_OK;
}

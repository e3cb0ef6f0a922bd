/* The layout of a CP/M 2.2 volume: the disk parameter block and directory entries. */
#ifndef MEDIA_CPM_H
#define MEDIA_CPM_H

#include "base/bytes.h"

enum {
    RECORD_SIZE = 128,
    ENTRY_SIZE = 32,
    ENTRIES_PER_RECORD = RECORD_SIZE / ENTRY_SIZE,
    RECORDS_PER_EXTENT = 128,
    EXTENTS_PER_MODULE = 32,
    NAME_SIZE = 11, /* eight of name and three of type, padded with blanks */
    USERS = 32,
    ERASED = 0xE5,
    END_OF_TEXT = 0x1A,
    ATTRIBUTE = 0x80, /* bit 7 of a byte of the name */
    DPB_SIZE = 15,
};

/* Offsets in a directory entry, and in an FCB, which starts as one does. */
enum {
    ENTRY_USER = 0,
    ENTRY_NAME = 1,
    ENTRY_READ_ONLY = 9,
    ENTRY_SYSTEM = 10,
    ENTRY_ARCHIVED = 11,
    ENTRY_EX = 12,
    ENTRY_S1 = 13, /* to cpmtools and CP/M 3: bytes used in the last record, 0 for all */
    ENTRY_S2 = 14,
    ENTRY_RC = 15,
    ENTRY_MAP = 16,
};

struct dpb {
    uint16_t spt; /* records per track */
    uint8_t bsh;  /* a block is 1 << bsh records */
    uint8_t exm;  /* an entry covers exm + 1 extents */
    uint16_t dsm; /* the last block */
    uint16_t drm; /* the last directory entry */
    uint16_t al;  /* the directory's blocks, block 0 in bit 15 */
    uint16_t cks;
    uint16_t off; /* tracks before block 0 */
};

void dpb_encode(const struct dpb *dpb, uint8_t bytes[static DPB_SIZE]);
struct dpb dpb_decode(const uint8_t bytes[static DPB_SIZE]);

/* The disk record at which a block starts. */
uint32_t dpb_block_record(const struct dpb *dpb, uint32_t block);

/* An entry's map holds 16 one-byte block numbers, or 8 two-byte ones on a large disk. */
uint32_t entry_slots(const struct dpb *dpb);
uint16_t entry_block(const struct dpb *dpb, const uint8_t *entry, uint32_t slot);
void entry_set_block(const struct dpb *dpb, uint8_t *entry, uint32_t slot, uint16_t block);

/* The number of the last extent in an entry, from EX and S2. */
uint32_t entry_extent(const uint8_t *entry);
void entry_set_extent(uint8_t *entry, uint32_t extent);

/* The length of the file in records, as far as this entry goes. */
uint32_t entry_end(const uint8_t *entry);

/* The records that this entry alone covers, holes included. */
uint32_t entry_records(const struct dpb *dpb, const uint8_t *entry);

#endif

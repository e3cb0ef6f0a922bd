#include "media/cpm.h"

void dpb_encode(const struct dpb *dpb, uint8_t bytes[static DPB_SIZE]) {
    le16_put(bytes, dpb->spt);
    bytes[2] = dpb->bsh;
    bytes[3] = (uint8_t)((1U << (dpb->bsh < 8 ? dpb->bsh : 8)) - 1); /* a guest's may be any */
    bytes[4] = dpb->exm;
    le16_put(bytes + 5, dpb->dsm);
    le16_put(bytes + 7, dpb->drm);
    bytes[9] = high_byte(dpb->al);
    bytes[10] = low_byte(dpb->al);
    le16_put(bytes + 11, dpb->cks);
    le16_put(bytes + 13, dpb->off);
}

struct dpb dpb_decode(const uint8_t bytes[static DPB_SIZE]) {
    return (struct dpb){
        .spt = le16_get(bytes),
        .bsh = bytes[2],
        .exm = bytes[4],
        .dsm = le16_get(bytes + 5),
        .drm = le16_get(bytes + 7),
        .al = word_of(bytes[9], bytes[10]),
        .cks = le16_get(bytes + 11),
        .off = le16_get(bytes + 13),
    };
}

uint32_t dpb_block_record(const struct dpb *dpb, uint32_t block) {
    return (uint32_t)dpb->off * dpb->spt + (block << dpb->bsh);
}

uint32_t entry_slots(const struct dpb *dpb) {
    return dpb->dsm < 256 ? 16 : 8;
}

uint16_t entry_block(const struct dpb *dpb, const uint8_t *entry, uint32_t slot) {
    return dpb->dsm < 256 ? entry[ENTRY_MAP + slot] : le16_get(entry + ENTRY_MAP + 2 * slot);
}

void entry_set_block(const struct dpb *dpb, uint8_t *entry, uint32_t slot, uint16_t block) {
    if (dpb->dsm < 256) {
        entry[ENTRY_MAP + slot] = (uint8_t)block;
    } else {
        le16_put(entry + ENTRY_MAP + 2 * slot, block);
    }
}

uint32_t entry_extent(const uint8_t *entry) {
    return (entry[ENTRY_S2] & 0x0FU) * EXTENTS_PER_MODULE + entry[ENTRY_EX] % EXTENTS_PER_MODULE;
}

void entry_set_extent(uint8_t *entry, uint32_t extent) {
    entry[ENTRY_EX] = (uint8_t)(extent % EXTENTS_PER_MODULE);
    entry[ENTRY_S2] = (uint8_t)(extent / EXTENTS_PER_MODULE);
}

uint32_t entry_end(const uint8_t *entry) {
    uint32_t count = entry[ENTRY_RC] < RECORDS_PER_EXTENT ? entry[ENTRY_RC] : RECORDS_PER_EXTENT;
    return entry_extent(entry) * RECORDS_PER_EXTENT + count;
}

uint32_t entry_records(const struct dpb *dpb, const uint8_t *entry) {
    return entry_end(entry) - (entry_extent(entry) & ~(uint32_t)dpb->exm) * RECORDS_PER_EXTENT;
}

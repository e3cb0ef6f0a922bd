#include "media/slices.h"

#include <string.h>

enum {
    PARTITIONS = 4,
    PARTITION_SIZE = 16,
    PARTITION_TYPE = 4,
    PARTITION_START = 8,
    PARTITION_SECTORS = 12,
    TABLE_SIGNATURE = 0x1FE,
    TYPE_HD1K = 0x2E,

    BOOT_SIGNATURE = 0x180,
    BOOT_LABEL = 0x1E7,
    BOOT_ADDRESSES = 0x1FA,
};

static const struct media_format formats[] = {
    {"hd512", MEDIA_HD512, 16, 16, 0x30, HD512_SECTORS, {64, 5, 1, 2047, 511, 0xF000, 0, 16}},
    {"hd1k", MEDIA_HD1K, 16, 16, 0x30, HD1K_SECTORS, {64, 5, 1, 2043, 1023, 0xFF00, 0, 2}},
    {"720K floppy", MEDIA_FD720, 2, 9, 0xD5, 1440, {36, 4, 0, 350, 127, 0xC000, 32, 4}},
    {"1.44M floppy", MEDIA_FD144, 2, 18, 0xD6, 2880, {72, 4, 0, 710, 255, 0xF000, 64, 2}},
    {"360K floppy", MEDIA_FD360, 2, 9, 0xCD, 720, {36, 4, 1, 170, 127, 0xC000, 32, 4}},
    {"1.2M floppy", MEDIA_FD120, 2, 15, 0xCE, 2400, {60, 4, 0, 591, 255, 0xF000, 64, 2}},
    {"1.11M floppy", MEDIA_FD111, 2, 15, 0xC5, 2310, {60, 4, 0, 569, 255, 0xF000, 64, 2}},
};

const struct media_format *slices_format(uint8_t media) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].media == media) {
            return &formats[i];
        }
    }
    return NULL;
}

const struct media_format *slices_format_of_size(uint64_t bytes) {
    for (uint32_t media = MEDIA_FD720; media <= MEDIA_FD111; media++) {
        if ((uint64_t)slices_format((uint8_t)media)->sectors * SECTOR_SIZE == bytes) {
            return slices_format((uint8_t)media);
        }
    }
    return slices_format(MEDIA_HD512);
}

bool slices_read_sector(struct disk *disk, uint32_t sector, uint8_t data[static SECTOR_SIZE]) {
    bool read = true;
    for (uint32_t i = 0; read && i < RECORDS_PER_SECTOR; i++) {
        read = disk_read(disk, sector * RECORDS_PER_SECTOR + i, data + i * RECORD_SIZE) == DISK_OK;
    }
    return read;
}

bool slices_has_table(const uint8_t sector[static SECTOR_SIZE]) {
    return le16_get(sector + TABLE_SIGNATURE) == 0xAA55;
}

struct partition {
    uint8_t type;
    uint64_t start, end;
};

static struct partition partition_in(const uint8_t *sector, size_t index) {
    const uint8_t *entry = sector + PARTITION_TABLE + index * PARTITION_SIZE;
    uint64_t start = le32_get(entry + PARTITION_START);
    return (struct partition){entry[PARTITION_TYPE], start,
                              start + le32_get(entry + PARTITION_SECTORS)};
}

/* A partition may reach past the image's end: RomWBW's own images are made so. */
static const char *fault_of(const uint8_t *sector, size_t index, uint32_t sectors) {
    struct partition ours = partition_in(sector, index);
    if (ours.start == 0 || ours.end - ours.start < HD1K_SECTORS) {
        return ours.start == 0 ? "the RomWBW partition starts on the table itself"
                               : "the RomWBW partition is smaller than one slice";
    }
    for (size_t i = 0; i < PARTITIONS; i++) {
        struct partition other = partition_in(sector, i);
        if (i != index && other.type != 0 && other.start < ours.end && other.end > ours.start) {
            return "the RomWBW partition overlaps another";
        }
    }
    return ours.start >= sectors ? "the RomWBW partition starts past the end of the image" : NULL;
}

/* As in RomWBW, hd512's first slice is there whatever the table and the size say. */
bool slices_read(struct disk *disk, uint32_t sectors, struct slices *slices) {
    uint8_t sector[SECTOR_SIZE];
    uint64_t room = sectors;
    *slices =
        (struct slices){.media = slices_format_of_size((uint64_t)sectors * SECTOR_SIZE)->media,
                        .count = 1,
                        .sectors = sectors};
    if (!slices_read_sector(disk, 0, sector)) {
        return false;
    }
    bool has_table = slices->media == MEDIA_HD512 && slices_has_table(sector);
    for (size_t i = 0; has_table && i < PARTITIONS; i++) {
        struct partition partition = partition_in(sector, i);
        if (partition.type == TYPE_HD1K) {
            slices->media = MEDIA_HD1K;
            slices->first = (uint32_t)partition.start;
            slices->fault = fault_of(sector, i, sectors);
            room = slices->fault ? 0 : partition.end - partition.start;
            break;
        }
        room = partition.type != 0 && partition.start < room ? partition.start : room;
    }
    room /= slices_format(slices->media)->sectors;
    room = room == 0 && slices->media != MEDIA_HD1K ? 1 : room;
    slices->count = room < MOST_SLICES ? (uint32_t)room : MOST_SLICES;
    return true;
}

uint32_t slices_start(const struct slices *slices, uint32_t slice) {
    return slices->first + slice * slices_format(slices->media)->sectors;
}

bool slices_check(const struct slices *slices, uint32_t slice, struct error *error) {
    const struct media_format *format = slices_format(slices->media);
    uint64_t start = slices_start(slices, slice);
    uint64_t end = start + format->sectors;
    if (slices->fault) {
        return error_set(error, "the partition table is broken: %s", slices->fault);
    }
    if (slice >= slices->count && (end <= slices->sectors || start >= slices->sectors)) {
        return error_set(error, "there is no slice %u; the last is %u", slice, slices->count - 1);
    }
    bool is_lone = slices->media == MEDIA_HD512 && slices->sectors % HD1K_SECTORS == 0;
    return end <= slices->sectors ||
           error_set(error, "the image is too short for %s slice %u: it has %ju bytes of %ju%s",
                     format->name, slice, (uintmax_t)slices->sectors * SECTOR_SIZE,
                     (uintmax_t)end * SECTOR_SIZE,
                     is_lone ? "; hd1k slices need a partition table before them" : "");
}

void slices_write_table(uint8_t sector[static SECTOR_SIZE], uint32_t count) {
    memset(sector, 0, SECTOR_SIZE);
    sector[PARTITION_TABLE + PARTITION_TYPE] = TYPE_HD1K;
    le32_put(sector + PARTITION_TABLE + PARTITION_START, HD1K_PREFIX_SECTORS);
    le32_put(sector + PARTITION_TABLE + PARTITION_SECTORS, count * HD1K_SECTORS);
    le16_put(sector + TABLE_SIGNATURE, 0xAA55);
}

bool slices_boot_info(const uint8_t sector[static SECTOR_SIZE], struct boot_info *info) {
    const uint8_t *words = sector + BOOT_ADDRESSES;
    const uint8_t *label = sector + BOOT_LABEL;
    *info = (struct boot_info){le16_get(words), le16_get(words + 2), le16_get(words + 4), ""};
    for (size_t i = 0; i < BOOT_LABEL_SIZE && label[i] != '$' && label[i] >= ' ' && label[i] <= '~';
         i++) {
        info->label[i] = (char)label[i];
    }
    return le16_get(sector + BOOT_SIGNATURE) == 0xA55A;
}

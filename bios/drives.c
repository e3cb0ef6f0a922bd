#include "bios/drives.h"

#include <string.h>

#include "bios/memory.h"
#include "bios/model.h"
#include "media/floppy_image.h"
#include "media/tape_volume.h"

enum {
    KB = 1024,
    ROMS = 2 * SOCKETS,
    CHAINED = 0x80,
    LARGEST_RAM_DISK_KB = MOST_RESERVED_PAGES / PAGES_PER_KB,
};

/* The room for each drive's allocation and check vectors, which follow one another from ALV0. */
static const struct {
    uint8_t allocation, check;
} vector_sizes[DRIVES] = {{32, 0},  {9, 0},  {9, 0}, {18, 16}, {18, 16}, {18, 16},
                          {18, 16}, {8, 16}, {8, 4}, {9, 0},   {9, 0}};

static const struct dpb tape_dpb = {.spt = 64, .bsh = 3, .dsm = 29, .drm = 11, .al = 0x8000};

uint32_t drives_of_rom(const struct bios *bios, uint32_t rom) {
    return (rom < SOCKETS ? DRIVE_CAPSULE : bios->model->extra_rom_drive) + rom % SOCKETS;
}

static const struct capsule *rom_chip(const struct bios *bios, uint32_t rom) {
    return rom < SOCKETS ? &bios->board->capsules[rom]
                         : &bios->board->cartridge.roms[rom % SOCKETS];
}

/* The units */

/* The second of a chained pair is no drive of its own. */
static struct disk *rom_disk(struct bios *bios, uint32_t rom) {
    const struct capsule *chip = rom_chip(bios, rom);
    bool is_first = rom % SOCKETS == 0;
    if (chip->size == 0 || (!is_first && capsule_continues(chip - 1))) {
        return NULL;
    }
    capsule_disk_init(&bios->roms[rom], chip,
                      is_first && capsule_continues(chip) && chip[1].size ? chip + 1 : NULL);
    return &bios->roms[rom].disk;
}

/* The internal one is wherever the work area says, and there is none if that makes no sense. */
static struct disk *ram_disk(struct bios *bios) {
    struct ram_unit *unit = &bios->board->ram_unit;
    uint32_t kilobytes = WORK(bios, QT_RAM_IN);
    if (unit->fitted) {
        ram_disk_init(&bios->ram_disk, unit->bytes, EXTERNAL_RAM_DISK_KB, false);
    } else if (kilobytes >= LEAST_RAM_DISK_KB && kilobytes <= LARGEST_RAM_DISK_KB &&
               WORD(bios, AD_RAM_IN) + kilobytes * KB <= MEMORY_SIZE) {
        ram_disk_init(&bios->ram_disk, bios->ram + WORD(bios, AD_RAM_IN), kilobytes, true);
    } else {
        return NULL;
    }
    bios->ram_disk.disk.read_only = unit->fitted && (unit->control & RAM_UNIT_PROTECT);
    return &bios->ram_disk.disk;
}

static struct disk *ram_cartridge(struct bios *bios) {
    struct cartridge *cartridge = &bios->board->cartridge;
    if (cartridge->ram_size == 0) {
        return NULL;
    }
    ram_disk_init(&bios->ram_cartridge, cartridge->ram, cartridge->ram_size / KB, true);
    return &bios->ram_cartridge.disk;
}

void drives_attach(struct bios *bios) {
    struct disk **units = bios->hbios->disks;
    memset(units, 0, sizeof bios->hbios->disks);
    units[DRIVE_RAM_DISK] = ram_disk(bios);
    units[DRIVE_RAM_CARTRIDGE] = ram_cartridge(bios);
    for (uint32_t rom = 0; rom < ROMS; rom++) {
        units[drives_of_rom(bios, rom)] = rom_disk(bios, rom);
    }
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        units[drive] = bios->mounted[drive] ? bios->mounted[drive] : units[drive];
    }
}

uint32_t drives_physical(const struct bios *bios, uint32_t logical) {
    uint32_t drive =
        logical < bios->model->assignable_drives ? AREA(bios, DISKTBL)[logical] : logical;
    return drive < DRIVES ? drive : DRIVES;
}

struct disk *drives_disk(struct bios *bios, uint32_t drive) {
    if (drive == DRIVE_RAM_DISK && !bios->mounted[drive]) {
        bios->hbios->disks[drive] = ram_disk(bios);
    }
    return drive < DRIVES ? bios->hbios->disks[drive] : NULL;
}

bool drives_has_changed(const struct bios *bios, uint32_t drive) {
    return bios->swapped[drive] || (bios->mounted[drive] && bios->mounted[drive]->changed);
}

struct drive_changes drives_take_changes(struct bios *bios) {
    struct drive_changes changes = {0};
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        struct disk *disk = bios->mounted[drive];
        bool same_folder = disk && disk->is_folder && !bios->swapped[drive];
        changes.any |= (uint32_t)drives_has_changed(bios, drive) << drive;
        changes.same_folder |= (uint32_t)same_folder << drive;
        bios->swapped[drive] = false;
        if (disk) {
            disk->changed = disk->barred = false;
        }
    }
    return changes;
}

/* The tables */

uint16_t drives_dph(const struct bios *bios, uint32_t drive) {
    return (uint16_t)(drive < DRIVE_RAM_CARTRIDGE
                          ? PLACE_OF(bios, DPBASE) + drive * DPH_SIZE
                          : PLACE_OF(bios, DPH_I) + (drive - DRIVE_RAM_CARTRIDGE) * DPH_SIZE);
}

static uint16_t dpb_address(const struct bios *bios, uint32_t drive) {
    const struct disk *mounted = bios->mounted[drive];
    if (mounted) {
        return mounted->is_folder ? PLACE_OF(bios, FOLDER_DPB) : PLACE_OF(bios, DPB_FLOPPY);
    }
    switch (drive) {
    case DRIVE_RAM_DISK: return PLACE_OF(bios, DPB_RAM_DISK);
    case DRIVE_CAPSULE: return PLACE_OF(bios, DPB_CAPSULE_1);
    case DRIVE_CAPSULE + 1: return PLACE_OF(bios, DPB_CAPSULE_2);
    case DRIVE_TAPE: return PLACE_OF(bios, DPB_TAPE);
    case DRIVE_RAM_CARTRIDGE: return PLACE_OF(bios, DPB_RAM_CARTRIDGE);
    case DRIVE_ROM_CARTRIDGE: return PLACE_OF(bios, DPB_ROM_CARTRIDGE);
    case DRIVE_ROM_CARTRIDGE + 1: return PLACE_OF(bios, DPB_ROM_CARTRIDGE) + DPB_SIZE;
    default: return PLACE_OF(bios, DPB_FLOPPY);
    }
}

static bool has_letter(const struct bios *bios, uint32_t drive) {
    uint32_t logical = 0;
    while (logical < DRIVES && drives_physical(bios, logical) != drive) {
        logical++;
    }
    return logical < DRIVES;
}

/* Owners point a floppy drive's header at a DPB of their own, and keep that in the header of a
 * drive that they give up. A folder that can be selected must have ours. */
static bool is_owners_header(const struct bios *bios, uint32_t drive) {
    uint16_t dpb = le16_get(bios->ram + drives_dph(bios, drive) + DPH_DPB);
    uint16_t floppy = PLACE_OF(bios, DPB_FLOPPY);
    return drive >= DRIVE_FLOPPY && drive < DRIVE_TAPE && dpb != floppy &&
           dpb != PLACE_OF(bios, FOLDER_DPB) &&
           (dpb_address(bios, drive) == floppy || !has_letter(bios, drive));
}

/* The floppy's DPB is set only at reset, since owners patch it. */
static void describe_disks(struct bios *bios) {
    uint16_t vectors = PLACE_OF(bios, ALV0);
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        const struct disk *disk = bios->hbios->disks[drive];
        uint8_t *dph = bios->ram + drives_dph(bios, drive);
        uint16_t dpb = dpb_address(bios, drive);
        bool is_large = (disk && disk->dpb.dsm / 8 >= vector_sizes[drive].allocation) ||
                        vectors >= PLACE_OF(bios, ALV_END);
        if (!is_owners_header(bios, drive)) {
            le16_put(dph + DPH_DIRBUF, PLACE_OF(bios, DIRBUF));
            le16_put(dph + DPH_DPB, dpb);
            le16_put(dph + DPH_ALV, is_large ? PLACE_OF(bios, LARGE_ALV) : vectors);
            le16_put(dph + DPH_CSV, (uint16_t)(vectors + vector_sizes[drive].allocation));
        }
        vectors += (uint16_t)(vector_sizes[drive].allocation + vector_sizes[drive].check);
        if (disk && dpb != PLACE_OF(bios, DPB_FLOPPY)) {
            dpb_encode(&disk->dpb, bios->ram + dpb);
        }
    }
}

static void describe_rom(struct bios *bios, uint32_t rom) {
    const struct capsule *chip = rom_chip(bios, rom);
    uint32_t slots = capsule_slots(chip);
    uint16_t header = capsule_is_p_format(chip)
                          ? (uint16_t)(capsule_address(chip, 1) - slots * ENTRY_SIZE)
                          : 0xC000;
    AREA(bios, QT_ROM)[rom] = (uint8_t)(chip->size / KB | (capsule_continues(chip) ? CHAINED : 0));
    AREA(bios, DR_ROM)[rom] = (uint8_t)slots;
    le16_put(AREA(bios, AD_ROM) + 2 * rom, rom < SOCKETS && chip->size ? header : 0);
    for (uint32_t logical = 0; logical < DRIVES; logical++) {
        if (drives_physical(bios, logical) == drives_of_rom(bios, rom)) {
            set_bits(AREA(bios, DISKROV) + logical / 8, (uint8_t)(1 << logical % 8),
                     !bios->mounted[drives_of_rom(bios, rom)]);
        }
    }
}

void drives_check(struct bios *bios) {
    bool external = bios->board->ram_unit.fitted;
    drives_attach(bios);
    memory_check_banks(bios);
    describe_disks(bios);
    dpb_encode(&tape_dpb, AREA(bios, DPB_TAPE));
    for (uint32_t rom = 0; rom < ROMS; rom++) {
        describe_rom(bios, rom);
    }
    WORK(bios, QT_RAM_CR) = (uint8_t)(bios->board->cartridge.ram_size / KB);
    WORK(bios, QT_RAM_EX) = external ? RAM_UNIT_SIZE / KB : 0;
    WORK(bios, YSIZERAM) = external ? RAM_UNIT_SIZE / KB : WORK(bios, QT_RAM_IN);
}

void drives_mdfydpb(struct bios *bios) {
    drives_check(bios);
}

void drives_reset(struct bios *bios) {
    for (uint32_t drive = 0; drive < bios->model->assignable_drives; drive++) {
        AREA(bios, DISKTBL)[drive] = (uint8_t)drive;
    }
    for (uint32_t socket = 0; socket < SOCKETS; socket++) {
        AREA(bios, ROMCPNO)[socket] = (uint8_t)(DRIVE_CAPSULE + socket);
    }
    for (uint32_t drive = DRIVE_FLOPPY; drive < DRIVE_TAPE; drive++) {
        le16_put(bios->ram + drives_dph(bios, drive) + DPH_DPB, PLACE_OF(bios, DPB_FLOPPY));
    }
    dpb_encode(&floppy_dpb, AREA(bios, DPB_FLOPPY));
    WORK(bios, DFTATR) = TAPE_USUAL_MODE;
    WORK(bios, VERFFG) = 1;
    drives_check(bios);
}

void drives_warm_boot(struct bios *bios) {
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        hbios_flush(bios->hbios, drive);
        disk_refresh(bios->mounted[drive]);
    }
}

/* The RAM disk's size */

/* The first block above all that its files use, or 0 if the directory cannot be trusted. */
static uint32_t blocks_in_use(const struct ram_disk *ram) {
    uint32_t end = 1;
    for (uint32_t index = 0; index <= ram->disk.dpb.drm; index++) {
        const uint8_t *entry = ram->bytes + index * ENTRY_SIZE;
        for (uint32_t slot = 0; entry[ENTRY_USER] != ERASED && slot < entry_slots(&ram->disk.dpb);
             slot++) {
            uint32_t block = entry_block(&ram->disk.dpb, entry, slot);
            end = block >= end ? block + 1 : end;
        }
    }
    return ram_disk_is_formatted(ram) && end <= ram->disk.dpb.dsm + 1U ? end : 0;
}

uint32_t drives_ram_disk_needs(struct bios *bios) {
    bool has_files = false;
    for (uint32_t index = 0; ram_disk(bios) && index <= bios->ram_disk.disk.dpb.drm; index++) {
        has_files |= bios->ram_disk.bytes[index * ENTRY_SIZE] != ERASED;
    }
    return has_files ? blocks_in_use(&bios->ram_disk) : 0;
}

void drives_resize_ram_disk(struct bios *bios, uint8_t kilobytes) {
    if (bios->board->ram_unit.fitted) {
        return;
    }
    uint32_t kept = ram_disk(bios) ? blocks_in_use(&bios->ram_disk) : 0;
    const uint8_t *old = bios->ram_disk.bytes;
    WORK(bios, QT_RAM_IN) = kilobytes;
    SET_WORD(bios, AD_RAM_IN, WORD(bios, TOPRAM) - kilobytes * KB);
    if (ram_disk(bios)) {
        kept = kept <= kilobytes ? kept : 0;
        if (kept > 0) {
            memmove(bios->ram_disk.bytes, old, kept * KB);
        }
        ram_disk_format(&bios->ram_disk, kept * KB / RECORD_SIZE);
    }
    bios->swapped[DRIVE_RAM_DISK] = true;
}

static void format_ram_disk(struct bios *bios) {
    if (ram_disk(bios)) {
        ram_disk_format(&bios->ram_disk, 0);
    }
    bios->swapped[DRIVE_RAM_DISK] = true;
}

/* A is the internal disk's size, and carry asks for it to be formatted. */
void drives_ramdkmnt(struct bios *bios) {
    drives_resize_ram_disk(bios, bios->cpu->a);
    if (bios->cpu->f & Z80_C) {
        format_ram_disk(bios);
    }
    drives_check(bios);
}

void drives_initialize(struct bios *bios) {
    drives_resize_ram_disk(bios, WORK(bios, SIZRAM));
    format_ram_disk(bios);
}

/* The disk units: the RAM disk, the ROM disk, and the images. */
#include <string.h>

#include "wbw/wbw.h"

enum {
    SECTORS_PER_BANK = BANK_SIZE / SECTOR_SIZE,
    ROM_SECTORS = WBW_BANKS * SECTORS_PER_BANK,
    ROM_DISK_SECTORS = WBW_ROM_DISK_BANKS * SECTORS_PER_BANK,
    MEMORY_SECTORS_PER_TRACK = 16,
};

static bool check_rom_disk(const struct disk *disk, struct error *error) {
    uint32_t sectors = disk->sectors;
    return sectors <= ROM_DISK_SECTORS || sectors == ROM_SECTORS ||
           error_set(error, "a ROM disk is an image of up to 384 KB, or a whole ROM of 512 KB");
}

/* A faulty hard disk is still taken, so that FDISK80 can mend it. */
static void tell_of_faults(const struct wbw *wbw, struct disk *disk, const char *path) {
    struct slices slices;
    struct error fault;
    if (slices_read(disk, disk->sectors, &slices) && !slices_check(&slices, 0, &fault)) {
        notice(&wbw->hbios->notices, "%s: %s", path, fault.text);
    }
}

bool wbw_check_image(const struct wbw *wbw, uint8_t unit, const char *path, struct error *error) {
    if (unit < WBW_ROM_DISK || unit >= WBW_UNITS) {
        return error_set(error, "%s: the wbw takes only disk images, as disk%d to disk%d", path,
                         WBW_ROM_DISK, WBW_UNITS - 1);
    }
    struct disk *disk = sector_image_open(path, true, &wbw->hbios->notices, error);
    bool fits =
        disk && (unit != WBW_ROM_DISK || check_rom_disk(disk, error) || error_prefix(error, path));
    if (fits && unit != WBW_ROM_DISK) {
        tell_of_faults(wbw, disk, path);
    }
    disk_close(disk);
    return fits;
}

/* Of a whole ROM only the disk is taken. */
static void load_rom_disk(struct wbw *wbw) {
    struct disk *image = wbw->images[WBW_ROM_DISK];
    uint8_t *bytes = (uint8_t *)wbw->rom + sizeof wbw->rom - (size_t)ROM_DISK_SECTORS * SECTOR_SIZE;
    uint32_t sectors = image ? image->sectors : 0;
    uint32_t first = sectors == ROM_SECTORS ? ROM_SECTORS - ROM_DISK_SECTORS : 0;
    memset(bytes, ERASED, (size_t)ROM_DISK_SECTORS * SECTOR_SIZE);
    for (uint32_t i = 0; i < ROM_DISK_SECTORS && first + i < sectors; i++) {
        slices_read_sector(image, first + i, bytes + (size_t)i * SECTOR_SIZE);
    }
    ram_disk_init(&wbw->rom_disk, bytes, ROM_DISK_SECTORS * SECTOR_SIZE / 1024, false);
    wbw->rom_disk.disk.read_only = true;
}

static void connect_units(struct wbw *wbw) {
    struct disk **units = wbw->hbios->disks;
    units[WBW_RAM_DISK] = &wbw->ram_disk.disk;
    units[WBW_ROM_DISK] = &wbw->rom_disk.disk;
    for (uint32_t unit = WBW_FIRST_DISK; unit < WBW_UNITS; unit++) {
        units[unit] = wbw->images[unit];
    }
}

void wbw_archive_units(struct wbw *wbw, struct archive *archive) {
    size_t size = (size_t)ROM_DISK_SECTORS * SECTOR_SIZE;
    if (wbw->images[WBW_ROM_DISK]) {
        archive_bytes(archive, wbw->rom_disk.bytes, size);
    } else if (archive_loading(archive)) {
        memset(wbw->rom_disk.bytes, ERASED, size);
    }
    connect_units(wbw);
}

void wbw_attach(struct wbw *wbw, bool any_is_new) {
    bool is_loading = wbw->loader.stage != LOADER_GONE;
    load_rom_disk(wbw);
    connect_units(wbw);
    for (uint32_t unit = WBW_FIRST_DISK; unit < WBW_UNITS; unit++) {
        const struct disk *disk = wbw->images[unit];
        if (!disk) {
            continue;
        }
        wbw->media[unit] = slices_format_of_size((uint64_t)disk->sectors * SECTOR_SIZE)->media;
        any_is_new |= disk->changed;
        if (!is_loading && wbw->units > 0 && disk->changed) {
            notice(&wbw->hbios->notices,
                   "disk%u has changed since the state was saved, and is read-only until a reset",
                   unit);
        } else if (!is_loading && wbw->units > 0 && unit >= wbw->units) {
            notice(&wbw->hbios->notices, "disk%u is a new unit, which shows after a reset", unit);
        }
    }
    if (is_loading && any_is_new) {
        wbw->loader.stage = LOADER_STARTS;
    }
}

/* No system is running, so none has a stale directory. */
void wbw_count_units(struct wbw *wbw) {
    wbw->units = WBW_FIRST_DISK;
    for (uint32_t unit = WBW_FIRST_DISK; unit < WBW_UNITS; unit++) {
        if (wbw->images[unit]) {
            wbw->images[unit]->changed = false;
            wbw->units = unit + 1;
        }
    }
}

uint8_t wbw_disk_units(void *context) {
    return (uint8_t)((const struct wbw *)context)->units;
}

static const struct media_format *format_of(const struct wbw *wbw, uint8_t unit) {
    const struct media_format *format = slices_format(wbw->media[unit]);
    return format ? format : slices_format(MEDIA_HD512);
}

static uint8_t type_of(const struct wbw *wbw, uint8_t unit) {
    return format_of(wbw, unit)->attributes & DISK_IS_FLOPPY ? DIODEV_FD : DIODEV_HDSK;
}

struct disk_unit wbw_disk(void *context, uint8_t unit) {
    const struct wbw *wbw = context;
    struct disk *disk = wbw->hbios->disks[unit];
    bool is_ram = unit == WBW_RAM_DISK;
    if (unit < WBW_FIRST_DISK) {
        return (struct disk_unit){.device = {is_ram ? DISK_IS_RAM : DISK_IS_ROM, DIODEV_MD, unit},
                                  .disk = disk,
                                  .media = is_ram ? MEDIA_RAM : MEDIA_ROM,
                                  .heads = 1,
                                  .sectors_per_track = MEMORY_SECTORS_PER_TRACK,
                                  .sectors = is_ram ? WBW_RAM_DISK_BANKS * SECTORS_PER_BANK
                                                    : ROM_DISK_SECTORS};
    }
    const struct media_format *format = format_of(wbw, unit);
    uint8_t number = 0;
    for (uint8_t other = WBW_FIRST_DISK; other < unit; other++) {
        number = (uint8_t)(number + (type_of(wbw, other) == type_of(wbw, unit)));
    }
    return (struct disk_unit){.device = {format->attributes, type_of(wbw, unit), number},
                              .disk = disk,
                              .media = format->media,
                              .heads = format->heads,
                              .sectors_per_track = format->sectors_per_track,
                              .sectors = disk ? disk->sectors : 0,
                              .is_protected = disk && disk->changed};
}

/* The boot loader. A step does what can be done without a key, and ends as a wait unless it has
 * started a system. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "wbw/wbw.h"

enum {
    ESCAPE = 0x1B,
    RUB_OUT = 0x7F,
    MOST_LISTED = 4, /* systems of one unit */
    PAGE_ZERO_SIZE = 0x100,
    RETURN_OPCODE = 0xC9,
};

static const char help[] =
    "  UNIT[.SLICE]          boot that slice\n"
    "  Enter                 boot the first one that has a system\n"
    "  L                     list the units\n"
    "  A UNIT.SLICE SECONDS  boot that at each start, after 0 to 15 seconds\n"
    "  A OFF                 always come to this prompt\n"
    "  R                     start cold\n";

static const char advice[] =
    "No disk has a system to boot. Either get a disk image from a release at\n"
    "github.com/wwarthen/RomWBW, such as hd1k_combo.img of version 3.5.1, or make one\n"
    "from a system file such as its CPM.SYS:\n"
    "  pxemu media new disk.img --kind hd1k --system CPM.SYS [FILE...]\n"
    "Then start with:\n"
    "  pxemu --model wbw --disk disk.img\n";

/* Finding and starting a system */

struct system {
    struct disk *disk;
    uint32_t start; /* of its slice */
    struct boot_info info;
};

static bool find_system(struct wbw *wbw, uint32_t unit, uint32_t slice, struct system *system,
                        struct error *error) {
    struct slices slices;
    uint8_t sector[SECTOR_SIZE];
    system->disk = unit >= WBW_FIRST_DISK && unit < wbw->units ? wbw->images[unit] : NULL;
    if (!system->disk) {
        return error_set(error, unit < WBW_FIRST_DISK ? "a memory disk has no boot tracks"
                                                      : "there is no disk in that unit");
    }
    if (!slices_read(system->disk, system->disk->sectors, &slices)) {
        return error_set(error, "the disk cannot be read");
    }
    system->start = slices_start(&slices, slice);
    bool is_signed = slice < slices.count &&
                     slices_read_sector(system->disk, system->start + BOOT_INFO_SECTOR, sector) &&
                     slices_boot_info(sector, &system->info);
    if (!is_signed) {
        return slices_check(&slices, slice, error) &&
               error_set(error, "its boot tracks hold no system");
    }
    return (system->info.load < system->info.end && system->info.end <= PROXY) ||
           error_set(error, "its system, from %04Xh to %04Xh, does not fit below FE00h",
                     system->info.load, system->info.end);
}

/* RST 08 goes to HBIOS, and the other restarts and the NMI return. */
static void set_page_zero(uint8_t *ram) {
    memset(ram, 0, PAGE_ZERO_SIZE);
    ram[0x00] = ram[0x08] = 0xC3;
    le16_put(ram + 0x01, PROXY_LOADER);
    le16_put(ram + 0x09, PROXY_INVOKE);
    for (size_t at = 0x10; at <= 0x38; at += 8) {
        ram[at] = RETURN_OPCODE;
    }
    le16_put(ram + 0x66, 0x45ED);
}

static bool load(struct wbw *wbw, const struct system *system, struct error *error) {
    uint8_t *ram = wbw->board->ram;
    uint32_t next = system->start + BOOT_INFO_SECTOR + 1;
    wbw_select(wbw, services_user_bank(wbw->services));
    set_page_zero(ram);
    for (uint32_t at = system->info.load; at < system->info.end; at += SECTOR_SIZE) {
        uint8_t sector[SECTOR_SIZE];
        if (!slices_read_sector(system->disk, next++, sector)) {
            return error_set(error, "the image is too short for the system in its boot tracks");
        }
        memcpy(ram + at, sector, PROXY - at < SECTOR_SIZE ? PROXY - at : SECTOR_SIZE);
    }
    return true;
}

static void boot(struct wbw *wbw, uint32_t unit, uint32_t slice) {
    struct z80 *cpu = &wbw->board->cpu;
    struct system system = {0};
    struct error error;
    if (!find_system(wbw, unit, slice, &system, &error) || !load(wbw, &system, &error)) {
        wbw_print(wbw, "Cannot boot %u.%u: %s.\n", unit, slice, error.text);
        return;
    }
    wbw_print(wbw, "Booting %u.%u %s\n", unit, slice, system.info.label);
    services_note_boot(wbw->services, (uint8_t)unit, (uint8_t)slice);
    wbw->loader.stage = LOADER_GONE;
    cpu->pc = system.info.entry;
    cpu->sp = PROXY_STACK;
    cpu->iff1 = cpu->iff2 = true;
}

/* From `slice` on; MOST_SLICES if there is none. */
static uint32_t next_system(struct wbw *wbw, uint32_t unit, uint32_t slice, struct system *system) {
    struct error ignored;
    while (slice < MOST_SLICES && !find_system(wbw, unit, slice, system, &ignored)) {
        slice++;
    }
    return slice;
}

static bool first_system(struct wbw *wbw, uint32_t *unit, uint32_t *slice) {
    struct system system;
    for (*unit = WBW_FIRST_DISK; *unit < wbw->units; ++*unit) {
        if ((*slice = next_system(wbw, *unit, 0, &system)) < MOST_SLICES) {
            return true;
        }
    }
    return false;
}

static void boot_first(struct wbw *wbw) {
    uint32_t unit = 0;
    uint32_t slice = 0;
    if (first_system(wbw, &unit, &slice)) {
        boot(wbw, unit, slice);
    } else {
        wbw_print(wbw, "%s", advice);
    }
}

/* Listing */

static void list_image(struct wbw *wbw, uint32_t unit, struct disk *disk) {
    struct slices slices;
    struct system system;
    struct error fault;
    if (!slices_read(disk, disk->sectors, &slices)) {
        wbw_print(wbw, "cannot be read\n");
        return;
    }
    const struct media_format *format = slices_format(slices.media);
    wbw_print(wbw, "%s, %u KB%s", format->name, slices.sectors / 2,
              disk->read_only ? ", read-only" : "");
    if (!slices_check(&slices, 0, &fault)) {
        wbw_print(wbw, "; %s", fault.text);
    }
    wbw_print(wbw, "\n");
    for (uint32_t slice = 0, listed = 0;
         (slice = next_system(wbw, unit, slice, &system)) < MOST_SLICES; slice++, listed++) {
        wbw_print(wbw, "%s%u.%u %s", listed % MOST_LISTED ? ", " : "          ", unit, slice,
                  system.info.label);
        if ((listed + 1) % MOST_LISTED == 0 ||
            next_system(wbw, unit, slice + 1, &system) == MOST_SLICES) {
            wbw_print(wbw, "\n");
        }
    }
}

static void list_units(struct wbw *wbw) {
    wbw_print(wbw,
              "Char 0  Terminal, 80x24     Char 1  RS-232     Char 2  Printer\n"
              "Disk 0  RAM disk, 256 KB\nDisk 1  ROM disk, 384 KB%s\n",
              wbw->images[WBW_ROM_DISK] ? "" : ", empty");
    for (uint32_t unit = WBW_FIRST_DISK; unit < wbw->units; unit++) {
        wbw_print(wbw, "Disk %u  %s", unit, wbw->images[unit] ? "" : "empty\n");
        if (wbw->images[unit]) {
            list_image(wbw, unit, wbw->images[unit]);
        }
    }
}

/* Commands */

static bool take_number(const char **text, uint32_t most, uint32_t *number) {
    char *end = NULL;
    *text += strspn(*text, " ");
    bool has_digit = isdigit((uint8_t) * *text);
    unsigned long value = strtoul(*text, &end, 10);
    *number = (uint32_t)value;
    *text = end;
    return has_digit && value <= most;
}

static bool take_slice(const char **text, uint32_t *unit, uint32_t *slice) {
    *slice = 0;
    if (!take_number(text, INT8_MAX, unit)) {
        return false;
    }
    bool has_slice = **text == '.';
    *text += has_slice;
    return !has_slice || take_number(text, UINT8_MAX, slice);
}

static bool set_auto_boot(struct wbw *wbw, const char *text) {
    struct switches switches = {BOOTS_FROM_ROM | 'H', 0};
    uint32_t unit = 0;
    uint32_t slice = 0;
    uint32_t seconds = 0;
    if (strcmp(text + strspn(text, " "), "OFF") != 0) {
        if (!take_slice(&text, &unit, &slice) ||
            (*text && !take_number(&text, AUTO_BOOT_SECONDS, &seconds)) || *text) {
            return false;
        }
        switches =
            (struct switches){(uint16_t)(unit << 8 | slice), (uint8_t)(AUTO_BOOT_ON | seconds)};
    }
    services_set_switches(wbw->services, switches);
    wbw_print(wbw, "The switches are set.\n");
    return true;
}

static void obey(struct wbw *wbw, const char *line) {
    const char *rest = line += strspn(line, " ");
    uint32_t unit = 0;
    uint32_t slice = 0;
    if (!*line) {
        boot_first(wbw);
    } else if (take_slice(&rest, &unit, &slice) && !*rest) {
        boot(wbw, unit, slice);
    } else if (strcmp(line, "L") == 0 || strcmp(line, "D") == 0) {
        list_units(wbw);
    } else if (strcmp(line, "R") == 0) {
        wbw_restart(wbw, true);
    } else if (*line != 'A' || !set_auto_boot(wbw, line + 1)) {
        wbw_print(wbw, "%s", help);
    }
}

/* Unless what came before has booted or restarted. */
static void prompt(struct wbw *wbw) {
    if (wbw->loader.stage == LOADER_READS_LINE) {
        wbw->loader.length = 0;
        wbw_print(wbw, "\nBoot [H=Help]: ");
    }
}

static void take_key(struct wbw *wbw, uint8_t key) {
    struct loader *loader = &wbw->loader;
    if (key == '\r') {
        while (loader->length > 0 && loader->line[loader->length - 1] == ' ') {
            loader->length--;
        }
        loader->line[loader->length] = '\0';
        wbw_print(wbw, "\n");
        obey(wbw, loader->line);
        prompt(wbw);
    } else if ((key == '\b' || key == RUB_OUT) && loader->length > 0) {
        loader->length--;
        wbw_print(wbw, "\b \b");
    } else if (key >= ' ' && key < RUB_OUT && loader->length < WBW_LINE_ROOM - 1) {
        loader->line[loader->length++] = (char)toupper(key);
        wbw_print(wbw, "%c", key);
    }
}

/* The stages */

static void start(struct wbw *wbw) {
    struct loader *loader = &wbw->loader;
    struct switches switches;
    uint32_t unit = 0;
    uint32_t slice = 0;
    bool has_switches = services_switches(wbw->services, &switches);
    terminal_reset(wbw->services);
    wbw_count_units(wbw);
    wbw_print(wbw,
              "\n\x1B[1;36mpxemu wbw\x1B[m   HBIOS 3.5.1 compatible, 512 KB ROM, 512 KB RAM\n\n");
    list_units(wbw);
    wbw_print(wbw, "\n");
    loader->stage = LOADER_READS_LINE;
    if (!loader->is_warm && loader->has_choice) {
        boot(wbw, loader->unit, loader->slice);
    } else if (!first_system(wbw, &unit, &slice)) {
        wbw_print(wbw, "%s", advice);
    } else if (!loader->is_warm && !has_switches) {
        boot(wbw, unit, slice);
    } else if (!loader->is_warm && (switches.auto_boot & AUTO_BOOT_ON)) {
        uint32_t seconds = switches.auto_boot & AUTO_BOOT_SECONDS;
        loader->stage = LOADER_COUNTS_DOWN;
        loader->boots_at = wbw->board->cpu.cycles + (uint64_t)seconds * wbw->board->events.hz;
        if (seconds > 0) {
            wbw_print(wbw, "Auto boot in %u s: Esc stops it, and Enter boots now.\n", seconds);
        }
    }
    prompt(wbw);
}

static void count_down(struct wbw *wbw) {
    struct switches switches;
    uint8_t key = wbw->key_count > 0 ? wbw_take_key(wbw) : 0;
    if (key != ESCAPE && key != '\r' && wbw->board->cpu.cycles < wbw->loader.boots_at) {
        return;
    }
    services_switches(wbw->services, &switches);
    wbw->loader.stage = LOADER_READS_LINE;
    if (key != ESCAPE && !(switches.boot & BOOTS_FROM_ROM)) {
        boot(wbw, high_byte(switches.boot), low_byte(switches.boot));
    } else if (key != ESCAPE) {
        wbw_print(wbw, "The switches name a ROM application, and this ROM has none.\n");
    }
    prompt(wbw);
}

enum hbios_outcome loader_step(struct wbw *wbw) {
    struct loader *loader = &wbw->loader;
    uint16_t after = wbw->board->cpu.pc;
    if (loader->stage == LOADER_GONE) {
        wbw_restart(wbw, false);
    } else if (loader->stage == LOADER_STARTS) {
        start(wbw);
    } else if (loader->stage == LOADER_COUNTS_DOWN) {
        count_down(wbw);
    } else if (wbw->key_count > 0) {
        take_key(wbw, wbw_take_key(wbw));
    }
    bool has_left = loader->stage == LOADER_GONE || wbw->board->cpu.pc != after;
    return has_left ? OUTCOME_WORKED : OUTCOME_WAITS_FOR_KEY;
}

void loader_archive(struct loader *loader, struct archive *archive) {
    archive_below(archive, &loader->stage, LOADER_STAGES);
    archive_bool(archive, &loader->is_warm);
    archive_u64(archive, &loader->boots_at);
    archive_below(archive, &loader->length, WBW_LINE_ROOM);
    archive_bytes(archive, loader->line, loader->length);
}

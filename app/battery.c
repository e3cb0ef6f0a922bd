#include "app/battery.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "app/host_clock.h"

static char *joined(const char *first, const char *second) {
    char *both = NULL;
    return first && asprintf(&both, "%s%s", first, second) >= 0 ? both : NULL;
}

/* A folder that cannot be made shows when the file is locked. */
static char *default_path(enum pxemu_model model) {
    const char *base = getenv("XDG_STATE_HOME");
    char *folder = base && *base == '/' ? strdup(base) : joined(getenv("HOME"), "/.local/state");
    static const char *const names[PXEMU_MODELS] = {"/pxemu/px4.state", "/pxemu/px8.state",
                                                    "/pxemu/wbw.state"};
    char *path = joined(folder, names[model]);
    free(folder);
    for (char *slash = path; slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    return path;
}

/* The holder removes the lock file at its end, so the one that was locked may be gone. */
static bool take_lock(struct battery *battery, struct error *error) {
    while (!battery->locked) {
        struct stat held;
        struct stat named;
        battery->lock = open(battery->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
        if (battery->lock < 0) {
            return error_set(error, "%s: cannot keep a state there: %s", battery->path,
                             strerror(errno));
        }
        if (flock(battery->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(battery->lock);
            return error_set(
                error,
                "%s: the state is in use by another pxemu; close that one, or give another --state FILE, or --state none",
                battery->path);
        }
        battery->locked = fstat(battery->lock, &held) != 0 ||
                          (stat(battery->lock_path, &named) == 0 && held.st_ino == named.st_ino);
        if (!battery->locked) {
            close(battery->lock);
        }
    }
    return true;
}

/* Found out only at the end, it would cost the whole session. */
static bool check_replaceable(const char *path, struct error *error) {
    struct stat status;
    const char *cause = stat(path, &status) != 0   ? NULL
                        : !S_ISREG(status.st_mode) ? "it is not an ordinary file"
                        : !(status.st_mode & 0222) || access(path, W_OK) != 0
                            ? "the file is read-only"
                            : NULL;
    return !cause || error_set(error, "%s: cannot keep a state there: %s", path, cause);
}

bool battery_open(struct battery *battery, const struct options *options, struct error *error) {
    if (options->given.state ? !options->state
                             : !options_are_interactive(options) || options->replay) {
        return true;
    }
    char *real = options->state ? realpath(options->state, NULL) : NULL;
    battery->path =
        options->state ? strdup(options->state) : default_path(options->config.settings.model);
    battery->previous_path = joined(battery->path, ".previous");
    battery->lock_path = joined(real ? real : battery->path, ".lock");
    free(real);
    if (!battery->previous_path || !battery->lock_path) {
        return error_set(
            error, "there is no HOME to keep the state in; give --state FILE, or --state none");
    }
    return check_replaceable(battery->path, error) && take_lock(battery, error);
}

void battery_close(struct battery *battery) {
    if (battery->locked) {
        unlink(battery->lock_path);
        close(battery->lock);
    }
    free(battery->path);
    free(battery->previous_path);
    free(battery->lock_path);
    *battery = (struct battery){0};
}

bool battery_save(const struct battery *battery, struct pxemu *machine, struct error *error) {
    if (!battery->path) {
        return true;
    }
    char *kept = joined(battery->previous_path, "~");
    if (kept) {
        unlink(kept);
    }
    bool has_older =
        kept && linkat(AT_FDCWD, battery->path, AT_FDCWD, kept, AT_SYMLINK_FOLLOW) == 0;
    bool saved = pxemu_save(machine, battery->path, host_clock_local(), error);
    if (has_older && (!saved || rename(kept, battery->previous_path) != 0)) {
        unlink(kept);
    }
    free(kept);
    return saved;
}

/* Loading */

static uint32_t foreign_rom_sum(struct pxemu *machine) {
    uint8_t rom[0x8000];
    pxemu_peek(machine, 0xFF, 0, rom, sizeof rom);
    return pxemu_has_foreign_rom(machine) ? (uint32_t)crc32(0, rom, sizeof rom) : 0;
}

/* Describes the saved machine's side of the first option that contradicts it. */
static bool agrees(const struct options *options, struct pxemu_settings saved, struct error *had) {
    const struct pxemu_settings *asked = &options->config.settings;
    if (options->given.ram_disk && saved.external_ram_disk != asked->external_ram_disk) {
        return saved.external_ram_disk ? error_set(had, "--ram-disk external")
                                       : error_set(had, "--ram-disk %u", saved.ram_disk_kb);
    }
    if (options->given.ram_disk && saved.ram_disk_kb != asked->ram_disk_kb) {
        return error_set(had, "--ram-disk %u", saved.ram_disk_kb);
    }
    if (options->given.user_bios && saved.user_bios_pages != asked->user_bios_pages) {
        return error_set(had, "--user-bios %u", saved.user_bios_pages);
    }
    bool asks_for_cartridge = options->given.cartridge || options->media[PXEMU_CARTRIDGE_1].path;
    if (asks_for_cartridge && saved.ram_cartridge_kb != asked->ram_cartridge_kb) {
        return saved.ram_cartridge_kb ? error_set(had, "--cartridge ram:%u", saved.ram_cartridge_kb)
                                      : error_set(had, "no RAM --cartridge");
    }
    if (options->given.country && saved.country != asked->country) {
        const char *name = pxemu_country_name(saved.country);
        return error_set(had, "--country %s", name ? name : "ascii");
    }
    if (options->given.keyboard && saved.item_keyboard != asked->item_keyboard) {
        return error_set(had, "--keyboard %s", saved.item_keyboard ? "item" : "standard");
    }
    return !options->given.menu || saved.menu == asked->menu ||
           error_set(had, "--menu %s", saved.menu ? "on" : "off");
}

static bool explain_refusal(const struct battery *battery, struct error *error) {
    struct error cause = *error;
    if (access(battery->previous_path, F_OK) == 0) {
        return error_set(
            error, "%s. It is left as it is. To go on from the previous state, copy %s over it",
            cause.text, battery->previous_path);
    }
    return error_set(
        error,
        "%s. It is left as it is, and there is no previous state (%s) to go on from: move it away to start afresh, or give another --state",
        cause.text, battery->previous_path);
}

bool battery_choose_model(const struct battery *battery, const struct options *options,
                          enum pxemu_model *model, struct error *error) {
    enum pxemu_model saved = PXEMU_PX4;
    if (!battery->path || !pxemu_saved_model(battery->path, &saved)) {
        return true;
    }
    if (options->given.model && saved != *model) {
        return error_set(
            error,
            "%s: the saved machine is a %s, which --model contradicts. Nothing was changed: match it, or give another --state FILE, or --state none",
            battery->path, pxemu_model_name(saved));
    }
    *model = saved;
    return true;
}

bool battery_load(const struct battery *battery, const struct options *options,
                  struct pxemu *machine, struct error *error) {
    if (!battery->path || (access(battery->path, F_OK) != 0 && errno == ENOENT)) {
        return true;
    }
    int64_t saved_at = 0;
    uint32_t rom = foreign_rom_sum(machine);
    struct error had;
    if (!pxemu_load(machine, battery->path, &saved_at, error)) {
        return explain_refusal(battery, error);
    }
    bool same_rom =
        rom == foreign_rom_sum(machine) ||
        error_set(&had, pxemu_has_foreign_rom(machine) ? "another --os-rom" : "no --os-rom");
    if (!same_rom || !agrees(options, pxemu_settings(machine), &had)) {
        return error_set(
            error,
            "%s: the saved machine has %s, which the options contradict. Nothing was changed: match it, or give another --state FILE, or --state none",
            battery->path, had.text);
    }
    int64_t away = saved_at > 0 ? host_clock_local() - saved_at : 0;
    bool is_plausible = llabs(away) < 100LL * 366 * 24 * 60 * 60;
    pxemu_set_clock(machine, options->given.clock
                                 ? options->config.clock
                                 : pxemu_clock(machine) + (is_plausible ? away : 0));
    pxemu_power(machine, PXEMU_POWER_ON);
    if (options->config.boot.given) {
        pxemu_reset(machine, false);
    }
    return true;
}

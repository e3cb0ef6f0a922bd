#include "app/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/values.h"

/* Each takes an option's value, which it may cut up, and is false if that makes no sense. */
#define TAKER(name) static bool name(struct options *options, char *value)

static char *after_prefix(char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool one_of_two(const char *value, const char *no, const char *yes, bool *choice) {
    *choice = strcasecmp(value, yes) == 0;
    return *choice || strcasecmp(value, no) == 0;
}

bool options_cut_read_only(char *path) {
    size_t length = strlen(path);
    bool read_only = length > 3 && strcasecmp(path + length - 3, ",ro") == 0;
    if (read_only) {
        path[length - 3] = '\0';
    }
    return read_only;
}

static bool set_medium(struct options *options, enum pxemu_slot slot, char *path) {
    bool read_only = options_cut_read_only(path);
    options->media[slot] =
        (struct medium_option){true, strcasecmp(path, "none") == 0 ? NULL : path, read_only};
    return *path != '\0';
}

TAKER(take_model) {
    options->given.model = true;
    return pxemu_model_named(value, &options->config.settings.model);
}

TAKER(take_drive) {
    char letter[] = {value[0], '\0'};
    char *path = *value ? after_prefix(value + 1, value[1] == ':' ? ":=" : "=") : NULL;
    enum pxemu_slot slot = PXEMU_DRIVE_A;
    return path && pxemu_slot_named(letter, &slot) && set_medium(options, slot, path);
}

TAKER(take_capsule) {
    return (*value == '1' || *value == '2') && value[1] == '=' &&
           set_medium(options, *value == '1' ? PXEMU_CAPSULE_1 : PXEMU_CAPSULE_2, value + 2);
}

TAKER(take_disk) {
    enum pxemu_slot slot = PXEMU_FIRST_DISK;
    while (slot <= PXEMU_LAST_DISK && options->media[slot].given) {
        slot++;
    }
    return slot <= PXEMU_LAST_DISK && set_medium(options, slot, value);
}

TAKER(take_rom_disk) {
    return set_medium(options, PXEMU_ROM_DISK, value);
}

TAKER(take_boot) {
    char text[8] = "";
    size_t length = strcspn(value, ".");
    uint32_t unit = 0;
    uint32_t slice = 0;
    memcpy(text, value, length < sizeof text ? length : 0);
    bool taken = value_decimal(text, PXEMU_LAST_DISK, &unit) &&
                 (!value[length] || value_decimal(value + length + 1, UINT8_MAX, &slice));
    options->config.boot.given = true;
    options->config.boot.unit = (uint8_t)unit;
    options->config.boot.slice = (uint8_t)slice;
    return taken;
}

TAKER(take_tape) {
    return set_medium(options, PXEMU_TAPE, value);
}

TAKER(take_tape_minutes) {
    uint32_t *minutes = &options->config.tape_minutes;
    return value_decimal(value, PXEMU_MOST_TAPE_MINUTES, minutes) && *minutes > 0;
}

TAKER(take_cartridge) {
    char *size = after_prefix(value, "ram:");
    char *path = after_prefix(value, "rom:");
    if (after_prefix(value, "serial:")) {
        options->cables[PXEMU_CARTRIDGE_SERIAL] = after_prefix(value, "serial:");
        return true;
    }
    if (size) {
        uint32_t *kilobytes = &options->config.settings.ram_cartridge_kb;
        options->given.cartridge = true;
        return value_decimal(size, 64, kilobytes) && *kilobytes > 0;
    }
    bool is_second = options->media[PXEMU_CARTRIDGE_1].given;
    return path && set_medium(options, is_second ? PXEMU_CARTRIDGE_2 : PXEMU_CARTRIDGE_1, path);
}

TAKER(take_ram_disk) {
    struct pxemu_settings *settings = &options->config.settings;
    options->given.ram_disk = true;
    settings->ram_disk_kb = 0;
    settings->external_ram_disk = strcasecmp(value, "external") == 0;
    return settings->external_ram_disk || value_decimal(value, UINT16_MAX, &settings->ram_disk_kb);
}

TAKER(take_user_bios) {
    options->given.user_bios = true;
    return value_decimal(value, UINT16_MAX, &options->config.settings.user_bios_pages);
}

TAKER(take_country) {
    options->given.country = true;
    return pxemu_country_named(value, &options->config.settings.country);
}

TAKER(take_keyboard) {
    options->given.keyboard = true;
    return one_of_two(value, "standard", "item", &options->config.settings.item_keyboard);
}

TAKER(take_menu) {
    options->given.menu = true;
    return one_of_two(value, "off", "on", &options->config.settings.menu);
}

TAKER(take_state) {
    options->given.state = true;
    options->state = strcasecmp(value, "none") == 0 ? NULL : value;
    return *value != '\0';
}

TAKER(take_clock) {
    options->given.clock = true;
    return value_clock(value, &options->config.clock);
}

TAKER(take_speed) {
    char *end = NULL;
    options->speed = strtod(value, &end);
    return strcasecmp(value, "max") == 0 ||
           (!*end && options->speed >= 0.01 && options->speed <= 10000);
}

TAKER(take_timeout) {
    return value_duration(value, &options->timeout) && options->timeout > 0;
}

TAKER(take_power_cycles) {
    char seed[16] = "";
    size_t length = strcspn(value, ":");
    memcpy(seed, value, length < sizeof seed ? length : 0);
    options->cycle_interval = 0.1;
    return value_decimal(seed, UINT32_MAX, &options->cycle_seed) &&
           (!value[length] || (value_duration(value + length + 1, &options->cycle_interval) &&
                               options->cycle_interval > 0));
}

/* Kinds add up over several options, and share the last file that is named. */
TAKER(take_trace) {
    const char *colon = strchr(value, ':');
    options->trace = colon ? colon + 1 : options->trace;
    for (const char *name = value;; name++) {
        size_t length = strcspn(name, ",:");
        enum pxemu_trace kind = 0;
        while (kind < PXEMU_TRACES && (strlen(pxemu_trace_name(kind)) != length ||
                                       strncasecmp(name, pxemu_trace_name(kind), length) != 0)) {
            kind++;
        }
        options->config.traces |= 1U << kind;
        name += length;
        if (kind == PXEMU_TRACES || *name != ',') {
            return kind < PXEMU_TRACES && (!colon || colon[1]);
        }
    }
}

TAKER(take_trace_format) {
    options->given.trace_format = true;
    return one_of_two(value, "text", "json", &options->config.traces_json);
}

TAKER(take_symbols) { // NOLINT(readability-non-const-parameter): every taker has one type
    bool has_room = options->symbol_count < MOST_SYMBOL_FILES;
    if (has_room) {
        options->symbols[options->symbol_count++] = value;
    }
    return has_room;
}

#define STORED_IN(field) NULL, offsetof(struct options, field)

/* One without a taker stores its value at `offset`, or true if it has no value. */
static const struct option {
    const char *name, *form, *help;
    bool (*take)(struct options *options, char *value);
    size_t offset;
} table[] = {
    {"model", "px4|px8|wbw", "the machine", take_model, 0},
    {"drive", "X=PATH[,ro]", "a folder or floppy image as drive A to K", take_drive, 0},
    {"capsule", "N=PATH|none", "socket 1 or 2: a capsule image, a folder or a .COM", take_capsule,
     0},
    {"tape", "FILE[,ro]", "an audio file as the microcassette, H:; a new name is a blank tape",
     take_tape, 0},
    {"tape-minutes", "N", "the tape's length, from 1 to 120; 30 unless it is given",
     take_tape_minutes, 0},
    {"cartridge", "KIND:WHAT",
     "ram:KB with 16, 32 or 64 as I:; rom:FILE as J: and K: (PX-8: as I:); or serial:END",
     take_cartridge, 0},
    {"disk", "FILE[,ro]", "wbw: a hard-disk or floppy image as the next of units 2 to 6", take_disk,
     0},
    {"rom-disk", "FILE", "wbw: the ROM disk's image, or a RomWBW ROM that holds one", take_rom_disk,
     0},
    {"boot", "UNIT.SLICE", "wbw: what to boot, in place of the first that has a system", take_boot,
     0},
    {"os-rom", "FILE", "a foreign 32K ROM in place of our firmware", STORED_IN(config.os_rom)},
    {"ram-disk", "KB|external", "A: in main RAM (0, or 2 to 35; 24 on a PX-8), or the 120K unit",
     take_ram_disk, 0},
    {"user-bios", "PAGES", "256-byte pages kept for hook routines", take_user_bios, 0},
    {"country", "NAME",
     "ascii, france, germany, england, denmark, sweden, italy, spain, japan or norway",
     take_country, 0},
    {"keyboard", "standard|item", "the keyboard that is fitted", take_keyboard, 0},
    {"menu", "on|off", "start in the MENU or at A>", take_menu, 0},
    {"state", "FILE|none", "battery-backed state, read at start and written at exit", take_state,
     0},
    {"clock", "YYYY-MM-DDTHH:MM:SS", "the time at start, from 1980 to 2079", take_clock, 0},
    {"speed", "N|max", "a multiple of the real machine's speed", take_speed, 0},
    {"skin", "NAME|FILE", "the window's look: px4, px8, wbw, lcd, whole, or a skin file",
     STORED_IN(skin)},
    {"serial", "END",
     "the RS-232C port: pty[:LINK], listen:[ADDRESS:]PORT, tcp:HOST:PORT, exec:COMMAND, file:PATH, loop, or a tty",
     STORED_IN(cables[PXEMU_RS232C])},
    {"sio", "END", "the SIO port, likewise", STORED_IN(cables[PXEMU_SIO])},
    {"printer", "FILE", "what the list device gets", STORED_IN(printer)},
    {"audio-out", "FILE.wav", "what the speaker plays", STORED_IN(audio_out)},
    {"log", "FILE", "console output as plain text", STORED_IN(log)},
    {"trace", "KINDS[:FILE]",
     "a line for each of bios, bdos, hbios, bank, port, irq, power or cpu, to stderr or FILE",
     take_trace, 0},
    {"trace-format", "text|json", "JSON Lines unless it is given, if FILE ends in .json or .jsonl",
     take_trace_format, 0},
    {"check-hooks", NULL, "report hook routines that break the manual's rules, and exit with 1",
     STORED_IN(check_hooks)},
    {"symbols", "FILE[,NAME=ADDR]",
     "names from pasmo, L80 or M80, those from NAME on moved to ADDR; up to 16 files", take_symbols,
     0},
    {"monitor", NULL,
     "start in the monitor; script: enter it at a breakpoint, a hook's fault or a failure",
     STORED_IN(monitor)},
    {"record", "FILE", "keep the whole run in FILE, for an exact replay", STORED_IN(record)},
    {"replay", "FILE", "play such a recording, which needs none of its media", STORED_IN(replay)},
    {"timeout", "DURATION", "give up after this much host time, such as 30s or 5m", take_timeout,
     0},
    {"power-cycles", "SEED[:DURATION]", "switch off and on in continue mode, about every 100ms",
     take_power_cycles, 0},
    {"raw", NULL, "run: pass the console's bytes untouched", STORED_IN(raw)},
    {"help", NULL, "this text", STORED_IN(help)},
};

void options_print_help(FILE *out) {
    enum {
        HELP_COLUMN = 34,
        HELP_WIDTH = 54
    };
    for (const struct option *option = table; option < table + COUNT_OF(table); option++) {
        int32_t used = fprintf(out, "  --%s %s", option->name, option->form ? option->form : "");
        for (const char *help = option->help; *help; used = 0) {
            int32_t length = (int32_t)strlen(help);
            if (length > HELP_WIDTH) {
                length = (int32_t)((const char *)memrchr(help, ' ', HELP_WIDTH) - help);
            }
            fprintf(out, "%*s%.*s\n", HELP_COLUMN - used, "", length, help);
            help += length + (help[length] == ' ');
        }
    }
}

static const struct option *find_option(const char *argument) {
    const char *name = strcmp(argument, "-h") == 0 ? "help"
                       : argument[1] == '-'        ? argument + 2
                                                   : "";
    size_t length = strcspn(name, "=");
    for (const struct option *option = table; option < table + COUNT_OF(table); option++) {
        if (strlen(option->name) == length && strncmp(name, option->name, length) == 0) {
            return option;
        }
    }
    return NULL;
}

static void note_model(struct options *options, const char *name) {
    static const char *const for_wbw[] = {"disk", "rom-disk", "boot"};
    static const char *const for_px[] = {"drive",        "capsule",    "tape",     "tape-minutes",
                                         "cartridge",    "os-rom",     "ram-disk", "user-bios",
                                         "country",      "keyboard",   "menu",     "sio",
                                         "power-cycles", "check-hooks"};
    for (size_t i = 0; i < COUNT_OF(for_wbw); i++) {
        options->for_wbw = strcmp(name, for_wbw[i]) == 0 ? name : options->for_wbw;
    }
    for (size_t i = 0; i < COUNT_OF(for_px); i++) {
        options->for_px = strcmp(name, for_px[i]) == 0 ? name : options->for_px;
    }
}

bool options_fit_model(const struct options *options, enum pxemu_model model, struct error *error) {
    const char *misfit = model == PXEMU_WBW ? options->for_px : options->for_wbw;
    if (model == PXEMU_WBW && options->command == COMMAND_RUN) {
        return error_set(error, "run needs a PX-4 or a PX-8; drive a wbw with pxemu script");
    }
    return !misfit || error_set(error, "--%s is not for the %s; it needs --model %s", misfit,
                                pxemu_model_name(model), model == PXEMU_WBW ? "px4 or px8" : "wbw");
}

/* Moves `next` past the value, if that is an argument of its own. */
static bool take_option(struct options *options, char ***next, struct error *error) {
    const struct option *option = find_option(**next);
    char *value = strchr(**next, '=');
    if (!option || (value && !option->form)) {
        return error_set(error, "%s is not an option; pxemu --help lists them", **next);
    }
    note_model(options, option->name);
    if (!option->form) {
        *(bool *)((char *)options + option->offset) = true;
        return true;
    }
    value = value ? value + 1 : *++*next;
    if (!value) {
        return error_set(error, "--%s needs a value: %s", option->name, option->form);
    }
    if (!option->take) {
        memcpy((char *)options + option->offset, &value, sizeof value);
        return true;
    }
    return option->take(options, value) ||
           error_set(error, "--%s takes %s (%s), not \"%s\"", option->name, option->form,
                     option->help, value);
}

const char *options_take_operand(struct options *options) {
    return options->operand_count > 0 ? (options->operand_count--, *options->operands++) : NULL;
}

static bool is_named_json(const char *path) {
    const char *type = path ? strrchr(path, '.') : NULL;
    return type && (strcasecmp(type, ".json") == 0 || strcasecmp(type, ".jsonl") == 0);
}

static bool check_together(const struct options *options, struct error *error) {
    bool replays = options->replay || options->command == COMMAND_REPLAY;
    bool has_cable = options->cables[PXEMU_RS232C] || options->cables[PXEMU_SIO] ||
                     options->cables[PXEMU_CARTRIDGE_SERIAL];
    if (replays && (options->state || has_cable || options->cycle_interval > 0)) {
        return error_set(
            error,
            "a replay has its own state and input: leave out --state, --power-cycles and any serial end");
    }
    if (options->command == COMMAND_RUN && (replays || options->monitor)) {
        return error_set(error,
                         "run has no --replay or --monitor; use pxemu replay or pxemu monitor");
    }
    return !options->cables[PXEMU_CARTRIDGE_SERIAL] ||
           !(options->given.cartridge || options->media[PXEMU_CARTRIDGE_1].path) ||
           error_set(error, "--cartridge: the slot takes one kind of cartridge at a time");
}

/* Under `run`, all that follows the program is the program's. */
bool options_parse(enum command command, char **arguments, struct options *options,
                   struct error *error) {
    *options = (struct options){
        .command = command, .config = pxemu_default_config(), .operands = arguments};
    options->config.settings.menu = options_are_interactive(options);
    options->speed = options_are_interactive(options) ? 1 : 0;
    bool only_operands = false;
    for (char **next = arguments; *next; next++) {
        if (only_operands || (*next)[0] != '-' || (*next)[1] == '\0') {
            arguments[options->operand_count++] = *next;
            only_operands |= command == COMMAND_RUN;
        } else if (strcmp(*next, "--") == 0) {
            only_operands = true;
        } else if (!take_option(options, &next, error)) {
            return false;
        }
    }
    if (options->for_wbw && !options->given.model) {
        options->given.model = true;
        options->config.settings.model = PXEMU_WBW;
    }
    options->config.traces_json |= !options->given.trace_format && is_named_json(options->trace);
    return check_together(options, error);
}

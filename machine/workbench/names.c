/* Names for addresses: those of symbol files, and the manual's; and instructions that use them. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "machine/workbench/watch.h"
#include "media/symbols.h"

enum {
    ALARM_HOOKS = 5,
    FARTHEST = 255,         /* past a name, that an address is still called by it */
    FARTHEST_IN_SYSTEM = 2, /* enough for a JP or a word */
    FIRST_LABEL = 0x100,    /* a smaller value is most often no address */
};

struct place {
    const char *name;
    uint16_t address;
};

/* Where two names have one address, the later is shown. */
#define PLACE(name, address) {#name, address},
#define PX8_PLACE PLACE
#define OWN(name, offset) {#name, OWN_BASE + (offset)},
static const struct place px4_places[] = {
#include "bios/px4_map.def"
    {NULL, 0}};
static const struct place px8_places[] = {
#include "bios/px8_map.def"
    {NULL, 0}};
#undef PLACE
#undef OWN

static const struct place any_places[] = {{"BDOS", 0x0005}, {"TPA", 0x0100}, {NULL, 0}};
static const struct place rom_places[] = {{"BIOSJT", 0x0006}, {"ROM_CALLS", ROM_CALLS}, {NULL, 0}};

/* Hooks, interrupts and ports */

size_t names_hook_count(const struct bios *bios) {
    return (size_t)(PLACE_OF(bios, HOOKS_END) - PLACE_OF(bios, ALMHK)) / JUMP_SIZE + 1;
}

uint16_t names_hook_place(const struct bios *bios, size_t hook) {
    return names_is_bios_hook(bios, hook) ? PLACE_OF(bios, BIOSHK)
                                          : (uint16_t)(PLACE_OF(bios, ALMHK) + JUMP_SIZE * hook);
}

const char *names_interrupt(const struct pxemu *machine, uint8_t vector) {
    static const char *const sources[PXEMU_MODELS][8] = {
        [PXEMU_PX4] = {"7508", "ART", "ICF", "OVF", "EXT"},
        [PXEMU_PX8] = {"7508", "8251", "CD", "ICF", "OVF", "EXT"},
        [PXEMU_WBW] = {"TIMER"},
    };
    const char *name = sources[machine_model(machine)][vector / 2 % 8];
    return name ? name : "?";
}

/* Of two names for a port, the first is that of what is read. */
const char *names_port(const struct pxemu *machine, uint8_t port, bool is_output) {
    static const struct place values[] = {
#define VALUE(name, value) {#name, value},
#include "devices/ports.def"
#undef VALUE
    };
    const char *found = "";
    for (size_t i = 0; !machine->wbw && i < COUNT_OF(values); i++) {
        if (values[i].address == port && strncmp(values[i].name, "PORT_", 5) == 0 &&
            (is_output || !*found)) {
            found = values[i].name + 5;
        }
    }
    return found;
}

bool names_is_system(const struct pxemu *machine, struct pxemu_address place) {
    return place.offset < UPPER_HALF
               ? place.bank == BANK_SYSTEM
               : place.offset >= (machine->wbw ? PROXY : PLACE_OF(&machine->bios, SYSTEM_AREA));
}

/* Symbol files */

static size_t symbol_count(const struct buffer *symbols) {
    return symbols->size / sizeof(struct symbol);
}

static struct symbol *symbol_named(const struct buffer *symbols, const char *name) {
    struct symbol *found = NULL;
    for (size_t i = 0; i < symbol_count(symbols); i++) {
        struct symbol *symbol = (struct symbol *)symbols->data + i;
        if (strcmp(symbol->name, name) == 0 || (!found && strcasecmp(symbol->name, name) == 0)) {
            found = symbol;
        }
    }
    return found;
}

static bool has_small_letter(const char *name) {
    while (*name && !islower((uint8_t)*name)) {
        name++;
    }
    return *name != '\0';
}

/* Of the names for one value the last is shown. Constants are most often in capitals. */
static int compare_symbols(const void *first, const void *second) {
    const struct symbol *one = first;
    const struct symbol *other = second;
    int32_t by_case = has_small_letter(one->name) - has_small_letter(other->name);
    return one->value != other->value ? one->value - other->value
           : by_case                  ? by_case
                                      : strcmp(other->name, one->name);
}

/* No more is moved than fits between `to` and the system's own area. */
static void move_symbols(const struct pxemu *machine, struct buffer *symbols, uint16_t from,
                         uint16_t to) {
    uint32_t system = PLACE_OF(&machine->bios, SYSTEM_AREA);
    uint32_t size = (to < system && !machine->wbw ? system : MEMORY_SIZE) - to;
    for (size_t i = 0; i < symbol_count(symbols); i++) {
        uint16_t *value = &((struct symbol *)symbols->data)[i].value;
        if (*value >= from && *value < from + size && (to < from || *value < to)) {
            *value = (uint16_t)(*value - from + to);
        }
    }
}

bool pxemu_read_symbols(struct pxemu *machine, const char *path, const char *first, uint16_t to,
                        struct error *error) {
    struct watch *watch = watch_open(machine, error);
    struct buffer added = {0};
    bool is_read = watch && symbols_read(path, &added, error);
    const struct symbol *moved = is_read && first ? symbol_named(&added, first) : NULL;
    is_read =
        is_read && (moved || !first || error_set(error, "%s: it has no symbol %s", path, first));
    if (moved) {
        move_symbols(machine, &added, moved->value, to);
    }
    is_read = is_read && (buffer_append(&watch->symbols, added.data, added.size) ||
                          error_set(error, "%s: out of memory", path));
    if (is_read) {
        qsort(watch->symbols.data, symbol_count(&watch->symbols), sizeof *moved, compare_symbols);
    }
    buffer_free(&added);
    return is_read;
}

/* From a name to its address */

static const struct place *work_places(const struct pxemu *machine) {
    return machine->wbw                          ? any_places
           : machine_model(machine) == PXEMU_PX8 ? px8_places
                                                 : px4_places;
}

static bool place_named(const struct place *places, const char *name, uint16_t *address) {
    while (places->name && strcasecmp(places->name, name) != 0) {
        places++;
    }
    *address = places->address;
    return places->name != NULL;
}

static bool alarm_hook_named(const struct pxemu *machine, const char *name, uint16_t *address) {
    bool is_one = !machine->wbw && strncasecmp(name, "ALMHK", 5) == 0 && name[5] >= '1' &&
                  name[5] <= '0' + ALARM_HOOKS && !name[6];
    *address = is_one ? names_hook_place(&machine->bios, (size_t)(name[5] - '1')) : 0;
    return is_one;
}

bool pxemu_symbol_named(const struct pxemu *machine, const char *name,
                        struct pxemu_address *place) {
    const struct symbol *symbol =
        machine->watch ? symbol_named(&machine->watch->symbols, name) : NULL;
    uint8_t function = 0;
    *place = (struct pxemu_address){BANK_RAM, symbol ? symbol->value : 0};
    if (symbol || place_named(work_places(machine), name, &place->offset) ||
        place_named(any_places, name, &place->offset) ||
        alarm_hook_named(machine, name, &place->offset)) {
        return true;
    }
    bool is_function = pxemu_function_named(PXEMU_BIOS, name, &function);
    *place = (struct pxemu_address){BANK_SYSTEM, ROM_FUNCTIONS + function};
    return machine_runs_bios(machine) &&
           (is_function || place_named(rom_places, name, &place->offset));
}

/* From an address to its name */

static struct place symbol_before(const struct buffer *symbols, uint16_t address) {
    const struct symbol *all = (const struct symbol *)symbols->data;
    size_t low = 0;
    for (size_t high = symbol_count(symbols); low < high;) {
        size_t middle = (low + high) / 2;
        *(all[middle].value <= address ? &low : &high) = middle + (all[middle].value <= address);
    }
    return low > 0 && all[low - 1].value >= FIRST_LABEL && address - all[low - 1].value <= FARTHEST
               ? (struct place){all[low - 1].name, all[low - 1].value}
               : (struct place){0};
}

/* Not those that only mark where an area ends, nor those that the model lacks, which are at 0. */
static bool is_shown(const struct place *place) {
    return place->address != 0 && !strstr(place->name, "_END");
}

static void take_nearer(const struct place *places, uint16_t address, struct place *nearest) {
    for (; places->name; places++) {
        uint16_t reach = places->address > FIRST_LABEL ? FARTHEST_IN_SYSTEM : 0;
        bool is_near = places->address <= address && address - places->address <= reach;
        if (is_near && is_shown(places) &&
            (!nearest->name || places->address >= nearest->address)) {
            *nearest = *places;
        }
    }
}

static struct pxemu_name name_in_rom(uint16_t address) {
    struct pxemu_name name = {""};
    uint16_t table = address & 0xFF00;
    const char *function =
        pxemu_function_name((struct pxemu_function){PXEMU_BIOS, low_byte(address)});
    if (function && (table == ROM_FUNCTIONS || table == ROM_CALLS)) {
        snprintf(name.text, sizeof name.text, "%s%s", table == ROM_CALLS ? "CALL_" : "", function);
    } else if (address == rom_places->address || address == rom_places->address + 1) {
        snprintf(name.text, sizeof name.text, "%s%s", rom_places->name, address % 2 ? "+1" : "");
    }
    return name;
}

struct pxemu_name pxemu_name_at(const struct pxemu *machine, struct pxemu_address place) {
    struct pxemu_name name = {""};
    struct place nearest = {0};
    uint16_t alarm = place.offset - PLACE_OF(&machine->bios, ALMHK);
    if (place.offset < UPPER_HALF && place.bank == BANK_SYSTEM) {
        return machine_runs_bios(machine) ? name_in_rom(place.offset) : name;
    }
    take_nearer(work_places(machine), place.offset, &nearest);
    take_nearer(any_places, place.offset, &nearest);
    struct place own =
        machine->watch ? symbol_before(&machine->watch->symbols, place.offset) : (struct place){0};
    nearest = own.name && (own.address == place.offset || !names_is_system(machine, place))
                  ? own
                  : nearest;
    if (!machine->wbw && alarm < JUMP_SIZE * ALARM_HOOKS && alarm % JUMP_SIZE == 0) {
        snprintf(name.text, sizeof name.text, "ALMHK%d", alarm / JUMP_SIZE + 1);
    } else if (nearest.name && nearest.address == place.offset) {
        snprintf(name.text, sizeof name.text, "%s", nearest.name);
    } else if (nearest.name) {
        snprintf(name.text, sizeof name.text, "%s+%X", nearest.name,
                 (uint8_t)(place.offset - nearest.address));
    }
    return name;
}

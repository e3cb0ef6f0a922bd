/* State files: their sections, saving and loading. docs/state.md has the format. A section is only
 * ever added, or grown at its end. */
#include "bios/platform.h"
#include "machine/workbench/watch.h"
#include "media/host_file.h"

enum {
    FILE_LIMIT = 256 << 20
};

const struct file_kind state_file = {"PXEMU STATE\x1A", "state file", 1};

/* The sections */

#define SECTION(name) static void name(struct pxemu *machine, struct archive *archive)

SECTION(archive_cpu) {
    z80_archive(&machine->board.cpu, archive);
}

SECTION(archive_events) {
    events_archive(&machine->board.events, archive);
}

SECTION(archive_rom) {
    archive_bool(archive, &machine->foreign_rom);
    archive_bytes(archive, machine->board.os_rom, OS_ROM_SIZE);
}

SECTION(archive_ram) {
    archive_bytes(archive, machine->board.ram, MEMORY_SIZE);
}

SECTION(archive_gapnit) {
    gapnit_archive(&machine->board.gapnit, archive);
}

SECTION(archive_gapndl) {
    gapndl_archive(&machine->board.gapndl, archive);
}

SECTION(archive_gapnio) {
    gapnio_archive(&machine->board.gapnio, archive);
}

SECTION(archive_6301) {
    hd6301_archive(&machine->board.hd6301, archive);
}

SECTION(archive_8251) {
    i8251_archive(&machine->board.i8251, archive);
}

SECTION(archive_smart_unit) {
    smart_unit_archive(&machine->board.smart_unit, archive);
}

SECTION(archive_art) {
    art_archive(&machine->board.art, archive);
}

SECTION(archive_jacks) {
    for (enum jack_id id = 0; id < JACKS; id++) {
        jack_archive(&machine->board.jacks[id], archive);
    }
}

SECTION(archive_tf20) {
    tf20_archive(&machine->board.tf20, archive);
}

SECTION(archive_speaker) {
    speaker_archive(&machine->board.speaker, archive);
}

SECTION(archive_7508) {
    upd7508_archive(&machine->board.slave, archive);
}

SECTION(archive_ram_unit) {
    ram_unit_archive(&machine->board.ram_unit, archive);
}

SECTION(archive_ram_cartridge) {
    struct cartridge *cartridge = &machine->board.cartridge;
    archive_below(archive, &cartridge->ram_size, RAM_CARTRIDGE_LIMIT + 1);
    archive_bytes(archive, cartridge->ram, cartridge->ram_size);
    archive->failed |= cartridge->ram_size % (RAM_CARTRIDGE_LIMIT / 4) != 0;
}

SECTION(archive_console) {
    transcript_archive(&machine->hbios.transcript, archive);
}

SECTION(archive_bios) {
    bios_archive(&machine->bios, archive);
}

SECTION(archive_bdos) {
    bdos_archive(&machine->bdos, archive);
}

SECTION(archive_dialogs) {
    dialogs_archive(&machine->bdos.dialogs, archive);
}

SECTION(archive_typist) {
    typist_archive(&machine->typist, archive);
}

/* For a section that older files lack: they load as if it were all zeros. */
static void may_be_missing(struct archive *archive) {
    archive->failed &= !archive_loading(archive);
}

SECTION(archive_call) {
    may_be_missing(archive);
    guest_call_archive(&machine->call, archive);
}

SECTION(archive_hbios) {
    may_be_missing(archive);
    services_archive(&machine->services, archive);
    if (!machine->wbw) {
        platform_archive(&machine->bios, archive);
    }
}

SECTION(archive_wbw) {
    wbw_archive(machine->wbw, archive);
}

enum {
    ON_PX4 = 1 << PXEMU_PX4,
    ON_PX8 = 1 << PXEMU_PX8,
    ON_BOTH = ON_PX4 | ON_PX8,
    ON_WBW = 1 << PXEMU_WBW,
    ON_ALL = ON_BOTH | ON_WBW,
};

/* In the order of loading. Before them comes the model's name as a tag, with the caller's stamp. */
static const struct section {
    char tag[TAG_SIZE + 1];
    uint8_t models;
    void (*archive)(struct pxemu *machine, struct archive *archive);
} sections[] = {
    {"Z80 ", ON_ALL, archive_cpu},           {"EVNT", ON_ALL, archive_events},
    {"ROM ", ON_ALL, archive_rom},           {"RAM ", ON_ALL, archive_ram},
    {"GNIT", ON_ALL, archive_gapnit},        {"GNDL", ON_PX4, archive_gapndl},
    {"GNIO", ON_PX4, archive_gapnio},        {"6301", ON_PX8, archive_6301},
    {"8251", ON_PX8, archive_8251},          {"IRAM", ON_PX8, archive_smart_unit},
    {"ART ", ON_ALL, archive_art},           {"JACK", ON_ALL, archive_jacks},
    {"TF20", ON_BOTH, archive_tf20},         {"SPKR", ON_ALL, archive_speaker},
    {"7508", ON_ALL, archive_7508},          {"XRAM", ON_BOTH, archive_ram_unit},
    {"CRAM", ON_PX4, archive_ram_cartridge}, {"CONS", ON_ALL, archive_console},
    {"BIOS", ON_ALL, archive_bios},          {"BDOS", ON_BOTH, archive_bdos},
    {"DLOG", ON_BOTH, archive_dialogs},      {"TYPE", ON_ALL, archive_typist},
    {"HBIO", ON_ALL, archive_hbios},         {"WBW ", ON_WBW, archive_wbw},
    {"CALL", ON_ALL, archive_call},
};

static bool has_section(const struct pxemu *machine, const struct section *section) {
    return section->models >> machine_model(machine) & 1;
}

struct slot_tag {
    char text[TAG_SIZE + 1];
};

static struct slot_tag slot_tag(enum pxemu_slot slot) {
    return (struct slot_tag){{'S', 'L', (char)('0' + slot / 10), (char)('0' + slot % 10), 0}};
}

/* Saving */

void state_save_parts(struct pxemu *machine, struct buffer *state) {
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (has_section(machine, &sections[i])) {
            size_t start = sections_begin(state, sections[i].tag);
            sections[i].archive(machine, &(struct archive){.out = state});
            sections_end(state, start);
        }
    }
}

/* A disk whose flush fails keeps its held writes in the state, which is the better for it. */
bool pxemu_snapshot(struct pxemu *machine, int64_t stamp, struct buffer *state,
                    struct error *error) {
    struct archive archive = {.out = state};
    size_t first = state->size;
    history_before_media(machine);
    for (uint32_t drive = 0; drive < DRIVES; drive++) {
        hbios_flush(&machine->hbios, drive);
    }
    sections_begin_file(state, &state_file, machine->model->name, stamp);
    state_save_parts(machine, state);
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        size_t start = sections_begin(state, slot_tag(slot).text);
        slots_archive(machine, slot, &archive);
        sections_end(state, start);
    }
    sections_end_file(state);
    sections_seal(state, first);
    return !(state->failed || archive.failed) || error_set(error, "out of memory");
}

bool pxemu_save(struct pxemu *machine, const char *path, int64_t stamp, struct error *error) {
    struct buffer state = {0};
    bool saved = (pxemu_snapshot(machine, stamp, &state, error) || error_prefix(error, path)) &&
                 host_file_replace(path, state.data, state.size, error);
    buffer_free(&state);
    return saved;
}

/* Loading */

bool pxemu_saved_model(const char *path, enum pxemu_model *model) {
    struct buffer state = {0};
    struct error ignored;
    bool known = host_file_read(path, FILE_LIMIT, &state, &ignored) &&
                 sections_check(&state, &state_file, model, &ignored);
    buffer_free(&state);
    return known;
}

bool state_load_parts(struct pxemu *machine, const struct buffer *state, struct error *error) {
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (!has_section(machine, &sections[i])) {
            continue;
        }
        struct archive archive = sections_find(state, sections[i].tag);
        sections[i].archive(machine, &archive);
        if (archive.failed) {
            return error_set(error, "the state file's section \"%s\" is missing or makes no sense",
                             sections[i].tag);
        }
    }
    return true;
}

/* On a spare machine, so that a failure changes nothing. */
static bool try_sections(const struct pxemu *machine, const struct buffer *state,
                         struct error *error) {
    struct pxemu_config config = pxemu_default_config();
    config.settings.model = machine_model(machine);
    struct pxemu *spare = pxemu_new(&config, error);
    bool sound = spare && state_load_parts(spare, state, error);
    pxemu_free(spare);
    return sound;
}

static void load_slots(struct pxemu *machine, const struct buffer *state) {
    bool any_swapped = false;
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        struct archive archive = sections_find(state, slot_tag(slot).text);
        slots_archive(machine, slot, &archive);
    }
    for (size_t drive = 0; drive < DRIVES; drive++) {
        any_swapped |= machine->bios.swapped[drive];
    }
    slots_settle(machine, any_swapped);
}

bool pxemu_restore(struct pxemu *machine, const struct buffer *state, int64_t *stamp,
                   struct error *error) {
    if (!sections_check_for(state, &state_file, machine_model(machine), error) ||
        !try_sections(machine, state, error)) {
        return false;
    }
    history_before_media(machine);
    if (!pxemu_flush(machine, error)) {
        return false;
    }
    struct archive first = sections_find(state, machine->model->name);
    uint64_t stored_stamp = 0;
    archive_u64(&first, &stored_stamp);
    if (stamp) {
        *stamp = (int64_t)stored_stamp;
    }
    for (enum pxemu_slot slot = 0; slot < PXEMU_SLOTS; slot++) {
        slots_make_way(machine, slot, sections_find(state, slot_tag(slot).text));
    }
    if (!state_load_parts(machine, state, error)) {
        return false;
    }
    load_slots(machine, state);
    board_serve_jacks(&machine->board);
    watch_lose_track(machine);
    rules_note_fresh_system(machine);
    machine->stop = PXEMU_TIME_UP;
    return true;
}

bool pxemu_load(struct pxemu *machine, const char *path, int64_t *stamp, struct error *error) {
    struct buffer state = {0};
    bool loaded = host_file_read(path, FILE_LIMIT, &state, error) &&
                  (pxemu_restore(machine, &state, stamp, error) || error_prefix(error, path));
    buffer_free(&state);
    return loaded;
}

/* Targets: state files and recordings. The parts are the sections of a state, without their tags,
 * sizes and checksums; and after those, the fields of a recording's checkpoints. */
#include <string.h>
#include <zlib.h>

#include "fuzz/fuzz.h"
#include "machine/workbench/history.h"

/* What each machine is in the midst of. */
static const struct scene {
    enum pxemu_model model;
    const char *typed;
    uint32_t milliseconds;
    bool in_bdos;
} scenes[] = {
    {PXEMU_PX4, "type d:long.dat\r", 900, true},
    {PXEMU_PX8, "c:pip d:copy=e:long.dat\r", 900, true},
    {PXEMU_PX4, "c:pip e:copy=d:long.dat\r", 900, true},
    {PXEMU_PX4, "type h:one.txt\r", 30000, false},
    {PXEMU_PX8, "save 2 h:new\r", 40000, false},
    {PXEMU_PX8, "c:term\rabc", 900, false},
    {PXEMU_PX4, "dir f:\r", 900, false},
    {PXEMU_PX4, NULL, 900, false}, /* the System Display */
    {PXEMU_PX8, NULL, 900, false},
    {PXEMU_WBW, "h\rl\r2", 20, false},
};

static struct sample {
    struct buffer head; /* the state's header, and then its tags */
    struct parts parts;
} samples[COUNT_OF(scenes)];

static void cut(const struct buffer *state, struct sample *sample) {
    buffer_append(&sample->head, state->data, SECTIONS_START);
    for (size_t at = SECTIONS_START; at < state->size; at = sections_after(state, at)) {
        struct archive section = sections_at(state, at);
        buffer_append(&sample->head, state->data + at, TAG_SIZE);
        parts_add(&sample->parts, section.in, section.left);
    }
}

static size_t section_count(const struct sample *sample) {
    return (sample->head.size - SECTIONS_START) / TAG_SIZE;
}

static struct buffer join(const struct sample *sample, const struct parts *parts) {
    const char *tags = (const char *)sample->head.data + SECTIONS_START;
    struct buffer state = parts_room(parts, 16);
    buffer_append(&state, sample->head.data, SECTIONS_START);
    for (size_t i = 0; i < section_count(sample); i++) {
        size_t start = sections_begin(&state, tags + i * TAG_SIZE);
        buffer_append(&state, parts->at[i].data, parts->at[i].size);
        sections_end(&state, start);
    }
    sections_seal(&state, 0);
    return state;
}

static void press_ctrl_help(struct pxemu *machine) {
    static const char *const names[] = {"ctrl", "help"};
    for (size_t i = 0; i < 4; i++) {
        uint8_t key = 0;
        require(pxemu_key_named(machine, names[i % 2], &key));
        use_run(machine, 100);
        pxemu_key(machine, key, i < 2);
    }
}

static struct pxemu *play(const struct scene *scene) {
    struct pxemu *machine = use_machine(scene->model);
    media_lay_out();
    media_insert(machine, scene->typed ? scene->typed : "");
    if (scene->typed) {
        pxemu_type(machine, scene->typed, strlen(scene->typed), PXEMU_WHEN_TAKEN);
    } else {
        press_ctrl_help(machine);
    }
    use_run(machine, scene->milliseconds);
    for (uint32_t step = 0; scene->in_bdos && !machine->bdos.call.active; step++) {
        require(step < 1000000);
        pxemu_run(machine, 50);
    }
    return machine;
}

static void put_away(struct pxemu *machine) {
    pxemu_free(machine);
    reel_take_off();
}

static void go_on(struct pxemu *machine, uint8_t choice) {
    struct buffer again = {0};
    struct error error;
    switch (choice % 8) {
    case 1: pxemu_type(machine, "1\r\003dir\r", 7, PXEMU_AT_ONCE); break;
    case 2: pxemu_power(machine, PXEMU_POWER_CONTINUE); break;
    case 3: pxemu_reset(machine, false); break;
    case 4: pxemu_feed(machine, PXEMU_RS232C, &choice, 1, PXEMU_NO_FAULT); break;
    case 5: use_look(machine); break;
    default: break;
    }
    use_run(machine, choice & 8 ? 150 : 15);
    pxemu_power(machine, PXEMU_POWER_ON);
    use_run(machine, 1);
    if (choice & 16) {
        use_look(machine);
        require(pxemu_snapshot(machine, 0, &again, &error));
    }
    pxemu_flush(machine, &error);
    buffer_free(&again);
}

/* States */

void state_prepare(struct parts *seeds) {
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        struct pxemu *machine = play(&scenes[i]);
        struct buffer state = {0};
        struct error error;
        require(pxemu_snapshot(machine, 0, &state, &error));
        cut(&state, &samples[i]);
        buffer_free(&state);
        put_away(machine);
    }
    seeds_add_samples(seeds, COUNT_OF(scenes));
}

/* A few choices make the edits to the whole file, and leave its frame as they break it. */
void state_try(struct input *input) {
    size_t index = input_byte(input) % COUNT_OF(samples);
    uint8_t choice = input_byte(input);
    bool is_whole = input->left == 0;
    struct parts parts =
        parts_edited(&samples[index].parts, choice < 0xF8 ? input : &(struct input){0});
    struct parts file = {{join(&samples[index], &parts)}, 1};
    parts_edit(&file, input);
    struct pxemu *machine = use_machine(scenes[index].model);
    struct error error;
    media_lay_out();
    if (pxemu_restore(machine, file.at, NULL, &error)) {
        go_on(machine, choice);
    } else {
        require(!is_whole);
    }
    put_away(machine);
    parts_free(&file);
    parts_free(&parts);
}

/* Recordings. A checkpoint is three parts: its fixed fields, its state and its answers. The first
 * one's state is in the sections instead. */

static void add_checkpoints(const struct history *history, struct sample *sample) {
    cut(&history_at(history, 0)->state, sample);
    for (size_t i = 0; i < history_count(history); i++) {
        struct checkpoint *checkpoint = history_at(history, i);
        struct buffer fields = {0};
        struct archive archive = {.out = &fields};
        if (i == 0) {
            archive_u32(&archive, &(uint32_t){history->media_count});
        }
        archive_bool(&archive, &checkpoint->is_whole);
        archive_u64(&archive, &checkpoint->end);
        archive_u32(&archive, &checkpoint->end_sum);
        parts_add(&sample->parts, fields.data, fields.size);
        parts_add(&sample->parts, checkpoint->state.data, i > 0 ? checkpoint->state.size : 0);
        parts_add(&sample->parts, checkpoint->answers.data, checkpoint->answers.size);
        buffer_free(&fields);
    }
}

/* A tape takes seconds to give an answer. */
static uint32_t recorded_milliseconds(const struct scene *scene) {
    return scene->milliseconds / 20 + 5;
}

void recording_prepare(struct parts *seeds) {
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        struct pxemu *machine = play(&scenes[i]);
        struct error error;
        require(pxemu_keep_history(machine, SIZE_MAX, &error));
        use_run(machine, recorded_milliseconds(&scenes[i]));
        pxemu_type(machine, "x", 1, PXEMU_AT_ONCE);
        use_run(machine, 5);
        require(pxemu_save_recording(machine, "recording", &error));
        add_checkpoints(machine->history, &samples[i]);
        put_away(machine);
    }
    seeds_add_samples(seeds, COUNT_OF(scenes));
}

static void write_recording(enum pxemu_model model, const struct buffer *contents) {
    static const struct file_kind kind = {"PXEMU REPLAY", "recording", 1};
    struct buffer file = {0};
    uLongf size = compressBound(contents->size);
    sections_begin_file(&file, &kind, pxemu_model_name(model), 0);
    size_t start = sections_begin(&file, "HIST");
    archive_u32(&(struct archive){.out = &file}, &(uint32_t){(uint32_t)contents->size});
    size_t at = file.size;
    require(buffer_extend(&file, size) && compress2(file.data + at, &size, contents->data,
                                                    contents->size, Z_NO_COMPRESSION) == Z_OK);
    file.size = at + size;
    sections_end(&file, start);
    sections_end_file(&file);
    sections_seal(&file, 0);
    scratch_write("recording", &file);
    buffer_free(&file);
}

static struct buffer join_checkpoints(const struct sample *sample, struct parts *parts) {
    struct buffer first = join(sample, parts);
    struct buffer contents = parts_room(parts, 16);
    struct archive archive = {.out = &contents};
    for (size_t i = section_count(sample); i < parts->count; i += 3) {
        buffer_append(&contents, parts->at[i].data, parts->at[i].size);
        archive_buffer(&archive, i == section_count(sample) ? &first : &parts->at[i + 1]);
        archive_buffer(&archive, &parts->at[i + 2]);
    }
    buffer_free(&first);
    return contents;
}

void recording_try(struct input *input) {
    size_t index = input_byte(input) % COUNT_OF(samples);
    uint8_t choice = input_byte(input);
    bool is_whole = input->left == 0;
    struct parts parts = parts_edited(&samples[index].parts, input);
    struct buffer contents = join_checkpoints(&samples[index], &parts);
    struct pxemu *machine = use_machine(scenes[index].model);
    struct error error;
    write_recording(scenes[index].model, &contents);
    if (pxemu_replay(machine, "recording", &error)) {
        use_run(machine, recorded_milliseconds(&scenes[index]) + (choice & 0x20 ? 10 : 0));
        require(!is_whole || !pxemu_history(machine).has_diverged);
        if (choice >= 0xE0) {
            pxemu_step_back(machine, choice % 8);
        }
        if (choice & 0x40) {
            go_on(machine, choice);
        }
    } else {
        require(!is_whole);
    }
    pxemu_free(machine);
    buffer_free(&contents);
    parts_free(&parts);
}

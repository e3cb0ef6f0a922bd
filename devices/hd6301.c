/* The link to the Z80, and the commands for memory, capsules and sound. */
#include <string.h>

#include "devices/hd6301_commands.h"

enum {
    NOTE_SIZE = 3
};

uint8_t *hd6301_memory(struct hd6301 *slave, uint32_t address, uint32_t size) {
    bool is_there = address >= HD6301_RAM && address + size <= HD6301_RAM + HD6301_RAM_SIZE;
    return is_there ? slave->ram + (address - HD6301_RAM) : NULL;
}

void hd6301_answer(struct hd6301 *slave, const uint8_t *data, uint32_t size) {
    memcpy(slave->reply + slave->reply_size, data, size);
    slave->reply_size += size;
}

uint8_t hd6301_combine(uint8_t old, uint8_t value, uint8_t operation) {
    switch (operation) {
    case 1: return old & value;
    case 2: return old | value;
    case 3: return old ^ value;
    default: return value;
    }
}

/* Memory. Its mask ROM is Epson's, and reads as FFh here. */

HD6301_COMMAND(read_memory) {
    uint32_t offset = (uint32_t)hd6301_word(given) - HD6301_RAM;
    hd6301_answer(slave, offset < HD6301_RAM_SIZE ? slave->ram + offset : &(uint8_t){0xFF}, 1);
    return HD6301_DONE;
}

HD6301_COMMAND(write_memory) {
    uint8_t *byte = hd6301_memory(slave, hd6301_word(given), 1);
    if (byte) {
        *byte = hd6301_combine(*byte, given[2], given[3]);
    }
    return HD6301_DONE;
}

HD6301_COMMAND(run_code) {
    return HD6301_UNKNOWN;
}

/* For the power switches of the capsules and the amplifier, and commands of unknown purpose. */
HD6301_COMMAND(accept) {
    return HD6301_DONE;
}

HD6301_COMMAND(read_capsule) {
    uint16_t address = hd6301_word(given + 1);
    const struct capsule *chip = &slave->capsules[address >> 15];
    for (uint32_t i = 0; i < hd6301_count(given[3]); i++) {
        hd6301_answer(slave,
                      chip->size ? &chip->bytes[(address + i) % chip->size] : &(uint8_t){0xFF}, 1);
    }
    return HD6301_DONE;
}

/* Sound. A note is a period in units of 3.2 microseconds, and a length in tenths of a second. */

uint32_t hd6301_half_period(const struct hd6301 *slave, uint16_t period) {
    return (uint32_t)(period * 16ULL * slave->events->hz / 10000000);
}

static bool sounds(const struct hd6301 *slave) {
    return events_now(slave->events) < slave->speaker->tone_end || slave->repeats > 0;
}

static void play_note(struct hd6301 *slave, const uint8_t *note) {
    speaker_tone(slave->speaker, hd6301_half_period(slave, hd6301_word(note)),
                 events_ms(slave->events, 100ULL * note[2]));
}

static void hush(struct hd6301 *slave) {
    slave->repeats = 0;
    speaker_tone(slave->speaker, 0, 0);
}

/* That a melody is such notes, up to one of length 0, is a guess. */
static void next_note(void *context, uint64_t due) {
    struct hd6301 *slave = context;
    (void)due;
    for (; slave->repeats > 0; slave->repeats--, slave->next_note = slave->melody) {
        const uint8_t *note = hd6301_memory(slave, slave->next_note, NOTE_SIZE);
        if (note && note[2] != 0) {
            play_note(slave, note);
            slave->next_note += NOTE_SIZE;
            events_schedule(slave->events, EVENT_NOTE, slave->speaker->tone_end);
            return;
        }
    }
}

/* It answers when the note has ended. */
HD6301_COMMAND(beep) {
    if (sounds(slave)) {
        return HD6301_STILL_SOUNDS;
    }
    play_note(slave, given);
    slave->reply_at = slave->speaker->tone_end;
    return HD6301_DONE;
}

HD6301_COMMAND(play_melody) {
    if (sounds(slave)) {
        return HD6301_STILL_SOUNDS;
    }
    slave->melody = slave->next_note = hd6301_word(given);
    slave->repeats = given[2] > 0 ? given[2] : 1;
    next_note(slave, 0);
    return HD6301_DONE;
}

HD6301_COMMAND(break_off) {
    hush(slave);
    return HD6301_BROKEN_OFF;
}

/* The link */

enum more {
    NO_MORE,
    THREE_EACH,
    AS_THE_LAST,
    AS_THE_LAST_TWO,
    AS_WIDTH_AND_HEIGHT,
    EPSP_TEXT,
    AS_THE_FIRST_WORD,
};

static const struct command {
    uint8_t (*run)(struct hd6301 *slave, const uint8_t *given);
    uint8_t parameters;
    enum more more;
} commands[256] = {
#define COMMAND(code, function, parameters, more) [code] = {hd6301_do_##function, parameters, more},
#include "devices/hd6301.def"
#undef COMMAND
};

/* An area of more than 255 bytes is refused before they come. */
static uint32_t bytes_to_follow(const struct command *command, const uint8_t *given) {
    uint32_t area = 0;
    switch (command->more) {
    case THREE_EACH: return 3U * given[0];
    case EPSP_TEXT: return given[EPSP_HEADER_SIZE] + 1U;
    case AS_THE_LAST: return given[2];
    case AS_THE_FIRST_WORD:
        return hd6301_word(given) <= TAPE_LONGEST_BLOCK ? hd6301_word(given) : 0;
    case AS_THE_LAST_TWO: area = (uint32_t)given[1] * given[2]; break;
    case AS_WIDTH_AND_HEIGHT: area = (uint32_t)given[2] * given[3]; break;
    default: break;
    }
    return area <= UINT8_MAX ? area : 0;
}

static void reply_with(struct hd6301 *slave, uint8_t code) {
    slave->reply[0] = code;
    slave->reply_size = code == HD6301_DONE ? slave->reply_size : 1;
    slave->request_size = 0;
}

static void take(struct hd6301 *slave, uint8_t byte) {
    slave->request[slave->request_size++] = byte;
    const struct command *command = &commands[slave->request[0]];
    const uint8_t *given = slave->request + 1;
    if (slave->request_size > command->parameters &&
        slave->request_size > command->parameters + bytes_to_follow(command, given)) {
        slave->reply_next = 0;
        slave->reply_size = 1;
        reply_with(slave, command->run ? command->run(slave, given) : HD6301_UNKNOWN);
    }
}

/* Any command breaks off one that the deck is still busy with. */
void hd6301_command(struct hd6301 *slave, uint8_t code) {
    if (deck_is_busy(slave->deck)) {
        deck_stop(slave->deck);
    }
    slave->reply_next = slave->reply_size = 0;
    slave->reply_at = 0;
    if (slave->request_size > 0 && commands[code].run != hd6301_do_break_off) {
        reply_with(slave, HD6301_CUT_SHORT);
    } else {
        slave->request_size = 0;
        take(slave, code);
    }
}

void hd6301_parameter(struct hd6301 *slave, uint8_t value) {
    if (slave->request_size > 0) {
        take(slave, value);
    }
}

bool hd6301_is_busy(const struct hd6301 *slave) {
    return events_now(slave->events) < slave->reply_at || deck_is_busy(slave->deck);
}

uint8_t hd6301_status(const struct hd6301 *slave) {
    return slave->reply_next >= slave->reply_size || hd6301_is_busy(slave) ? 0
           : slave->reply_next == 0 ? HD6301_REPLY_WAITS | HD6301_IS_CODE
                                    : HD6301_REPLY_WAITS;
}

uint8_t hd6301_read(struct hd6301 *slave) {
    return hd6301_status(slave) ? slave->reply[slave->reply_next++] : 0xFF;
}

void hd6301_init(struct hd6301 *slave) {
    slave->display = (struct hd6301_display){
        .shows_text = true, .text = HD6301_TEXT, .bitmap = HD6301_BITMAP, .start = HD6301_TEXT};
    events_bind(slave->events, EVENT_NOTE, next_note, slave);
}

/* A message that is under way is kept too, so that continue mode can go on with it. */
void hd6301_power(struct hd6301 *slave) {
    slave->display.on = false;
    slave->reply_at = 0;
    art_reset(&slave->art);
    hush(slave);
}

void hd6301_archive(struct hd6301 *slave, struct archive *archive) {
    struct hd6301_display *display = &slave->display;
    bool *flags[] = {&display->on, &display->shows_text, &display->seven_lines, &display->flashes};
    uint16_t *words[] = {&display->text, &display->bitmap, &display->start, &slave->melody,
                         &slave->next_note};
    archive_bytes(archive, slave->ram, sizeof slave->ram);
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        archive_u16(archive, words[i]);
    }
    archive_u8(archive, &slave->repeats);
    archive_u8(archive, &display->cursor_kind);
    archive_bytes(archive, display->cursor, sizeof display->cursor);
    archive_bytes(archive, display->origin, sizeof display->origin);
    archive_u64(archive, &display->blink_start);
    archive_bytes(archive, display->flashing, sizeof display->flashing);
    archive_bytes(archive, slave->request, sizeof slave->request);
    archive_below(archive, &slave->request_size, sizeof slave->request);
    archive_bytes(archive, slave->reply, sizeof slave->reply);
    archive_below(archive, &slave->reply_next, sizeof slave->reply + 1);
    archive_below(archive, &slave->reply_size, sizeof slave->reply + 1);
    archive_u64(archive, &slave->reply_at);
    art_archive(&slave->art, archive);
}

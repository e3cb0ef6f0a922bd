/* The commands for the screen, memory and the registers. */
#include <string.h>

#include "app/picture.h"
#include "app/script/playing.h"

enum {
    DUMP_WIDTH = 16,
    USUAL_DUMP = 128,
    USUAL_LIST = 12,
};

/* The screen */

void player_show_screen(struct pxemu *machine, bool whole, FILE *out) {
    struct buffer lines = {0};
    pxemu_lines(machine, whole, &lines);
    fwrite(lines.data, 1, lines.size, out);
    buffer_free(&lines);
}

COMMAND_FUNCTION(screen) {
    player_show_screen(player->machine, step->choice != NO_CHOICE, player->out);
    return true;
}

COMMAND_FUNCTION(screenshot) {
    return picture_save_lcd(player->machine, (const char *)step->data.data, &player->error);
}

COMMAND_FUNCTION(assert_screen) {
    enum likeness likeness =
        picture_compare_lcd(player->machine, (const char *)step->data.data, &player->error);
    player->failure = likeness == PICTURE_UNUSABLE ? STATUS_BAD_INPUT : STATUS_FAILED;
    return likeness == PICTURE_SAME;
}

/* Memory */

static uint8_t byte_at(const struct player *player, struct pxemu_address place, size_t offset) {
    uint8_t byte = 0;
    pxemu_peek(player->machine, place.bank, (uint16_t)(place.offset + offset), &byte, 1);
    return byte;
}

COMMAND_FUNCTION(peek) {
    struct pxemu_address place = player_address(player, &step->address);
    for (uint32_t i = 0; i < step->count; i++) {
        fprintf(player->out, "%02X%c", byte_at(player, place, i), i + 1 < step->count ? ' ' : '\n');
    }
    return true;
}

COMMAND_FUNCTION(poke) {
    struct pxemu_address place = player_address(player, &step->address);
    pxemu_poke(player->machine, place.bank, place.offset, step->data.data, step->data.size);
    return true;
}

COMMAND_FUNCTION(assert) {
    struct pxemu_address place = player_address(player, &step->address);
    for (size_t i = 0; i < step->data.size; i++) {
        if (byte_at(player, place, i) != step->data.data[i]) {
            return error_set(&player->error, "%04X holds %02X, not %02X",
                             (uint16_t)(place.offset + i), byte_at(player, place, i),
                             step->data.data[i]);
        }
    }
    return true;
}

/* The step's address; or where the last such command ended; or else PC. */
static struct pxemu_address start_of(const struct player *player,
                                     const struct script_address *next) {
    const struct script_address *given = &player->step->address;
    return given->is_given  ? player_address(player, given)
           : next->is_given ? next->place
                            : pxemu_pc(player->machine);
}

COMMAND_FUNCTION(dump) {
    struct pxemu_address place = start_of(player, &player->next_dump);
    for (uint32_t left = step->has_count ? step->count : USUAL_DUMP; left > 0;) {
        uint32_t count = left < DUMP_WIDTH ? left : DUMP_WIDTH;
        char text[DUMP_WIDTH + 1] = "";
        fprintf(player->out, "%2X:%04X ", place.bank, place.offset);
        for (uint32_t i = 0; i < count; i++) {
            uint8_t byte = byte_at(player, place, i);
            text[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '.');
            fprintf(player->out, " %02X", byte);
        }
        fprintf(player->out, "%*s  %s\n", 3 * (int32_t)(DUMP_WIDTH - count), "", text);
        place.offset = (uint16_t)(place.offset + count);
        left -= count;
    }
    player->next_dump = (struct script_address){true, place, NULL};
    return true;
}

uint8_t player_show_instruction(const struct player *player, struct pxemu_address place,
                                bool names_any) {
    struct pxemu_instruction instruction = pxemu_instruction(player->machine, place);
    struct pxemu_name name = pxemu_name_at(player->machine, place);
    fprintf(player->out, "%2X:%04X ", place.bank, place.offset);
    for (size_t i = 0; i < sizeof instruction.bytes; i++) {
        fprintf(player->out, i < instruction.size ? " %02X" : "   ", instruction.bytes[i]);
    }
    fprintf(player->out, "  %-16s %s\n", names_any || !strchr(name.text, '+') ? name.text : "",
            instruction.text);
    return instruction.size;
}

COMMAND_FUNCTION(list) {
    struct pxemu_address place = start_of(player, &player->next_list);
    for (uint32_t i = 0; i < (step->has_count ? step->count : USUAL_LIST); i++) {
        place.offset += player_show_instruction(player, place, i == 0);
    }
    player->next_list = (struct script_address){true, place, NULL};
    return true;
}

/* The parser has read the file, for the lines that follow. */
COMMAND_FUNCTION(symbols) {
    (void)player;
    (void)step;
    return true;
}

/* Registers */

static void show_values(const struct player *player, const char *const *names) {
    for (; *names; names++) {
        const struct pxemu_register *which = pxemu_register_named(*names);
        fprintf(player->out, "%s=%0*X ", *names,
                which->most > UINT8_MAX ? 4
                : which->most > 0xF     ? 2
                                        : 1,
                pxemu_register(player->machine, which));
    }
}

void player_show_registers(const struct player *player) {
    uint16_t flags = pxemu_register(player->machine, pxemu_register_named("f"));
    show_values(player, (const char *[]){"AF", "BC", "DE", "HL", "IX", "IY", "SP", "PC", NULL});
    for (size_t i = 0; i < 8; i++) {
        fputc(flags << i & 0x80 ? "SZ-H-PNC"[i] : '-', player->out);
    }
    fputc('\n', player->out);
    show_values(player, (const char *[]){"AF'", "BC'", "DE'", "HL'", "I", "IM", "IFF", NULL});
    fprintf(player->out, "bank=%X T=%ju%s%s\n", pxemu_pc(player->machine).bank,
            (uintmax_t)pxemu_now(player->machine), pxemu_is_on(player->machine) ? "" : " off",
            pxemu_history(player->machine).is_past ? " past" : "");
}

COMMAND_FUNCTION(registers) {
    (void)step;
    player_show_registers(player);
    return true;
}

COMMAND_FUNCTION(set) {
    struct pxemu_values values = player_values(step);
    pxemu_set_registers(player->machine, &values);
    return true;
}

COMMAND_FUNCTION(assert_registers) {
    struct pxemu_values values = player_values(step);
    for (const struct pxemu_value *item = values.items; item < values.items + values.count;
         item++) {
        uint16_t value = pxemu_register(player->machine, item->which);
        int32_t digits = item->which->most > UINT8_MAX ? 4 : item->which->most > 0xF ? 2 : 1;
        if (value != item->value) {
            return error_set(&player->error, "%s holds %0*X, not %0*X", item->which->name, digits,
                             value, digits, item->value);
        }
    }
    return true;
}

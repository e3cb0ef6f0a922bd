#include "app/term/input.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum {
    ESC = 0x1B,
    DEL = 0x7F,
    REPLACEMENT = 0xFFFD,
    BYTE_ORDER_MARK = 0xFEFF,
    LONGEST_SEQUENCE = 32,
    MODIFIER_SHIFT = 1,
    MODIFIER_CTRL = 4,
};

static const double sequence_patience = 0.05;
static const double paste_patience = 2;
static const char paste_start[] = "\033[200~";
static const char paste_end[] = "\033[201~";

/* What follows ESC, once xterm's modifier has been taken out. The rows cover xterm and its like,
 * rxvt and the Linux console. */
static const struct {
    const char *forms[4];
    const char *key;
    bool shift, ctrl;
} sequences[] = {
    {{"[A", "OA"}, "up", false, false},
    {{"[B", "OB"}, "down", false, false},
    {{"[C", "OC"}, "right", false, false},
    {{"[D", "OD"}, "left", false, false},
    {{"[a", "[5~"}, "up", true, false},
    {{"[b", "[6~"}, "down", true, false},
    {{"[c"}, "right", true, false},
    {{"[d"}, "left", true, false},
    {{"Oa"}, "up", false, true},
    {{"Ob"}, "down", false, true},
    {{"Oc"}, "right", false, true},
    {{"Od"}, "left", false, true},
    {{"[H", "OH", "[1~", "[7~"}, "bs", true, false},
    {{"[F", "OF", "[4~", "[8~"}, "ins", true, false},
    {{"[2~"}, "ins", false, false},
    {{"[3~"}, "del", false, false},
    {{"OM"}, "return", false, false},
    {{"OP", "[P", "[11~", "[[A"}, "pf1", false, false},
    {{"OQ", "[Q", "[12~", "[[B"}, "pf2", false, false},
    {{"OR", "[R", "[13~", "[[C"}, "pf3", false, false},
    {{"OS", "[S", "[14~", "[[D"}, "pf4", false, false},
    {{"[15~", "[[E"}, "pf5", false, false},
    {{"[17~"}, "pf1", true, false},
    {{"[18~"}, "pf2", true, false},
    {{"[19~"}, "pf3", true, false},
    {{"[20~"}, "pf4", true, false},
    {{"[21~"}, "pf5", true, false},
};

/* The bytes that have not been taken. Each measure gives 0 if more must come. */
struct rest {
    const uint8_t *data;
    size_t size;
};

static bool starts_with(struct rest rest, const char *text) {
    return rest.size >= strlen(text) && memcmp(rest.data, text, strlen(text)) == 0;
}

static size_t measure_sequence(struct rest rest) {
    if (rest.size < 2 || (rest.data[1] != '[' && rest.data[1] != 'O')) {
        return rest.size < 2 ? 0 : 1;
    }
    for (size_t i = starts_with(rest, "\033[[") ? 3 : 2; i < rest.size; i++) {
        if (rest.data[i] < ' ' || rest.data[i] >= DEL || i == LONGEST_SEQUENCE) {
            return 1;
        }
        if (rest.data[i] >= '@') {
            return i + 1;
        }
    }
    return 0;
}

static size_t measure_pasted_escape(struct rest rest) {
    return starts_with(rest, paste_end) ? strlen(paste_end)
           : rest.size < strlen(paste_end) && memcmp(rest.data, paste_end, rest.size) == 0 ? 0
                                                                                           : 1;
}

static size_t measure_character(struct rest rest) {
    uint8_t lead = rest.data[0];
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1;
    for (size_t i = 1; i < length; i++) {
        if (i == rest.size || !text_continues(rest.data[i])) {
            return i == rest.size ? 0 : i;
        }
    }
    return length;
}

static uint32_t decode_character(struct rest bytes) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const char *next = (const char *)bytes.data;
    uint8_t lead = bytes.data[0];
    if (lead < 0x80) {
        return lead;
    }
    if (lead < 0xC0 || lead > 0xF4 || measure_character(bytes) != bytes.size) {
        return REPLACEMENT;
    }
    uint32_t character = text_next(&next);
    return character >= least[bytes.size] && character <= 0x10FFFF ? character : REPLACEMENT;
}

uint32_t input_take_character(const char **text) {
    struct rest rest = {(const uint8_t *)*text, strnlen(*text, 4) + 1};
    rest.size = measure_character(rest);
    *text += rest.size;
    return decode_character(rest);
}

/* Copies what follows ESC, turning [1;5A into [A and [3;2~ into [3~. Returns the modifiers. */
static uint32_t plain_form(struct rest bytes, char form[static LONGEST_SEQUENCE + 1]) {
    memcpy(form, bytes.data + 1, bytes.size - 1);
    form[bytes.size - 1] = '\0';
    char last = form[bytes.size - 2];
    char *semicolon = strchr(form, ';');
    if (!semicolon) {
        return 0;
    }
    uint32_t modifiers = (uint32_t)strtoul(semicolon + 1, NULL, 10);
    char *end = last == '~' ? semicolon : form + 1;
    end[0] = last;
    end[1] = '\0';
    return modifiers > 0 ? modifiers - 1 : 0;
}

static bool decode_sequence(struct rest bytes, struct stroke *stroke) {
    char form[LONGEST_SEQUENCE + 1];
    uint32_t modifiers = plain_form(bytes, form);
    for (size_t i = 0; i < COUNT_OF(sequences); i++) {
        for (size_t j = 0; j < COUNT_OF(sequences[i].forms) && sequences[i].forms[j]; j++) {
            if (strcmp(form, sequences[i].forms[j]) == 0) {
                stroke->key = sequences[i].key;
                stroke->shift = sequences[i].shift || (modifiers & MODIFIER_SHIFT);
                stroke->ctrl = sequences[i].ctrl || (modifiers & MODIFIER_CTRL);
                return true;
            }
        }
    }
    return false;
}

/* False if the bytes mean nothing to the machine. An LF is ^J only if it comes by itself. */
static bool decode(struct term_input *input, struct rest bytes, struct stroke *stroke) {
    bool after_return = input->after_return;
    input->after_return = bytes.data[0] == '\r';
    *stroke = (struct stroke){.pasted = input->in_paste};
    if (bytes.data[0] == ESC && bytes.size > 1) {
        input->in_paste = starts_with(bytes, paste_start);
        return decode_sequence(bytes, stroke);
    }
    stroke->character = decode_character(bytes);
    if (stroke->character == '\n' && (input->in_paste || input->bytes.size > 1)) {
        stroke->character = '\r';
        return !after_return;
    }
    if (stroke->character == DEL && !input->in_paste) {
        stroke->character = '\b';
    }
    return stroke->character != BYTE_ORDER_MARK;
}

bool input_next(struct term_input *input, double silence, struct stroke *stroke) {
    bool waits = silence < (input->in_paste ? paste_patience : sequence_patience);
    while (input->taken < input->bytes.size) {
        struct rest rest = {input->bytes.data + input->taken, input->bytes.size - input->taken};
        size_t size = rest.data[0] != ESC ? measure_character(rest)
                      : input->in_paste   ? measure_pasted_escape(rest)
                                          : measure_sequence(rest);
        if (size == 0 && waits) {
            break;
        }
        rest.size = size > 0 ? size : rest.data[0] == ESC ? 1 : rest.size;
        input->taken += rest.size;
        if (decode(input, rest, stroke)) {
            return true;
        }
    }
    if (input->taken > 0) {
        buffer_drop_front(&input->bytes, input->taken);
        input->taken = 0;
    }
    input->in_paste &= silence < paste_patience;
    return false;
}

bool input_has_lines(const struct term_input *input) {
    bool ended = false;
    for (size_t i = 0; i < input->bytes.size; i++) {
        bool ends = input->bytes.data[i] == '\r' || input->bytes.data[i] == '\n';
        if (ended && !ends) {
            return true;
        }
        ended = ends;
    }
    return false;
}

#include "skins/skin.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "media/host_file.h"
#include "skins/fields.h"

enum {
    LARGEST_FILE = 256 * 1024,
    LONGEST_LINE = 190, /* inih has room for 197 */
    MOST_STYLES = 64,
    NAME_SIZE = 32,
    FARTHEST = 10000,
    THICKEST = 500,
};

struct parser {
    struct skin *skin;
    struct pxemu *machine;
    struct error *error;
    const char *rest; /* of the file */
    uint32_t line;
    bool failed;
    struct {
        char name[NAME_SIZE];
        struct style style;
    } styles[MOST_STYLES];
    size_t style_count;
};

/* [skin] */

static bool parse(struct parser *parser, const char *name);

static const struct skin_file *find_built_in(const char *name) {
    for (const struct skin_file *file = skin_built_ins; file->name; file++) {
        if (strcasecmp(file->name, name) == 0) {
            return file;
        }
    }
    return NULL;
}

/* Reads a built-in skin for its styles alone. */
static bool borrow_styles(struct parser *parser, struct fields *value) {
    const char *name = NULL;
    if (!fields_word(value, "a built-in skin", &name)) {
        return false;
    }
    const struct skin_file *file = find_built_in(name);
    if (!file) {
        return error_set(parser->error, "\"%s\" is not a built-in skin", name);
    }
    struct skin own = *parser->skin;
    const char *rest = parser->rest;
    uint32_t line = parser->line;
    parser->skin->part_count = 0;
    parser->rest = file->text;
    bool parsed = parse(parser, name);
    *parser->skin = own;
    parser->rest = rest;
    parser->line = line;
    return parsed;
}

static bool take_setting(struct parser *parser, struct fields *name, struct fields *value) {
    struct skin *skin = parser->skin;
    enum {
        SIZE,
        DOT,
        BACKGROUND,
        STYLES
    };
    uint32_t setting = 0;
    if (!fields_choice(name, "a setting of [skin]", "size dot background styles", &setting)) {
        return false;
    }
    switch (setting) {
    case SIZE:
        return fields_number(value, "the width", 100, FARTHEST, &skin->width) &&
               fields_number(value, "the height", 50, FARTHEST, &skin->height);
    case DOT: return fields_number(value, "the dot", 1, 50, &skin->dot);
    case STYLES: return borrow_styles(parser, value);
    default: return fields_colour(value, &skin->background);
    }
}

/* [style NAME] */

static struct style *find_style(struct parser *parser, const char *name) {
    for (size_t i = 0; i < parser->style_count; i++) {
        if (strcasecmp(parser->styles[i].name, name) == 0) {
            return &parser->styles[i].style;
        }
    }
    return NULL;
}

static bool take_style_name(struct parser *parser, struct fields *value, struct style *style) {
    const char *name = NULL;
    if (!fields_word(value, "a style", &name)) {
        return false;
    }
    const struct style *found = find_style(parser, name);
    if (!found) {
        return error_set(parser->error, "there is no [style %s] above this line", name);
    }
    *style = *found;
    return true;
}

static bool take_gradient(struct fields *value, uint32_t ends[2]) {
    bool taken = fields_colour(value, &ends[0]);
    ends[1] = ends[0];
    return taken && (!fields_remain(value) || fields_colour(value, &ends[1]));
}

static bool take_type(struct fields *value, struct type *type) {
    enum {
        BOLD = ALIGN_RIGHT + 1
    };
    *type = (struct type){.ink = type->ink};
    bool taken = fields_number(value, "the size of the text", 1, THICKEST, &type->size);
    for (uint32_t manner = 0; taken && fields_remain(value);) {
        taken = fields_choice(value, "the manner of the text", "centre left right bold", &manner);
        type->bold |= manner == BOLD;
        type->align = manner < BOLD ? (enum align)manner : type->align;
    }
    return taken;
}

static bool take_property(struct parser *parser, struct style *style, struct fields *name,
                          struct fields *value) {
    enum {
        LIKE,
        FILL,
        EDGE,
        SHADOW,
        RADIUS,
        MARGIN,
        INK,
        LIT,
        TEXT
    };
    uint32_t property = 0;
    if (!fields_choice(name, "a property of a style",
                       "like fill edge shadow radius margin ink lit text", &property)) {
        return false;
    }
    switch (property) {
    case LIKE: return take_style_name(parser, value, style);
    case FILL: return take_gradient(value, style->fill);
    case EDGE:
        return fields_number(value, "the edge's width", 0, THICKEST, &style->edge_width) &&
               take_gradient(value, style->edge);
    case SHADOW:
        return fields_number(value, "the shadow's blur", 0, THICKEST, &style->shadow_blur) &&
               fields_number(value, "the shadow's drop", -THICKEST, THICKEST,
                             &style->shadow_drop) &&
               fields_colour(value, &style->shadow);
    case RADIUS: return fields_number(value, "the radius", 0, THICKEST, &style->radius);
    case MARGIN: return fields_number(value, "the margin", 0, THICKEST, &style->margin);
    case INK: return fields_colour(value, &style->type.ink);
    case LIT: return fields_colour(value, &style->lit);
    default: return take_type(value, &style->type);
    }
}

static bool take_style(struct parser *parser, struct fields *section, struct fields *name,
                       struct fields *value) {
    const char *called = NULL;
    if (!fields_word(section, "the name in [style NAME]", &called)) {
        return false;
    }
    struct style *style = find_style(parser, called);
    if (!style) {
        if (parser->style_count == MOST_STYLES || strlen(called) >= NAME_SIZE) {
            return error_set(parser->error, "a skin has at most %d styles, with names of %d bytes",
                             MOST_STYLES, NAME_SIZE - 1);
        }
        memcpy(parser->styles[parser->style_count].name, called, strlen(called) + 1);
        style = &parser->styles[parser->style_count++].style;
        *style = (struct style){.lit = 0xFFFF5030, .type = {.ink = 0xFF000000, .size = 12}};
    }
    return take_property(parser, style, name, value);
}

/* [parts] */

static bool take_key(struct parser *parser, struct fields *value, uint32_t *subject) {
    const char *name = NULL;
    uint8_t key = 0;
    if (!fields_word(value, "a key", &name)) {
        return false;
    }
    if (strlen(name) == 2 && isxdigit((uint8_t)name[0]) && isxdigit((uint8_t)name[1])) {
        key = (uint8_t)strtoul(name, NULL, 16);
    } else if (!pxemu_key_named(parser->machine, name, &key)) {
        return error_set(parser->error,
                         "\"%s\" is no key; give a name such as stop, or a scan code such as 2A",
                         name);
    }
    *subject = key;
    return true;
}

static bool take_slot(struct fields *value, uint32_t *subject) {
    const char *name = NULL;
    enum pxemu_slot slot = PXEMU_DRIVE_A;
    bool taken = fields_word(value, "a slot", &name) &&
                 (pxemu_slot_named(name, &slot) ||
                  error_set(value->error,
                            "\"%s\" is no slot; give a drive letter, tape, capsule1, capsule2, "
                            "cartridge1 or cartridge2",
                            name));
    *subject = slot;
    return taken;
}

static bool take_led(struct fields *value, uint32_t *subject) {
    static const uint32_t leds[] = {PXEMU_LED_CAPS, PXEMU_LED_NUM, PXEMU_LED_INS, SKIN_LED_POWER};
    uint32_t choice = 0;
    bool taken = fields_choice(value, "an LED", "caps num ins power", &choice);
    *subject = taken ? leds[choice] : 0;
    return taken;
}

static bool take_subject(struct parser *parser, struct fields *value, struct part *part) {
    static const char actions[] =
#define ACTION(NAME, name) #name " "
#include "skins/actions.def"
#undef ACTION
        ;
    switch (part->kind) {
    case PART_LED: return take_led(value, &part->subject);
    case PART_KEY: return take_key(parser, value, &part->subject);
    case PART_SLOT: return take_slot(value, &part->subject);
    case PART_BUTTON: return fields_choice(value, "an action", actions, &part->subject);
    case PART_SWITCH: part->subject = ACTION_POWER; return true;
    case PART_DECK: part->subject = ACTION_SKIP; return true;
    default: return true;
    }
}

/* The rest of the line, which a bar parts in two. */
static bool take_labels(struct fields *value, struct part *part) {
    for (size_t i = 0; i < COUNT_OF(part->labels); i++) {
        size_t length = i == 0 ? strcspn(value->rest, "|") : strlen(value->rest);
        if (length >= SKIN_LABEL_SIZE) {
            return error_set(value->error, "a label has at most %d bytes", SKIN_LABEL_SIZE - 1);
        }
        memcpy(part->labels[i], value->rest, length);
        value->rest += length + (value->rest[length] == '|');
    }
    return true;
}

static bool add_part(struct parser *parser, const struct part *part) {
    struct skin *skin = parser->skin;
    if (skin->part_count == SKIN_MOST_PARTS) {
        return error_set(parser->error, "a skin has at most %d parts", SKIN_MOST_PARTS);
    }
    skin->parts[skin->part_count++] = *part;
    return true;
}

static bool take_row(struct parser *parser, struct fields *value, struct part *key) {
    do {
        if (!take_key(parser, value, &key->subject) || !add_part(parser, key)) {
            return false;
        }
        key->box.x += key->box.width;
    } while (fields_remain(value));
    return true;
}

static bool take_part(struct parser *parser, struct fields *name, struct fields *value) {
    enum {
        ROW_OF_KEYS = PART_DECK + 1
    };
    struct part part = {0};
    uint32_t kind = 0;
    if (!fields_choice(name, "a part", "box lcd screen led key slot button switch deck keys",
                       &kind) ||
        !take_style_name(parser, value, &part.style) ||
        !fields_number(value, "x", -FARTHEST, FARTHEST, &part.box.x) ||
        !fields_number(value, "y", -FARTHEST, FARTHEST, &part.box.y) ||
        !fields_number(value, "the width", 1, FARTHEST, &part.box.width) ||
        !fields_number(value, "the height", 1, FARTHEST, &part.box.height)) {
        return false;
    }
    part.kind = kind == ROW_OF_KEYS ? PART_KEY : (enum part_kind)kind;
    if (kind == ROW_OF_KEYS) {
        return take_row(parser, value, &part);
    }
    bool has_labels = kind != PART_LCD && kind != PART_SCREEN && kind != PART_SWITCH;
    return take_subject(parser, value, &part) && (!has_labels || take_labels(value, &part)) &&
           add_part(parser, &part);
}

/* The file */

static bool take_line(struct parser *parser, struct fields *section, struct fields *name,
                      struct fields *value) {
    enum {
        SKIN,
        STYLE,
        PARTS
    };
    uint32_t kind = 0;
    section->rest += strspn(section->rest, " \t");
    if (!fields_choice(section, "the [section] above", "skin style parts", &kind)) {
        return false;
    }
    bool taken = kind == SKIN    ? take_setting(parser, name, value)
                 : kind == STYLE ? take_style(parser, section, name, value)
                                 : take_part(parser, name, value);
    return taken && fields_end(name) && fields_end(value);
}

static int hear_line(void *context, const char *section, const char *name, const char *value) {
    struct parser *parser = context;
    const char *texts[] = {section, name, value};
    char copies[COUNT_OF(texts)][LONGEST_LINE + 1];
    struct fields fields[COUNT_OF(texts)];
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        snprintf(copies[i], sizeof copies[i], "%s", texts[i]);
        fields[i] = (struct fields){copies[i], parser->error};
    }
    parser->failed = !take_line(parser, &fields[0], &fields[1], &fields[2]);
    return !parser->failed;
}

/* It drops the indentation, which inih would take for a value that goes on. */
static char *give_line(char *line, int size, void *context) {
    struct parser *parser = context;
    if (parser->failed || !*parser->rest) {
        return NULL;
    }
    const char *start = parser->rest + strspn(parser->rest, " \t");
    size_t length = strcspn(start, "\n");
    parser->rest = start + length + (start[length] == '\n');
    parser->line++;
    /* inih knows only ; after a value, and a # that no blank follows is a colour. */
    const char *remark = memmem(start, length, " # ", 3);
    length = remark ? (size_t)(remark - start) : length;
    if (length > LONGEST_LINE && *start != '#' && *start != ';') {
        parser->failed = !error_set(parser->error, "a line has at most %d bytes", LONGEST_LINE);
        return NULL;
    }
    snprintf(line, (size_t)size, "%.*s", length > LONGEST_LINE ? 1 : (int)length, start);
    return line;
}

bool skin_has(const struct skin *skin, enum part_kind kind) {
    for (size_t i = 0; i < skin->part_count; i++) {
        if (skin->parts[i].kind == kind) {
            return true;
        }
    }
    return false;
}

static bool parse(struct parser *parser, const char *name) {
    struct error *error = parser->error;
    int first_fault = ini_parse_stream(give_line, parser, hear_line, parser);
    if (first_fault > 0 && (!parser->failed || (uint32_t)first_fault < parser->line)) {
        return error_set(error, "%s:%d: a line is [SECTION], NAME = VALUE or a # comment", name,
                         first_fault);
    }
    if (parser->failed) {
        struct error cause = *error;
        return error_set(error, "%s:%u: %s", name, parser->line, cause.text);
    }
    if (parser->skin->height == 0) {
        return error_set(error, "%s: the skin has no size; give size = WIDTH HEIGHT under [skin]",
                         name);
    }
    return skin_has(parser->skin, PART_LCD) || skin_has(parser->skin, PART_SCREEN) ||
           error_set(error, "%s: the skin shows no display; give an lcd or a screen under [parts]",
                     name);
}

static bool read_text(const char *name, struct buffer *text, struct error *error) {
    const struct skin_file *file = find_built_in(name);
    if (file) {
        return buffer_append(text, file->text, strlen(file->text)) ||
               error_set(error, "out of memory");
    }
    if (access(name, F_OK) == 0) {
        return host_file_read_text(name, LARGEST_FILE, text, error);
    }
    struct buffer names = {0};
    for (file = skin_built_ins; file->name; file++) {
        buffer_print(&names, " %s", file->name);
    }
    error_set(error, "%s: there is no such skin file; the built-in skins are:%s", name,
              names.data ? (const char *)names.data : "");
    buffer_free(&names);
    return false;
}

bool skin_load(struct skin *skin, const char *name, struct pxemu *machine, struct error *error) {
    struct buffer text = {0};
    struct parser parser = {.skin = skin, .machine = machine, .error = error};
    *skin = (struct skin){.dot = 1, .background = 0xFF202020};
    bool loaded = read_text(name, &text, error);
    parser.rest = text.data ? (const char *)text.data : "";
    loaded = loaded && parse(&parser, name);
    buffer_free(&text);
    return loaded;
}

#include "app/window/overlay.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_LINES = 5,
    LINE_SIZE = 200,
};

static const uint32_t paper = 0xFFF1F2F4;
static const uint32_t amber = 0xFFF2B04A;
static const uint32_t shade = 0x90000000;

/* The notice */

struct notice_layout {
    struct type type;
    struct box box;
    char lines[MOST_LINES][LINE_SIZE];
    size_t line_count;
};

/* Copies as many words as fit, and at least one. Returns the rest. */
static const char *take_line(const char *text, char *line, const struct lettering *lettering,
                             struct type type, float room) {
    size_t length = strcspn(text, " ");
    while (text[length]) {
        size_t longer = length + 1 + strcspn(text + length + 1, " ");
        snprintf(line, LINE_SIZE, "%.*s", (int)longer, text);
        if (longer >= LINE_SIZE || lettering_width(lettering, line, type) > room) {
            break;
        }
        length = longer;
    }
    snprintf(line, LINE_SIZE, "%.*s", (int)length, text);
    return text + length + (text[length] == ' ');
}

static void lay_out_notice(struct notice_layout *layout, const char *text,
                           const struct canvas *canvas, const struct stage *stage) {
    float em = fmaxf(15 * stage->scale, 12);
    float room = fminf((float)canvas->width - 4 * em, 56 * em);
    float width = 0;
    layout->type = (struct type){paper, em, false, ALIGN_CENTRE};
    for (layout->line_count = 0; *text && layout->line_count < MOST_LINES;) {
        char *line = layout->lines[layout->line_count++];
        text = take_line(text, line, stage->lettering, layout->type, room);
        width = fmaxf(width, fminf(lettering_width(stage->lettering, line, layout->type), room));
    }
    float height = em * (1.2F + 1.4F * (float)layout->line_count);
    float bottom = stage->top + stage->skin->height * stage->scale - em / 3;
    width += 2.6F * em;
    layout->box = box_snapped(
        (struct box){((float)canvas->width - width) / 2, bottom - height, width, height});
}

struct area overlay_notice_area(const struct overlay *overlay, const struct canvas *canvas,
                                const struct stage *stage) {
    struct notice_layout layout;
    lay_out_notice(&layout, overlay->notice.text, canvas, stage);
    return layout.line_count > 0 ? box_area(box_inset(layout.box, -layout.type.size))
                                 : (struct area){0};
}

static void paint_panel(const struct canvas *canvas, struct box box, float em, uint32_t fill,
                        uint32_t edge) {
    float rim = fmaxf(roundf(em / 15), 1);
    canvas_box(canvas, box_moved(box, 0, em / 4), (struct brush){shade, shade, em * 0.7F, em});
    canvas_fill(canvas, box, edge, em * 0.7F);
    canvas_fill(canvas, box_inset(box, rim), fill, em * 0.7F - rim);
}

static void paint_notice(const struct overlay *overlay, const struct canvas *canvas,
                         const struct stage *stage) {
    struct notice_layout layout;
    lay_out_notice(&layout, overlay->notice.text, canvas, stage);
    float em = layout.type.size;
    struct box line = {layout.box.x + em, layout.box.y + 0.6F * em, layout.box.width - 2 * em,
                       1.4F * em};
    paint_panel(canvas, layout.box, em, overlay->is_failure ? 0xFF7A2418 : 0xFF181B20,
                overlay->is_failure ? 0xFFE0664E : amber);
    for (size_t i = 0; i < layout.line_count; i++, line.y += line.height) {
        lettering_write(stage->lettering, canvas, layout.lines[i], line, layout.type);
    }
}

/* The help. Lengths are in ems. */

static const float key_width = 8.6F;
static const float section_width = 24;
static const float row_height = 1.75F;
static const float padding = 1.4F;

/* A heading, and then a host key and its meaning in each row. */
static const struct section {
    const char *heading, *rows[9][2];
} sections[] = {
    {"The machine's keys",
     {{"F1 to F5", "PF1 to PF5; 6 to 10 with Shift"},
      {"F6, Break", "STOP"},
      {"F7", "HELP"},
      {"Ctrl+F7", "System Display"},
      {"F8", "PAUSE"},
      {"Left Alt", "GRPH"},
      {"Shift+arrows", "Move over the virtual screen"},
      {"Click a key", "SHIFT, CTRL and GRPH stay down"}}},
    {"The window",
     {{"F9", "Whole virtual screen"},
      {"F10", "Faster, and back"},
      {"F11", "Full screen"},
      {"F12", "This help"},
      {"Ctrl+Shift+V", "Paste; Esc stops it"},
      {"Ctrl+Shift+C", "Copy the screen's text"},
      {"Ctrl+Shift+S", "Screenshot"},
      {"Ctrl+Shift+P", "Pause"},
      {"Ctrl+Shift+M", "The monitor, a debugger"}}},
    {"Power and media",
     {{"Ctrl+Shift+O", "Off and on, keeping your place"},
      {"Click POWER", "Off; with Ctrl it keeps your place"},
      {"Ctrl+Shift+R", "Reset"},
      {"Click RESET", "With right Shift+GRPH: initialize"},
      {"Drop a file", "Folder, image, tape or .COM"},
      {"Right-click", "Eject from a drive or socket"},
      {"Ctrl+Shift+T", "Skip waits for the tape"},
      {"Ctrl+Shift+Q", "Quit, as closing the window does"}}},
    {"Things to type",
     {{"Esc", "Leave the MENU for the A> prompt"},
      {"DIR", "List the files of a drive"},
      {"D:", "Go to the first dropped folder"},
      {"C:DEMO", "A tune and a spinning cube"},
      {"C:PIP A:=D:*.*", "Copy files to the RAM disk"},
      {"C:STAT", "How much room is left"},
      {"B:BASIC", "BASIC, if you have its capsule"}}},
};

/* The last only fills a place that would be empty. */
static size_t section_count(size_t columns) {
    return COUNT_OF(sections) % columns == 0 ? COUNT_OF(sections) : COUNT_OF(sections) - 1;
}

static void paint_section(const struct section *section, const struct canvas *canvas,
                          const struct lettering *lettering, struct box row, float em) {
    lettering_write(lettering, canvas, section->heading, row,
                    (struct type){amber, em * 1.05F, true, ALIGN_LEFT});
    for (size_t i = 0; i < COUNT_OF(section->rows) && section->rows[i][0]; i++) {
        row.y += row.height;
        struct box key = box_snapped(
            (struct box){row.x, row.y + 0.12F * em, (key_width - 0.8F) * em, row.height - em / 4});
        struct box meaning = {row.x + key_width * em, key.y, row.width - key_width * em,
                              key.height};
        canvas_box(canvas, key, (struct brush){0xFF434A55, 0xFF333943, em / 3, 0});
        lettering_write(lettering, canvas, section->rows[i][0], key,
                        (struct type){paper, em * 0.86F, true, ALIGN_CENTRE});
        lettering_write(lettering, canvas, section->rows[i][1], meaning,
                        (struct type){paper, em * 0.92F, false, ALIGN_LEFT});
    }
}

/* Where a section lies, with so many side by side. */
static struct box section_place(size_t index, size_t columns) {
    size_t row = index / columns;
    size_t lines = COUNT_OF(sections[0].rows) + 1;
    float height = row_height * (float)lines;
    return (struct box){padding + (float)(index % columns) * (section_width + padding),
                        padding / 2 + (float)row * (height + padding / 2), section_width, height};
}

static struct box help_extent(size_t columns) {
    struct box widest = section_place(columns - 1, columns);
    struct box lowest = section_place(section_count(columns) - 1, columns);
    return (struct box){0, 0, widest.x + widest.width + padding,
                        lowest.y + lowest.height + padding * 0.75F};
}

static float largest_em(const struct canvas *canvas, size_t columns) {
    struct box extent = help_extent(columns);
    return fminf((float)canvas->width / (extent.width + 2),
                 (float)canvas->height / (extent.height + 2));
}

static void paint_help(const struct canvas *canvas, const struct stage *stage) {
    size_t columns = 1;
    for (size_t more = 2; more < COUNT_OF(sections); more++) {
        columns = largest_em(canvas, more) > largest_em(canvas, columns) ? more : columns;
    }
    float em = fminf(largest_em(canvas, columns), fmaxf(17 * stage->scale, 14));
    struct box all = {0, 0, (float)canvas->width, (float)canvas->height};
    struct box extent = help_extent(columns);
    struct box panel = box_snapped((struct box){(all.width - extent.width * em) / 2,
                                                (all.height - extent.height * em) / 2,
                                                extent.width * em, extent.height * em});
    canvas_fill(canvas, all, shade, 0);
    paint_panel(canvas, panel, em, 0xFF181B20, 0xFF4D545F);
    for (size_t i = 0; i < section_count(columns); i++) {
        struct box place = section_place(i, columns);
        struct box row = {panel.x + place.x * em, panel.y + place.y * em,
                          (place.width + padding / 2) * em, row_height * em};
        paint_section(&sections[i], canvas, stage->lettering, row, em);
    }
}

void overlay_paint(const struct overlay *overlay, const struct canvas *canvas,
                   const struct stage *stage) {
    if (overlay->help) {
        paint_help(canvas, stage);
    }
    if (overlay->notice.text[0]) {
        paint_notice(overlay, canvas, stage);
    }
}

/* Targets whose input is the text itself: skins, symbol files, scripts, and a terminal's bytes. */
#include <string.h>

#include "app/script/script.h"
#include "app/term/input.h"
#include "base/text.h"
#include "fuzz/fuzz.h"
#include "media/symbols.h"
#include "skins/stage.h"

static struct pxemu *machine;

/* Skins. One that loads is drawn, too. */

void skin_prepare(struct parts *seeds) {
    machine = use_machine(PXEMU_PX4);
    use_run(machine, 200);
    for (const struct skin_file *file = skin_built_ins; file->name; file++) {
        parts_add_text(seeds, file->text);
    }
    parts_add_text(seeds, "[skin]\nsize = 100 50\ndot = 2\n[style a]\nfill = #123456 #65432180\n"
                          "edge = 1 #000000\nshadow = 2 1 #000000\ntext = 9 left bold\nmargin = 1\n"
                          "[style b]\nlike = a\nradius = 3\n[parts]\nscreen = a 0 0 50 20\n"
                          "led = b 1 1 5 5 caps C\nkeys = a 0 30 9 9 stop 2A\nswitch = a 9 9 9 9\n"
                          "slot = a 5 5 40 9 D x|y\ndeck = b 50 0 40 20\nlcd = b 9 9 80 30\n");
    parts_add_text(seeds, "[skin]\nstyles = lcd\nsize = 100 50\n[parts]\nlcd = glass 1 1 90 40\n");
}

void skin_try(struct input *input) {
    enum {
        WIDTH = 96,
        HEIGHT = 48
    };
    static const struct lettering no_font;
    static struct skin skin;
    static struct scene scene;
    static uint32_t pixels[WIDTH * HEIGHT];
    struct buffer text = input_rest(input);
    struct error error;
    scratch_write("skin", &text);
    if (skin_load(&skin, "skin", machine, &error)) {
        struct stage stage = stage_set(&skin, &no_font, WIDTH, HEIGHT);
        scene_read(&scene, &skin, machine, &(struct controls){0}, 0);
        stage_paint(&stage, &(struct canvas){pixels, WIDTH, HEIGHT, {0, 0, WIDTH, HEIGHT}}, &scene);
        stage_part_at(&stage, WIDTH / 2, HEIGHT / 2);
    }
    buffer_free(&text);
}

/* Symbol files */

static const char pasmo_symbols[] =
    "first\t\tEQU 00100H\nloop EQU 0CB03H ; a remark\n00000001 EQU 1H\n";

void symbols_prepare(struct parts *seeds) {
    parts_add_text(seeds, pasmo_symbols);
    parts_add_text(seeds, "0103 FIRST\t0110 LOOP\r\nFFE7 HOOK\r\n\x1A");
    parts_add_text(seeds,
                   "Macros:\n\nSymbols:\n0000'\tFIRST\t0005I\tBDOS\t0002\"\tDATA\n0007*\tEXT\n"
                   "\fMACRO-80 PAGE S\n\nNo Fatal error(s)\n");
    parts_add_text(seeds, "Symbols:\nFIRST\t0000I'\t..0000\t0003'\tBDOS\t000005\n");
}

void symbols_try(struct input *input) {
    struct buffer text = input_rest(input);
    struct buffer symbols = {0};
    struct error error;
    bool is_parsed = symbols_parse(text.data, text.size, &symbols, &error);
    require(is_parsed == (symbols.size > 0));
    /* A machine takes as long to make as a hundred files do to parse. */
    if (is_parsed && text.size % 16 == 0) {
        const struct symbol *first = (const struct symbol *)symbols.data;
        struct pxemu *own = use_machine(PXEMU_PX4);
        struct pxemu_address place;
        scratch_write("symbols", &text);
        require(pxemu_read_symbols(own, "symbols", text.size % 32 ? first->name : NULL, 0xCB00,
                                   &error));
        require(pxemu_symbol_named(own, first->name, &place));
        pxemu_name_at(own, place);
        pxemu_instruction(own, place);
        pxemu_free(own);
    }
    buffer_free(&symbols);
    buffer_free(&text);
}

/* Scripts, which are parsed and never run. */

void script_prepare(struct parts *seeds) {
    static const char *const scripts[] = {
        "type \"dir\\r\\x80\" # a remark\nkey ctrl+pf6++\nwait 150ms\nexpect \"A>\" 2s\n",
        "expect-power on 5m\nsend \"\\xFF\" parity\ninput analog 1.25v\nreset init\n",
        "insert D: my folder,ro\neject capsule1\nsave \"a b\"\npeek sys:0100 16\n",
        "poke @hl+2 C3 \"ab\" 0x00\nsymbols symbols,first=CB00\nset hl=.loop-1 a='A' zf=1\n",
        "b bios conout c=41\nbreak bank 2\nbreak fault\nwatch in 05\nw read 81:BIOSFN 2\ns 10\n",
        "call bdos 15 de=5Ch \"y\"\ncall 0100\nassert-calls hbios 13 2-5\nassert-time 100 9\n",
    };
    struct buffer forms = {0};
    scratch_write("symbols", &(struct buffer){.data = (uint8_t *)pasmo_symbols,
                                              .size = strlen(pasmo_symbols)});
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        parts_add_text(seeds, scripts[i]);
    }
    for (const struct script_form *form = script_forms; form < script_forms + SCRIPT_COMMANDS;
         form++) {
        if (*form->arguments == '\0' || *form->arguments == '?') {
            buffer_append(&forms, form->name, strlen(form->name));
            buffer_append(&forms, "\n", 1);
        }
    }
    parts_add(seeds, forms.data, forms.size);
    buffer_free(&forms);
}

void script_try(struct input *input) {
    struct buffer text = {0};
    struct buffer steps = {0};
    struct error error;
    machine = machine ? machine : use_machine(PXEMU_PX4);
    if (text_decode(input->next, input->left, &text, &error)) {
        /* The machine keeps the symbols that a script reads. */
        bool has_symbols = strcasestr((const char *)text.data, "symbols symbols") != NULL;
        script_parse(&text, machine, &steps, &error);
        if (has_symbols) {
            pxemu_free(machine);
            machine = NULL;
        }
    }
    script_free(&steps);
    buffer_free(&text);
}

/* The same bytes as a terminal's input, and as a text file for the guest. */

void typing_prepare(struct parts *seeds) {
    parts_add_text(seeds, "a\r\n\033[A\033[1;5C\033OP\033[15;2~\033[200~\xC3\xA9\r\n\033[201~\033");
    parts_add_text(seeds, "\xEF\xBB\xBFText\r\n\xE2\x96\x91\t\x1A");
    parts_add(seeds, "\xFF\xFEz\0\x3D\xD8\0\xDE\r\0", 10);
    parts_add(seeds, "\0\0\xFE\xFF\0\0\0z", 8);
}

void typing_try(struct input *input) {
    struct term_input terminal = {.bytes = input_rest(input)};
    struct buffer text = {0};
    struct buffer codes = {0};
    struct stroke stroke;
    struct error error;
    if (text_decode(terminal.bytes.data, terminal.bytes.size, &text, &error)) {
        pxemu_text_to_guest(&text, pxemu_default_config().settings.country, &codes, &error);
    }
    pxemu_text_from_guest(&terminal.bytes, pxemu_default_config().settings.country, &text);
    input_has_lines(&terminal);
    for (uint32_t silence = 0; silence <= 10; silence += 10) {
        while (input_next(&terminal, silence, &stroke)) {
            require(stroke.key || stroke.character <= 0x10FFFF);
        }
    }
    buffer_free(&codes);
    buffer_free(&text);
    buffer_free(&terminal.bytes);
}

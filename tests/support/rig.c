#include "tests/support/rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "devices/ports.h"

enum {
    PATIENCE_MS = 60000
};

struct rig rig;

static void hear_text(void *context, const char *text, size_t size) {
    (void)context;
    buffer_append(&rig.text, text, size);
}

static void hear_printer(void *context, uint8_t byte) {
    (void)context;
    buffer_append(&rig.printer, &byte, 1);
}

static void hear_serial(void *context, enum pxemu_port port, uint8_t byte) {
    (void)context;
    (void)port;
    buffer_append(&rig.serial, &byte, 1);
}

static void hear_notice(void *context, const char *sentence) {
    (void)context;
    buffer_print(&rig.notices, "%s\n", sentence);
}

static void restart(struct buffer *buffer) {
    buffer_free(buffer);
    buffer_extend(buffer, 0);
}

bool rig_is_px8(void) {
    const char *model = getenv("TEST_MODEL");
    return model && strcmp(model, "px8") == 0;
}

/* A test that wants sound sets that listener itself, since making it takes time. */
void rig_new(const struct pxemu_config *config, bool serial) {
    struct pxemu_config own = config ? *config : pxemu_default_config();
    struct buffer *heard[] = {&rig.text, &rig.printer, &rig.serial, &rig.notices};
    struct error error;
    own.settings.model = rig_is_px8() ? PXEMU_PX8 : own.settings.model;
    own.listeners.text = hear_text;
    own.listeners.printer = hear_printer;
    own.listeners.serial = hear_serial;
    own.listeners.notice = hear_notice;
    for (size_t i = 0; i < COUNT_OF(heard); i++) {
        restart(heard[i]);
    }
    pxemu_free(rig.machine);
    rig.matched = 0;
    rig.machine = pxemu_new(&own, &error);
    ck_assert_msg(rig.machine != NULL, "%s", error.text);
    pxemu_plug(
        rig.machine, PXEMU_RS232C,
        (struct pxemu_peer){.plugged = serial, .dsr = serial, .cts = serial, .carrier = serial},
        &error);
}

const struct pxemu_config *rig_model(int32_t model) {
    static struct pxemu_config config;
    config = pxemu_default_config();
    config.settings.model = (enum pxemu_model)model;
    return &config;
}

void rig_boot(const struct pxemu_config *config) {
    rig_new(config, false);
    rig_expect(">");
}

void rig_insert(enum pxemu_slot slot, const char *path) {
    struct error error;
    ck_assert_msg(pxemu_insert(rig.machine, slot, path, false, &error), "%s", error.text);
}

void rig_launch(const char *name, char drive, const char *arguments) {
    char path[1024];
    struct error error;
    snprintf(path, sizeof path, GUESTS_FOLDER "/%s.com", name);
    ck_assert_msg(pxemu_launch(rig.machine,
                               &(struct pxemu_launch){drive, path, true, arguments, false}, &error),
                  "%s", error.text);
}

/* Running */

static uint64_t in_ms(uint64_t milliseconds) {
    return pxemu_now(rig.machine) + milliseconds * pxemu_hz(rig.machine) / 1000;
}

void rig_wait_ms(uint64_t milliseconds) {
    for (uint64_t end = in_ms(milliseconds); pxemu_now(rig.machine) < end;) {
        pxemu_run(rig.machine, end - pxemu_now(rig.machine));
    }
}

/* Check logs each assertion that passes, so this makes none until it fails. */
static void run_on(uint64_t end, uint64_t t_states, const char *what) {
    if (pxemu_now(rig.machine) >= end) {
        ck_abort_msg("gave up waiting for %s. The screen:\n%s", what, rig_screen());
    }
    pxemu_run(rig.machine, t_states);
}

void rig_expect(const char *text) {
    uint64_t end = in_ms(PATIENCE_MS);
    const char *found = NULL;
    while (!(found = strstr((const char *)rig.text.data + rig.matched, text))) {
        run_on(end, 20000, text);
    }
    rig.matched = (size_t)(found - (const char *)rig.text.data) + strlen(text);
}

void rig_expect_power(bool on) {
    for (uint64_t end = in_ms(PATIENCE_MS); pxemu_is_on(rig.machine) != on;) {
        run_on(end, 20000, on ? "power-on" : "power-off");
    }
}

void rig_type(const char *text) {
    pxemu_type(rig.machine, text, strlen(text), PXEMU_WHEN_TAKEN);
    for (uint64_t end = in_ms(PATIENCE_MS); pxemu_untyped(rig.machine) > 0;) {
        run_on(end, 20000, "the guest to take keys");
    }
    rig_wait_ms(100);
}

void rig_key(const char *names) {
    uint8_t keys[4];
    size_t count = 0;
    for (const char *name = names; *name && count < COUNT_OF(keys); count++) {
        char one[16];
        size_t length = strcspn(name + 1, "+") + 1;
        snprintf(one, sizeof one, "%.*s", (int)length, name);
        ck_assert_msg(pxemu_key_named(rig.machine, one, &keys[count]), "no key %s", one);
        pxemu_key(rig.machine, keys[count], true);
        rig_wait_ms(5);
        name += length + (name[length] == '+');
    }
    while (count > 0) {
        pxemu_key(rig.machine, keys[--count], false);
        rig_wait_ms(5);
    }
}

const char *rig_screen(void) {
    static struct buffer lines;
    restart(&lines);
    pxemu_lines(rig.machine, false, &lines);
    return (const char *)lines.data;
}

/* Calls */

bool rig_is_idle(void) {
    const struct board *board = &rig.machine->board;
    return board->cpu.pc == RIG_IDLE && board->gapnit.bankr == BANKR_RAM;
}

struct registers rig_end_call(void) {
    const struct z80 *cpu = &rig.machine->board.cpu;
    for (uint64_t end = in_ms(PATIENCE_MS); !rig_is_idle();) {
        run_on(end, 500, "the call to return");
    }
    return (struct registers){cpu->a, cpu->f, cpu->bc, cpu->de, cpu->hl, cpu->ix, cpu->iy};
}

void rig_idle(void) {
    rig_launch("idle", 'A', "");
    rig_end_call();
    restart(&rig.text);
    rig.matched = 0;
}

void rig_begin_call(uint16_t address, struct registers in) {
    struct z80 *cpu = &rig.machine->board.cpu;
    rig_end_call();
    cpu->a = in.a;
    cpu->f = in.f;
    cpu->bc = in.bc;
    cpu->de = in.de;
    cpu->hl = in.hl;
    cpu->ix = in.ix;
    cpu->iy = in.iy;
    cpu->pc = address;
    cpu->sp = RIG_STACK - 2;
    le16_put(RAM + cpu->sp, RIG_IDLE);
}

struct registers rig_call(uint16_t address, struct registers in) {
    rig_begin_call(address, in);
    return rig_end_call();
}

uint16_t rig_bdos(uint8_t function, uint16_t argument) {
    return rig_call(0x0005, (struct registers){.bc = function, .de = argument}).hl;
}

void rig_output(const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        BIOS(CONOUT, .bc = (uint8_t)bytes[i]);
    }
}

void rig_set_auto_start(const char *string) {
    uint16_t place = BY_MODEL(0x2200, 0xF3D6);
    memcpy(RAM + place, string, 1U + (uint8_t)string[0]);
    if (!rig_is_px8()) {
        BIOS(AUTOST, .bc = string[0] != 0, .hl = place);
    }
}

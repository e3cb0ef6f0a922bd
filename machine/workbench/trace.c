/* What each kind of trace says. docs/tracing.md has the fields. */
#include <stdio.h>
#include <string.h>

#include "machine/workbench/trace_line.h"
#include "media/entry_name.h"

enum {
    NAME_WIDTH = 11,
    POWERED = 0x80, /* beside the 7508's status bits */
};

const char *pxemu_trace_name(enum pxemu_trace kind) {
    static const char *const names[PXEMU_TRACES] = {"hbios", "bios", "bdos",  "bank",
                                                    "port",  "irq",  "power", "cpu"};
    return names[kind];
}

static bool is_traced(const struct pxemu *machine, enum pxemu_trace kind) {
    return (machine->watch->traces >> kind & 1) && machine->hearing != HEARS_NOTHING;
}

/* Calls */

static const char *signature_of(const struct frame *frame) {
    return functions_signature(
        (struct pxemu_function){(enum pxemu_service)frame->kind, frame->number});
}

/* At the start of the call, which may change it. */
void trace_note_subject(const struct pxemu *machine, struct frame *frame) {
    const struct memory_map *map = machine->board.cpu.map;
    uint8_t bytes[SUBJECT_SIZE] = {0};
    char name[NAME_TEXT_SIZE];
    memory_read_bytes(map, frame->in.de, bytes, sizeof bytes - 1);
    if (strstr(signature_of(frame), "DE:text")) {
        memcpy(frame->subject, bytes, strcspn((const char *)bytes, "$"));
    } else if (strstr(signature_of(frame), "DE:fcb")) {
        char drive[] = {(char)('A' + bytes[0] - 1), ':', '\0'};
        entry_name_text(bytes + ENTRY_NAME, name);
        snprintf(frame->subject, sizeof frame->subject, "%s%s",
                 bytes[0] > 0 && bytes[0] <= LOGICAL_DRIVES ? drive : "", name);
    }
    for (char *next = frame->subject; *next; next++) {
        *next = (char)(*next >= ' ' && *next <= '~' ? *next : '.');
    }
}

/* `values` is one side of a signature. */
static void add_values(struct trace_line *line, const char *values, const struct z80 *cpu,
                       const char *subject) {
    char name[4];
    char key[16];
    for (int32_t used = 0; sscanf(values, " %3[A-Z]:%15s%n", name, key, &used) == 2;
         values += used) {
        const struct pxemu_register *which = pxemu_register_named(name);
        uint16_t value = registers_get(cpu, which);
        if (strcmp(key, "text") == 0) {
            line_number(line, "address", value, 4);
            line_word(line, key, subject);
            continue;
        }
        line_number(line, key, value, which->most > UINT8_MAX ? 4 : 2);
        if (strcmp(key, "fcb") == 0) {
            line_word(line, "file", subject);
        } else if (strcmp(key, "char") == 0 && value >= ' ' && value <= '~') {
            line_remark(line, " '%c'", value);
        }
    }
}

/* The registers in which two moments differ, as they are at the second. */
static void add_changes(struct trace_line *line, const struct z80 *before,
                        const struct z80 *after) {
    static const char *const names[] = {"A", "B", "C", "D", "E", "H", "L", "IX", "IY"};
    bool has_any = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct pxemu_register *which = pxemu_register_named(names[i]);
        if (registers_get(before, which) == registers_get(after, which)) {
            continue;
        }
        if (!has_any) {
            line_word(line, "hook", "changed");
            line_open(line, "changes");
        }
        has_any = true;
        line_number(line, names[i], registers_get(after, which), names[i][1] ? 4 : 2);
    }
    if (has_any) {
        line_close(line);
    } else {
        line_word(line, "hook", "passed");
    }
}

static void add_hook(struct trace_line *line, const struct frame *frame, bool has_returned) {
    if (frame->is_direct) {
        line_word(line, "hook", "bypassed");
    } else if (frame->was_hooked && frame->has_run) {
        add_changes(line, &frame->to_hook, &frame->from_hook);
    } else if (frame->was_hooked) {
        line_word(line, "hook", has_returned ? "skipped" : "unfinished");
    }
}

static void add_caller(struct trace_line *line, const struct frame *frame) {
    const struct pxemu *machine = line->machine;
    const char *origin = frames_origin(machine, frame);
    bool is_nested = frame > machine->watch->frames && !strstr("program host", origin);
    line_word(line, "from", origin);
    line_word(line, "in", is_nested ? frames_name(machine, frame - 1).text : "");
    line_address(line, "caller", (struct pxemu_address){frame->bank, frame->caller});
}

static void add_hbios_error(struct trace_line *line, uint8_t a) {
    const char *text = a & Z80_S ? services_result_text((int8_t)a) : "";
    if (line->is_json) {
        line_word(line, "error", text);
    } else if (*text) {
        line_remark(line, " error: %s", text);
    }
}

void trace_call(struct pxemu *machine, const struct frame *frame, bool has_returned) {
    static const enum pxemu_trace kinds[] = {PXEMU_TRACE_BIOS, PXEMU_TRACE_BDOS, PXEMU_TRACE_HBIOS};
    const struct z80 *cpu = &machine->board.cpu;
    const char *results = has_returned ? strchr(signature_of(frame), '>') : NULL;
    bool is_hbios = frame->kind == FRAME_HBIOS;
    struct trace_line line;
    if (!is_traced(machine, kinds[frame->kind]) || (is_hbios && !has_returned)) {
        return;
    }
    line_begin(&line, machine, kinds[frame->kind], frames_name(machine, frame).text);
    line_remark(&line, "%*s", line.size < NAME_WIDTH ? NAME_WIDTH - (int32_t)line.size : 0, "");
    if (is_hbios) {
        line_remark(&line, " BC=%04X DE=%04X HL=%04X -> A=%02X BC=%04X DE=%04X HL=%04X |",
                    frame->in.bc, frame->in.de, frame->in.hl, cpu->a, cpu->bc, cpu->de, cpu->hl);
    }
    if (line.is_json) {
        line_number(&line, "number", frame->number, 0);
    }
    line_open(&line, "arguments");
    add_values(&line, signature_of(frame), &frame->in, frame->subject);
    line_close(&line);
    line_remark(&line, "%s", results ? " ->" : "");
    line_open(&line, "results");
    add_values(&line, results ? results + 1 : "", cpu, "");
    line_close(&line);
    line_remark(&line, " |");
    add_caller(&line, frame);
    line_number(&line, "took", cpu->cycles - frame->in.cycles, 0);
    add_hook(&line, frame, has_returned);
    line_word(&line, "returned", has_returned ? "" : "no");
    add_hbios_error(&line, is_hbios ? cpu->a : 0);
    line_end(&line);
}

void trace_panic(void *context, const char *text) {
    const struct pxemu *machine = context;
    struct trace_line line;
    if (is_traced(machine, PXEMU_TRACE_HBIOS)) {
        line_begin(&line, machine, PXEMU_TRACE_HBIOS, machine->watch->traces_json ? "PANIC" : text);
        line_word(&line, "error", line.is_json ? text : "");
        line_end(&line);
    }
}

/* Steps */

static struct pxemu_address place_of_step(const struct pxemu *machine) {
    return (struct pxemu_address){machine->watch->step.bank, machine->watch->step.before.pc};
}

/* The registers are those that it found. */
static void trace_instruction(struct pxemu *machine) {
    static const char *const names[] = {"af", "bc", "de", "hl", "ix", "iy", "sp"};
    struct pxemu_instruction instruction = pxemu_instruction(machine, place_of_step(machine));
    struct trace_line line;
    line_begin(&line, machine, PXEMU_TRACE_CPU, instruction.text);
    line_remark(&line, "%*s", line.size < 24 ? 24 - (int32_t)line.size : 0, "");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        line_number(&line, names[i],
                    registers_get(&machine->watch->step.before, pxemu_register_named(names[i])), 4);
    }
    line_address(&line, "pc", place_of_step(machine));
    line_end(&line);
}

static void trace_port(const struct pxemu *machine, const struct z80_access *access) {
    struct trace_line line;
    line_begin(&line, machine, PXEMU_TRACE_PORT, access->kind == Z80_IN ? "in" : "out");
    line_number(&line, "port", low_byte(access->address), 2);
    line_word(&line, "register",
              names_port(machine, low_byte(access->address), access->kind == Z80_OUT));
    line_number(&line, "value", access->value, 2);
    line_address(&line, "pc", place_of_step(machine));
    line_end(&line);
}

static void trace_bank(const struct pxemu *machine) {
    struct trace_line line;
    line_begin(&line, machine, PXEMU_TRACE_BANK, "select");
    line_number(&line, "to", pxemu_pc(machine).bank, 1);
    line_address(&line, "pc", place_of_step(machine));
    line_end(&line);
}

static void trace_interrupt(const struct pxemu *machine) {
    const struct z80 *cpu = &machine->board.cpu;
    struct trace_line line;
    line_begin(&line, machine, PXEMU_TRACE_IRQ, names_interrupt(machine, cpu->log.vector));
    line_number(&line, "vector", cpu->log.vector, 2);
    line_number(&line, "handler", cpu->pc, 4);
    line_address(&line, "pc", place_of_step(machine));
    line_end(&line);
}

static void trace_power(struct pxemu *machine) {
    static const struct {
        uint8_t bit;
        const char *rises, *falls;
    } events[] = {
        {STATUS_SWITCH_ON, "switch-on", "switch-off"},
        {STATUS_INITIALIZE, "initialize", NULL},
        {STATUS_RESET, "reset", NULL},
        {STATUS_POWER_FAILURE, "failure", NULL},
        {STATUS_ALARM, "alarm", NULL},
        {POWERED, "on", "off"},
    };
    const struct upd7508 *slave = &machine->board.slave;
    uint8_t before = machine->watch->switches;
    uint8_t now =
        (uint8_t)((slave->status & ~(STATUS_MARK | STATUS_SWITCH_ON)) |
                  (slave->switch_on ? STATUS_SWITCH_ON : 0) | (slave->powered ? POWERED : 0));
    machine->watch->switches = now;
    for (size_t i = 0; now != before && i < COUNT_OF(events); i++) {
        const char *name = now & events[i].bit ? events[i].rises : events[i].falls;
        struct trace_line line;
        if (!((now ^ before) & events[i].bit) || !name) {
            continue;
        }
        line_begin(&line, machine, PXEMU_TRACE_POWER, name);
        if (events[i].bit == POWERED && !slave->powered && machine_runs_bios(machine)) {
            line_word(&line, "mode", WORD(&machine->bios, OFF_SP) ? "continue" : "restart");
        }
        line_end(&line);
    }
}

void trace_step(struct pxemu *machine) {
    const struct z80_log *log = &machine->board.cpu.log;
    if (log->ran && is_traced(machine, PXEMU_TRACE_CPU)) {
        trace_instruction(machine);
    }
    for (size_t i = 0; i < log->count && is_traced(machine, PXEMU_TRACE_PORT); i++) {
        if (log->accesses[i].kind >= Z80_IN) {
            trace_port(machine, &log->accesses[i]);
        }
    }
    if (is_traced(machine, PXEMU_TRACE_BANK) &&
        pxemu_pc(machine).bank != machine->watch->step.bank) {
        trace_bank(machine);
    }
    if (log->interrupted && is_traced(machine, PXEMU_TRACE_IRQ)) {
        trace_interrupt(machine);
    }
    if (is_traced(machine, PXEMU_TRACE_POWER)) {
        trace_power(machine);
    }
}

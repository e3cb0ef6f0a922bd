/* Finds a hook routine that is overwritten while it is installed.
 *
 * Its code is known as it runs. That is compared at each BIOS call, not at the write, since an
 * installer may replace a routine and then its address. */
#include <stdlib.h>
#include <string.h>

#include "machine/workbench/hook_rules.h"

struct rules *rules_new(void) {
    return calloc(1, sizeof(struct rules));
}

void rules_lose_track(struct rules *rules) {
    memset(rules, 0, sizeof *rules);
}

enum byte_use rules_use_of(const struct rules *rules, uint16_t address) {
    return address >= UPPER_HALF ? rules->bytes[address - UPPER_HALF].use : BYTE_UNKNOWN;
}

static void claim(struct pxemu *machine, uint8_t hook, uint32_t address, enum byte_use use) {
    struct rules *rules = machine->watch->rules;
    struct installed *installed = &rules->hooks[hook];
    if (address < UPPER_HALF || address >= PLACE_OF(&machine->bios, SYSTEM_AREA) ||
        (use == BYTE_VARIABLE && rules_use_of(rules, (uint16_t)address) != BYTE_UNKNOWN)) {
        return;
    }
    rules->bytes[address - UPPER_HALF] = (struct known_byte){
        .use = (uint8_t)use, .hook = hook, .value = machine->board.ram[address]};
    installed->lowest =
        (uint16_t)(!installed->lowest || address < installed->lowest ? address : installed->lowest);
    installed->highest = (uint16_t)(address > installed->highest ? address : installed->highest);
}

static void claim_instruction(struct pxemu *machine, uint8_t hook, uint16_t address, uint8_t size) {
    for (uint32_t i = 0; i < size; i++) {
        claim(machine, hook, address + i, i == 0 ? BYTE_OPCODE : BYTE_OPERAND);
    }
}

static void forget(struct rules *rules, uint8_t hook) {
    const struct installed *installed = &rules->hooks[hook];
    for (uint32_t at = installed->lowest; at >= UPPER_HALF && at <= installed->highest; at++) {
        struct known_byte *byte = &rules->bytes[at - UPPER_HALF];
        byte->use = byte->hook == hook ? BYTE_UNKNOWN : byte->use;
    }
    rules->hooks[hook] = (struct installed){0};
}

/* A store to a hook's JP installs it anew. */
static void note_store(struct pxemu *machine, uint16_t address) {
    const struct bios *bios = &machine->bios;
    for (uint8_t hook = 0; address >= PLACE_OF(bios, ALMHK) && hook < names_hook_count(bios);
         hook++) {
        if ((uint16_t)(address - names_hook_place(bios, hook)) < JUMP_SIZE) {
            forget(machine->watch->rules, hook);
        }
    }
}

void rules_note_poke(struct pxemu *machine, uint16_t address, size_t size) {
    rules_note_fresh_system(machine);
    for (size_t i = 0; machine->watch && machine->watch->rules && i < size; i++) {
        note_store(machine, (uint16_t)(address + i));
    }
}

/* A routine may change itself, and a program may patch one of its operands by name. */
static void note_writes(struct pxemu *machine, bool is_own) {
    const struct step *step = &machine->watch->step;
    const struct z80_log *log = &machine->board.cpu.log;
    struct rules *rules = machine->watch->rules;
    for (const struct z80_access *write = log->accesses; write < log->accesses + log->count;
         write++) {
        if (write->kind != Z80_WRITE || write->address < UPPER_HALF) {
            continue;
        }
        struct known_byte *byte = &rules->bytes[write->address - UPPER_HALF];
        if (is_own || (byte->use == BYTE_OPERAND && step->instruction.is_access)) {
            byte->value = write->value;
        } else if (byte->use != BYTE_UNKNOWN) {
            byte->has_writer = true;
            byte->writer = (struct pxemu_address){step->bank, step->before.pc};
        }
        note_store(machine, write->address);
    }
}

void rules_note_other_step(struct pxemu *machine) {
    note_writes(machine, false);
}

/* What it addresses within the live part of its own stack is no variable. */
void rules_note_own_step(struct pxemu *machine, const struct frame *frame) {
    const struct step *step = &machine->watch->step;
    const struct z80_log *log = &machine->board.cpu.log;
    if (step->bank == BANK_SYSTEM) {
        claim_instruction(machine, frame->number, step->before.pc, step->instruction.size);
    }
    for (size_t i = 0; step->instruction.is_access && i < log->count; i++) {
        uint16_t address = log->accesses[i].address;
        if (address < step->before.sp || address >= frame->hook.own_stack) {
            claim(machine, frame->number, address, BYTE_VARIABLE);
        }
    }
    note_writes(machine, true);
}

static void report_change(struct pxemu *machine, uint8_t hook, uint16_t address) {
    const struct known_byte *byte = &machine->watch->rules->bytes[address - UPPER_HALF];
    struct pxemu_name name = pxemu_name_at(machine, byte->writer);
    struct error writer;
    error_set(&writer, " by the instruction at %04X%s%s", byte->writer.offset,
              *name.text ? " " : "", name.text);
    rules_report(machine, RULE_OVERWRITTEN, hook, address,
                 "its code was overwritten while it is installed: %02X has become %02X%s",
                 byte->value, machine->board.ram[address], byte->has_writer ? writer.text : "");
}

static void check_hook(struct pxemu *machine, uint8_t hook) {
    struct rules *rules = machine->watch->rules;
    struct installed *installed = &rules->hooks[hook];
    const uint8_t *ram = machine->board.ram;
    const uint8_t *jump = ram + names_hook_place(&machine->bios, hook);
    uint16_t routine = jump[0] == JUMP_OPCODE ? le16_get(jump + 1) : 0;
    if (routine != installed->routine) {
        uint8_t bytes[Z80_LONGEST_INSTRUCTION];
        forget(rules, hook);
        installed->routine = routine;
        pxemu_peek(machine, BANK_SYSTEM, routine, bytes, sizeof bytes);
        claim_instruction(machine, hook, routine, z80_decode(bytes, routine).size);
    }
    for (uint32_t at = installed->lowest;
         at >= UPPER_HALF && at <= installed->highest && !installed->is_spoiled; at++) {
        const struct known_byte *byte = &rules->bytes[at - UPPER_HALF];
        if (byte->value != ram[at] && byte->hook == hook &&
            (byte->use == BYTE_OPCODE || byte->use == BYTE_OPERAND)) {
            installed->is_spoiled = true;
            report_change(machine, hook, (uint16_t)at);
        }
    }
}

void rules_check_installed(struct pxemu *machine) {
    for (size_t hook = 0; hook < names_hook_count(&machine->bios); hook++) {
        check_hook(machine, (uint8_t)hook);
    }
}

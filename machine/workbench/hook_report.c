/* Tells of a hook's fault: the rule, the place and the call, each only once. */
#include <stdarg.h>
#include <stdio.h>

#include "machine/workbench/hook_rules.h"

enum {
    MOST_FAULTS = 100
};

static const char *const rule_names[] = {
    "below-8000h",      "outside-user-bios", "overwritten", "calls-bdos",    "calls-bios-in-ram",
    "unbalanced-stack", "stack-overflow",    "wrong-bank",  "never-returns",
};

/* After one of these the OS itself runs wild, and breaks every other rule on its way. */
static bool wrecks_system(struct watch *watch, enum rule rule) {
    const struct frame *top = frames_top(watch);
    switch (rule) {
    case RULE_BELOW_8000: return top && top->hook.is_astray; /* but not by a mere write */
    case RULE_UNBALANCED:
    case RULE_OVERFLOW:
    case RULE_WRONG_BANK:
    case RULE_NEVER_RETURNS: return true;
    default: return false;
    }
}

void rules_note_fresh_system(struct pxemu *machine) {
    if (!machine->watch || pxemu_history(machine).repeats) {
        return;
    }
    struct buffer *faults = &machine->watch->faults;
    for (size_t at = 0; at < faults->size; at += sizeof(struct fault)) {
        ((struct fault *)(faults->data + at))->hides_others = false;
    }
}

static bool is_new_fault(struct pxemu *machine, struct fault fault) {
    struct buffer *faults = &machine->watch->faults;
    for (size_t at = 0; at < faults->size; at += sizeof fault) {
        struct fault *old = (struct fault *)(faults->data + at);
        if (old->rule == fault.rule && old->hook == fault.hook && old->address == fault.address) {
            old->hides_others = fault.hides_others;
            return false;
        }
        if (old->hides_others) {
            return false;
        }
    }
    return faults->size < MOST_FAULTS * sizeof fault && buffer_append(faults, &fault, sizeof fault);
}

/* Such as "BIOS CONOUT, from BDOS PRINT, from 0105 start+5". */
static void describe_call(const struct pxemu *machine, struct buffer *text) {
    static const char *const kinds[] = {"BIOS ",     "BDOS ",          "HBIOS ",
                                        "the hook ", "the interrupt ", "the host's "};
    const struct watch *watch = machine->watch;
    size_t depth = watch->depth;
    depth -= depth > 0 && watch->frames[depth - 1].kind == FRAME_HOOK;
    if (depth == 0) {
        buffer_print(text, "a call from the OS");
    }
    for (size_t shown = 0; depth > 0 && shown < 3; shown++) {
        const struct frame *frame = &watch->frames[--depth];
        struct pxemu_address caller = {frame->bank, frame->caller};
        buffer_print(text, "%s%s%s", shown ? ", from " : "", kinds[frame->kind],
                     frames_name(machine, frame).text);
        if (frame->kind < FRAME_INTERRUPT && !names_is_system(machine, caller)) {
            struct pxemu_name name = pxemu_name_at(machine, caller);
            buffer_print(text, ", from %04X%s%s", caller.offset, *name.text ? " " : "", name.text);
        }
        if (frame->kind >= FRAME_INTERRUPT || !names_is_system(machine, caller)) {
            break;
        }
    }
}

void rules_report(struct pxemu *machine, enum rule rule, uint8_t hook, uint16_t address,
                  const char *format, ...) {
    const struct bios *bios = &machine->bios;
    uint16_t place = names_hook_place(bios, hook);
    struct pxemu_name name = pxemu_name_at(machine, (struct pxemu_address){BANK_RAM, address});
    struct error what;
    struct buffer text = {0};
    va_list arguments;
    struct fault fault = {pxemu_now(machine), (uint8_t)rule, hook, address,
                          wrecks_system(machine->watch, rule)};
    if (!is_new_fault(machine, fault)) {
        return;
    }
    va_start(arguments, format);
    vsnprintf(what.text, sizeof what.text, format, arguments);
    va_end(arguments);
    buffer_print(&text, "hook fault [%s] at %04X%s%s: the %s routine: %s. In ", rule_names[rule],
                 address, *name.text ? " " : "", name.text,
                 pxemu_name_at(machine, (struct pxemu_address){BANK_RAM, place}).text, what.text);
    describe_call(machine, &text);
    buffer_print(&text, "; T-state %ju", (uintmax_t)pxemu_now(machine));
    machine->listeners.hook_fault(machine->listeners.context,
                                  text.failed ? rule_names[rule] : (const char *)text.data);
    buffer_free(&text);
}

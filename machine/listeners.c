/* Wires the parts of a machine to whoever listens. */
#include "machine/machine.h"

static void pass_on_byte(void *context, enum jack_id id, uint8_t byte) {
    const struct pxemu_listeners *listeners = context;
    if (listeners->serial) {
        listeners->serial(listeners->context, (enum pxemu_port)id, byte);
    }
}

static void pass_on_change(void *context, enum jack_id id) {
    const struct pxemu_listeners *listeners = context;
    if (listeners->line_changed) {
        listeners->line_changed(listeners->context, (enum pxemu_port)id);
    }
}

static void print_nothing(void *context, uint8_t byte) {
    (void)context;
    (void)byte;
}

/* A guest can tell whether there is a printer, so one that is not heard is still there. */
void listeners_connect(struct pxemu *machine, enum hearing hearing) {
    static const struct pxemu_listeners nobody;
    struct board *board = &machine->board;
    struct transcript *transcript = &machine->hbios.transcript;
    const struct pxemu_listeners *console =
        hearing != HEARS_NOTHING ? &machine->listeners : &nobody;
    const struct pxemu_listeners *host = hearing == HEARS_ALL ? &machine->listeners : &nobody;
    void *context = machine->listeners.context;
    machine->hearing = hearing;
    transcript->text = console->text;
    transcript->rub_out = console->rub_out;
    transcript->byte = console->console;
    transcript->context = context;
    machine->hbios.notices = (struct notices){host->notice, context};
    board->printer = (struct printer){host->printer ? host->printer : print_nothing, context};
    board->printer.send = machine->has_printer ? board->printer.send : NULL;
    board->serial = hearing == HEARS_ALL ? (struct serial_listener){pass_on_byte, pass_on_change,
                                                                    &machine->listeners}
                                         : (struct serial_listener){0};
    speaker_flush(&board->speaker);
    board->speaker.play = host->sound;
    board->speaker.context = context;
}

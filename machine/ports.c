/* The serial ports, for a front end. */
#include "machine/machine.h"

_Static_assert((int)PXEMU_PORTS == JACKS && (int)PXEMU_FEED_ROOM == JACK_ROOM, "a port is a jack");

bool pxemu_plug(struct pxemu *machine, enum pxemu_port port, struct pxemu_peer peer,
                struct error *error) {
    struct jack *jack = &machine->board.jacks[port];
    if (port == PXEMU_CARTRIDGE_SERIAL && peer.plugged && !machine->model->has_cartridge_slot) {
        return error_set(error, "the %s has no slot for a serial cartridge", machine->model->name);
    }
    if (port == PXEMU_CARTRIDGE_SERIAL && peer.plugged && machine->board.deck.tape) {
        return error_set(error, "the cartridge slot already holds the tape deck");
    }
    history_before_input(machine);
    jack->is_plugged = peer.plugged;
    jack->is_loop = peer.loop;
    jack->is_live = peer.live;
    jack->is_stalled = peer.stalled;
    jack->signals =
        (peer.dsr ? JACK_DSR : 0) | (peer.cts ? JACK_CTS : 0) | (peer.carrier ? JACK_CARRIER : 0);
    board_serve_jacks(&machine->board);
    return true;
}

struct pxemu_line pxemu_line(const struct pxemu *machine, enum pxemu_port port) {
    struct jack_line line = machine->board.jacks[port].line;
    return (struct pxemu_line){
        .send_rate = art_bits_per_second(line.rate, false),
        .receive_rate = art_bits_per_second(line.rate, true),
        .bits = line.mode & ARTMR_EIGHT_BITS ? 8 : 7,
        .stop_bits = line.mode & ARTMR_TWO_STOP_BITS ? 2 : 1,
        .parity = "NONE"[(line.mode & (ARTMR_PARITY | ARTMR_EVEN)) / ARTMR_PARITY],
        .sends = line.command & ARTCR_SEND,
        .receives = line.command & ARTCR_RECEIVE,
        .dtr = line.command & ARTCR_DTR,
        .rts = line.command & ARTCR_RTS,
        .sends_break = line.command & ARTCR_BREAK,
        .uses_xon = line.uses_xon,
    };
}

size_t pxemu_feed(struct pxemu *machine, enum pxemu_port port, const uint8_t *data, size_t size,
                  enum pxemu_line_fault fault) {
    uint16_t mark = fault == PXEMU_PARITY_FAULT    ? JACK_PARITY_FAULT
                    : fault == PXEMU_FRAMING_FAULT ? JACK_FRAMING_FAULT
                                                   : 0;
    size_t taken = 0;
    history_before_input(machine);
    while (taken < size && jack_push(&machine->board.jacks[port], data[taken] | mark)) {
        taken++;
    }
    board_serve_jacks(&machine->board);
    return taken;
}

size_t pxemu_unreceived(const struct pxemu *machine, enum pxemu_port port) {
    return machine->board.jacks[port].count;
}

bool ports_await_a_peer(const struct pxemu *machine) {
    for (enum jack_id id = 0; id < JACKS; id++) {
        const struct jack *jack = &machine->board.jacks[id];
        if ((jack->line.command & ARTCR_RECEIVE) && jack->is_live) {
            return true;
        }
    }
    return false;
}

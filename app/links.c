#include "app/links.h"

#include "app/host_clock.h"

enum {
    SLICES_PER_SECOND = 100,
    LEAST_ROOM = 128, /* more than a guest sends in a slice */
};

static const double longest_lag = 0.05; /* that a wait for a peer makes up for */

static void keep_failure(struct links *links, const struct error *error) {
    if (!links->failed) {
        links->error = *error;
    }
    links->failed = true;
}

/* A guest that finds no DSR is told so only after the last byte before the hang-up. */
static bool plug(struct links *links, enum pxemu_port port, struct error *error) {
    struct cable *cable = links->cables[port];
    bool has_more =
        pxemu_unreceived(links->machine, port) > 0 && pxemu_line(links->machine, port).receives;
    links->signals[port] =
        has_more && links->signals[port].carrier ? links->signals[port] : cable_signals(cable);
    struct cable_signals signals = links->signals[port];
    return pxemu_plug(links->machine, port,
                      (struct pxemu_peer){true, cable_is_loop(cable), cable_is_live(cable),
                                          !cable_is_loop(cable) && cable_room(cable) < LEAST_ROOM,
                                          signals.dsr, signals.cts, signals.carrier},
                      error);
}

/* True if anything came. */
static bool exchange(struct links *links, enum pxemu_port port) {
    uint8_t data[PXEMU_FEED_ROOM];
    struct error error;
    if (!cable_serve(links->cables[port], &error)) {
        keep_failure(links, &error);
    }
    size_t size =
        cable_read(links->cables[port], data, sizeof data - pxemu_unreceived(links->machine, port));
    pxemu_feed(links->machine, port, data, size, PXEMU_NO_FAULT);
    plug(links, port, &error);
    links->unreceived[port] = pxemu_unreceived(links->machine, port);
    return size > 0;
}

bool links_open(struct links *links, struct pxemu *machine, const struct options *options,
                const struct notices *notices, struct error *error) {
    static const char *const names[PXEMU_PORTS] = {"RS-232C", "SIO", "cartridge's serial"};
    links->machine = machine;
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        if (!options->cables[port]) {
            continue;
        }
        if (!pxemu_plug(machine, port, (struct pxemu_peer){.plugged = true}, error) ||
            !(links->cables[port] = cable_open(options->cables[port], error))) {
            return false;
        }
        links_note_line(links, port);
        exchange(links, port);
        if (cable_where(links->cables[port])) {
            notice(notices, "the %s port is at %s", names[port], cable_where(links->cables[port]));
        }
    }
    return true;
}

bool links_close(struct links *links) {
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        struct error error;
        if (!cable_close(links->cables[port], &error)) {
            keep_failure(links, &error);
        }
        links->cables[port] = NULL;
    }
    return !links->failed;
}

/* The machine has its own loop, which keeps emulated time. */
void links_send(struct links *links, enum pxemu_port port, uint8_t byte) {
    if (links->cables[port] && !cable_is_loop(links->cables[port])) {
        cable_write(links->cables[port], &byte, 1);
        links->has_sent[port] = true;
    }
}

/* The run ends here, since a port in use needs short slices. */
void links_note_line(struct links *links, enum pxemu_port port) {
    if (links->cables[port]) {
        struct pxemu_line line = pxemu_line(links->machine, port);
        bool in_use = line.sends || line.receives;
        cable_set_line(links->cables[port],
                       &(struct cable_line){in_use ? line.send_rate : 0,
                                            in_use ? line.receive_rate : 0, line.bits, line.parity,
                                            line.stop_bits, line.dtr, line.rts, line.sends_break});
        pxemu_interrupt(links->machine);
    }
}

uint64_t links_slice(const struct links *links, uint64_t t_states) {
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        if (links->cables[port] && !cable_is_loop(links->cables[port])) {
            struct pxemu_line line = pxemu_line(links->machine, port);
            uint64_t slice = pxemu_hz(links->machine) / SLICES_PER_SECOND;
            t_states = (line.sends || line.receives) && slice < t_states ? slice : t_states;
        }
    }
    return t_states;
}

/* With XON/XOFF the guest is never ahead, or a peer's XOFF would come far too late. */
static bool waits_on(const struct links *links, enum pxemu_port port) {
    const struct cable *cable = links->cables[port];
    struct pxemu_line line = pxemu_line(links->machine, port);
    bool has_input = links->unreceived[port] > 0;
    return cable_is_live(cable) &&
           ((line.sends &&
             (cable_room(cable) < LEAST_ROOM || (!links->signals[port].dsr && !has_input))) ||
            (line.receives && (links->has_sent[port] ? line.uses_xon : !has_input)));
}

static bool exchange_all(struct links *links) {
    bool came = false;
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        came |= links->cables[port] && exchange(links, port);
    }
    return came;
}

void links_serve(struct links *links, double seconds) {
    bool waits = false;
    bool sends = false;
    for (enum pxemu_port port = 0; port < PXEMU_PORTS; port++) {
        waits |= links->cables[port] && waits_on(links, port);
        sends |= links->has_sent[port];
        links->has_sent[port] = false;
    }
    bool came = exchange_all(links);
    double now = waits ? host_clock_seconds() : 0;
    seconds =
        seconds < 2.0 / SLICES_PER_SECOND ? seconds : 0; /* a long run came before the port's use */
    links->due = (links->due > now - longest_lag && waits ? links->due : now) + seconds;
    while (waits && (!came || sends) && now < links->due && !links->failed) {
        cable_wait(links->cables, PXEMU_PORTS, (uint32_t)((links->due - now) * 1e6) + 1);
        came = exchange_all(links);
        now = host_clock_seconds();
    }
    links->due = now < links->due ? now : links->due;
}

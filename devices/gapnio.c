#include "devices/gapnio.h"

#include "devices/ports.h"

static void write_ioctlr(struct gapnio *gapnio, uint8_t value) {
    uint8_t changed = gapnio->ioctlr ^ value;
    gapnio->ioctlr = value;
    if (changed & value & IOCTLR_STROBE) {
        printer_send(gapnio->printer, gapnio->printer_data);
    }
    if (changed & IOCTLR_SPEAKER) {
        speaker_set_level(gapnio->speaker, value & IOCTLR_SPEAKER);
    }
}

static struct jack *routed_jack(const struct gapnio *gapnio, bool sending) {
    static const enum jack_id jacks[][2] = {{JACK_CARTRIDGE, JACK_CARTRIDGE},
                                            {JACK_SIO, JACK_SIO},
                                            {JACK_RS232, JACK_RS232},
                                            {JACK_RS232, JACK_SIO}};
    return &gapnio->jacks[jacks[(gapnio->swr & SWR_ROUTE) / SWR_TO_SIO][sending]];
}

static void write_swr(struct gapnio *gapnio, uint8_t value) {
    gapnio->swr = value;
    art_route(gapnio->art, routed_jack(gapnio, false), routed_jack(gapnio, true));
}

void gapnio_reset(struct gapnio *gapnio) {
    write_swr(gapnio, 0);
    write_ioctlr(gapnio, 0);
}

uint8_t gapnio_in(const struct gapnio *gapnio, uint8_t port) {
    uint8_t signals = jack_signals(&gapnio->jacks[JACK_RS232]);
    switch (port) {
    case PORT_ARTDIR: return art_read(gapnio->art);
    case PORT_ARTSR: return art_status(gapnio->art) | (signals & JACK_DSR ? ARTSR_DSR : 0);
    case PORT_IOSTR:
        return IOSTR_CSEL | IOSTR_RXD | (signals & JACK_CARRIER ? IOSTR_CD : 0) |
               (signals & JACK_CTS ? IOSTR_CTS : 0) |
               (jack_signals(&gapnio->jacks[JACK_SIO]) & JACK_DSR ? IOSTR_SIO_STATUS : 0);
    default: return 0xFF;
    }
}

void gapnio_out(struct gapnio *gapnio, uint8_t port, uint8_t value) {
    switch (port) {
    case PORT_ARTDOR: art_write(gapnio->art, value); break;
    case PORT_ARTMR:
        gapnio->art->mode = value;
        art_update(gapnio->art);
        break;
    case PORT_ARTCR: art_command(gapnio->art, value); break;
    case PORT_PDR: gapnio->printer_data = value; break;
    case PORT_SWR: write_swr(gapnio, value); break;
    case PORT_IOCTLR: write_ioctlr(gapnio, value); break;
    default: break;
    }
}

void gapnio_archive(struct gapnio *gapnio, struct archive *archive) {
    archive_u8(archive, &gapnio->printer_data);
    archive_u8(archive, &gapnio->swr);
    archive_u8(archive, &gapnio->ioctlr);
    gapnio->art->from = routed_jack(gapnio, false);
    gapnio->art->to = routed_jack(gapnio, true);
}

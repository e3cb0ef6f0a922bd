/* GAPNIO, ports 10h to 1Fh: the ART and its routing, the printer port, the LEDs and the speaker.
 * No source describes the cartridge ports 10h to 13h; they read as FFh. */
#ifndef DEVICES_GAPNIO_H
#define DEVICES_GAPNIO_H

#include "devices/art.h"
#include "devices/speaker.h"

/* With `send` NULL nothing is plugged in. It is never busy. */
struct printer {
    void (*send)(void *context, uint8_t byte);
    void *context;
};

static inline void printer_send(const struct printer *printer, uint8_t byte) {
    if (printer->send) {
        printer->send(printer->context, byte);
    }
}

struct gapnio {
    struct art *art;
    struct speaker *speaker;
    struct jack *jacks;
    const struct printer *printer;
    uint8_t printer_data, swr, ioctlr;
};

void gapnio_reset(struct gapnio *gapnio);
uint8_t gapnio_in(const struct gapnio *gapnio, uint8_t port);
void gapnio_out(struct gapnio *gapnio, uint8_t port, uint8_t value);
void gapnio_archive(struct gapnio *gapnio, struct archive *archive);

#endif

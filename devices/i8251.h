/* The PX-8's 8251, in asynchronous mode: the ART's registers, with mode and command on one port. */
#ifndef DEVICES_I8251_H
#define DEVICES_I8251_H

#include "devices/art.h"

enum {
    I8251_RESET = 0x40 /* in a command: the next byte is a mode */
};

struct i8251 {
    struct art *art;
    bool has_mode;
    uint8_t sync_bytes; /* still to come after a synchronous mode, as in the usual reset */
};

void i8251_reset(struct i8251 *uart);
uint8_t i8251_in(const struct i8251 *uart, uint8_t port);
void i8251_out(struct i8251 *uart, uint8_t port, uint8_t value);
void i8251_archive(struct i8251 *uart, struct archive *archive);

#endif

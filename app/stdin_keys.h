/* Stdin as the keyboard of `pxemu run`. */
#ifndef APP_STDIN_KEYS_H
#define APP_STDIN_KEYS_H

#include <termios.h>

#include "machine/pxemu.h"

struct stdin_keys {
    bool is_terminal, ended;
    bool started, after_return;
    struct termios saved;
    struct buffer unread; /* the start of a character whose end has not come */
};

/* A terminal gives each key at once and without echo, with ^] for its interrupt key. */
void stdin_keys_open(struct stdin_keys *keys);
void stdin_keys_close(struct stdin_keys *keys);

/* Hands the machine what has come. With `wait` it first blocks for a key, the end or a signal. */
bool stdin_keys_read(struct stdin_keys *keys, struct pxemu *machine, bool wait,
                     struct error *error);

#endif

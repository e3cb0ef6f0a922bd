/* The terminal on stdin and stdout. While it is taken, it is raw and on its second screen, and any
 * signal that ends or stops the process gives it back first. */
#ifndef APP_TERM_TTY_H
#define APP_TERM_TTY_H

#include "base/bytes.h"
#include "base/error.h"

/* Fails if there is no terminal that can show the LCD. Changes nothing. */
bool tty_check(struct error *error);

/* Call it after session_start, whose signals it leaves alone. */
void tty_take(void);
void tty_give_back(void);

/* Stops the process at the next tty_was_disturbed, as ^Z would. */
void tty_suspend(void);

/* Acts on the signals that have come. True if the screen must be drawn afresh. */
bool tty_was_disturbed(void);

void tty_size(uint32_t *columns, uint32_t *rows);
bool tty_is_utf8(void);

/* These fail when the terminal has gone. The first appends what comes within the time, if any. */
bool tty_read(struct buffer *bytes, double seconds);
bool tty_write(const void *data, size_t size);

#endif

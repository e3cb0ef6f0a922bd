#include "app/stdin_keys.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "media/host_file.h"

enum {
    QUIT_KEY = 0x1D, /* ^] */
    BYTE_ORDER_MARK = 0xFEFF,
    WIDE_TEXT_LIMIT = 64 << 20,
};

/* A job in the background must leave the terminal alone. */
void stdin_keys_open(struct stdin_keys *keys) {
    *keys = (struct stdin_keys){0};
    keys->is_terminal = tcgetattr(STDIN_FILENO, &keys->saved) == 0 &&
                        (tcgetpgrp(STDIN_FILENO) == getpgrp() || tcgetpgrp(STDIN_FILENO) < 0);
    if (keys->is_terminal) {
        struct termios mode = keys->saved;
        mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO | IEXTEN);
        mode.c_iflag &= ~(tcflag_t)(IXON | ICRNL);
        mode.c_cc[VINTR] = QUIT_KEY;
        mode.c_cc[VQUIT] = mode.c_cc[VSUSP] = _POSIX_VDISABLE;
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VTIME] = 0;
        tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    }
}

void stdin_keys_close(struct stdin_keys *keys) {
    if (keys->is_terminal) {
        tcsetattr(STDIN_FILENO, TCSANOW, &keys->saved);
    }
    buffer_free(&keys->unread);
}

static bool decode_whole(struct stdin_keys *keys, struct error *error) {
    struct buffer text = {0};
    bool decoded =
        host_file_read_from(STDIN_FILENO, "stdin", WIDE_TEXT_LIMIT, &keys->unread, error) &&
        (text_decode(keys->unread.data, keys->unread.size, &text, error) ||
         error_prefix(error, "stdin"));
    buffer_free(&keys->unread);
    keys->unread = text;
    keys->ended = true;
    return decoded;
}

/* Of the UTF-8 at `bytes`, which may be more than there is; 0 if it is no character. */
static size_t character_length(const uint8_t *bytes, size_t size) {
    size_t length = bytes[0] < 0x80   ? 1
                    : bytes[0] < 0xC2 ? 0
                    : bytes[0] < 0xE0 ? 2
                    : bytes[0] < 0xF0 ? 3
                    : bytes[0] < 0xF5 ? 4
                                      : 0;
    for (size_t i = 1; i < length && i < size; i++) {
        length = text_continues(bytes[i]) ? length : 0;
    }
    return length;
}

/* A byte that is no UTF-8 is the machine's code. */
static void convert(struct stdin_keys *keys, struct buffer *typed) {
    size_t at = 0;
    while (at < keys->unread.size) {
        const uint8_t *bytes = keys->unread.data + at;
        size_t length = character_length(bytes, keys->unread.size - at);
        bool is_cut = length > keys->unread.size - at;
        if (is_cut && !keys->ended) {
            break;
        }
        char utf8[5] = "";
        const char *next = memcpy(utf8, bytes, is_cut ? 0 : length);
        uint32_t character =
            length == 0 || is_cut ? pxemu_character_of(bytes[0]) : text_next(&next);
        at += length == 0 || is_cut ? 1 : length;
        if (keys->is_terminal && character == keys->saved.c_cc[VERASE]) {
            character = '\b';
        }
        if (character != BYTE_ORDER_MARK && !(character == '\n' && keys->after_return)) {
            buffer_append(typed, utf8, text_encode(character == '\n' ? '\r' : character, utf8));
        }
        keys->after_return = character == '\r';
    }
    buffer_drop_front(&keys->unread, at);
}

bool stdin_keys_read(struct stdin_keys *keys, struct pxemu *machine, bool wait,
                     struct error *error) {
    uint8_t chunk[4096];
    if (keys->ended || poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, wait ? -1 : 0) <= 0) {
        return true;
    }
    ssize_t size = read(STDIN_FILENO, chunk, sizeof chunk);
    if (size < 0 && errno != EBADF && errno != EIO) {
        return errno == EINTR || errno == EAGAIN ||
               error_set(error, "cannot read stdin: %s", strerror(errno));
    }
    keys->ended = size <= 0;
    buffer_append(&keys->unread, chunk, size > 0 ? (size_t)size : 0);
    if (!keys->started && !keys->is_terminal && text_is_wide(&keys->unread) &&
        !decode_whole(keys, error)) {
        return false;
    }
    keys->started = true;
    struct buffer typed = {0};
    convert(keys, &typed);
    bool taken =
        !typed.failed && pxemu_type(machine, (const char *)typed.data, typed.size,
                                    keys->is_terminal ? PXEMU_AT_ONCE : PXEMU_WHEN_AWAITED);
    buffer_free(&typed);
    return taken || error_set(error, "out of memory");
}

/* The ends with nobody behind them: a file, and a loopback plug. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "app/cable/end.h"
#include "media/host_file.h"

static bool file_open(struct cable *cable, const char *path, struct error *error) {
    if (!*path) {
        return error_set(error, "the file's name is missing; write file:PATH");
    }
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
    if (fd < 0) {
        return error_set(error, "cannot write: %s",
                         errno == ENXIO ? "nothing reads from it; start the reader first"
                                        : strerror(errno));
    }
    cable_attach(cable, -1, fd);
    return true;
}

/* A network file system may report a full disk only now. */
static bool file_close(struct cable *cable, struct error *error) {
    int fd = cable->to;
    const char *cause = fd >= 0 ? host_file_loss(fd, strchr(cable->name, ':') + 1) : NULL;
    cable->to = -1;
    if (fd >= 0 && close(fd) != 0) {
        cause = strerror(errno);
    }
    return !cause || error_set(error, "cannot write: %s", cause);
}

const struct cable_kind cable_file = {
    .size = sizeof(struct cable),
    .open = file_open,
    .close = file_close,
    .stays_without_input = true,
    .must_take_output = true,
};

static bool loop_open(struct cable *cable, const char *argument, struct error *error) {
    (void)cable;
    return !*argument || error_set(error, "nothing may follow the word; write loop");
}

static struct cable_signals loop_signals(const struct cable *cable) {
    const struct cable_line *line = &cable->line;
    return (struct cable_signals){.dsr = line->dtr, .cts = line->rts, .carrier = line->dtr};
}

const struct cable_kind cable_loop = {
    .size = sizeof(struct cable),
    .open = loop_open,
    .signals = loop_signals,
};

#include "app/term/tty.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* The second screen, the cursor, wrapping at the margin, and bracketed paste. */
static const char taking[] = "\033[?1049h\033[?25l\033[?7l\033[?2004h";
static const char giving_back[] = "\033[m\033[?2004l\033[?7h\033[?25h\033[?1049l";

/* Signal handlers need these. */
static struct termios settings_before;
static struct sigaction actions_before[NSIG];
static volatile sig_atomic_t is_taken, must_stop, must_enter, was_resized;

bool tty_check(struct error *error) {
    const char *kind = getenv("TERM");
    const char *fault = !isatty(STDIN_FILENO)               ? "stdin is not a terminal"
                        : !isatty(STDOUT_FILENO)            ? "stdout is not a terminal"
                        : kind && strcmp(kind, "dumb") == 0 ? "TERM is dumb"
                                                            : NULL;
    return !fault ||
           error_set(
               error,
               "cannot show the machine here, since %s. Without a terminal, use `pxemu run PROGRAM` or `pxemu script FILE`; pxemu --help says more",
               fault);
}

/* After SIGSTOP it is still taken, but the shell has put its own settings in place. */
static void enter(void) {
    if (!is_taken) {
        tcdrain(STDIN_FILENO); /* in the background, this waits for the foreground */
        tcgetattr(STDIN_FILENO, &settings_before);
    }
    struct termios raw = settings_before;
    cfmakeraw(&raw);
    is_taken = true;
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    tty_write(taking, sizeof taking - 1);
}

/* Unread input is dropped, so that the rest of a paste does not reach the shell. */
void tty_give_back(void) {
    if (is_taken) {
        tcflush(STDIN_FILENO, TCIFLUSH);
        tcsetattr(STDIN_FILENO, TCSANOW, &settings_before);
        tty_write(giving_back, sizeof giving_back - 1);
        is_taken = false;
    }
}

static void die(int number) {
    tty_give_back();
    sigaction(number, &actions_before[number], NULL);
    raise(number);
}

static void note(int number) {
    *(number == SIGTSTP ? &must_stop : number == SIGCONT ? &must_enter : &was_resized) = true;
}

/* A sanitizer may have a handler for a fault; any other handler means that the process lives. */
static void take_signal(int number) {
    struct sigaction *before = &actions_before[number];
    struct sigaction action = {.sa_handler = die, .sa_flags = SA_ONSTACK};
    if (sigaction(number, NULL, before) != 0) {
        return;
    }
    switch (number) {
    case SIGCHLD:
    case SIGURG:
    case SIGTTIN:
    case SIGTTOU: return;
    case SIGTSTP:
    case SIGCONT:
    case SIGWINCH: action = (struct sigaction){.sa_handler = note, .sa_flags = SA_RESTART}; break;
    case SIGSEGV:
    case SIGBUS:
    case SIGFPE: break;
    default: action = before->sa_handler == SIG_DFL ? action : *before;
    }
    sigaction(number, &action, NULL);
}

void tty_take(void) {
    static bool has_signals;
    for (int number = 1; !has_signals && number < NSIG; number++) {
        take_signal(number);
    }
    has_signals = true;
    enter();
}

void tty_suspend(void) {
    must_stop = true;
}

static void stop(void) {
    struct sigaction ours;
    tty_give_back();
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    raise(SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
}

bool tty_was_disturbed(void) {
    bool disturbed = must_stop || must_enter || was_resized;
    if (!disturbed) {
        return false;
    }
    was_resized = false;
    if (must_stop) {
        must_stop = false;
        stop();
        must_enter = true;
    } else if (must_enter) {
        must_enter = false;
        enter();
    }
    return true;
}

/* A serial line has no size. */
void tty_size(uint32_t *columns, uint32_t *rows) {
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    *columns = size.ws_col ? size.ws_col : 80;
    *rows = size.ws_row ? size.ws_row : 24;
}

/* By the locale's name, since ssh often passes one that is not installed. */
bool tty_is_utf8(void) {
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *locale = getenv(variables[i]);
        if (locale && *locale) {
            return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
        }
    }
    return false;
}

bool tty_read(struct buffer *bytes, double seconds) {
    uint8_t block[4096];
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (!is_taken || poll(&input, 1, (int)(seconds * 1000)) <= 0) {
        return true;
    }
    ssize_t size = read(STDIN_FILENO, block, sizeof block);
    return size > 0 ? buffer_append(bytes, block, (size_t)size)
                    : size < 0 && (errno == EINTR || errno == EAGAIN);
}

/* Only the signals that end the session break a write off. */
bool tty_write(const void *data, size_t size) {
    for (size_t done = 0; done < size && is_taken;) {
        ssize_t written = write(STDOUT_FILENO, (const char *)data + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else {
            return false;
        }
    }
    return true;
}

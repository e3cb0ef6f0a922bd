/* pxemu-window, which plain pxemu hands over to, so that no other command loads SDL. */
#include "app/sibling.h"
#include "app/window/window.h"

static struct window window;
static bool is_running;

/* Xlib calls exit when the display goes away, as it does at the end of a desktop session. */
static void save_at_exit(void) {
    if (is_running) {
        window_end(&window, STATUS_FAILED);
    }
}

static enum status run(char **arguments) {
    struct options options;
    struct error error;
    if (!options_parse(COMMAND_WINDOW, arguments, &options, &error)) {
        return report(STATUS_BAD_INPUT, "%s", error.text);
    }
    if (options.help) {
        return report(STATUS_BAD_INPUT, "this program is started by pxemu; see pxemu --help");
    }
    enum status status = window_begin(&window, &options);
    is_running = status == STATUS_OK && atexit(save_at_exit) == 0;
    while (is_running && window_step(&window)) {
    }
    is_running = false;
    return window_end(&window, status);
}

int main(int count, char **arguments) {
    struct error error;
    arguments += count > 0;
    if (!display_open(&window.display, &error)) {
        display_close(&window.display);
        report(STATUS_OK, "cannot open a window (%s); using the terminal", error.text);
        sibling_run("pxemu", "term", arguments, &error);
        return (int)report(STATUS_FAILED, "%s", error.text);
    }
    enum status status = run(arguments);
    window_close(&window);
    return (int)status;
}

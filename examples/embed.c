/* A PX-4 inside a program of your own: it gives CP/M one command, with a folder as drive D:.
 *
 *     cc embed.c -o embed $(pkg-config --cflags --libs pxemu)
 *     ./embed ~/cpm 'dir d:'
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pxemu.h>

enum {
    PATIENCE_SECONDS = 60 /* of the machine's own time */
};

static void hear_console(void *context, const char *text, size_t size) {
    fwrite(text, 1, size, (FILE *)context);
}

/* The text is only queued. The guest takes it at its own pace while it runs. */
static bool type(struct pxemu *machine, const char *text, struct error *error) {
    return pxemu_type(machine, text, strlen(text), PXEMU_WHEN_TAKEN) ||
           error_set(error, "there is no memory for the text to type");
}

static bool run_until_idle(struct pxemu *machine, struct error *error) {
    uint64_t second = pxemu_hz(machine);
    uint64_t deadline = pxemu_now(machine) + PATIENCE_SECONDS * second;
    while (!pxemu_awaits_key(machine)) {
        if (pxemu_now(machine) >= deadline) {
            return error_set(error, "the machine is still busy after %d seconds", PATIENCE_SECONDS);
        }
        pxemu_run(machine, second / 10);
    }
    return true;
}

static void show_screen(struct pxemu *machine) {
    struct buffer lines = {0};
    pxemu_lines(machine, false, &lines);
    printf("\n--- the LCD ---\n%s", lines.data ? (const char *)lines.data : "");
    buffer_free(&lines);
}

static bool give_command(const char *folder, const char *command, struct error *error) {
    struct pxemu_config config = pxemu_default_config();
    config.listeners.context = stdout;
    config.listeners.text = hear_console;
    struct pxemu *machine = pxemu_new(&config, error);
    if (!machine) {
        return false;
    }
    enum pxemu_slot drive = PXEMU_DRIVE_A;
    bool worked = pxemu_slot_named("D:", &drive) &&
                  pxemu_insert(machine, drive, folder, false, error) &&
                  type(machine, command, error) && type(machine, "\r", error) &&
                  run_until_idle(machine, error);
    if (worked) {
        show_screen(machine);
    }
    /* Even after a failure: what the guest has written may not be on the host yet. */
    worked = pxemu_flush(machine, error) && worked;
    pxemu_free(machine);
    return worked;
}

int main(int count, char **arguments) {
    struct error error;
    if (count != 3) {
        fprintf(stderr, "usage: embed FOLDER COMMAND\n");
        return 2;
    }
    if (!give_command(arguments[1], arguments[2], &error)) {
        fprintf(stderr, "embed: %s\n", error.text);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

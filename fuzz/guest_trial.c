/* One guest's run, and its judges. `mount` is the mounted folder, `images` has the other media, and
 * `O` is outside both: links lead there, and the kernel tells of anything that is done to it. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/commands.h"
#include "fuzz/fuzz.h"
#include "fuzz/guest.h"
#include "media/slices.h"

enum {
    ENDED = 64, /* is added to the status, as the sanitizers exit with 1 too */
    MOST_CPU_SECONDS = 3,
    MOST_MILLISECONDS = 60000,
};

static struct buffer floppy, disk;

static void write_text(const char *path, const char *text) {
    scratch_write(path, &(struct buffer){.data = (uint8_t *)text, .size = strlen(text)});
}

static void write_bootable(const struct buffer *program) {
    struct buffer image = {0};
    size_t system = (size_t)(BOOT_INFO_SECTOR + 1) * SECTOR_SIZE;
    require(buffer_append(&image, disk.data, disk.size));
    memcpy(image.data + system, program->data, program->size);
    use_sign_system(image.data + system, GUEST_WBW_START, program->size);
    scratch_write("images/boot", &image);
    buffer_free(&image);
}

/* Its script is one that only the time-out ends. */
static bool overstays(uint32_t seed) {
    return seed % 16 == 8;
}

static void lay_out(enum pxemu_model model, uint32_t seed) {
    static const char script[] = "wait 700ms\nkey return\nwait 200ms\n"
                                 "save images/state\nkey ctrl+stop\nwait 200ms\n";
    static const char *const folders[] = {"mount", "mount/2", "images", "O"};
    static const char *const links[][2] = {
        {"../O/SECRET", "mount/LINK.TXT"},        {"../O/NEW", "mount/DANGLING"},
        {"../O/NEW", "mount/LINK.guest-1.TXT"},   {"../O", "mount/SUB"},
        {"../../O/SECRET", "mount/2/SECRET.TXT"}, {"../O", "mount/1"}};
    struct buffer program = guest_program(model, seed);
    struct buffer text = use_text(34000);
    scratch_clear();
    if (floppy.size == 0) {
        floppy = use_new_image("img");
        disk = use_new_image("fd360");
    }
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        require(mkdir(folders[i], 0777) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        require(symlink(links[i][0], links[i][1]) == 0);
    }
    write_text("O/SECRET", "secret");
    write_text("O/SECRET.TXT", "secret");
    write_text("mount/one.txt", "one");
    write_text("images/keys", "y\n1\ndir\n\003\n");
    write_text("images/script", overstays(seed) ? "wait 100d\n" : script);
    scratch_write("mount/LONG.DAT", &text);
    scratch_write("mount/GUEST.COM", &program);
    scratch_write("images/floppy", &floppy);
    scratch_write("images/locked", &disk);
    write_bootable(&program);
    buffer_free(&text);
    buffer_free(&program);
}

/* `run` ends at the first error, and a script goes on past it. */
static _Noreturn void be_pxemu(enum pxemu_model model, uint32_t seed) {
    bool runs = model != PXEMU_WBW && seed % 2;
    char line[256];
    char *arguments[32] = {0};
    struct options options;
    struct error error;
    snprintf(line, sizeof line, "--model %s --timeout %s --clock 1985-01-01T00:00:00 %s %s %s",
             pxemu_model_name(model), runs || overstays(seed) ? "200ms" : "2s",
             model == PXEMU_WBW ? "--disk images/boot --disk images/locked,ro --boot 2"
                                : "--drive D=mount --drive E=images/floppy",
             runs ? "" : "images/script", model == PXEMU_WBW ? "" : "mount/GUEST.COM");
    for (char **next = arguments, *text = line; (*next = strtok(text, " ")); next++) {
        text = NULL;
    }
    require(setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_CPU_SECONDS, MOST_CPU_SECONDS}) == 0);
    require(freopen("images/keys", "r", stdin) && freopen("/dev/null", "w", stdout));
    scratch_confine(true);
    require(options_parse(runs ? COMMAND_RUN : COMMAND_SCRIPT, arguments, &options, &error));
    _exit(ENDED + (int)(runs ? command_run : command_script)(&options));
}

static bool is_readable(int fd, int milliseconds) {
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, milliseconds) > 0;
}

/* The pipe's end closes when the process does. */
static const char *run_process(enum pxemu_model model, uint32_t seed, int messages) {
    int ends[2];
    int status = 0;
    require(pipe(ends) == 0 && fflush(NULL) == 0);
    pid_t child = fork();
    require(child >= 0);
    if (child == 0) {
        dup2(messages, STDERR_FILENO);
        be_pxemu(model, seed);
    }
    close(ends[1]);
    if (!is_readable(ends[0], MOST_MILLISECONDS)) {
        kill(child, SIGKILL);
    }
    close(ends[0]);
    require(waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
        return "it went on past --timeout";
    }
    return WIFEXITED(status) && WEXITSTATUS(status) >= ENDED ? NULL : "it crashed";
}

static uint64_t stamp_of_media(void) {
    return scratch_stamp("mount") + scratch_stamp("images/floppy") + scratch_stamp("images/boot");
}

static bool keeps_its_size(const char *path, const struct buffer *image) {
    struct stat status;
    return stat(path, &status) == 0 && (size_t)status.st_size == image->size;
}

struct guest_outcome guest_trial(enum pxemu_model model, uint32_t seed) {
    static int watch = -1; /* closing one takes the kernel longer than a trial does */
    uint8_t events[4096];
    lay_out(model, seed);
    int messages = open("images/stderr", O_WRONLY | O_CREAT, 0666);
    uint64_t stamp = stamp_of_media();
    watch = watch < 0 ? inotify_init1(IN_NONBLOCK) : watch;
    require(messages >= 0 && inotify_add_watch(watch, "O", IN_ALL_EVENTS) >= 0 &&
            inotify_add_watch(watch, ".", IN_CREATE | IN_DELETE | IN_MOVE) >= 0 &&
            inotify_add_watch(watch, "images/locked", IN_MODIFY | IN_ATTRIB) >= 0);
    while (read(watch, events, sizeof events) > 0) {
    }
    struct guest_outcome outcome = {.fault = run_process(model, seed, messages)};
    close(messages);
    if (is_readable(watch, 0)) {
        outcome.fault = "it touched a file outside its media";
    } else if (!keeps_its_size("images/boot", &disk) || !keeps_its_size("images/floppy", &floppy)) {
        outcome.fault = "it changed the size of an image";
    }
    struct buffer text = scratch_read("images/stderr");
    outcome.timed_out = text.size > 0 && strstr((const char *)text.data, "(--timeout)");
    outcome.wrote = stamp_of_media() != stamp;
    buffer_free(&text);
    return outcome;
}

/* fuzz-guests FIRST COUNT: runs the programs with those seeds on each model. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "fuzz/guest.h"

static uint32_t try_model(enum pxemu_model model, uint32_t first, uint32_t count) {
    const char *name = pxemu_model_name(model);
    uint32_t faults = 0;
    uint32_t wrote = 0;
    uint32_t timed_out = 0;
    for (uint32_t seed = first; seed - first < count; seed++) {
        struct guest_outcome outcome = guest_trial(model, seed);
        wrote += outcome.wrote;
        timed_out += outcome.timed_out;
        if (outcome.fault) {
            struct buffer messages = scratch_read("images/stderr");
            printf("%s, seed %u: %s\n%s", name, seed, outcome.fault, (const char *)messages.data);
            buffer_free(&messages);
            faults++;
        }
    }
    printf("%s: %u programs, %u wrote to their media, %u were ended by --timeout, %u faults\n",
           name, count, wrote, timed_out, faults);
    return faults;
}

int main(int count, char **arguments) {
    char folder[] = "pxemu-guests-XXXXXX";
    const char *temporary = getenv("TMPDIR");
    uint32_t faults = 0;
    if (count != 3) {
        fputs("usage: fuzz-guests FIRST-SEED COUNT\n", stderr);
        return 2;
    }
    require(chdir(temporary ? temporary : "/tmp") == 0 && mkdtemp(folder) && chdir(folder) == 0);
    for (enum pxemu_model model = 0; model < PXEMU_MODELS; model++) {
        faults += try_model(model, (uint32_t)strtoul(arguments[1], NULL, 10),
                            (uint32_t)strtoul(arguments[2], NULL, 10));
    }
    scratch_clear();
    require(chdir("..") == 0 && rmdir(folder) == 0);
    return faults > 0;
}

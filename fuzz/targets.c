#include <stdio.h>
#include <stdlib.h>

#include "fuzz/fuzz.h"

const struct target targets[] = {
#define TARGET(name, input, runs) {#name, name##_prepare, name##_try, INPUT_##input, runs},
#include "fuzz/targets.def"
#undef TARGET
};

const size_t target_count = COUNT_OF(targets);

void fuzz_fail(const char *file, int line, const char *claim) {
    fprintf(stderr, "%s:%d: it does not hold that %s\n", file, line, claim);
    abort();
}

void target_run(const struct target *target, const uint8_t *data, size_t size) {
    scratch_confine(true);
    target->attempt(&(struct input){data, size});
    scratch_confine(false);
}

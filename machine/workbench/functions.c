/* The names and signatures of the BIOS's, the BDOS's and HBIOS's functions. */
#include <strings.h>

#include "machine/workbench/watch.h"

static const struct function {
    const char *name, *signature;
} functions[PXEMU_SERVICES][256] = {
#define IN_ROM(name, signature) [PXEMU_BIOS][JUMP_SIZE * CALL_##name] = {#name, signature},
#define IN_C(name, function, cost, signature) IN_ROM(name, signature)
#define CONSOLE(number, name, signature) [PXEMU_BDOS][number] = {#name, signature},
#define SYSTEM(number, name, function, signature) CONSOLE(number, name, signature)
#define FILE(number, name, function, traits, signature) CONSOLE(number, name, signature)
#define FUNCTION(number, name, function, class, cost, signature)                                   \
    [PXEMU_HBIOS][number] = {#name, signature},
#include "bdos/functions.def"
#include "bios/calls.def"
#include "hbios/functions.def"
};

const char *pxemu_function_name(struct pxemu_function function) {
    return functions[function.service][function.number].name;
}

const char *functions_signature(struct pxemu_function function) {
    const char *signature = functions[function.service][function.number].signature;
    return signature ? signature : "BC:bc DE:de > A:a HL:hl";
}

bool pxemu_function_named(enum pxemu_service service, const char *name, uint8_t *number) {
    for (size_t i = 0; i < COUNT_OF(functions[service]); i++) {
        if (functions[service][i].name && strcasecmp(name, functions[service][i].name) == 0) {
            *number = (uint8_t)i;
            return true;
        }
    }
    return false;
}

/* An instruction in memory as text, with names for its address and for the firmware's traps. */
#include <stdio.h>
#include <string.h>

#include "machine/workbench/watch.h"

static const char *trap_name(const struct pxemu *machine, uint8_t number) {
    static const char *const names[256] = {
#define IN_ROM(...)
#define IN_C(name, ...) [CALL_##name] = #name,
#define TRAP(name, number, ...) [number] = #name,
#include "bdos/traps.def"
#include "bios/calls.def"
#include "bios/traps.def"
    };
    return !machine->wbw && names[number] ? names[number] : "";
}

/* An immediate word may be any number, so only a name that it equals will do. */
static bool name_fits(const struct z80_instruction *decoded, const struct pxemu_name *name) {
    bool is_number = !decoded->is_access && decoded->flow == Z80_GOES_ON;
    return *name->text && !(is_number && (strchr(name->text, '+') || decoded->address <= 0x100));
}

struct pxemu_instruction pxemu_instruction(struct pxemu *machine, struct pxemu_address place) {
    struct pxemu_instruction listed = {0};
    pxemu_peek(machine, place.bank, place.offset, listed.bytes, sizeof listed.bytes);
    if (listed.bytes[0] == 0xED && listed.bytes[1] == Z80_TRAP_OPCODE && !machine->foreign_rom &&
        names_is_system(machine, place)) {
        listed.size = TRAP_SIZE;
        snprintf(listed.text, sizeof listed.text, "db 0EDh,0FEh,%u ; trap %s", listed.bytes[2],
                 trap_name(machine, listed.bytes[2]));
        return listed;
    }
    struct z80_instruction decoded = z80_decode(listed.bytes, place.offset);
    bool is_number = !decoded.is_access && decoded.flow == Z80_GOES_ON;
    struct pxemu_name name = pxemu_name_at(
        machine, (struct pxemu_address){is_number ? BANK_RAM : place.bank, decoded.address});
    listed.size = decoded.size;
    z80_text(listed.bytes, place.offset,
             decoded.has_address && name_fits(&decoded, &name) ? name.text : NULL, listed.text,
             sizeof listed.text);
    return listed;
}

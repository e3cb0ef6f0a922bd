/* A call that the host makes in the guest, on a borrowed CPU.
 *
 * The BIOS and the BDOS keep a call's variables and stack in fixed places, and the guest is most
 * often inside both, waiting for a key. So those places are put aside with the registers, and come
 * back with them. All of it is part of a saved machine. */
#ifndef MACHINE_GUEST_CALL_H
#define MACHINE_GUEST_CALL_H

#include "cpu/z80.h"

struct pxemu;

/* State files keep these numbers. */
enum guest_call_stage {
    GUEST_CALL_NONE,
    GUEST_CALL_RUNS,
    GUEST_CALL_RETURNED,
    GUEST_CALL_STAGES,
};

struct guest_call {
    uint32_t stage;
    uint16_t returns_to, sp;
    struct z80 cpu;
    uint8_t bank;       /* of HBIOS */
    struct buffer kept; /* runs of RAM, each an address, a size and the bytes */
};

/* After each step of a call that runs; and before the first one after its return. */
void guest_call_follow(struct pxemu *machine);
void guest_call_give_back(struct pxemu *machine);

void guest_call_archive(struct guest_call *call, struct archive *archive);

#endif

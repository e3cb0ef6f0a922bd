/* The start of each call, and the functions that touch no file. */
#include "bdos/bdos.h"

#include "bios/drives.h"
#include "bios/power.h"
#include "bios/step.h"
#include "media/entry_name.h"

enum {
    DRIVE_BITS = 0x1F,
    GET_USER = 0xFF,
};

static void use_disk(struct bdos *bdos, uint8_t drive) {
    bdos->call.drive = drive;
    bdos->call.finished = false;
}

static void use_current_disk(struct bdos *bdos) {
    use_disk(bdos, bdos->drive);
}

static void select_disk(struct bdos *bdos) {
    use_disk(bdos, low_byte(bdos->call.argument));
}

static void forget_drives(struct bdos *bdos, uint16_t drives) {
    bdos->read_only &= (uint16_t)~drives;
    bdos->changed &= (uint16_t)~drives;
    bdos->assumed &= (uint16_t)~drives;
    for (uint32_t drive = 0; drive < LOGICAL_DRIVES; drive++) {
        if (drives >> drive & 1) {
            bdos->volumes[drive].logged_in = bdos->volumes[drive].keeps_blocks = false;
        }
    }
}

static void reset_drives(struct bdos *bdos) {
    forget_drives(bdos, bdos->call.argument);
}

static void reset_disks(struct bdos *bdos) {
    forget_drives(bdos, UINT16_MAX);
    bdos->drive = 0;
    bdos->dma = PLACE_OF(bdos->bios, DEFAULT_DMA);
    bdos->call.dma_moved = true;
    use_current_disk(bdos);
}

static uint16_t logged_in(const struct bdos *bdos) {
    uint32_t drives = 0;
    for (uint32_t drive = 0; drive < LOGICAL_DRIVES; drive++) {
        drives |= (uint32_t)bdos->volumes[drive].logged_in << drive;
    }
    return (uint16_t)drives;
}

static void login_vector(struct bdos *bdos) {
    bdos->call.result = logged_in(bdos) | bdos->assumed;
}

static void current_disk(struct bdos *bdos) {
    bdos->call.result = bdos->drive;
}

static void set_dma(struct bdos *bdos) {
    bdos->dma = bdos->call.argument;
    bdos->call.dma_moved = true;
}

static void protect_disk(struct bdos *bdos) {
    bdos->read_only |= (uint16_t)(1U << bdos->drive);
    bdos->changed &= (uint16_t) ~(1U << bdos->drive);
}

static void read_only_vector(struct bdos *bdos) {
    bdos->call.result = bdos->read_only | (WORD(bdos->bios, DISKROV) & logged_in(bdos));
}

static void user_code(struct bdos *bdos) {
    if (low_byte(bdos->call.argument) == GET_USER) {
        bdos->call.result = bdos->user;
    } else {
        bdos->user = bdos->call.argument % USERS;
    }
}

static void set_random(struct bdos *bdos) {
    struct bdos_call *call = &bdos->call;
    hbios_peek(bdos->bios->hbios, call->bank, call->argument, call->fcb, FCB_SIZE);
    files_set_random(call->fcb, entry_extent(call->fcb) * RECORDS_PER_EXTENT + call->fcb[FCB_CR]);
    hbios_poke(bdos->bios->hbios, call->bank, call->argument + FCB_RANDOM, call->fcb + FCB_RANDOM,
               FCB_SIZE - FCB_RANDOM);
}

static void take_arguments(struct bdos *bdos) {
    struct bdos_call *call = &bdos->call;
    hbios_peek(bdos->bios->hbios, call->bank, call->argument, call->fcb, FCB_SIZE);
    hbios_peek(bdos->bios->hbios, call->bank, bdos->dma, call->dma, RECORD_SIZE);
}

static void use_tape(struct bdos *bdos) {
    take_arguments(bdos);
    use_disk(bdos, DRIVE_TAPE);
}

static void (*const system_functions[256])(struct bdos *bdos) = {
#define CONSOLE(number, name, ...)
#define FILE(number, name, function, traits, ...)
#define SYSTEM(number, name, function, ...) [number] = (function),
#include "bdos/functions.def"
#undef CONSOLE
#undef FILE
#undef SYSTEM
};

/* From 1. A job may be on any drive, and programs that read ahead in it look only on A:. */
static uint8_t drive_named_by(const struct bdos *bdos, const uint8_t *fcb) {
    uint8_t drive = fcb[FCB_DRIVE] & DRIVE_BITS;
    uint8_t job = WORK(bdos->bios, JOB_DRIVE) & DRIVE_BITS;
    bool is_job =
        job && drive == 1 && entry_name_equal(fcb + ENTRY_NAME, (const uint8_t *)"$$$     SUB");
    return is_job ? job : drive;
}

static void begin_file_call(struct bdos *bdos) {
    struct bdos_call *call = &bdos->call;
    if (call->function == BDOS_SEARCH_FIRST) {
        bdos->search_fcb = call->argument;
    } else if (call->function == BDOS_SEARCH_NEXT) {
        call->argument = bdos->search_fcb;
    }
    take_arguments(bdos);
    uint8_t drive = drive_named_by(bdos, call->fcb);
    use_disk(bdos, drive == 0 || drive == DRIVE_BITS ? bdos->drive : drive - 1);
}

void bdos_begin(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    bdos->call = (struct bdos_call){.active = true,
                                    .function = register_c(bios),
                                    .bank = WORK(bios, BDOS_BANK),
                                    .argument = bios->cpu->de,
                                    .finished = true};
    bdos->planned = false;
    journal_clear(&bdos->journal);
    if (files_has_function(bdos->call.function)) {
        begin_file_call(bdos);
    } else if (system_functions[bdos->call.function]) {
        system_functions[bdos->call.function](bdos);
    }
}

/* A power-off waits for the end of the call, but not for the user to answer an error. */
void bdos_step(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    uint8_t errand = bdos->call.active ? errands_next(bdos) : ERRAND_NONE;
    if (errand == ERRAND_LATER) {
        bdos->call.errand = ERRAND_NONE;
        return;
    }
    bdos->call.errand = errand;
    bdos->call.active = errand != ERRAND_NONE;
    if (errand == ERRAND_NONE) {
        bios->cpu->hl = bdos->call.result;
    }
    set_bits(AREA(bios, YPOFDS), HELD_BY_BDOS, errand != ERRAND_NONE && errand != ERRAND_ERROR);
    set_result(bios, errand);
}

void bdos_protect_changed(struct bdos *bdos, uint16_t drives) {
    bdos->changed |= drives & (uint16_t)~bdos->read_only;
    bdos->read_only |= drives;
}

static void log_out(struct bdos *bdos, uint32_t drive, bool same_folder) {
    struct volume *volume = &bdos->volumes[drive];
    bool was_in_use = volume->logged_in || volume->keeps_blocks;
    volume->logged_in = false;
    volume->keeps_blocks = was_in_use && same_folder;
    if (was_in_use && !same_folder) {
        bdos_protect_changed(bdos, (uint16_t)(1U << drive));
    }
    if (bdos->call.drive == drive) {
        bdos->call.dph = 0;
        bdos->planned = false;
        journal_clear(&bdos->journal);
    }
}

void bdos_notice_changes(struct bdos *bdos) {
    struct drive_changes changes = drives_take_changes(bdos->bios);
    for (uint32_t drive = 0; drive < DRIVES && changes.any; drive++) {
        uint32_t physical = drives_physical(bdos->bios, drive);
        if (changes.any >> physical & 1) {
            log_out(bdos, drive, changes.same_folder >> physical & 1);
        }
    }
}

void bdos_reset(struct bdos *bdos) {
    forget_drives(bdos, UINT16_MAX);
    bdos->call.active = bdos->returns_errors = false;
    bdos->drive = WORK(bdos->bios, LOGGED_DRIVE) % LOGICAL_DRIVES;
    bdos->user = WORK(bdos->bios, LOGGED_DRIVE) / LOGICAL_DRIVES;
    bdos->dma = PLACE_OF(bdos->bios, DEFAULT_DMA);
    bdos->search_next = MOST_ENTRIES;
    mtos_end_program(bdos);
    menu_note_warm_boot(bdos);
    WORK(bdos->bios, CCP_DOES) = CCP_STARTS;
}

void bdos_seterr(struct bdos *bdos) {
    bdos->returns_errors = true;
}

void bdos_rsterr(struct bdos *bdos) {
    bdos->returns_errors = false;
}

void bdos_error_shown(struct bdos *bdos) {
    bdos->event = BDOS_SHOWED_ERROR;
    bdos->event_detail = bdos->bios->cpu->a;
}

/* For the ROM's console functions, whose caller's memory may lie under the ROM. */
void bdos_peek(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    bios->cpu->a = step_peek(bios, WORK(bios, BDOS_BANK), bios->cpu->hl);
}

void bdos_poke(struct bdos *bdos) {
    struct bios *bios = bdos->bios;
    step_poke(bios, WORK(bios, BDOS_BANK), bios->cpu->hl, bios->cpu->a);
}

void bdos_trap(struct bdos *bdos, uint8_t number) {
    static const struct {
        void (*run)(struct bdos *bdos);
        uint32_t cost;
    } steps[256] = {
#define TRAP(name, number, function, cost) [number] = {function, cost},
#include "bdos/traps.def"
#undef TRAP
    };
    if (steps[number].run) {
        step_charge(bdos->bios, steps[number].cost);
        steps[number].run(bdos);
    }
}

static void call_archive(struct bdos_call *call, struct archive *archive) {
    bool *flags[] = {&call->active,    &call->finished,    &call->wants_flush,
                     &call->dma_moved, &call->drive_moved, &call->dma_lent};
    uint8_t *bytes[] = {&call->function, &call->bank, &call->drive, &call->errand, &call->error};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        archive_bool(archive, flags[i]);
    }
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        archive_u8(archive, bytes[i]);
    }
    archive_u16(archive, &call->argument);
    archive_u16(archive, &call->dph);
    archive_u16(archive, &call->result);
    archive_bytes(archive, call->fcb, sizeof call->fcb);
    archive_bytes(archive, call->dma, sizeof call->dma);
}

void bdos_archive(struct bdos *bdos, struct archive *archive) {
    archive_u8(archive, &bdos->drive);
    archive_u8(archive, &bdos->user);
    archive_u16(archive, &bdos->dma);
    archive_u16(archive, &bdos->read_only);
    archive_u16(archive, &bdos->changed);
    archive_bool(archive, &bdos->returns_errors);
    archive_u16(archive, &bdos->search_fcb);
    archive_u32(archive, &bdos->search_next);
    for (size_t drive = 0; drive < LOGICAL_DRIVES; drive++) {
        volume_archive(&bdos->volumes[drive], archive);
    }
    call_archive(&bdos->call, archive);
    journal_archive(&bdos->journal, archive);
    archive_u16(archive, &bdos->assumed);
    archive->failed |= bdos->drive >= LOGICAL_DRIVES;
    bdos->planned = false;
}

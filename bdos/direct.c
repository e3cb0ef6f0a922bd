#include "bdos/direct.h"

static enum bdos_error read_what_is_missed(struct direct *direct) {
    uint8_t data[RECORD_SIZE];
    uint32_t record = 0;
    while (journal_wants(&direct->journal, &direct->disk->dpb, &record)) {
        if (disk_read(direct->disk, record, data) != DISK_OK) {
            return ERROR_BAD_SECTOR;
        }
        journal_supply(&direct->journal, data);
    }
    return ERROR_NONE;
}

static enum bdos_error write_all(struct direct *direct) {
    for (uint32_t i = 0; i < direct->journal.write_count; i++) {
        const struct journal_write *write = &direct->journal.writes[i];
        if (disk_write(direct->disk, write->record, write->data) != DISK_OK) {
            return ERROR_BAD_SECTOR;
        }
    }
    return ERROR_NONE;
}

bool direct_call(struct direct *direct, enum bdos_function function) {
    struct file_call *call = &direct->call;
    struct file_call pass;
    call->function = (uint8_t)function;
    call->read_only = direct->disk->read_only;
    call->volume.dpb = direct->disk->dpb;
    call->error = ERROR_NONE;
    journal_clear(&direct->journal);
    do {
        pass = *call;
        files_pass(&pass, &direct->journal);
        call->error = direct->journal.missed ? read_what_is_missed(direct) : pass.error;
    } while (direct->journal.missed && call->error == ERROR_NONE);
    call->error = call->error == ERROR_NONE ? write_all(direct) : call->error;
    if (call->error == ERROR_NONE) {
        *call = pass;
    }
    return call->error == ERROR_NONE;
}

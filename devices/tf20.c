#include "devices/tf20.h"

#include <string.h>

#include "media/floppy_view.h"

enum {
    TRACKS = 40,
    TRACK_RECORDS = 64,
    UNIT_DRIVES = 2,
    LAST_REPORT = 0xFFFF,
};

/* Offsets in the text of a request. */
enum {
    DRIVE,
    TRACK,
    RECORD,
    WRITE_TYPE,
    CONTENTS
};

/* The disk in a drive of the request's unit, where drives count from 1. */
struct place {
    uint32_t drive;
    struct disk *disk;
};

static struct place place_of(const struct tf20 *tf20, uint8_t unit, uint32_t number) {
    uint32_t drive = (uint32_t)(unit - TF20_FIRST_UNIT) * UNIT_DRIVES + number - 1;
    bool exists = number >= 1 && number <= UNIT_DRIVES && drive < TF20_DRIVES;
    return (struct place){drive, exists ? tf20->disks.find(tf20->disks.context, drive) : NULL};
}

static struct place named_place(const struct tf20 *tf20) {
    return place_of(tf20, tf20->request.to, tf20->request.data[DRIVE]);
}

static bool find_record(const struct epsp_message *request, uint32_t *record) {
    const uint8_t *text = request->data;
    *record = text[TRACK] * (uint32_t)TRACK_RECORDS + text[RECORD] - 1;
    return text[TRACK] < TRACKS && text[RECORD] >= 1 && text[RECORD] <= TRACK_RECORDS;
}

static uint8_t store(const struct tf20 *tf20, struct place place, uint32_t first, uint32_t count,
                     const uint8_t *data) {
    struct disk *disk = place.disk;
    if (!disk) {
        return TF20_SELECT_ERROR;
    }
    enum disk_status status = disk->is_folder ? DISK_PROTECTED : DISK_OK;
    for (uint32_t i = 0; i < count && status == DISK_OK; i++) {
        status = disk_write(disk, first + i, data + i * RECORD_SIZE);
    }
    if (status == DISK_PROTECTED) {
        return TF20_PROTECTED;
    }
    tf20->disks.written(tf20->disks.context, place.drive);
    return status == DISK_OK ? TF20_DONE : TF20_WRITE_ERROR;
}

static uint8_t read_record(const struct tf20 *tf20, uint8_t *data) {
    struct disk *disk = named_place(tf20).disk;
    uint32_t record = 0;
    if (!disk || tf20->request.size < RECORD) {
        return TF20_SELECT_ERROR;
    }
    if (!find_record(&tf20->request, &record)) {
        return TF20_READ_ERROR;
    }
    enum disk_status status =
        disk->is_folder ? floppy_view_read(disk, record, data) : disk_read(disk, record, data);
    return status == DISK_OK ? TF20_DONE : TF20_READ_ERROR;
}

static uint8_t write_record(const struct tf20 *tf20) {
    uint32_t record = 0;
    if (tf20->request.size < CONTENTS + RECORD_SIZE - 1) {
        return TF20_SELECT_ERROR;
    }
    return find_record(&tf20->request, &record)
               ? store(tf20, named_place(tf20), record, 1, tf20->request.data + CONTENTS)
               : TF20_WRITE_ERROR;
}

static uint8_t format_track(const struct tf20 *tf20) {
    uint8_t data[TRACK_RECORDS * RECORD_SIZE];
    memset(data, ERASED, sizeof data);
    return store(tf20, named_place(tf20), tf20->track * TRACK_RECORDS, TRACK_RECORDS, data);
}

/* From the drive that is named to the unit's other one. */
static uint8_t copy_track(const struct tf20 *tf20) {
    struct disk *source = named_place(tf20).disk;
    if (!source || source->is_folder) {
        return TF20_SELECT_ERROR;
    }
    uint8_t data[TRACK_RECORDS * RECORD_SIZE];
    uint32_t first = tf20->track * TRACK_RECORDS;
    for (uint32_t i = 0; i < TRACK_RECORDS; i++) {
        if (disk_read(source, first + i, data + i * RECORD_SIZE) != DISK_OK) {
            return TF20_READ_ERROR;
        }
    }
    uint32_t other = UNIT_DRIVES + 1U - tf20->request.data[DRIVE];
    return store(tf20, place_of(tf20, tf20->request.to, other), first, TRACK_RECORDS, data);
}

static void report_track(struct tf20 *tf20, uint8_t code, struct epsp_message *reply) {
    tf20->owes_reply = code == TF20_DONE && tf20->track < TRACKS - 1;
    uint16_t track = tf20->owes_reply ? (uint16_t)tf20->track++ : LAST_REPORT;
    reply->data[0] = high_byte(track);
    reply->data[1] = low_byte(track);
    reply->data[2] = code;
    reply->size = 2;
}

bool tf20_is_connected(const struct tf20 *tf20, uint8_t unit) {
    return place_of(tf20, unit, 1).disk || place_of(tf20, unit, 2).disk;
}

bool tf20_request(struct tf20 *tf20, const struct epsp_message *request) {
    tf20->request = *request;
    tf20->track = 0;
    tf20->owes_reply = tf20_is_connected(tf20, request->to);
    /* A program need not ask for the reply to a write. */
    if (tf20->owes_reply && request->function == TF20_WRITE) {
        tf20->write_code = write_record(tf20);
    }
    return tf20->owes_reply;
}

bool tf20_reply(struct tf20 *tf20, struct epsp_message *reply) {
    if (!tf20->owes_reply) {
        return false;
    }
    const struct epsp_message *request = &tf20->request;
    *reply = (struct epsp_message){.format = EPSP_REPLY,
                                   .to = request->from,
                                   .from = request->to,
                                   .function = request->function};
    tf20->owes_reply = false;
    switch (request->function) {
    case TF20_RESET:
    case TF20_RESET_PX8:
    case TF20_FLUSH: reply->data[0] = TF20_DONE; break;
    case TF20_READ:
        reply->size = RECORD_SIZE;
        reply->data[RECORD_SIZE] = read_record(tf20, reply->data);
        break;
    case TF20_WRITE: reply->data[0] = tf20->write_code; break;
    case TF20_COPY: report_track(tf20, copy_track(tf20), reply); break;
    case TF20_FORMAT: report_track(tf20, format_track(tf20), reply); break;
    default: reply->data[0] = TF20_SELECT_ERROR; break;
    }
    return true;
}

void tf20_reset(struct tf20 *tf20) {
    *tf20 = (struct tf20){.disks = tf20->disks};
}

void tf20_archive(struct tf20 *tf20, struct archive *archive) {
    archive_bytes(archive, &tf20->request, sizeof tf20->request);
    archive_bool(archive, &tf20->owes_reply);
    archive_u8(archive, &tf20->write_code);
    archive_below(archive, &tf20->track, TRACKS);

    struct tf20_wire *wire = &tf20->wire;
    archive_below(archive, &wire->phase, TF20_PHASES);
    archive_u32(archive, &wire->recent);
    archive_u8(archive, &wire->unit);
    archive_u8(archive, &wire->answer);
    archive_u8(archive, &wire->tries);
    archive_bytes(archive, &wire->message, sizeof wire->message);
    archive_bytes(archive, wire->in, sizeof wire->in);
    archive_below(archive, &wire->in_size, sizeof wire->in);
    archive_bytes(archive, wire->out, sizeof wire->out);
    archive_below(archive, &wire->out_size, sizeof wire->out + 1);
    archive_below(archive, &wire->out_taken, sizeof wire->out + 1);
}

#include "hbios/hbios.h"

#include "cpu/memory_map.h"

bool hbios_can_get(const struct hbios *hbios, enum char_unit_id unit) {
    const struct char_unit *device = &hbios->chars[unit];
    return device->can_get && device->can_get(device->context);
}

uint8_t hbios_get(const struct hbios *hbios, enum char_unit_id unit) {
    return hbios->chars[unit].get(hbios->chars[unit].context);
}

bool hbios_can_put(const struct hbios *hbios, enum char_unit_id unit) {
    return hbios->chars[unit].can_put(hbios->chars[unit].context);
}

void hbios_put(const struct hbios *hbios, enum char_unit_id unit, uint8_t byte) {
    if (unit == UNIT_CONSOLE) {
        transcript_byte(&hbios->transcript, byte);
    }
    hbios->chars[unit].put(hbios->chars[unit].context, byte);
}

enum disk_status hbios_read(const struct hbios *hbios, uint32_t unit, uint32_t record,
                            uint8_t data[static RECORD_SIZE]) {
    return disk_read(hbios->disks[unit], record, data);
}

enum disk_status hbios_write(const struct hbios *hbios, uint32_t unit, uint32_t record,
                             const uint8_t data[static RECORD_SIZE]) {
    return disk_write(hbios->disks[unit], record, data);
}

bool hbios_flush(const struct hbios *hbios, uint32_t unit) {
    struct error error;
    if (disk_flush(hbios->disks[unit], &error)) {
        return true;
    }
    notice(&hbios->notices, "%s", error.text);
    return false;
}

void hbios_peek(const struct hbios *hbios, uint8_t bank, uint16_t address, uint8_t *data,
                size_t size) {
    memory_read_bytes(hbios->banks.map(hbios->banks.context, bank), address, data, size);
}

void hbios_poke(const struct hbios *hbios, uint8_t bank, uint16_t address, const uint8_t *data,
                size_t size) {
    memory_write_bytes(hbios->banks.map(hbios->banks.context, bank), address, data, size);
}

#include "bios/bios.h"

#include "bios/memory.h"
#include "bios/model.h"
#include "bios/serial.h"
#include "bios/units.h"

static const struct step {
    void (*run)(struct bios *bios);
    uint32_t cost;
} steps[256] = {
#define IN_ROM(name, ...)
#define IN_C(name, function, cost, ...) [CALL_##name] = {function, cost},
#define TRAP(name, number, function, cost) [number] = {function, cost},
#include "bios/calls.def"
#include "bios/traps.def"
#undef IN_ROM
#undef IN_C
#undef TRAP
};

void bios_init(struct bios *bios, const struct bios_model *model, struct board *board,
               struct hbios *hbios) {
    *bios = (struct bios){.board = board,
                          .cpu = &board->cpu,
                          .ram = board->ram,
                          .model = model,
                          .map = &model->map,
                          .hbios = hbios};
    units_register(bios);
}

void bios_trap(struct bios *bios, uint8_t number) {
    const struct step *step = &steps[number];
    if (step->run) {
        step_charge(bios, step->cost);
        (number < CALL_COUNT && bios->model->own_calls[number] ? bios->model->own_calls[number]
                                                               : step->run)(bios);
    }
}

bool bios_trap_only_looks(const struct bios *bios, uint8_t number) {
    void (*run)(struct bios *) = steps[number].run;
    return run == bios_const || run == bios_conin || run == bios_timdat || run == interrupt_7508 ||
           run == interrupt_overflow || run == bios_rsinst || run == bios_rsoutst ||
           (run == bios_rsiox && serial_call_only_looks(bios));
}

void bios_nothing(struct bios *bios) {
    (void)bios;
}

void bios_archive(struct bios *bios, struct archive *archive) {
    archive_u8(archive, &bios->setup.ram_disk_kb);
    archive_u8(archive, &bios->setup.user_bios_pages);
    archive_bool(archive, &bios->setup.menu);
    archive_u32(archive, &bios->activity);
    for (size_t drive = 0; drive < DRIVES; drive++) {
        archive_bool(archive, &bios->swapped[drive]);
    }
    archive->failed |=
        !memory_sizes_fit(bios->model, bios->setup.ram_disk_kb, bios->setup.user_bios_pages);
}

/* All in which the BIOS of one model differs from another's. */
#ifndef BIOS_MODEL_H
#define BIOS_MODEL_H

#include "bios/step.h"

struct bios_model {
    struct work_map map;
    const struct screen_driver *screen;
    uint8_t platform_id; /* for HBIOS's SYSVER; the numbers are ours */

    /* The jump table's length, and the entries that are not as calls.def has them. */
    uint8_t calls;
    void (*own_calls[CALL_COUNT])(struct bios *bios);

    uint8_t iobyte;         /* but for the list device, if the DIP switches choose that */
    bool has_parallel_port; /* and those switches */
    bool timer1_counts_down;
    uint16_t rs_buffer_size;

    uint8_t most_ram_disk_kb;
    uint8_t assignable_drives; /* the length of DISKTBL */
    uint8_t extra_rom_drive;   /* of the first ROM that is not in a socket */
    bool has_capsule_banks;

    uint8_t led_port, first_led;      /* CAPS's bit; NUM's and INS's follow it */
    uint8_t shift_keys[6];            /* the enum shift_state of each, from SCAN_CTRL up */
    uint8_t stored_grph, stored_ctrl; /* their bits in YSHFDT */
    uint8_t arrow_codes[12];

    /* BEEP's pitch from the registers, as T-states. */
    uint32_t (*half_period)(const struct bios *bios);

    /* Gives its own part of the work area its first values. */
    void (*reset)(struct bios *bios);

    uint8_t art_jacks; /* how many of the jacks RSIOX can open */

    /* Writes RZARTMR and RZARTCR to the ports, and connects them to a jack, or with JACKS to none.
     */
    void (*connect_serial)(struct bios *bios, enum jack_id id);
};

extern const struct bios_model px4_bios, px8_bios;

#endif

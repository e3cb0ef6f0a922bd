/* libpxemu: a whole machine behind one handle. It has no globals, reads no clock and prints
 * nothing, so the same calls give the same run, and several machines can share a process.
 *
 * Make one with pxemu_new, put media in, and call pxemu_run again and again. Between two runs the
 * machine is at the boundary of an instruction, and any other call may be made. Text is UTF-8. */
#ifndef MACHINE_PXEMU_H
#define MACHINE_PXEMU_H

#include "base/bytes.h"
#include "base/error.h"

struct pxemu;

/* Making a machine */

enum pxemu_model {
    PXEMU_PX4,
    PXEMU_PX8,
    PXEMU_WBW, /* a RomWBW machine, to which only `model` of the settings applies */
    PXEMU_MODELS,
};

/* Such as "PX-4". The other takes that in any letter case, with or without its hyphen. */
const char *pxemu_model_name(enum pxemu_model model);
bool pxemu_model_named(const char *name, enum pxemu_model *model);

/* What is fitted, how the DIP switches stand, and the answers that system initialize takes. */
struct pxemu_settings {
    enum pxemu_model model;
    bool external_ram_disk;
    uint32_t ram_disk_kb; /* of the internal one, which the external one replaces */
    uint32_t user_bios_pages;
    uint32_t ram_cartridge_kb; /* 0, 16, 32 or 64 */
    uint8_t country;           /* from pxemu_country_named */
    bool item_keyboard;
    bool menu;
};

enum pxemu_port {
    PXEMU_RS232C,
    PXEMU_SIO,
    PXEMU_CARTRIDGE_SERIAL, /* the PX-4's */
    PXEMU_PORTS,
};

/* What can be followed, a line at a time. Kinds are only ever added. */
enum pxemu_trace {
    PXEMU_TRACE_HBIOS,
    PXEMU_TRACE_BIOS,
    PXEMU_TRACE_BDOS,
    PXEMU_TRACE_BANK,
    PXEMU_TRACE_PORT,
    PXEMU_TRACE_IRQ,
    PXEMU_TRACE_POWER,
    PXEMU_TRACE_CPU,
    PXEMU_TRACES,
};

const char *pxemu_trace_name(enum pxemu_trace kind);

/* Each may be NULL. They are called from within pxemu_run, and may call only pxemu_interrupt,
 * pxemu_now and pxemu_line. */
struct pxemu_listeners {
    void *context;
    void (*text)(void *context, const char *text, size_t size); /* the console, as plain text */
    void (*rub_out)(void *context);                             /* its last character is erased */
    void (*console)(void *context, uint8_t byte);               /* the console, untouched */
    void (*printer)(void *context, uint8_t byte);
    void (*serial)(void *context, enum pxemu_port port, uint8_t byte);  /* of one that is plugged */
    void (*line_changed)(void *context, enum pxemu_port port);          /* may come from any call */
    void (*sound)(void *context, const int16_t *samples, size_t count); /* mono, in emulated time */
    void (*notice)(void *context, const char *sentence);                /* may come from any call */
    void (*trace)(void *context, enum pxemu_trace kind, const char *line);
    void (*hook_fault)(void *context, const char *sentence); /* having one checks the hooks */
};

enum {
    PXEMU_SAMPLE_RATE = 44100,
    PXEMU_MOST_TAPE_MINUTES = 120
};

struct pxemu_config {
    struct pxemu_settings settings;
    const char *os_rom;    /* the path of a foreign ROM, or NULL */
    int64_t clock;         /* seconds since 1970, in the zone that the guest is to show */
    uint32_t tape_minutes; /* of a cassette, unless its recording is longer; 0 for 30 */
    struct pxemu_listeners listeners;
    uint32_t traces; /* 1 << kind for each that the trace listener is to hear */
    struct {
        bool given;
        uint8_t unit, slice;
    } boot;           /* what a wbw boots at each cold start, whatever its switches say */
    bool traces_json; /* each line is an object, with its time and kind, in place of text */
};

/* A PX-4 with the external RAM disk, the ASCII keyboard, and the first second of 1985. */
struct pxemu_config pxemu_default_config(void);

/* Switched on, with the utility capsule in socket 2, and nothing run yet. */
struct pxemu *pxemu_new(const struct pxemu_config *config, struct error *error);

/* Call pxemu_flush first, or held writes are lost. */
void pxemu_free(struct pxemu *machine);

/* As they are now: the guest can change some, and a loaded state brings its own. */
struct pxemu_settings pxemu_settings(const struct pxemu *machine);
bool pxemu_has_foreign_rom(const struct pxemu *machine);

/* Names are in any letter case; the second gives NULL for a value that is no country. */
bool pxemu_country_named(const char *name, uint8_t *country);
const char *pxemu_country_name(uint8_t country);

/* Running */

enum pxemu_stop {
    PXEMU_TIME_UP,
    PXEMU_INTERRUPTED,
    PXEMU_POWER_CHANGED,
    /* These come only after a launch with `batch`. */
    PXEMU_POLLS_FOR_KEY, /* it does nothing else, and no typed text is left */
    PXEMU_WAITS_FOR_KEY, /* in a blocking call, or it has polled for ten seconds */
    PXEMU_COMMAND_ENDED,
    PXEMU_COMMAND_FAILED, /* it could not be started; see pxemu_stop_reason */
    PXEMU_FATAL,          /* it cannot go on without a person; see pxemu_stop_reason */
    /* These come only from what pxemu_workbench.h has. */
    PXEMU_BREAKPOINT, /* see pxemu_stop_reason */
    PXEMU_ARRIVED,
    PXEMU_RETURNED,
    PXEMU_NEVER_RETURNS, /* the call has restarted the system */
    PXEMU_REPLAY_ENDED,
};

/* Runs for `t_states`, or a little longer to finish an instruction or a firmware step. */
enum pxemu_stop pxemu_run(struct pxemu *machine, uint64_t t_states);
const char *pxemu_stop_reason(const struct pxemu *machine);

/* From a listener: ends the run after this instruction. */
void pxemu_interrupt(struct pxemu *machine);

/* Emulated time, in T-states; and their number in a second. */
uint64_t pxemu_now(const struct pxemu *machine);
uint32_t pxemu_hz(const struct pxemu *machine);

struct pxemu_launch {
    char drive;            /* the letter of the drive to be current */
    const char *command;   /* a name for the CCP, or the host path of a .COM */
    bool is_path;          /* which of the two it is */
    const char *arguments; /* the rest of the line */
    bool batch;            /* silences the sign-on and prompts, and stops the run when it ends */
};

/* Gives the CCP a command at its next prompt. A .COM that runs in ROM goes into socket 1. */
bool pxemu_launch(struct pxemu *machine, const struct pxemu_launch *launch, struct error *error);

/* The switches */

enum pxemu_power {
    PXEMU_POWER_ON,
    PXEMU_POWER_OFF,      /* restart mode, unless CTRL is down or the program asks otherwise */
    PXEMU_POWER_CONTINUE, /* with CTRL held */
    PXEMU_POWER_FAIL,     /* a flat battery */
};

/* The firmware switches off in its own time: run on until pxemu_is_on is false. */
void pxemu_power(struct pxemu *machine, enum pxemu_power action);
bool pxemu_is_on(const struct pxemu *machine);
bool pxemu_switch_is_on(const struct pxemu *machine);

/* With right SHIFT and GRPH down, a plain reset is a system initialize that asks its questions. */
void pxemu_reset(struct pxemu *machine, bool initialize);

enum pxemu_input {
    PXEMU_BATTERY, /* 0 to 5.7 V; below 4.8 V the power fails */
    PXEMU_ANALOG,  /* 0 to 2 V, like the next */
    PXEMU_BAR_CODE,
    PXEMU_TRIGGER, /* on from 1 V */
};

/* The PX-8's converter. A voltage beyond the range reads as its end. */
bool pxemu_set_input(struct pxemu *machine, enum pxemu_input input, uint32_t millivolts,
                     struct error *error);

/* The guest's clock, in seconds since 1970. Moving it on fires an alarm that it passes. */
int64_t pxemu_clock(const struct pxemu *machine);
void pxemu_set_clock(struct pxemu *machine, int64_t clock);

/* The keyboard */

/* A key is its scan code. Names, in any letter case, are those of the script command `key`; a
 * character names the key that has it in the machine's layout. */
bool pxemu_key_named(struct pxemu *machine, const char *name, uint8_t *key);
void pxemu_key(struct pxemu *machine, uint8_t key, bool down);

/* The keys to press for a character, shift keys first, given the layout and the CAPS and NUM locks.
 */
struct pxemu_chord {
    uint8_t keys[3];
    size_t count;
};

bool pxemu_chord_for(struct pxemu *machine, uint32_t character, struct pxemu_chord *chord);

/* The character on a key in the machine's layout, or 0. */
uint32_t pxemu_key_legend(struct pxemu *machine, uint8_t key, bool shifted);

/* The Unicode character that stands for a console code; below 80h that is the code itself. */
uint32_t pxemu_character_of(uint8_t code);

enum pxemu_pace {
    PXEMU_WHEN_TAKEN, /* as the guest asks; one that only polls while it works gets a key in 10 s */
    PXEMU_WHEN_AWAITED, /* only when it does nothing but wait */
    PXEMU_AT_ONCE,      /* as fast as its buffer has room */
};

/* Queues valid UTF-8, in which CR is RETURN and U+0003 is STOP. Nothing is lost, however long it
 * is; a character that the machine lacks is typed as a question mark, with a notice. */
bool pxemu_type(struct pxemu *machine, const char *text, size_t size, enum pxemu_pace pace);
size_t pxemu_untyped(const struct pxemu *machine); /* in bytes */
void pxemu_cancel_typing(struct pxemu *machine);

/* It is blocked until a key comes, with auto power-off counting, and none is on its way. */
bool pxemu_awaits_key(const struct pxemu *machine);

/* The display */

enum {
    PXEMU_MOST_DOTS_ACROSS = 480,
    PXEMU_DOTS_DOWN = 64, /* of an LCD */
    PXEMU_MOST_DOTS_DOWN = 192,
    PXEMU_COLOURS = 16,
    PXEMU_CELL_WIDTH = 6,
    PXEMU_CELL_HEIGHT = 8,
    PXEMU_MOST_CELLS = 80 * 50,
};

struct pxemu_lcd {
    uint32_t width, height;
    uint8_t dots[PXEMU_MOST_DOTS_DOWN][PXEMU_MOST_DOTS_ACROSS]; /* 1 is dark; or a colour */
};

struct pxemu_cell {
    uint32_t character; /* Unicode, with glyphs that the guest defined at U+E0E0; 0 for graphics */
    bool reverse;
    bool cursor;                     /* it is drawn here just now */
    uint8_t rows[PXEMU_CELL_HEIGHT]; /* the dots, cursor and all; bit 5 is the left one */
    uint8_t colour;                  /* that of the background times 16, plus that of the dots */
    bool underline;
};

struct pxemu_text {
    uint32_t columns, rows;
    uint32_t left, top, window_columns, window_rows; /* the part that the LCD shows */
    struct pxemu_cell cells[PXEMU_MOST_CELLS];       /* row by row */
};

/* Whether dots and cells have colours, as the wbw's have; and one of those as 0xRRGGBB. */
bool pxemu_has_colours(const struct pxemu *machine);
uint32_t pxemu_colour(uint8_t index);

void pxemu_lcd(struct pxemu *machine, struct pxemu_lcd *lcd);

/* The LCD's cells, or those of the whole virtual screen. */
void pxemu_text(struct pxemu *machine, bool whole, struct pxemu_text *text);

/* Appends the same as lines without trailing blanks, with U+2591 for a cell of graphics. */
void pxemu_lines(struct pxemu *machine, bool whole, struct buffer *lines);

/* The dots of a character in the machine's own font, as in a cell; false if it has none. */
bool pxemu_glyph(uint32_t character, uint8_t rows[static PXEMU_CELL_HEIGHT]);

enum pxemu_led {
    PXEMU_LED_CAPS = 1,
    PXEMU_LED_NUM = 2,
    PXEMU_LED_INS = 4,
};

uint32_t pxemu_leds(const struct pxemu *machine);

/* The serial ports */

/* What is at the far end. A saved state leaves it as it is. */
struct pxemu_peer {
    bool plugged;
    bool loop;    /* a loopback plug, which makes its own modem lines */
    bool live;    /* it may send at any time, so a guest that waits for it is not stuck */
    bool stalled; /* it can take no more for now, and the guest's transmitter is not ready */
    bool dsr, cts, carrier;
};

bool pxemu_plug(struct pxemu *machine, enum pxemu_port port, struct pxemu_peer peer,
                struct error *error);

/* How the guest has set a port up. */
struct pxemu_line {
    uint32_t send_rate, receive_rate;
    uint8_t bits, stop_bits;
    char parity; /* N, O or E */
    bool sends, receives, dtr, rts, sends_break, uses_xon;
};

struct pxemu_line pxemu_line(const struct pxemu *machine, enum pxemu_port port);

enum pxemu_line_fault {
    PXEMU_NO_FAULT,
    PXEMU_PARITY_FAULT,
    PXEMU_FRAMING_FAULT,
};

/* Queues bytes for the guest, and gives the number that there was room for. They arrive at the bit
 * rate, and wait while its receiver is off or has no room, so that none is lost. */
size_t pxemu_feed(struct pxemu *machine, enum pxemu_port port, const uint8_t *data, size_t size,
                  enum pxemu_line_fault fault);

/* The queue takes this many, and holds the other number now. */
enum {
    PXEMU_FEED_ROOM = 512
};
size_t pxemu_unreceived(const struct pxemu *machine, enum pxemu_port port);

/* Memory. Banks are numbered as the OS does: FFh is the system bank, 0 is RAM, 1 and 2 the
 * capsules; from 80h come the HBIOS banks of RAM. On a wbw 0 is what the CPU sees, FFh the boot
 * bank, and any other an HBIOS bank id. Addresses wrap, and a write to ROM is dropped. */

void pxemu_peek(struct pxemu *machine, uint8_t bank, uint16_t address, uint8_t *data, size_t size);
void pxemu_poke(struct pxemu *machine, uint8_t bank, uint16_t address, const uint8_t *data,
                size_t size);

/* Media */

/* State files keep these numbers. */
enum pxemu_slot {
    PXEMU_DRIVE_A = 0,  /* to K */
    PXEMU_ROM_DISK = 1, /* a wbw has only these: its disk units, by their numbers */
    PXEMU_FIRST_DISK = 2,
    PXEMU_LAST_DISK = 6,
    PXEMU_TAPE = 7, /* which is H */
    PXEMU_CAPSULE_1 = 11,
    PXEMU_CAPSULE_2,
    PXEMU_CARTRIDGE_1, /* the ROM cartridge's two chips; on a PX-8, the extension unit's one */
    PXEMU_CARTRIDGE_2,
    PXEMU_SLOTS,
};

/* A drive letter with or without a colon, tape, capsule1, capsule2, cartridge1 or cartridge2; or
 * disk1 to disk6. */
bool pxemu_slot_named(const char *name, enum pxemu_slot *slot);
const char *pxemu_slot_name(enum pxemu_slot slot);

/* A drive takes a folder or a floppy image, in place of what the machine has at that letter. The
 * others take a capsule image, a folder or a .COM. On failure the slot stays as it was. */
bool pxemu_insert(struct pxemu *machine, enum pxemu_slot slot, const char *path, bool read_only,
                  struct error *error);
bool pxemu_eject(struct pxemu *machine, enum pxemu_slot slot, struct error *error);

/* Puts a file where its content belongs, and says where. A .COM is launched, too. */
bool pxemu_insert_any(struct pxemu *machine, const char *path, enum pxemu_slot *slot,
                      struct error *error);

struct pxemu_medium {
    const char *path; /* absolute; NULL if the slot is empty, and "" for the utility capsule */
    bool is_folder, read_only;
    uint32_t transfers; /* counts up with each record read or written */
};

struct pxemu_medium pxemu_medium(const struct pxemu *machine, enum pxemu_slot slot);

/* The tape slot takes an audio file, and makes a blank one of a new name. */
struct pxemu_deck {
    bool is_cartridge; /* as on a PX-4 */
    bool has_tape, moves, records;
    bool in_use; /* it moves, or a call on it is under way */
    uint16_t counter;
    uint32_t position, length; /* in milliseconds of playing */
};

struct pxemu_deck pxemu_deck(const struct pxemu *machine);

/* Puts every held write on the host. */
bool pxemu_flush(struct pxemu *machine, struct error *error);

/* Saved state */

/* Flushes, and appends the whole machine. `stamp` is the caller's, such as the host's time. */
bool pxemu_snapshot(struct pxemu *machine, int64_t stamp, struct buffer *state,
                    struct error *error);

/* Takes it up again, with the media that it names, except in slots that were filled or emptied
 * before this machine first ran. On failure nothing has changed. `stamp` may be NULL. */
bool pxemu_restore(struct pxemu *machine, const struct buffer *state, int64_t *stamp,
                   struct error *error);

/* The model that a state file is of; false if it cannot be told. Only that model takes it. */
bool pxemu_saved_model(const char *path, enum pxemu_model *model);

/* Snapshot and restore with a file, which is replaced whole or not at all. */
bool pxemu_save(struct pxemu *machine, const char *path, int64_t stamp, struct error *error);
bool pxemu_load(struct pxemu *machine, const char *path, int64_t *stamp, struct error *error);

/* Images, without a machine. The files are read and written by the BDOS's own code. */

struct pxemu_image;

struct pxemu_file {
    char name[13];
    uint8_t user;
    uint32_t size; /* in bytes */
    bool read_only, system, archived;
    const char *fault; /* what is wrong with its directory entries, or NULL */
    uint8_t key[11];   /* the name as the directory has it */
};

/* A floppy image, a capsule or a tape. Without `writable` it is neither locked nor changed. */
struct pxemu_image *pxemu_image_open(const char *path, bool writable, struct error *error);

/* `kind` is d88, img, vfd, rom, hex or wav; NULL takes it from the name. The file must not exist.
 */
struct pxemu_image *pxemu_image_new(const char *path, const char *kind, struct error *error);

/* The same for RomWBW's disks, of which the two above take or make the first slice. Their kinds are
 * hd1k, hd512, fd144, fd720, fd360, fd120 and fd111. */
enum {
    PXEMU_MOST_NEW_SLICES = 64
};
struct pxemu_image *pxemu_image_open_slice(const char *path, uint32_t slice, bool writable,
                                           struct error *error);
struct pxemu_image *pxemu_image_new_slices(const char *path, const char *kind, uint32_t count,
                                           struct error *error);

/* Writes a RomWBW system file to the slice's boot tracks. */
bool pxemu_image_put_system(struct pxemu_image *image, const struct buffer *system,
                            struct error *error);

/* These two matter only to a tape: its length, and who hears how far the work has got. */
void pxemu_image_set_minutes(struct pxemu_image *image, uint32_t minutes);
void pxemu_image_watch(struct pxemu_image *image,
                       void (*reach)(void *context, uint32_t position, uint32_t recorded),
                       void *context);

/* Changes reach the file here, all together; closing drops those that have not. */
bool pxemu_image_commit(struct pxemu_image *image, struct error *error);
void pxemu_image_close(struct pxemu_image *image);

/* Appends a struct pxemu_file for each file, by user and name. */
bool pxemu_image_list(struct pxemu_image *image, struct buffer *files, struct error *error);
bool pxemu_image_get(struct pxemu_image *image, const struct pxemu_file *file, struct buffer *data,
                     struct error *error);
bool pxemu_image_remove(struct pxemu_image *image, const struct pxemu_file *file,
                        struct error *error);

/* Replaces a file of that name. After a failure the image must not be committed. */
bool pxemu_image_put(struct pxemu_image *image, uint8_t user, const char *name,
                     const struct buffer *data, struct error *error);

/* Appends lines that say what it is, how full, and what is wrong; counts the faults. */
bool pxemu_image_check(struct pxemu_image *image, struct buffer *report, uint32_t *faults,
                       struct error *error);

/* Between UTF-8 with LF, and the guest's codes with CR LF and a closing ^Z. The first fails on a
 * character that the national set lacks. */
bool pxemu_text_to_guest(const struct buffer *text, uint8_t country, struct buffer *data,
                         struct error *error);
void pxemu_text_from_guest(const struct buffer *data, uint8_t country, struct buffer *text);

#endif

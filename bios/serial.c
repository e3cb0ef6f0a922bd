#include "bios/serial.h"

#include <string.h>

#include "bios/interrupt.h"
#include "bios/model.h"
#include "devices/ports.h"

enum {
    SO = 0x0E,
    SI = 0x0F,
    XON = 0x11,
    XOFF = 0x13,
    HIGH_BIT = 0x80,
    FRAMING_BITS = ARTMR_EIGHT_BITS | ARTMR_PARITY | ARTMR_EVEN | ARTMR_TWO_STOP_BITS,
    RATE_BITS = 0xF0,        /* of CTLR1 */
    CONSOLE_BY_CABLE = 0x02, /* in the IOBYTE */
};

/* RS_LINE_SPECIAL. The last two are on when their bits are 0. */
enum {
    SPECIAL_DTR = 0x01,
    SPECIAL_RTS = 0x02,
    SPECIAL_NO_SHIFTS = 0x04,
    SPECIAL_NO_XON = 0x10,
};

/* RS_FLOW */
enum {
    SENT_XOFF = 0x01,
    GOT_XOFF = 0x02,
    SENT_SO = 0x04,
    GOT_SO = 0x08,
    BY_SYSTEM = 0x10, /* it was opened for an IOBYTE device, and makes way for a program */
};

/* RSIOX's code for each rate, in the order of CTLR1's. */
static const uint8_t rate_codes[] = {0x02, 0x04, 0x06, 0x08, 0x0A, 0x0C, 0x0D,
                                     0x0E, 0x80, 0x81, 0x0F, 0x10, 0x05};

static enum jack_id open_jack(const struct bios *bios) {
    return (WORK(bios, RS_JACK) + JACKS) % (JACKS + 1U);
}

enum jack_id serial_programs_jack(const struct bios *bios) {
    return WORK(bios, RS_FLOW) & BY_SYSTEM ? JACKS : open_jack(bios);
}

static bool is_on_6301(const struct bios *bios, enum jack_id id) {
    return id == JACK_SIO && bios->model->art_jacks <= JACK_SIO;
}

static bool uses_xon(const struct bios *bios) {
    return open_jack(bios) != JACKS && !(AREA(bios, RS_LINE)[RS_LINE_SPECIAL] & SPECIAL_NO_XON);
}

static bool uses_shifts(const struct bios *bios) {
    const uint8_t *line = AREA(bios, RS_LINE);
    return !(line[RS_LINE_SPECIAL] & SPECIAL_NO_SHIFTS) && !(line[RS_LINE_LENGTH] & 1);
}

/* The ring buffer. One place stays empty, which tells a full one from an empty one. */

struct ring {
    uint16_t start, size, get, put; /* the last two from the start */
};

static struct ring ring_of(const struct bios *bios) {
    const uint8_t *words = AREA(bios, RS_POINTERS);
    struct ring ring = {le16_get(words + 4), le16_get(words + 6), 0, 0};
    ring.size = ring.size > 0 ? ring.size : 1;
    ring.get = (uint16_t)(le16_get(words) - ring.start) % ring.size;
    ring.put = (uint16_t)(le16_get(words + 2) - ring.start) % ring.size;
    return ring;
}

uint16_t serial_waiting(const struct bios *bios) {
    struct ring ring = ring_of(bios);
    return (uint16_t)(open_jack(bios) == JACKS ? 0 : (ring.put + ring.size - ring.get) % ring.size);
}

static bool ring_is_full(const struct bios *bios) {
    return open_jack(bios) != JACKS && serial_waiting(bios) == ring_of(bios).size - 1;
}

static void tell_receiver(struct bios *bios) {
    struct art *art = &bios->board->art;
    art->is_full = ring_is_full(bios);
    art->uses_xon = uses_xon(bios);
    art_update(art);
}

static void send_flow(struct bios *bios, uint8_t code) {
    art_send(&bios->board->art, &bios->board->jacks[open_jack(bios)], code);
    set_bits(AREA(bios, RS_FLOW), SENT_XOFF, code == XOFF);
}

static void store(struct bios *bios, uint8_t byte) {
    struct ring ring = ring_of(bios);
    if (ring_is_full(bios)) {
        WORK(bios, RS_ERRORS) |= RS_BUFFER_OVERRAN;
        return;
    }
    bios->ram[(uint16_t)(ring.start + ring.put)] = byte;
    le16_put(AREA(bios, RS_POINTERS) + 2, (uint16_t)(ring.start + (ring.put + 1) % ring.size));
    if (uses_xon(bios) && !(WORK(bios, RS_FLOW) & SENT_XOFF) &&
        4 * serial_waiting(bios) >= 3 * ring.size) {
        send_flow(bios, XOFF);
    }
    tell_receiver(bios);
}

/* The hook may have taken the byte. */
void serial_interrupt(struct bios *bios) {
    struct art *art = &bios->board->art;
    uint8_t *flow = AREA(bios, RS_FLOW);
    uint8_t status = art_status(art);
    uint8_t byte = art_read(art);
    if (!(status & ARTSR_RXRDY) || open_jack(bios) == JACKS) {
        return;
    }
    WORK(bios, RS_ERRORS) |= (uint8_t)((status & ARTSR_ERRORS) << 1);
    art_command(art, art->command | ARTCR_CLEAR_ERRORS);
    if (uses_xon(bios) && (byte == XON || byte == XOFF)) {
        set_bits(flow, GOT_XOFF, byte == XOFF);
    } else if (uses_shifts(bios) && (byte == SI || byte == SO)) {
        set_bits(flow, GOT_SO, byte == SO);
    } else {
        store(bios, (*flow & GOT_SO) && byte >= ' ' ? byte | HIGH_BIT : byte);
    }
}

uint8_t serial_get(struct bios *bios) {
    struct ring ring = ring_of(bios);
    le16_put(AREA(bios, RS_POINTERS), (uint16_t)(ring.start + (ring.get + 1) % ring.size));
    if ((WORK(bios, RS_FLOW) & SENT_XOFF) && 4 * serial_waiting(bios) <= ring.size) {
        send_flow(bios, XON);
    }
    tell_receiver(bios);
    return bios->ram[(uint16_t)(ring.start + ring.get)];
}

/* Sending */

static struct art *art_for(struct bios *bios, enum jack_id id) {
    return is_on_6301(bios, id) ? &bios->board->hd6301.art : &bios->board->art;
}

bool serial_can_put(struct bios *bios, enum jack_id id) {
    bool is_held = id == open_jack(bios) && (WORK(bios, RS_FLOW) & GOT_XOFF);
    return (art_status(art_for(bios, id)) & ARTSR_TXRDY) && !is_held &&
           !bios->board->jacks[id].is_stalled;
}

/* Control codes go in either shift. */
void serial_put(struct bios *bios, enum jack_id id, uint8_t byte) {
    struct jack *jack = &bios->board->jacks[id];
    uint8_t *flow = AREA(bios, RS_FLOW);
    bool is_high = byte & HIGH_BIT;
    if (id == open_jack(bios) && uses_shifts(bios) && (byte & ~HIGH_BIT) >= ' ' &&
        is_high != ((*flow & SENT_SO) != 0)) {
        art_send(art_for(bios, id), jack, is_high ? SO : SI);
        set_bits(flow, SENT_SO, is_high);
    }
    art_send(art_for(bios, id), jack, byte);
}

void serial_wait(struct bios *bios, enum jack_id id, bool for_input) {
    const struct jack *jack = &bios->board->jacks[id];
    bool only_takes_time =
        !for_input && !(art_status(art_for(bios, id)) & ARTSR_TXRDY) && !jack->is_stalled;
    if (interrupt_has_job(bios)) {
        step_call_and_retry(bios, ROM_IDLE);
    } else if (only_takes_time) {
        step_retry_at(bios, art_for(bios, id)->ready_at);
    } else if (jack->is_stalled) {
        step_retry(bios);
    } else {
        bios->wait = jack_may_answer(jack) ? WAIT_NONE : WAIT_FOR_CABLE;
        step_sleep(bios);
    }
}

/* Opening and closing */

void serial_initialize(struct bios *bios) {
    static const uint8_t line_4800_8n2[] = {0x0D, 0x03, 0x00, 0x03, 0xFF};
    SET_WORD(bios, RS_DEFAULT_BUFFER, PLACE_OF(bios, RS_BUFFER));
    le16_put(AREA(bios, RS_DEFAULT_BUFFER) + 2, bios->model->rs_buffer_size);
    memcpy(AREA(bios, RS_DEFAULT_LINE), line_4800_8n2, sizeof line_4800_8n2);
}

void serial_default_block(const struct bios *bios, uint8_t block[static RS_BLOCK_SIZE]) {
    memcpy(block, AREA(bios, RS_DEFAULT_BUFFER), RS_BLOCK_LINE);
    memcpy(block + RS_BLOCK_LINE, AREA(bios, RS_DEFAULT_LINE), RS_LINE_SIZE);
}

void serial_connect(struct bios *bios) {
    board_out(bios->board, PORT_CTLR1, WORK(bios, RZCTLR1));
    board_out(bios->board, PORT_IER, WORK(bios, RZIER));
    bios->model->connect_serial(bios, open_jack(bios));
    tell_receiver(bios);
}

static bool is_sound(const uint8_t *block) {
    const uint8_t *line = block + RS_BLOCK_LINE;
    return memchr(rate_codes, line[RS_LINE_RATE], sizeof rate_codes) && le16_get(block + 2) >= 2 &&
           le16_get(block) + le16_get(block + 2) <= MEMORY_SIZE &&
           (line[RS_LINE_LENGTH] | 1) == 3 && line[RS_LINE_PARITY] <= 3 &&
           line[RS_LINE_STOP_BITS] <= 3;
}

static uint8_t rate_of(const uint8_t *line) {
    const uint8_t *rate = memchr(rate_codes, line[RS_LINE_RATE], sizeof rate_codes);
    return rate ? (uint8_t)(rate - rate_codes) : ART_4800;
}

/* What a block's line comes to in the ART's registers. */
static struct jack_line registers_of(const uint8_t *line) {
    return (struct jack_line){.rate = rate_of(line),
                              .mode = (line[RS_LINE_LENGTH] & 1 ? ARTMR_EIGHT_BITS : 0) |
                                      (line[RS_LINE_PARITY] ? ARTMR_PARITY : 0) |
                                      (line[RS_LINE_PARITY] & 2 ? ARTMR_EVEN : 0) |
                                      (line[RS_LINE_STOP_BITS] & 2 ? ARTMR_TWO_STOP_BITS : 0),
                              .command = ARTCR_SEND | ARTCR_RECEIVE |
                                         (line[RS_LINE_SPECIAL] & SPECIAL_DTR ? ARTCR_DTR : 0) |
                                         (line[RS_LINE_SPECIAL] & SPECIAL_RTS ? ARTCR_RTS : 0),
                              .uses_xon = !(line[RS_LINE_SPECIAL] & SPECIAL_NO_XON)};
}

/* The block is sound. */
static void open_port(struct bios *bios, enum jack_id id, const uint8_t *block,
                      struct jack_line registers, uint8_t flow) {
    uint8_t *words = AREA(bios, RS_POINTERS);
    le16_put(words, le16_get(block));
    le16_put(words + 2, le16_get(block));
    memcpy(words + 4, block, RS_BLOCK_LINE);
    memcpy(AREA(bios, RS_LINE), block + RS_BLOCK_LINE, RS_LINE_SIZE);
    WORK(bios, RS_JACK) = (uint8_t)(id + 1);
    WORK(bios, RS_FLOW) = flow;
    WORK(bios, RS_ERRORS) = 0;
    WORK(bios, RZIER) |= INTERRUPT_ART;
    WORK(bios, RZCTLR1) = (uint8_t)((WORK(bios, RZCTLR1) & ~RATE_BITS) | registers.rate << 4);
    WORK(bios, RZARTMR) = registers.mode;
    WORK(bios, RZARTCR) = registers.command | ARTCR_CLEAR_ERRORS;
    serial_connect(bios);
}

bool serial_open(struct bios *bios, enum jack_id id, const uint8_t block[static RS_BLOCK_SIZE]) {
    bool opens = is_sound(block);
    if (opens) {
        open_port(bios, id, block, registers_of(block + RS_BLOCK_LINE), 0);
    }
    return opens;
}

bool serial_open_line(struct bios *bios, enum jack_id id, struct line_settings line) {
    uint8_t block[RS_BLOCK_SIZE];
    uint8_t *fields = block + RS_BLOCK_LINE;
    uint8_t rate = 0;
    if (is_on_6301(bios, id) || !art_rate_of(line.rate, &rate)) {
        return false;
    }
    serial_default_block(bios, block);
    fields[RS_LINE_RATE] = rate_codes[rate];
    fields[RS_LINE_LENGTH] = line.bits - 5;
    fields[RS_LINE_PARITY] = !line.parity ? 0 : line.even ? 3 : 1;
    fields[RS_LINE_STOP_BITS] = line.stop_bits == 2 ? 3 : 1;
    fields[RS_LINE_SPECIAL] =
        (uint8_t) ~((line.dtr ? 0 : SPECIAL_DTR) | (line.rts ? 0 : SPECIAL_RTS) |
                    (line.xon ? SPECIAL_NO_XON : 0));
    return serial_open(bios, id, block);
}

struct line_settings serial_line(const struct bios *bios, enum jack_id id) {
    const uint8_t *fields =
        open_jack(bios) == id ? AREA(bios, RS_LINE) : AREA(bios, RS_DEFAULT_LINE);
    return (struct line_settings){.rate = art_bits_per_second(rate_of(fields), false),
                                  .bits = fields[RS_LINE_LENGTH] & 1 ? 8 : 7,
                                  .stop_bits = fields[RS_LINE_STOP_BITS] & 2 ? 2 : 1,
                                  .parity = fields[RS_LINE_PARITY] != 0,
                                  .even = fields[RS_LINE_PARITY] & 2,
                                  .dtr = fields[RS_LINE_SPECIAL] & SPECIAL_DTR,
                                  .rts = fields[RS_LINE_SPECIAL] & SPECIAL_RTS,
                                  .xon = !(fields[RS_LINE_SPECIAL] & SPECIAL_NO_XON)};
}

/* A sender that has been held back is let go first. */
void serial_close(struct bios *bios) {
    if (open_jack(bios) == JACKS) {
        return;
    }
    if (WORK(bios, RS_FLOW) & SENT_XOFF) {
        send_flow(bios, XON);
    }
    WORK(bios, RS_JACK) = WORK(bios, RS_FLOW) = WORK(bios, RZARTCR) = 0;
    WORK(bios, RZIER) &= (uint8_t)~INTERRUPT_ART;
    serial_connect(bios);
}

/* A console at the far end keeps what it has typed ahead. */
void serial_warm_boot(struct bios *bios) {
    if (!(WORK(bios, RS_FLOW) & BY_SYSTEM) || !(WORK(bios, IOBYTE) & CONSOLE_BY_CABLE)) {
        serial_close(bios);
    }
    if (is_on_6301(bios, JACK_SIO)) {
        art_command(art_for(bios, JACK_SIO), 0);
    }
}

/* For output alone the receiver stays off, so that a peer's bytes wait for whoever wants them. */
static struct jack_line registers_for(const struct bios *bios, enum serial_use use) {
    struct jack_line registers = registers_of(AREA(bios, RS_DEFAULT_LINE));
    set_bits(&registers.command, ARTCR_RECEIVE, use == SERIAL_FOR_INPUT || registers.uses_xon);
    if (use == SERIAL_FOR_LIST && PLACE_OF(bios, LIST_CTLR1)) {
        registers.rate = WORK(bios, LIST_CTLR1) >> 4;
        registers.mode = WORK(bios, LIST_ARTMR);
    }
    return registers;
}

/* It asks the jack and not the copies in RAM, since a program may have written to the ports. */
static bool is_open_as(const struct bios *bios, enum jack_id id, struct jack_line registers) {
    struct jack_line now = bios->board->jacks[id].line;
    return open_jack(bios) == id &&
           memcmp(AREA(bios, RS_LINE), AREA(bios, RS_DEFAULT_LINE), RS_LINE_SIZE) == 0 &&
           now.rate == registers.rate && ((now.mode ^ registers.mode) & FRAMING_BITS) == 0 &&
           now.command == registers.command;
}

/* A port that receives is left as it is, since opening it would empty its buffer. */
void serial_use(struct bios *bios, enum jack_id id, enum serial_use use) {
    uint8_t block[RS_BLOCK_SIZE];
    bool receives = open_jack(bios) != JACKS && (WORK(bios, RZARTCR) & ARTCR_RECEIVE);
    if (is_on_6301(bios, id)) {
        art_for(bios, id)->rate = ART_4800;
        art_command(art_for(bios, id), ARTCR_SEND | ARTCR_DTR | ARTCR_RTS);
        return;
    }
    if (serial_programs_jack(bios) != JACKS ||
        (receives && (use != SERIAL_FOR_INPUT || id == open_jack(bios)))) {
        return;
    }
    struct jack_line registers = registers_for(bios, use);
    serial_default_block(bios, block);
    if (!is_open_as(bios, id, registers) && is_sound(block)) {
        open_port(bios, id, block, registers, BY_SYSTEM | (WORK(bios, RS_FLOW) & SENT_SO));
    }
}

/* The modem lines */

void serial_set_controls(struct bios *bios, bool dtr, bool rts) {
    set_bits(AREA(bios, RZARTCR), ARTCR_DTR, dtr);
    set_bits(AREA(bios, RZARTCR), ARTCR_RTS, rts);
    art_command(&bios->board->art, WORK(bios, RZARTCR));
}

uint8_t serial_flags(const struct bios *bios) {
    uint8_t signals = jack_signals(&bios->board->jacks[open_jack(bios) % JACKS]);
    return RS_IS_OPEN | (serial_waiting(bios) > 0 ? RS_HAS_DATA : 0) |
           (WORK(bios, RS_ERRORS) & RS_ERROR_BITS) | (signals & JACK_CARRIER ? RS_CARRIER : 0) |
           (signals & JACK_DSR ? RS_DSR : 0);
}

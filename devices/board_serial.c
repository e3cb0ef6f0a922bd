/* What lies between the jacks and the rest of the board. The floppy units are on the SIO jack's
 * wire while nothing else is, and hear only what is sent at their own rate. */
#include "devices/board.h"

/* Epson's MAPTST shows that this source is on while there is no carrier. */
static void sense_carrier(struct board *board) {
    if (board->model->carrier_source) {
        interrupts_set(&board->gapnit.interrupts, board->model->carrier_source,
                       !(jack_signals(&board->jacks[JACK_RS232]) & JACK_CARRIER));
    }
}

void board_serve_jacks(struct board *board) {
    art_update(&board->art);
    if (board->model->has_6301) {
        art_update(&board->hd6301.art);
    }
    sense_carrier(board);
}

static void pass_on_answers(struct board *board) {
    struct events *events = &board->events;
    for (uint8_t byte = 0; tf20_take(&board->tf20, &byte);) {
        jack_push(&board->jacks[JACK_SIO], byte);
    }
    board_serve_jacks(board);
    events_schedule(events, EVENT_FLOPPY_SILENCE,
                    tf20_is_idle(&board->tf20)
                        ? EVENT_NEVER
                        : events_now(events) + events_ms(events, TF20_TRACK_MS));
}

/* An answer that has not been read by now is lost. */
static void silence(void *context, uint64_t due) {
    struct board *board = context;
    struct jack *jack = &board->jacks[JACK_SIO];
    (void)due;
    jack->count = jack->is_plugged ? jack->count : 0;
    tf20_silence(&board->tf20);
    pass_on_answers(board);
}

static void send(void *context, enum jack_id id, uint8_t byte) {
    struct board *board = context;
    const struct jack *jack = &board->jacks[id];
    if (jack->is_plugged && board->serial.send) {
        board->serial.send(board->serial.context, id, byte);
    } else if (!jack->is_plugged && id == JACK_SIO && jack->line.rate == ART_38400) {
        tf20_put(&board->tf20, byte);
        pass_on_answers(board);
    }
}

static void line_changed(void *context, enum jack_id id) {
    struct board *board = context;
    sense_carrier(board);
    if (board->jacks[id].is_plugged && board->serial.line_changed) {
        board->serial.line_changed(board->serial.context, id);
    }
}

void board_wire_jacks(struct board *board) {
    struct jack *rs232 = &board->jacks[JACK_RS232];
    struct jack *sio = &board->jacks[JACK_SIO];
    for (enum jack_id id = 0; id < JACKS; id++) {
        board->jacks[id] =
            (struct jack){.id = id, .context = board, .send = send, .line_changed = line_changed};
    }
    board->art = (struct art){.events = &board->events,
                              .arrival = EVENT_ARRIVAL,
                              .interrupts = &board->gapnit.interrupts,
                              .from = rs232,
                              .to = rs232};
    board->hd6301.art = (struct art){.events = &board->events,
                                     .arrival = EVENT_6301_ARRIVAL,
                                     .from = sio,
                                     .to = sio,
                                     .rate = ART_38400,
                                     .mode = ARTMR_EIGHT_BITS};
    board->hd6301.tf20 = &board->tf20;
    art_init(&board->art);
    art_init(&board->hd6301.art);
    events_bind(&board->events, EVENT_FLOPPY_SILENCE, silence, board);
}

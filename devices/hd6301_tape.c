/* The 6301's commands for the microcassette. Those that take time answer when the deck is done. */
#include "devices/hd6301_commands.h"
#include "media/tape_volume.h"

enum {
    HEAD_ON = 0x41,
    REWIND_BY = 0x43,
    FIRST_MOTION = 0x45,
    WRITE_AND_STOP = 0x52,
    READ_AND_STOP = 0x54,
    SET_GUARD = 0x55,
};

HD6301_COMMAND(tape_status) {
    hd6301_answer(slave, &(uint8_t){deck_status(slave->deck)}, 1);
    return HD6301_DONE;
}

HD6301_COMMAND(set_head) {
    return (uint8_t)deck_set_head(slave->deck, hd6301_code(slave) == HEAD_ON);
}

HD6301_COMMAND(wind_by) {
    int32_t counts = hd6301_word(given);
    return (uint8_t)deck_wind_by(slave->deck, hd6301_code(slave) == REWIND_BY ? -counts : counts);
}

HD6301_COMMAND(start_motor) {
    static const enum deck_motion motions[] = {DECK_REWINDS, DECK_WINDS, DECK_REWINDS_SLOWLY,
                                               DECK_PLAYS, DECK_RECORDS};
    return (uint8_t)deck_start(slave->deck, motions[hd6301_code(slave) - FIRST_MOTION]);
}

HD6301_COMMAND(stop_motor) {
    deck_stop(slave->deck);
    return HD6301_DONE;
}

HD6301_COMMAND(read_tab) {
    hd6301_answer(slave, &(uint8_t){deck_is_protected(slave->deck) ? 0xFF : 0}, 1);
    return HD6301_DONE;
}

HD6301_COMMAND(get_counter) {
    hd6301_answer_word(slave, deck_counter(slave->deck));
    return HD6301_DONE;
}

HD6301_COMMAND(set_counter) {
    deck_set_counter(slave->deck, hd6301_word(given));
    return HD6301_DONE;
}

HD6301_COMMAND(write_block) {
    bool stops = hd6301_code(slave) == WRITE_AND_STOP;
    if (hd6301_word(given) > TAPE_LONGEST_BLOCK) {
        return HD6301_OFF_SCREEN;
    }
    hd6301_answer_word(slave, deck_counter(slave->deck));
    enum deck_code code = deck_write(slave->deck, given + 3, hd6301_word(given),
                                     stops ? TAPE_STOP_GAP : TAPE_RUNNING_GAP);
    if (!stops) {
        deck_run_on(slave->deck);
    }
    return (uint8_t)code;
}

HD6301_COMMAND(read_block) {
    struct tape_block block;
    struct deck *deck = slave->deck;
    enum deck_code code = deck_read(deck, hd6301_word(given), given[2], deck_length(deck), &block);
    if (code == DECK_DONE) {
        hd6301_answer_word(slave, deck_count_at(deck, block.start));
        hd6301_answer(slave, block.data, (uint32_t)block.size);
    }
    if (hd6301_code(slave) != READ_AND_STOP) {
        deck_run_on(deck);
    }
    return (uint8_t)code;
}

HD6301_COMMAND(set_guard) {
    slave->deck->has_guard = hd6301_code(slave) == SET_GUARD;
    slave->deck->guard = slave->deck->has_guard ? hd6301_word(given) : 0;
    return HD6301_DONE;
}

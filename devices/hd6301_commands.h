/* Inside the 6301. A command gives its return code, and adds any data to the reply. */
#ifndef DEVICES_HD6301_COMMANDS_H
#define DEVICES_HD6301_COMMANDS_H

#include "devices/hd6301.h"

#define HD6301_COMMAND(name)                                                                       \
    uint8_t hd6301_do_##name(struct hd6301 *slave __attribute__((unused)),                         \
                             const uint8_t *given __attribute__((unused)))

// NOLINTBEGIN(readability-redundant-declaration): commands may share a function
#define COMMAND(code, function, parameters, more) HD6301_COMMAND(function);
#include "devices/hd6301.def"
#undef COMMAND
// NOLINTEND(readability-redundant-declaration)

void hd6301_answer(struct hd6301 *slave, const uint8_t *data, uint32_t size);

/* 1 is AND, 2 OR and 3 XOR; anything else stores. */
uint8_t hd6301_combine(uint8_t old, uint8_t value, uint8_t operation);

/* Words come high byte first. */
static inline uint16_t hd6301_word(const uint8_t *at) {
    return word_of(at[0], at[1]);
}

static inline void hd6301_answer_word(struct hd6301 *slave, uint16_t word) {
    hd6301_answer(slave, (uint8_t[]){high_byte(word), low_byte(word)}, 2);
}

/* Of the command in hand, for a function that serves several. */
static inline uint8_t hd6301_code(const struct hd6301 *slave) {
    return slave->request[0];
}

/* A count of 0 stands for 256. */
static inline uint32_t hd6301_count(uint8_t given) {
    return given == 0 ? 256 : given;
}

#endif

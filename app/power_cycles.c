#include "app/power_cycles.h"

static const double seconds_to_resume = 0.001; /* a cut sooner than that lets nothing run */

static uint64_t next_random(struct power_cycles *cycles) {
    cycles->seed = cycles->seed * 6364136223846793005U + 1442695040888963407U;
    return cycles->seed >> 24;
}

static uint64_t draw_gap(struct power_cycles *cycles, uint32_t hz) {
    uint64_t mean = (uint64_t)(cycles->interval * hz + 0.5);
    return (uint64_t)(seconds_to_resume * hz + 0.5) + next_random(cycles) % (2 * mean + 1);
}

uint64_t power_cycles_slice(struct power_cycles *cycles, struct pxemu *machine, uint64_t t_states) {
    uint64_t now = pxemu_now(machine);
    if (cycles->interval == 0 || cycles->is_cut || cycles->is_held || !pxemu_is_on(machine) ||
        !pxemu_switch_is_on(machine)) {
        cycles->next = 0;
        return t_states;
    }
    if (cycles->next == 0) {
        cycles->next = now + draw_gap(cycles, pxemu_hz(machine));
    }
    if (now < cycles->next) {
        return cycles->next - now < t_states ? cycles->next - now : t_states;
    }
    pxemu_power(machine, next_random(cycles) % 2 ? PXEMU_POWER_CONTINUE : PXEMU_POWER_FAIL);
    cycles->is_cut = true;
    cycles->next = 0;
    return t_states;
}

bool power_cycles_resume(struct power_cycles *cycles, struct pxemu *machine) {
    if (!cycles->is_cut) {
        return false;
    }
    cycles->is_cut = false;
    cycles->made++;
    pxemu_power(machine, PXEMU_POWER_ON);
    return true;
}

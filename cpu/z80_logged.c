/* The instruction loop behind z80_step, which notes each access. */
#define Z80_FLAT false
#define Z80_LOGS true
#define Z80_SLICE z80_slice_logged
#include "cpu/z80_loop.h"

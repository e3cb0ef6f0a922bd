/* The instruction loop for a bank with ROM in it. */
#define Z80_FLAT false
#define Z80_LOGS false
#define Z80_SLICE z80_slice_paged
#include "cpu/z80_loop.h"

/* The instruction loop for a bank that is all RAM. */
#define Z80_FLAT true
#define Z80_LOGS false
#define Z80_SLICE z80_slice_flat
#include "cpu/z80_loop.h"

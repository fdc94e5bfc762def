/* The CPU starts here: it needs only a stack. */
#include "mem.h"

    .global _start
_start:
    li sp, SRAM_BASE + SRAM_SIZE
    call main
1:  j 1b

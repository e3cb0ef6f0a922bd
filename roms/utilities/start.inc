; The first part of every utility: it calls `main` on a stack of its own, and returns to the CCP.
;
; Unless its comment says otherwise, a routine may change AF, BC, DE and HL.

        include "symbols.inc"

CTRL_C  equ 03h
TAB     equ 09h
LF      equ 0Ah
FORM_FEED equ 0Ch
CR      equ 0Dh
END_OF_TEXT equ 1Ah
ESC     equ 1Bh

        org TPA

        ld (ccp_stack),sp
        ld sp,stack
        call main
finish: ld sp,(ccp_stack)
        ret

ccp_stack:
        dw 0
        ds 96
stack:

; Makes call C. Out: A. Keeps every other register.
bdos:   push bc
        push de
        push hl
        call bdos_word
        pop hl
        pop de
        pop bc
        ret

; The same with the result in HL. Keeps IX and IY.
bdos_word:
        push ix
        push iy
        call BDOS_JUMP
        pop iy
        pop ix
        ret

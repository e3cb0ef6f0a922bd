; What the firmware of every model is written with.

; Hands one step to C. On a real Z80 it would do nothing and then run its number.
trap    macro number
        db 0EDh, 0FEh, number
        endm

; Goes on at a fixed address, and stops the build if what came before has run past it.
at      macro address
        if $ > address
        .error code runs into a fixed address
        endif
        org address
        endm

; The start of every resident part: the ways into and out of the BIOS hook.
;
; The file that includes this sets PAGES before it, and goes on with `dispatch`, which gets the
; function's number in A and the caller's BC and DE. Each path from there ends at `pass` or at
; `finish`. None needs more than a few words of stack, so they stay on the OS's.

        include "px.inc"

ORIGIN  equ AREA_END - 256 * PAGES
        org ORIGIN

; Every BIOS call comes here, in the system bank and with the caller's registers. On the stack:
;
;   SP+0  the way back into the OS, which then runs the function
;   SP+2  the function's entry in the ROM's table
;   SP+4  the OS's post-processing
hook:   push hl
        push af
        ld hl,4 + 2                     ; past what was just pushed
        add hl,sp
        ld a,(hl)
        ld hl,ROM_TABLE
        sub (hl)                        ; the low bytes are enough
        jr dispatch

; Lets the OS run the function, with the caller's AF and HL, and with BC and DE as they are now.
pass:   pop af
        pop hl
        ret

; Ends the call without the function. The caller gets every register as it is now.
finish: rept 4 + 4                      ; what `hook` pushed, and two words of the frame
        inc sp
        endm
        ret

; Runs a BIOS function without passing the hook again.
; In: A = its number, BC = its argument. Out: its results. Changes AF, BC, DE, HL.
rom_bios:
        ld hl,(ROM_TABLE)
        add a,l
        ld l,a
        adc a,h
        sub l
        ld h,a
        jp (hl)

; The header's release routine, which whoever takes the area calls first. Changes HL.
release:
        ld hl,HOOK_RETURN
        ld (BIOS_HOOK),hl
        ret

# Sourced after shell.sh by the tests of the workbench.

AREA=$(by_model CB00 EB00)
TMHOOK=$(by_model 0FFD0h 0EF9Ch)

# hook [ADDRESS [VECTOR]]: makes HOOK.COM and HOOK.SYM from the routine on stdin, which starts at the
# label `hook`. The program copies it to ADDRESS, installs it, prints "in", and returns.
hook() {
    { echo " org 0${1:-$AREA}h"; echo 'hook:'; cat; } | sed 's| / |\n |g' >"$SCRATCH/routine.z80"
    pasmo "$SCRATCH/routine.z80" "$SCRATCH/routine.bin" HOOK.SYM
    assemble HOOK <<END
        ld hl,routine
        ld de,0${1:-$AREA}h
        ld bc,routine_end - routine
        ldir
        ld hl,0${1:-$AREA}h
        ld (${2:-BIOS_HOOK}),hl
        system 9, text
        ret
text:   db "in\$"
routine:
        incbin "$SCRATCH/routine.bin"
routine_end:
END
}

# Leaves the function's number in A, with HL and AF pushed.
WHICH=' push hl / push af / ld hl,6 / add hl,sp / ld a,(hl) / ld hl,7 / sub (hl)'
PASS=' pop af / pop hl / ret'

# hooked STATUS [OPTION...]: installs it, and plays the script on stdin.
hooked() {
    plays "$1" --user-bios 1 --drive D=. --symbols HOOK.SYM "${@:2}" < <(printf '%s\n' 'type "D:HOOK\r"' 'wait 1s'; cat)
}

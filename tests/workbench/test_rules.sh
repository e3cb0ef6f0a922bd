# --check-hooks: each rule has faulty hooks, and hooks that come near it and are sound.
. "$(dirname "$0")/../support/shell.sh"
. "$TESTS/support/hooks.sh"

SELBNK=0FF9Ch
at() { printf %04X $((0x$AREA + $1)); }

# breaks RULE WHERE WORDS [SCRIPT]: that is the only report, and the run fails.
breaks() {
    hooked 1 --check-hooks <<<"${4:-wait 100ms}"
    head -n 1 "$ERR" | grep -qF "hook fault [$1] at $2: " || fail "the first report is not of $1 at $2"
    [ "$(grep -c 'hook fault \[' "$ERR")" = 1 ] || fail 'other reports follow it'
    complained "$3"
}

is_sound() {
    hooked 0 --check-hooks <<<"${1:-}"$'\nexpect "in"\nexpect ">"'
    [ ! -s "$ERR" ] || fail 'a sound hook was reported'
}

test_a_routine_below_8000h() {
    hook 4000 <<<' ret'
    breaks below-8000h '4000 hook' 'the BIOSHK routine: it lies below 8000h'
    complained 'In BIOS CON'
    complained ', from BDOS PRINT, from 0116'
    hook <<<' nop / call 0130h / ret'
    breaks below-8000h "$(at 1) hook+1" 'it goes to 0130, below 8000h'
    hook <<<' ld (0200h),a / ret'
    breaks below-8000h "$AREA hook" 'it writes to 0200'
    hook <<<' rst 8 / ret'
    breaks below-8000h "$AREA hook" 'call HBIOS at FFBAh'
}

test_a_routine_outside_the_user_bios_area() {
    hook 9000 <<<' ret'
    breaks outside-user-bios '9000 hook' "which is $AREA to $(at 255)"
    hook <<<' push af / ld a,0C9h / ld (9000h),a / pop af / jp 9000h'
    breaks outside-user-bios 9000 'outside the user BIOS area'
    hook <<<' nop'
    breaks outside-user-bios "$(at 255) hook+FF" 'it runs on past the end'
    hook 9000 <<<' ret'
    hooked 1 --check-hooks --user-bios 0 </dev/null
    complained 'of which there is none'
}

test_a_routine_that_is_overwritten() {
    hook <<<' push af / ld a,1 / pop af / ret'
    assemble WIPE <<<" ld hl,0$(at 3)h"$'\n ld (hl),0C1h\n ret'
    breaks overwritten "$(at 3) hook+3" 'F1 has become C1 by the instruction at 0103' 'type "D:WIPE\r"'
    hook "$AREA" "$TMHOOK" <<<' ret'
    breaks overwritten "$AREA hook" 'the TMHOOK routine' "poke $AREA 00 C9"$'\ntype "x"'
}

test_patching_and_installing_again_are_sound() {
    hook <<<' push af / ld a,(count + 1) / inc a / ld (count + 1),a / count: ld a,0 / ld a,0 / pop af / ret'
    assemble PATCH <<<" ld a,5"$'\n'" ld (0$(at 11)h),a"$'\n ret'
    is_sound 'type "D:PATCH\rD:HOOK\r"'
}

test_a_script_may_install_again_by_poke() {
    hook <<<' push af / pop af / ret'
    is_sound $'poke hook 00 C9\npoke FFE8 w:hook\ntype "x"'
}

test_a_call_to_the_bdos() {
    hook <<<' push bc / ld c,12 / call 5 / pop bc / ret'
    breaks calls-bdos "$(at 3) hook+3" 'it calls the BDOS'
    hook "$AREA" "$TMHOOK" <<<' ld c,12 / jp 0FF90h'
    breaks calls-bdos "$(at 2) hook+2" 'In the interrupt 7508' 'wait 2s'
    hook <<<' ld hl,(6) / jp (hl)'
    breaks calls-bdos "$AREA hook" 'it looks at 0006h'
    local callx=" xor a / ld (0$(by_model F52E F539)h),a / ld ix,5 / ld c,12"
    hook <<<"$callx / call 0FFABh / ret"
    breaks calls-bdos "$(at 10) hook+A" 'it calls the BDOS'
    hook <<<"$callx / ld hl,(7) / ld l,69h / jp (hl)"
    breaks calls-bdos "$(at 15) hook+F" 'it calls the BDOS'
}

test_a_jump_by_push_and_ret_is_not_blamed_for_what_follows() {
    hook <<<' ld hl,there / push hl / ret / there: call 1234h'
    breaks below-8000h "$(at 5) there" 'it goes to 1234'
    hook <<<' ld hl,0FF90h / push hl / ld c,12 / ret'
    breaks calls-bdos "$(at 6) hook+6" 'it calls the BDOS'
}

# replacing OFFSET CODE: a hook that puts CODE in the place of that word of CONOUT's frame, and
# keeps the word at `old`.
replacing() {
    hook <<<"$WHICH / cp 0Ch / jr nz,pass / ld hl,4 + $1 / add hl,sp / ld a,(hl) / ld (old),a
 ld (hl),low code / inc hl / ld a,(hl) / ld (old + 1),a / ld (hl),high code
pass: $PASS
code: $2 / db 0C3h
old: dw 0"
}

test_code_in_the_place_of_a_word_of_the_frame_is_the_hooks_too() {
    for offset in 2 4; do
        replacing $offset nop
        is_sound
        replacing $offset 'call 0FF90h'
        breaks calls-bdos "$(at 35) code" 'In BIOS CONOUT'
    done
}

test_a_call_to_the_bios_through_ram() {
    hook <<<" nop / call 0$(by_model EB06 EC06)h / ret"
    breaks calls-bios-in-ram "$(at 1) hook+1" 'it calls the BIOS through RAM'
    hook <<<' push hl / ld hl,(1) / ld l,6 / jp (hl)'
    breaks calls-bios-in-ram "$(at 1) hook+1" 'it looks at 0001h'
    hook <<<' ld a,(2) / ld h,a / ld l,6 / jp (hl)'
    breaks calls-bios-in-ram "$AREA hook" 'it looks at 0001h'
}

test_calls_to_the_rom_and_to_hbios_are_sound() {
    hook <<<"$WHICH / cp 0Ch / jr nz,pass / push bc / push de / ld hl,(7) / ld de,6 / add hl,de / call go
 ld b,0F1h / call 0FFBAh / pop de / pop bc
pass: $PASS
go: push hl / ret"
    is_sound
}

test_an_unbalanced_stack() {
    hook <<<' push bc / ret'
    breaks unbalanced-stack "$(at 1) hook+1" 'it has pushed 2 bytes more than it has popped'
    hook <<<' inc sp / inc sp / ret'
    breaks unbalanced-stack "$(at 2) hook+2" 'it has popped 2 bytes more than it has pushed'
    hook <<<' call sub1 / ret / sub1: ld hl,9000h / push hl / ret'
    breaks unbalanced-stack "$(at 8) sub1+4" 'it has pushed 2 bytes more'
    hook <<<" ld sp,0$(at 200)h / ret"
    breaks unbalanced-stack "$(at 3) hook+3" 'SP is not on the stack that it was called with'
    hook "$AREA" "$TMHOOK" <<<' pop hl / ret'
    breaks unbalanced-stack "$(at 1) hook+1" 'popped 2 bytes' 'wait 2s'
}

test_an_overflowed_stack() {
    hook <<<' ld b,200 / again: push bc / djnz again / ret'
    breaks stack-overflow "$(at 2) again" "into the end of the OS's stack"
    hook <<<' ld (saved),sp / ld sp,stack / push af / push bc / push de / pop de / pop bc / pop af
 ld sp,(saved) / ret / saved: ds 6 / stack:'
    breaks stack-overflow "$(at 9) hook+9" 'into one of its variables'
    hook <<<' ld sp,stack / again: push bc / jr again / ds 4 / stack:'
    breaks stack-overflow "$(at 3) again" 'into its code'
}

test_a_return_in_the_wrong_bank() {
    hook <<<" push bc / ld c,0 / call $SELBNK / pop bc / ret"
    breaks wrong-bank "$(at 7) hook+7" 'bank 0 is selected'
    if [ "$AREA" = CB00 ]; then # a PX-8's capsules are not in the CPU's view
        hook <<<" ld c,2 / call $SELBNK / ret"
        breaks wrong-bank "$(at 2) hook+2" 'it selects bank 2, which hides its own code'
    fi
    hook <<<" push bc / ld c,0 / call $SELBNK / ld (4000h),a / call $SELBNK / pop bc / ret"
    is_sound
}

test_a_hook_that_never_returns() {
    hook <<<' nop / stay: jr stay'
    breaks never-returns "$(at 1) stay" 'it never returns' 'wait 2s'
    exits 1 pxemu run --check-hooks --user-bios 1 --timeout 60s HOOK.COM
    complained 'HOOK.COM: a hook never returns'
    hook "$AREA" "$TMHOOK" <<<' ld hl,(7) / ld l,6 / call go / ld b,0 / stay: djnz stay / jr hook / go: jp (hl)'
    hooked 1 --check-hooks <<<'wait 2s'
    complained '[never-returns]'
    hook <<<' di / halt'
    breaks never-returns "$(at 1) hook+1" 'it never returns' 'wait 2s'
}

test_waiting_for_a_key_changing_arguments_and_skipping_are_sound() {
    hook <<<"$WHICH / cp 9 / jr z,wait / cp 39h / jr z,skip / cp 0Ch / jr nz,pass / set 5,c
pass: $PASS
wait: ei / halt / ld hl,(7) / ld l,6 / call go / or a / jr z,wait / jr pass
skip: pop af / pop hl / inc sp / inc sp / inc sp / inc sp / ret
go: jp (hl)"
    hooked 0 --check-hooks <<'END'
wait 3s
call bios beep b=20 c=50
power continue
power on
wait 100ms
reset
wait 100ms
END
    [ ! -s "$ERR" ]
}

test_only_our_own_firmware_is_checked() {
    exits 2 "$BUILD/pxemu" script --model wbw --check-hooks - </dev/null
    complained '--check-hooks is not for the wbw'
}

run_tests

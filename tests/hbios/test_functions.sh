#!/usr/bin/env bash
# Every HBIOS function on each model, and what the banks of a PX-4 and a PX-8 must outlast.
. "$(dirname "$0")/../support/shell.sh"
. "$TESTS/support/wbw.sh"

keys() { printf '%s\n' 'type "ab"' 'wait 1s' 'type "z7c"' 'expect "failures: 00"' "expect \"$1\""; }

test_every_function_on_a_px4_and_a_px8() {
    pxemu media new free.img
    pxemu media new locked.img
    mkdir programs
    cp "$GUESTS/hbios.com" programs
    for model in px4 px8; do
        { printf '%s\n' 'expect "A>"' 'type "G:HBIOS\r"' && keys 'A>'; } |
            plays 0 --model $model --serial loop --drive D=free.img --drive F=locked.img,ro \
                --drive G=programs --trace hbios:trace
        grep -qx ' *[0-9]* hbios DIOVERIFY [^:]* A=FE [^:]* error: function not implemented' trace
    done
}

test_every_function_on_a_wbw_booted_from_an_hd1k_slice() {
    tail -c +$((0x8001)) "$GUESTS/hbios.com" >code
    system_of code $((0x8100)) Tests >tests.sys
    pxemu media new hard.img --kind hd1k --slices 2
    pxemu media put hard.img --slice 1 --system tests.sys
    pxemu media new free.img --kind fd144
    pxemu media new locked.img --kind fd720
    { echo 'expect "Booting 2.1 Tests"' && keys 'Boot [H=Help]'; } |
        plays 0 --disk hard.img --disk free.img --disk none --disk locked.img,ro --serial loop --trace hbios
    for name in $(sed -n 's/^FUNCTION(0x.., \([A-Z]*\),.*/\1/p' "$TESTS/../hbios/functions.def"); do
        complained " hbios $name "
    done
}

# The hook counts in bank 82h while the program waits in 81h, whose byte 3 is no IOBYTE.
test_application_banks_outlast_hooks_calls_and_power_cycles() {
    assemble BANKS <<'Z80'
HBIOS   equ 0FFBAh
        jp start
        org 9000h
start:  ld sp,9000h
        ld bc,0FC20h
        ld e,3
        ld hl,hook
        rst 08h
        ld (old),hl
        ld bc,0F281h
        rst 08h
        ld a,0FFh
        ld (3),a
        ld hl,text
        ld de,2000h
        ld bc,20
        ldir
        call CONIN
        ld de,2000h
        ld c,9
        call 0FF90h
        ld bc,0FC20h
        ld e,3
        ld hl,(old)
        call HBIOS
        ld b,0FAh
        ld d,82h
        ld hl,2000h
        call HBIOS
        ld c,'0'
        inc e
        dec e
        jr z,_show
        inc c
_show:  call CONOUT
        jp WBOOT
hook:   ld bc,0F282h
        call HBIOS
        ld hl,2000h
        set 0,(hl)
        ld b,0F2h
        jp HBIOS
old:    dw 0
text:   db "in the bank $"
Z80
    for model in px4 px8; do
        exits 0 pxemu script --model $model --power-cycles 3 - BANKS.COM <<'S'
wait 3s
save banks.state
reset
expect "A>"
load banks.state
power continue
expect-power off
power on
type "x"
expect "in the bank 1"
type "DIR\r"
expect "BANKS"
assert 0008 C3 BA FF
S
    done
}

test_a_cold_restart_resets_a_px4_and_an_alarm_shows() {
    assemble COLD <<'Z80'
        ld b,27h
        ld hl,alarm
        rst 08h
        ld bc,0F002h
        rst 08h
alarm:  db 0FFh, 0FFh, 0FFh, 00h, 01h, 00h
Z80
    exits 0 pxemu script - COLD.COM <<'S'
expect "pxemu PX-4"
expect "pxemu PX-4"
expect-screen "ALARM" 2m
S
}

test_a_trace_needs_a_known_kind() {
    exits 2 pxemu script --trace hbios,nonsense -
    complained 'each of bios, bdos, hbios'
}

run_tests

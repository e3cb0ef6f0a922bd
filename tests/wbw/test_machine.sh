#!/usr/bin/env bash
# The wbw model: its loader, proxy, interrupts, keys, clock chip and saved state.
. "$(dirname "$0")/../support/shell.sh"
. "$TESTS/support/wbw.sh"

test_with_nothing_bootable_it_says_how_to_get_a_disk() {
    plays 0 --model wbw <<'S'
expect "pxemu media new"
type "4.1\r"
expect "Cannot boot 4.1: there is no disk in that unit"
type "what\r"
expect "list the units"
screenshot screen.png
S
    [ -s screen.png ]
}

test_the_loader_obeys_the_option_and_then_the_switches() {
    floppy ONE <<<'say "first"
        hbios 0F001h, 0, 0'
    floppy TWO <<<'say "second"'
    plays 0 --disk ONE.img --disk TWO.img --boot 3 <<<'expect "second"'
    exits 0 pxemu script --model wbw --state state - ONE.img TWO.img <<'S'
expect "first"
expect "3.0 TWO"
type "a 3.0 5\r"
expect "The switches are set"
S
    plays 0 --state state <<'S'
type "r\r"
expect "Auto boot in 5 s"
expect "second" 6s
power off
expect-power off
power on
expect "Auto boot"
key esc
type "a off\r"
reset
expect "Disk 3"
expect "Boot [H=Help]" 1s
S
}

test_the_proxy_selects_copies_and_calls() {
    floppy PROXY <<'Z80'
        ld a,8Eh
        ld (0FFE4h),a
        ld a,89h
        ld (0FFE7h),a
        ld hl,routine
        ld de,1000h
        ld bc,7
        call 0FFF6h
        ld ix,1000h
        ld a,89h
        call 0FFF9h
        hbios 0F801h, 0180h, 0
        push hl
        pop ix
        push de
        pop iy
        ld e,'!'
        ld a,80h
        call 0FFF9h
        say "called"
        ld a,0C0h
        ld ix,1234h
        call 0FFF3h
routine: ld a,(0FFE0h)
        ld (2000h),a
        ret
Z80
    plays 0 --disk PROXY.img <<'S'
expect "!called"
expect ">>> PANIC: @90"
expect ":1234:0500]"
expect "*** System Halted ***"
assert 89:2000 89
assert FFE0 8E
assert FFFC 00 FE 00 FE
assert FE00 57 A8 35 10
assert 80:1D8 8F 8E 80 8D 81 08 04 0C 89 03
S
}

test_the_timer_calls_its_handler_50_times_a_second_in_the_hbios_bank() {
    floppy TICKS <<'Z80'
        hbios 0FC20h, 0, handler
        hbios 0F9D0h, 0, 0
_wait:  hbios 0F8D0h, 0, 0
        ld a,l
        cp 100
        jr c,_wait
        halt
        di
        say "counted"
        hbios 0FC10h, 1, 0
        ld bc,0FC20h
        ld e,0
        rst 08h
        hbios 0080h, 0, 0
        ei
        jr stay
handler: ld hl,4000h
        inc (hl)
        ret
Z80
    plays 0 --disk TICKS.img <<'S'
expect "counted" 2200ms
assert 80:4000 65
type "x"
expect "BAD INT"
S
}

test_keys_and_the_serial_port_reach_a_system_across_a_saved_state() {
    floppy RELAY <<'Z80'
_next:  hbios 0080h, 0, 0
        ld bc,0101h
        rst 08h
        jr _next
Z80
    plays 0 --disk RELAY.img --state state <<<'type "Hi\x12\x0B\x0C"
expect-serial "Hi\x12\x0B\x0C"'
    plays 0 --state state <<'S'
key up
key ctrl+c
key shift+a
key pf1
expect-serial "\e[A\x03A\xE0"
S
}

test_a_disk_that_changed_under_a_saved_system_is_protected_until_a_reset() {
    floppy WRITER <<'Z80'
_next:  hbios 0080h, 0, 0
        hbios 1202h, 8000h, 700
        hbios 1402h, 1, 9000h
        jr z,_wrote
        say "refused"
        jr _next
_wrote: say "wrote"
        jr _next
Z80
    plays 0 --disk WRITER.img --state state <<<'type "x"
expect "wrote"'
    plays 0 --state state <<<'type "x"
expect "wrote"'
    pxemu media put WRITER.img WRITER.SYS
    plays 0 --state state <<<'type "x"
expect "refused"
reset
type "x"
expect "wrote"'
    complained 'disk2 has changed'
}

test_the_clock_chip_shows_the_time_and_shares_the_nvram() {
    floppy CHIP <<'Z80'
        ld c,0C4h
        call send
        ld c,5Ah
        call send
        xor a
        out (70h),a
        hbios 2202h, 0, 0
        ld a,e
        ld (0A000h),a
        ld c,0BFh
        call send
        ld hl,0A001h
_byte:  ld b,8
_bit:   ld a,30h
        out (70h),a
        in a,(70h)
        rra
        rr (hl)
        ld a,70h
        out (70h),a
        djnz _bit
        inc l
        bit 3,l
        jr z,_byte
        say "read"
        jr stay
send:   ld b,8
_next:  ld a,20h
        rr c
        rra
        out (70h),a
        or 40h
        out (70h),a
        djnz _next
        ret
Z80
    plays 0 --disk CHIP.img --clock 2024-02-29T12:34:56 <<<'expect "read"
assert A000 5A 56 34 12 29 02 05 24'
}

test_the_rom_disk_is_the_upper_banks_of_a_rom() {
    noise 524288 >whole.rom
    plays 0 --rom-disk whole.rom <<<"assert 04:0000 $(od -An -tx1 -j $((0x20000)) -N 4 whole.rom)"
    truncate -s 400K whole.rom
    exits 2 pxemu script --rom-disk whole.rom -
    complained 'up to 384 KB'
}

# A boot takes far more of the host's time than of the guest's. The limit is on CPU time, and is
# many times what is needed.
test_a_system_that_boots_again_and_again_is_ended_by_the_time_out() {
    floppy AGAIN <<<'hbios 0F002h, 0, 0'
    (
        ulimit -t 2
        exits 1 pxemu script --timeout 200ms --disk AGAIN.img - <<<'wait 1h'
    )
    complained 'timed out'
}

test_options_of_another_model_are_refused() {
    pxemu media new disk.img --kind fd720
    exits 2 pxemu script --model px8 --disk disk.img -
    complained '--disk is not for the PX-8'
    exits 2 pxemu script --model wbw --drive D=. -
    complained '--drive is not for the wbw'
    exits 2 pxemu run --model wbw DIR
    exits 2 pxemu script - disk.img
    complained 'needs --model wbw'
    exits 2 pxemu script --disk disk.img --disk disk.img -
    complained 'in use'
    echo text >text
    exits 2 pxemu script --disk text -
    complained 'no disk image'
}

run_tests

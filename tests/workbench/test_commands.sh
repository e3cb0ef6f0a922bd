# The script commands of the workbench, the monitor on a pipe, and pxemu test.
. "$(dirname "$0")/../support/shell.sh"
. "$TESTS/support/hooks.sh"

at() { printf %04X $((0x$AREA + $1)); }

capitals() {
    hook <<<"$WHICH / cp 0Ch / jr nz,pass / call upper
pass: $PASS
upper: ld a,c / cp 'a' / ret c / res 5,c / ld hl,count / inc (hl) / ret
count: db 0"
}

test_any_function_can_be_called_and_the_machine_goes_on() {
    echo hello >NOTE.TXT
    plays 0 --drive D=. <<'END'
call bdos version
assert-registers hl=0022 a=22 zf=1
poke 1000 04 "NOTE    TXT" 00 00 00 00
poke 1020 00
call bdos 26 de=2000
call bdos open de=1000
assert-registers a=0
call bdos 14h de=1000
assert 2000 "hello\n"
call bios conout c='!'
expect "A>!"
call bios 09 "k"
assert-registers a='k'
call hbios sysver
assert-registers a=0 de=3510
poke 3000 3C C9
call 3000 a=41
assert-registers a=42
type "dir d:\r"
expect "NOTE     TXT"
call bios wboot
expect "A>"
END
    printed_exactly 'the call has restarted the system\n'
}

test_a_call_that_cannot_be_made_or_does_not_return_fails() {
    plays 1 <<<'call bios conin'
    complained 'stdin:1: the call has not returned in 60s'
    plays 1 <<<$'wait 1s\npower off\ncall bios const'
    complained 'the machine is off'
    exits 1 "$BUILD/pxemu" script --model wbw - <<<$'call hbios sysver\nassert-registers l=1\ncall bdos 12'
    complained "stdin:3: a wbw's BIOS and BDOS are the guest's own"
}

test_a_call_survives_a_save_and_a_hook_that_waits_on_its_own_stack() {
    hook <<<"$WHICH / cp 9 / jr z,own / cp 0Ch / jr z,own / $PASS
own: pop af / pop hl / ld (saved),sp / ld sp,stack / push af / ld hl,(saved) / inc hl / inc hl / ld a,(hl) / inc hl / ld h,(hl) / ld l,a
 pop af / call go / ld sp,(saved) / pop hl / pop hl / ret
go: jp (hl)
saved: ds 60 / stack:"
    hooked 0 --check-hooks <<'END'
break go
call bios conout c='1'
delete
save middle.state
continue
call bios conout c='2'
type "\rdir c:\r"
expect "12"
expect "PIP"
END
    printed 'the call has returned'
    plays 0 <<<$'load middle.state\ncontinue\ntype "dir c:\\r"\nexpect "PIP"'
}

test_a_call_lets_a_program_end_unless_that_is_stopped() {
    assemble SLOW <<<$' ld bc,0\nagain: dec bc\n ld a,b\n or c\n jr nz,again\n ld a,1\n ld (2000h),a\n ret'
    plays 0 --drive D=. <<<$'type "D:SLOW\\r"\ncall bios const\nassert 2000 01'
    plays 0 --drive D=. <<<$'break 100\ntype "D:SLOW\\r"\nexpect-break\ncall bios const\nassert 2000 00\nstep\nassert-registers pc=103'
    plays 0 --serial loop <<<$'wait 1s\npoke IOBYTE EB\nkey return\nwait 1s\ncall bios memory'
}

test_breakpoints_by_address_bank_and_function() {
    capitals
    hooked 0 <<'END'
break upper c='q'
type "pq"
expect-break
assert-registers c=71 pc=upper
where
delete 1
break bios conin
expect-break
assert-registers pc=ROM_CALLS+9
break bdos open
break bank 0
break
delete 1
type "\r"
expect-break
delete 3
expect-break
assert-registers c=0F
assert @de+1 "PQ"
END
    printed 'hook BIOSHK, from FF:'
    printed 'bdos READ_LINE, from 0:'
    printed $'1: bios CONIN\n2: bdos OPEN\n3: bank 0'
    printed 'breakpoint 3'
}

test_a_breakpoint_in_ram_is_not_met_in_the_rom() {
    assemble NOTHING <<<' ret'
    plays 0 --drive D=. <<<$'break 100\ntype "D:NOTHING\\r"\nexpect-break\nassert @pc C9\nlist @pc 1'
    [ "$(grep -c '^breakpoint 1' "$OUT")" = 1 ]
    plays 1 <<<$'break 100\nexpect-break 1s'
    complained 'no breakpoint came in 1s'
    plays 1 <<<$'break bios conout\nexpect "A>"'
    complained 'expect was broken off by a breakpoint'
}

test_watchpoints_on_memory_and_ports() {
    capitals
    hooked 0 <<END
watch count
type "a"
delete
watch read count
type "b"
delete
watch out $(by_model 05 00)
type "\r"
delete
wait 1s
watch 2000 128
call bdos set_dma de=2000
poke 1000 03 "PIP     COM" 00 00 00 00
call bdos search_first de=1000
END
    printed "watchpoint 1: 03 was written to $(at 32) at FF:$(at 30) upper+9"
    printed "watchpoint 1: 03 was read from $(at 32)"
    printed "was written to port $(by_model 05 00)"
    printed 'by the firmware'
}

test_steps_go_into_over_and_out_and_back() {
    capitals
    hooked 0 <<'END'
break hook+B a=0C c='z'
type "z"
delete
next
save before.state
next 2
assert-registers pc=pass c='Z'
reverse-step 9
assert-registers pc=hook+D c='z'
save after.state
step 2
assert-registers pc=upper
finish
assert-registers pc=pass
watch count
wait 1s
reverse-continue
assert-registers pc=upper+A
where
present
expect-screen "Z" 0s
END
    same before.state after.state
    printed 'bios CONOUT, from FF:'
}

test_the_end_of_a_script_returns_to_the_present() {
    plays 0 --drive D=. --state machine.state --log log <<'END'
type "SAVE 1 D:ONE.BIN\r"
break bdos make
reverse-continue
wait 1ms
END
    [ "$(grep -c SAVE log)" = 1 ]
    plays 0 --state machine.state <<<$'type "DIR D:*.BIN\\r"\nexpect "ONE      BIN"'
}

test_counts_coverage_and_times() {
    capitals
    hooked 1 <<'END'
calls clear
profile upper
call bios conout c='A'
assert-coverage upper 42
coverage
call bios conout c='a'
assert-calls bios conout 2
assert-calls bdos open 0
assert-calls bios conout 1-
assert-coverage upper 100
assert-time upper 55
coverage
calls
assert-time upper 54
END
    printed "$(at 21) upper: 3 of 7 instructions ran; 1 call of 22 to 22 T-states"
    grep -qE "^ +never +0:$(at 25) +CB A9 +res 5,c" "$OUT"
    printed '7 of 7 instructions ran; 2 calls of 22 to 55 T-states, 38.5 on average'
    printed '2 bios CONOUT'
    complained 'stdin:16: a call of the routine took 55 T-states, not at most 54'
    plays 1 <<<$'wait 1s\nassert-calls bios conin 2-3'
    complained 'bios CONIN was called 1 time, not at least 2'
    plays 1 <<<$'set hl=1234 cf=0\nassert-registers h=12 cf=0 l=35'
    complained 'l holds 34, not 35'
}

test_calls_are_measured_while_the_routine_also_waits_for_a_key() {
    hook <<<"$WHICH / cp 9 / jr z,wait / $PASS
wait: ld hl,(7) / ld l,9 / call go / pop hl / pop hl / pop hl / pop hl / ret
go: jp (hl)"
    hooked 0 <<<$'profile hook\ntype "x"\ncall bios listst\ncoverage'
    local before
    before=$(sed -n 's/.* ran; \([0-9]*\) call.*/\1/p' "$OUT")
    hooked 0 <<<$'profile hook\ntype "x"\ncall bios listst\ncall bios listst\ncoverage'
    printed "ran; $((before + 1)) calls"
}

test_the_screen_is_compared_with_a_picture() {
    plays 1 <<<$'wait 1s\nscreenshot lcd.png\nassert-screen lcd.png\ncall bios conout c=21\nassert-screen lcd.png'
    complained 'stdin:5: the screen differs from lcd.png in '
    exits 1 "$BUILD/pxemu" script --model wbw - <<<$'wait 1s\nscreenshot wbw.png\nassert-screen wbw.png\nassert-screen lcd.png'
    complained 'stdin:4: lcd.png has '
    echo no >text.png
    plays 2 <<<'assert-screen text.png'
    complained 'text.png: this is not a sound PNG file'
}

test_names_from_files_and_from_the_manual() {
    printf 'start\tEQU 00200H\nface\tEQU 00204H\n' >moved.sym
    plays 0 <<'END'
symbols moved.sym,start=9000
poke .face 3A 04 90 C3 E7 FF
list start+4 2
wait 1s
assert BIOSHK C3 1F EF
assert BIOSHK+1 w:HOOK_RETURN
list conout 1
poke 81:10 55
dump 81:10 2
assert 10 00
END
    grep -qE '^ 0:9004  3A 04 90 +face +ld a,\(face\)$' "$OUT"
    printed 'jp BIOSHK'
    grep -qE '^FF:020C  C3 .. .. +CONOUT +jp ' "$OUT"
    grep -qE '^81:0010  55 00 +U\.$' "$OUT"
    plays 2 <<<'break nowhere'
    complained 'stdin:1: "nowhere" is not a hexadecimal address up to FFFF, a symbol'
    plays 2 --symbols moved.sym,other=9000 </dev/null
    complained 'moved.sym: it has no symbol other'
}

test_the_monitor_takes_lines_and_forgives_mistakes() {
    exits 1 pxemu monitor <<<$'help rs\nbogus\ns 2\nrs\nr\nquit\nr'
    printed 'go back one step'
    printed '"bogus" is not a command'
    [ "$(grep -c '^AF=' "$OUT")" = 2 ]
    printed 'T=4 past'
}

test_a_script_enters_the_monitor_at_a_fault() {
    hook <<<' push bc / ret'
    printf '%s\n' 'type "D:HOOK\r"' 'wait 1s' >install.px
    exits 1 pxemu script --monitor --check-hooks --user-bios 1 --drive D=. --symbols HOOK.SYM install.px \
        <<<$'wait 1ms\nreverse-continue\nreverse-step\nquit'
    complained 'unbalanced-stack'
    tail -n 1 "$OUT" | grep -qE "^FF:$(at 1)  C9 +hook\+1 +ret$"
}

test_a_recording_replays_without_its_disk() {
    mkdir disk
    echo 'some words' >disk/NOTE.TXT
    exits 0 pxemu script --record run.pxr --drive D=disk --log first.log - <<<$'type "TYPE D:NOTE.TXT\\r"\nwait 2s\nscreen'
    cp "$OUT" first.screen
    rm -r disk
    exits 0 "$BUILD/pxemu" replay --log second.log run.pxr
    same "$OUT" first.screen
    same first.log second.log
    plays 0 --replay run.pxr <<<$'break bdos open\nexpect-break\ndelete\ncontinue\ntype "DIR C:\\r"\nexpect "PIP"'
    complained 'D: is empty from here on'
    head -c 500 run.pxr >short.pxr
    exits 2 pxemu replay short.pxr
    complained 'short.pxr: the recording is cut short'
    exits 2 pxemu replay first.log
    complained 'first.log: this is not a pxemu recording'
    plays 2 --record missing/run.pxr </dev/null
}

test_a_replay_goes_on_past_a_recorded_call() {
    plays 0 --record run.pxr <<<$'call bios conout c=41\ntype "later"\nscreen'
    cp "$OUT" first.screen
    exits 0 "$BUILD/pxemu" replay run.pxr
    same "$OUT" first.screen
}

test_a_recording_of_no_run_is_refused() {
    plays 0 --record run.pxr </dev/null
    exits 2 "$BUILD/pxemu" replay run.pxr
    complained 'run.pxr: the recording holds no run'
}

test_what_the_machine_lacks_is_neither_taken_nor_named() {
    plays 2 <<<'set im=3'
    complained 'im holds no more than 2'
    plays 2 <<<'watch out FF 2'
    complained "a port's number is at most FF"
    plays 0 <<<'list 0 1'
    lacks MCTID
}

test_several_scripts_are_reported_as_tap() {
    echo 'expect "A>"' >'good #1.px'
    echo 'assert 100 55' >bad.px
    exits 1 pxemu test 'good #1.px' bad.px missing.px
    [ "$(grep -v '^#' "$OUT")" = $'TAP version 13\n1..3\nok 1 - good \\#1.px\nnot ok 2 - bad.px\nnot ok 3 - missing.px' ]
    printed '# pxemu: bad.px:1: 0100 holds 00, not 55'
    exits 0 pxemu test 'good #1.px'
}

run_tests

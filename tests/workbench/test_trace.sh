# --trace.
. "$(dirname "$0")/../support/shell.sh"
. "$TESTS/support/hooks.sh"
. "$TESTS/support/wbw.sh"

traced() { grep -qE -- "$1" trace || { tail -n 20 trace; fail "the trace lacks: $1"; }; }

caller() {
    assemble CALLER <<'END'
        ld c,'x'
        call CONOUT
        system 15, file
        system 9, text
        ld bc,0100h
        ld e,'"'
        rst 8
        ret
file:   db 1, "NONE    TXT"
        ds 24
text:   db "a ", 1Bh, "$"
END
}

test_calls_are_decoded_with_their_callers() {
    caller
    exits 0 pxemu run --trace bios,bdos,hbios:trace CALLER.COM
    traced "^ +[0-9]+ bios CONOUT +char=78 'x' \| from=program bank=0 caller=0102 .*took=[0-9]+$"
    traced 'bdos OPEN +fcb=0[0-9A-F]+ file=A:NONE.TXT -> result=FF \| from=program bank=0 caller=010A'
    traced 'bios SELDSK +drive=00 -> header=F150 \| from=bdos in=OPEN bank=FF'
    traced 'bdos PRINT +address=0[0-9A-F]+ text="a \." \|'
    traced "hbios CIOOUT +BC=0100 DE=..22 HL=.... -> A=00 .* \| unit=00 char=22 '\"' \| from=program bank=0 caller=011A"
    traced 'bios BOOT +\| from=system .* returned=no'
    plays 0 --model px8 --trace bios:trace <<<'wait 100ms'
    traced 'bios BOOT +\| from=system .* returned=no'
}

test_json_lines_have_the_same_fields() {
    caller
    exits 0 pxemu run --trace bios,bdos,hbios,bank,port,irq,power,cpu:trace.jsonl CALLER.COM
    mv trace.jsonl trace
    traced '^\{"time":[0-9]+,"kind":"bios","name":"CONOUT","number":12,"arguments":\{"char":120\},"results":\{\},"from":"program","bank":0,"caller":258,'
    traced '"name":"OPEN","number":15,"arguments":\{"fcb":[0-9]+,"file":"A:NONE.TXT"\},"results":\{"result":255\}'
    command -v jq >/dev/null || skip 'jq is not installed'
    [ "$(jq -r .kind trace | sort -u | xargs)" = 'bank bdos bios cpu hbios irq port power' ]
    exits 0 pxemu run --trace power --trace-format json CALLER.COM
    complained '"kind":"power","name":"on"}'
}

test_what_a_hook_changed_or_skipped_is_told() {
    hook <<<"$WHICH / cp 39h / jr z,skip / cp 0Ch / jr nz,pass / res 5,c
pass: $PASS
skip: ld hl,(7) / ld l,6 / call go / pop af / pop hl / inc sp / inc sp / inc sp / inc sp / ret
go: jp (hl)"
    hooked 0 --trace bios:trace <<<'call bios beep b=20 c=1'
    traced "CONOUT +char=69 'i' \| from=bdos in=PRINT .* hook=changed C=49$"
    traced 'CONST +-> ready=00 \| from=bdos .* hook=passed$'
    traced 'CONST +-> ready=00 \| from=hook in=BIOSHK bank=FF caller=CB.. symbol=skip\+5 took=[0-9]+ hook=bypassed$'
    traced 'BEEP +note=20 tenths=01 \| from=host .* hook=skipped$'
    traced 'CONIN .* returned=no$'
}

test_banks_ports_interrupts_and_power() {
    plays 0 --trace bank,port,irq,power:trace <<<$'wait 1.1s\npower continue\npower on\nwait 10ms\npower off\npower on\nreset\nwait 1ms'
    traced 'bank select to=0 bank=FF pc=E'
    traced 'port out port=05 register=BANKR value=40 bank=FF pc=E'
    traced 'port in port=05 register=STR value=4C bank=0 '
    traced 'irq OVF vector=F6 handler=E... bank=FF pc=0'
    traced 'irq 7508 vector=F0 '
    [ "$(sed -n 's/.* power //p' trace | xargs -d '\n' printf '%s,')" = \
        'switch-on,initialize,on,switch-off,off mode=continue,switch-on,on,switch-off,off mode=restart,switch-on,on,reset,' ]
}

test_instructions_are_shown_with_names() {
    hook <<<' push af / ld a,(count) / pop af / ret / count: db 0'
    hooked 0 --trace cpu:trace </dev/null
    traced 'cpu ld a,\(count\) +af=.... bc=.... de=.... hl=.... ix=.... iy=.... sp=.... bank=FF pc=CB01 symbol=hook\+1$'
    traced 'cpu call BIOSHK '
}

test_a_system_that_is_not_ours_is_traced_by_its_page_zero() {
    floppy cpm <<'END'
        ld a,0C3h
        ld (0),a
        ld (5),a
        ld hl,table + 3
        ld (1),hl
        ld hl,bdos
        ld (6),hl
        ld c,2
        ld e,'w'
        call 5
        say "done"
        jr stay
bdos:   ld c,e
        call table + 12
        ret
table:  ds 12
        ret
END
    plays 0 --disk cpm.img --trace bios,bdos:trace <<<'expect "done"'
    traced "bios CONOUT +char=77 'w' \| from=bdos in=OUTPUT bank=8E"
    traced "bdos OUTPUT +char=77 'w' \| from=program bank=8E"
}

run_tests

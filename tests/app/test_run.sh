# pxemu run: stdout, stdin, arguments and exit statuses.
. "$(dirname "$0")/../support/shell.sh"

runs() { exits "$1" pxemu run --timeout 120s "${@:2}"; }

assemble SAY <<'Z80'
        system 9, text
        ret
text:   db 0Ch, 1Bh, "=!!", "0123456789012345678901234567890123456789wide", 7, 1Bh, "0", CR, LF
        db "a", 9, "b", 8Ch, 1Bh, 0E0h, 0E0h, "12345678", CR, "over", CR, LF, "end$"
Z80
runs 0 SAY.COM
printed_exactly '0123456789012345678901234567890123456789wide\na       b█\nover\nend'
runs 0 --raw say
printed $'\x1b=!!0123'
[ ! -s "$ERR" ] || fail 'stderr is not empty'

# The tail, from a program that lies elsewhere under a name that CP/M could not have.
mkdir -p 'far away'
(cd 'far away' && assemble 'a long näme') <<'Z80'
        ld hl,BUFFER
_next:  inc hl
        ld a,(hl)
        or a
        ret z
        ld e,a
        ld c,2
        push hl
        call BDOS
        pop hl
        jr _next
Z80
runs 0 'far away/a long näme.COM' one --two b:three.x
printed_exactly ' ONE --TWO B:THREE.X'
runs 0 'far away/a long näme.COM' "$(printf '%0125d' 0)"
runs 2 'far away/a long näme.COM' "$(printf '%0126d' 0)"
complained 'at most 127'

# Lines in any form, until the end of stdin.
assemble LINES <<'Z80'
_line:  system 10, line
        system 9, done
        jr _line
done:   db LF, "ok", CR, LF, "$"
line:   db 80
Z80
for input in 'one\ntwo\n' 'one\r\ntwo\r\n' 'one\rtwo\r' '\xEF\xBB\xBFone\ntwo\n'; do
    printf "$input" | runs 0 LINES
    printed_exactly 'one\nok\ntwo\nok\n'
done
printf 'one\r\ntwo\r\n' | iconv -t UTF-16 | runs 0 LINES
printed_exactly 'one\nok\ntwo\nok\n'
printf 'Grüße ♠\n' | runs 0 --country germany LINES
printed_exactly 'Grüße ♠\nok\n'
printf 'a€\n' | runs 0 LINES
printed 'a?'
complained 'U+20AC'
seq 3000 | runs 0 LINES
cmp <(grep -v ok "$OUT") <(seq 3000)
runs 0 LINES <&-

# A key goes to a loop that only polls, however it does that.
poller() { # NAME WORK
    assemble "$1" <<Z80
_poll:  $2
        system 6, 0FFh
        or a
        jr z,_poll
        ld e,a
        ld c,2
        jp BDOS
count:  dw 0
Z80
    printf k | runs 0 "$1"
    printed_exactly k
    runs 0 "$1" </dev/null
    printed_exactly ''
}
poller PLAIN nop
poller HALTS halt
poller COUNTS $'ld hl,(count)\n inc hl\n ld (count),hl'
poller STIRS $'ld hl,(count)\n ld b,40\n_stir: inc hl\n djnz _stir\n ld (count),hl'

# It is kept from one that polls while it works, and from the BDOS's own look for ^S.
assemble WORKS <<'Z80'
        ld b,2
_round: push bc
        ld hl,0
_work:  push hl
        ld b,60
_sum:   djnz _sum
        system 6, 0FFh
        pop hl
        inc hl
        ld a,h
        or l
        jr nz,_work
        pop bc
        djnz _round
        system 9, text
        ld c,1
        jp BDOS
text:   db "key? $"
Z80
printf k | runs 0 WORKS
printed_exactly 'key? k'

# Emulated time stands still while stdin has nothing yet.
assemble SECONDS <<Z80
        call CONIN
        ld a,($(by_model 0EF8Fh 0F071h))
        add a,'0'
        ld c,a
        jp CONOUT
Z80
(sleep 0.3 && echo) | runs 0 SECONDS
printed_exactly 0

# A job that the program leaves is run, without its prompts.
assemble JOB <<'Z80'
        system 22, file
        system 26, record
        system 21, file
        system 16, file
        jp 0
file:   db 0, "$$$     SUB"
        ds 24
record: db 7, "DIR SAY"
Z80
runs 0 JOB
printed_exactly 'NO FILE\n'
[ ! -e '$$$.SUB' ] || fail 'the job is still there'

# Failures
runs 2 NOTHING
complained 'NOTHING: no such file or command'
runs 2 ./nothing.com
complained './nothing.com'
runs 2
echo '10 PRINT 1' >text.bas
runs 2 text.bas
complained 'text, not a CP/M program'
: >EMPTY.COM
runs 2 EMPTY.COM
head -c 60000 /dev/zero >BIG.COM
runs 2 BIG.COM
complained 'does not fit'
runs 2 BIG
complained 'does not fit'
runs 1 DIR G:
printed 'Bdos Err On G: Select'
complained 'no disk'
printf '\xF3\x76' >STUCK.COM
runs 1 STUCK
complained 'halted'
printf '\x0E\x03\xC3\x05\x00' >READER.COM
runs 1 READER
complained 'serial port'
printf '\x18\xFE' >LOOP.COM
exits 1 pxemu run --timeout 100ms LOOP
complained 'timed out'
exits 1 pxemu run --timeout 100ms LINES < <(sleep 5 2>/dev/null)
exits 1 bash -c 'pxemu run SAY >/dev/full'
complained stdout
printf '\x1E\x78\x0E\x02\xCD\x05\x00\x18\xF7' >YES.COM
exits 1 bash -c 'set -o pipefail; pxemu run --timeout 20s YES | head -c 10'
complained 'Broken pipe'

# Options
exits 0 pxemu --version
printed 'pxemu 0.'
exits 0 pxemu --help
printed '--ram-disk KB|external'
printed 'expect-screen "TEXT"'
for bad in --nonsense -draw '--ram-disk 1' '--ram-disk 36' '--ram-disk 35 --user-bios 3' '--drive Z=.' \
    '--drive H=.' '--drive E=nowhere' '--capsule 3=x' '--clock 1979-12-31T23:59:59' \
    '--clock 1985-02-29T00:00:00' '--speed 0' '--timeout 5' '--country mars' '--model px5' \
    '--cartridge ram:20' '--os-rom SAY.COM'; do
    runs 2 $bad SAY
    complained 'pxemu: '
done

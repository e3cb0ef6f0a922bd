#!/usr/bin/env bash
# bench/commands.sh: short commands, each against a host program that does the like.
. "$(dirname "$0")/common.sh"

measure() { # LABEL ROUNDS COMMAND... -- HOST-COMMAND...
    race "$1" '%.1f ms | %.1f ms | %.1f MB | %.1f ms | %.1f' \
        'cpu1, elapsed1, kb1 / 1024, cpu2, cpu1 / cpu2' "${@:2}"
}

printf '%s\n' '| Command, and host program | CPU time | Elapsed | Peak memory | Host program | Ratio |' \
    '|---|--:|--:|--:|--:|--:|'
printf '\xC9' >RET.COM
measure '`run` of a program that returns at once; `/bin/true`' 500 pxemu run RET.COM -- /bin/true

head -c 1048576 /dev/urandom >BIG.BIN
measure 'PIP copies 1 MB; `cp`' 9 pxemu run C:PIP COPY.BIN=BIG.BIN -- cp BIG.BIN HOST.BIN
same BIG.BIN COPY.BIN

{ yes $'The quick brown fox jumps over the lazy dog.\r' || true; } | head -c 1048576 >BIG.TXT
measure 'TYPE prints 1 MB; `cat`' 5 pxemu run TYPE BIG.TXT -- cat BIG.TXT
same <(tr -d '\r' <BIG.TXT) out1

printf 'wait 24h\n' >off.px
measure 'A script waits a day, with auto power-off after 10 minutes; `/bin/true`' 9 \
    pxemu script off.px -- /bin/true
printf 'expect "A>"\npoke EF40 00\nwait 24h\nexpect-power on 0s\n' >on.px
measure 'The same, at the prompt throughout; `/bin/true`' 5 pxemu script on.px -- /bin/true
printf 'type "C:DEMO\\r"\nwait 20s\n' >demo.px
measure 'DEMO for 20 s, watched by `--check-hooks`; not watched' 5 \
    pxemu script --check-hooks demo.px -- pxemu script demo.px

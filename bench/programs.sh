#!/usr/bin/env bash
# bench/programs.sh [ZEXDOC.COM [MBASIC.COM]]: `pxemu run` against libz80ex, as whole processes.
# A row is printed only if both gave the same output.
zexdoc=${1:+$(readlink -m "$1")} mbasic=${2:+$(readlink -m "$2")}
. "$(dirname "$0")/common.sh"

measure() { # LABEL ROUNDS PROGRAM [ARG]
    local row
    cp "$3" PROGRAM.COM
    row=$(race "$1" '%.2f s | %.2f s | %.1f' 'cpu1 / 1000, cpu2 / 1000, cpu2 / cpu1' "$2" \
        pxemu run --raw PROGRAM.COM "${@:4}" -- bench-z80ex PROGRAM.COM "${@:4}")
    same out1 out2
    echo "$row"
}

printf '%s\n' '| Program | `pxemu run` | libz80ex | Ratio |' '|---|--:|--:|--:|'
if [ "$zexdoc" ]; then
    measure 'ZEXDOC, in full' 2 "$zexdoc"
fi
measure '`bench/sieve.z80`' 5 "$BUILD/bench/sieve.bin"
measure '`bench/mix.z80`' 5 "$BUILD/bench/mix.bin"
if [ "$mbasic" ]; then
    cp "$BENCH/work.bas" in
    # With its memory fixed, it reports the same number of free bytes to both.
    measure 'MBASIC, running `bench/work.bas`' 5 "$mbasic" /M:40000
fi

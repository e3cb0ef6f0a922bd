#!/usr/bin/env bash
# bench/growth.sh [FILES [LINES]]: what ten times the files in a folder, or ten times the script,
# costs. The smaller sizes are by default 200 files and 1,000 lines.
files=${1:-200} lines=${2:-1000}
. "$(dirname "$0")/common.sh"

# In the command, SIZE stands for the smaller size and then for the larger.
measure() { # LABEL ROUNDS SIZE COMMAND...
    local command=("${@:4}")
    race "$1" '%.1f ms | %.1f ms | %.1f' 'cpu1, cpu2, cpu2 / cpu1' "$2" \
        "${command[@]//SIZE/$3}" -- "${command[@]//SIZE/${3}0}"
}

in_folder() { # LABEL COMMAND...
    measure "$1" 3 "$files" pxemu run --drive D=SIZE "${@:2}"
}

script() { # LABEL LINE...
    local size
    for size in "$lines" "${lines}0"; do
        {
            echo 'expect "A>"'
            { yes "$(printf '%s\n' "${@:2}")" || true; } | head -n "$size"
        } >"$size.px"
    done
    measure "$1" 3 "$lines" pxemu script SIZE.px
}

printf '\xC9' >RET.COM
for size in "$files" "${files}0"; do
    mkdir "$size"
    seq -f "$size/%05g.TXT" $((size - 1)) | awk '{ print "some text" >$0; close($0) }'
    echo 'the last file' >"$size/Z.TXT"
done

printf '%s\n' "| In a folder | $files files | ${files}0 files | Ratio |" '|---|--:|--:|--:|'
in_folder 'A program that returns at once' ./RET.COM
in_folder '`DIR`' DIR
in_folder '`STAT *.*`' C:STAT '*.*'
in_folder '`TYPE` of the last file' TYPE Z.TXT
in_folder 'PIP copies one file' C:PIP Y.TXT=Z.TXT
in_folder 'PIP reads every file' C:PIP 'CON:=*.TXT'

printf '%s\n' '' "| A script of | $lines lines | ${lines}0 lines | Ratio |" '|---|--:|--:|--:|'
script '`poke`, `assert` and `peek`' 'poke 4000 12 34' 'assert 4000 12 34' 'peek 4000 2'
script '`wait`' 'wait 10ms'
script '`type` and `expect`' 'type "USER 0\r"' 'expect "A>"'
script '`type`, with nothing expected' 'type "USER 0\r"'
script '`key` and `screen`' 'key return' 'screen'

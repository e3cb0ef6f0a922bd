# pxemu term, in a tmux of its own.
. "$(dirname "$0")/../support/shell.sh"
command -v tmux >/dev/null || skip 'tmux is not installed'
unset TMUX DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER LC_ALL LC_CTYPE
export LANG=C.UTF-8 XDG_STATE_HOME=$SCRATCH/state

tmux() { command tmux -u -f /dev/null -S "$SCRATCH/tmux" "$@"; }
trap 'tmux kill-server 2>/dev/null; rm -rf "$SCRATCH"' EXIT
tmux start-server \; set -s exit-empty off \; set -g status off

# until_true COMMAND...: leaves the pane's text in $OUT.
until_true() {
    local end=$((SECONDS + 30))
    until tmux capture-pane -p >"$OUT" && "$@"; do
        [ $SECONDS -lt $end ] || fail "never true: $*"
        sleep 0.02
    done
}

shows() { until_true grep -qF -- "$1" "$OUT"; }
has_reversed() { grep -qE $'[[;]7m(\e\\[[34]9m)*'"$1" <(tmux capture-pane -p -e); }
lacks() { ! grep -qF -- "$1" "$OUT"; }
has_prompt_after() { grep -A 1 -F -- "$1" "$OUT" | grep -qF '│A> '; }
has_ended() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }
keys() { tmux send-keys "$@"; }
bytes() { tmux send-keys -H "$@"; }
resize() { tmux resize-window -x "$1" -y "$2"; }
modes() { tmux display -p '#{alternate_on}#{cursor_flag}#{wrap_flag}'; }
settings() { stty -g -F "$(tmux display -p '#{pane_tty}')"; }
is_running_a_command() { stty -a -F "$(tmux display -p '#{pane_tty}')" | grep -q ' icanon' && grep -q 300d "$OUT"; }
is_given_back() { [ "$(modes)" = 011 ] && [ "$(settings)" = "$(cat "$SCRATCH/settings")" ]; }

# The pane's shell notes the terminal's settings and the process, and outlives it. Job control would
# repair the terminal after a signal, so only the test of stopping has it.
cat >"$SCRATCH/pane.sh" <<'END'
ulimit -c 0
stty -g >"$1/settings"
[ -z "${JOBS-}" ] || set -m
bash -c 'echo $$ >"$1/pid"; exec "${@:2}"' - "$@"
echo "status $?."
while read -r; do
    fg
    echo "status $?."
done
END

pane() { # COMMAND...
    tmux kill-session 2>/dev/null || true
    tmux new-session -d -x 80 -y 24 -c "$PWD" env ${ENVIRONMENT-} bash "$SCRATCH/pane.sh" "$SCRATCH" "$@"
}

start() { # [OPTION|FILE...]
    pane "$BUILD/pxemu" term --state none --menu off "$@"
    shows 'PX-4 on'
}

quit() {
    keys C-] q
    shows 'status 0.'
    until_true is_given_back
}

assemble KEYS <<'END'
        system 9,greeting
next:   call CONIN
        push af
        rrca
        rrca
        rrca
        rrca
        call digit
        pop af
        call digit
        jr next
digit:  and 0Fh
        add a,90h
        daa
        adc a,40h
        daa
        ld c,a
        jp CONOUT
greeting:
        db 0Ch, 1Bh, 0B0h, 1Bh, "0KEYS", 1Bh, "1", CR, LF, "$"
END

assemble DOTS <<'END'
        system 9,text
        ld hl,0E000h
        ld de,32
        ld a,80h
line:   ld (hl),a
        add hl,de
        rrca
        jr nc,line
        ld a,1
        ld (0E000h + 63 * 32 + 29),a
        call CONIN
        system 9,glyph
        call CONIN
        rst 0
text:   db 0Ch, 1Bh, "2", LF, "Text$"
glyph:  db 0Ch, 1Bh, 0E0h, 0E0h, 3Fh, 21h, 21h, 21h, 21h, 21h, 21h, 3Fh, 0E0h, "$"
END

test_without_a_terminal_it_points_to_run_and_script() {
    exits 2 pxemu term --state unused </dev/null
    complained 'stdin is not a terminal'
    complained '`pxemu run PROGRAM` or `pxemu script FILE`'
    pane sh -c "'$BUILD/pxemu' term >/dev/null"
    shows 'stdout is not a terminal'
    shows 'status 2.'
    [ ! -e unused ] || fail 'a state was made'
}

test_a_wbw_is_in_colour_and_the_view_follows_its_cursor() {
    pane "$BUILD/pxemu" term --state none --model wbw
    shows 'Boot [H=Help]:'
    grep -qE $'[[;]96(;40)?m.*pxemu wbw' <(tmux capture-pane -p -e)
    keys h Enter 5 Enter
    shows 'Cannot boot 5.0'
    quit
}

test_a_px8s_extension_capsule_is_shown_as_drive_i() {
    pxemu media new extra.rom
    pane "$BUILD/pxemu" term --state none --model px8 --cartridge rom:extra.rom
    shows 'I:extra.rom'
    quit
}

test_keys_reach_the_guest_in_order() {
    start KEYS.COM
    until_true has_reversed KEYS
    keys a BSpace DC Home IC S-DC Right Left Up Down C-Right C-Up Tab Enter Z
    shows 61087F0B120C1C1D1E1FFFFA090D5A
    keys C-c
    shows 5A03
    keys C-] r
    shows 'A>'
    until_true has_reversed ' '
    start KEYS.COM
    until_true has_reversed KEYS
    keys F1 F4 F5 F6 F10 C-z C-s C-\\ C-] C-]
    shows E0E3E4E5E91A131C1D
    keys Escape
    shows 1D1B
    keys C-] h
    shows 1D1B00
    quit
}

test_sequences_of_other_terminals_and_bad_bytes_are_understood() {
    start --country germany KEYS.COM
    until_true has_reversed KEYS
    bytes 1b 4f 41 1b 5b 5b 42 1b 5b 37 7e 1b 4f 63 1b 5b 39 39 7e 1b 78 c3 a4 ff e2 82 78 c0 80
    shows 1EE10BFF1B787B3F3F783F
    shows 'no character U+FFFD'
    quit
    shows 'pxemu: the machine has no character'
}

test_a_paste_of_200_lines_arrives_whole() {
    mkdir disk
    seq -f 'Line %g of the paste, with q and some more' 200 >lines
    start --speed 50 disk
    keys 'C:PIP D:PASTED=CON:' Enter
    tmux load-buffer lines \; paste-buffer -p
    keys C-z
    until_true test -e disk/PASTED
    quit
    cmp lines <(tr -d '\r\032' <disk/PASTED)
}

test_pasted_lines_wait_for_the_guest_and_hold_no_commands() {
    start --speed 5
    printf 'dir c:\r\n;\035q\r\n' | tmux load-buffer - \; paste-buffer -p -r
    shows 'SUBMIT'
    shows ';^]q'
    printf 'c:stat c:*.*\n;done\n' | tmux load-buffer - \; paste-buffer
    shows ';done'
    shows '6 files'
    quit
}

test_ctrl_c_cancels_a_paste() {
    start
    seq -f ';%g' 20000 | tmux load-buffer - \; paste-buffer -p
    shows ';3'
    keys C-c
    keys C-x dir Enter
    shows 'NO FILE'
    quit
}

test_graphics_take_the_best_form_that_fits() {
    start DOTS.COM
    shows 'T e x t'
    resize 122 20
    shows '│⠑⢄ '
    shows '│  ⠑⢄ '
    shows ' ⢀│'
    resize 42 12
    shows '│Text '
    shows '│⠳⡀ '
    resize 39 12
    shows 'Enlarge to 40x12'
    shows 'Ctrl+] q quits'
    resize 122 20
    keys x
    shows '│⡏⠉⢹ '
    quit
}

test_another_locale_gets_only_ascii() {
    ENVIRONMENT=LC_ALL=C start DOTS.COM
    shows 'T e x t'
    shows '- PX-4 on ---'
    ! LC_ALL=C grep -q '[^ -~]' "$OUT" || fail 'not ASCII'
    quit
}

test_commands_work_the_switches_and_views() {
    start --speed 5
    keys C-]
    shows 'd System Display'
    keys '?'
    shows 'F1-F10'
    keys x C-] d
    shows 'SYSTEM DISPLAY'
    keys Escape
    shows 'A>'
    keys C-] k
    shows ' CAPS '
    keys C-] k 'dir c:' Enter
    shows SUBMIT
    keys Enter Enter Enter Enter Enter Enter Enter Enter ';kept'
    shows ';kept'
    lacks SUBMIT || fail 'it has not scrolled'
    keys C-] v
    shows 'A>dir c:'
    shows '┃A>;kept'
    keys C-] v C-] c
    shows 'PX-4 off'
    keys x
    shows 'Ctrl+] p switches it on'
    keys C-] p
    shows 'A>;kept '
    keys C-] p
    shows 'PX-4 off'
    keys C-] p
    until_true has_prompt_after ';kept'
    quit
}

test_names_and_notices_cannot_drive_the_terminal() {
    local folder=$'d\e]2;TITLE\a\xc2\x9b\xff'
    mkdir "$folder"
    touch "$folder/not an 8.3 name"
    start --drive "D=$folder"
    shows 'D:d?]2;TITLE??�'
    shows 'not an'
    quit
    shows 'pxemu: d?]2;TITLE??�'
    [ "$(tmux display -p '#{pane_title}')" != TITLE ] || fail 'the title was set'
}

test_only_changes_are_sent() {
    start
    shows 'A>'
    tmux pipe-pane "cat >'$PWD/sent'"
    keys x
    until_true grep -qs x sent
    ! grep -q 'PX-4\|A>' sent || fail 'it drew more than had changed'
    quit
}

test_every_signal_gives_the_terminal_back() {
    for signal in TERM INT HUP QUIT ABRT SEGV USR1; do
        start
        ! is_given_back || fail 'the terminal was never taken'
        kill -$signal "$(cat "$SCRATCH/pid")"
        shows 'status '
        until_true is_given_back
    done
    pane "$BUILD/pxemu" term --state none --timeout 200ms
    shows 'timed out'
    shows 'status 1.'
    until_true is_given_back
}

test_a_stopped_process_gives_the_terminal_back_and_takes_it_again() {
    ENVIRONMENT=JOBS=1 start
    kill -TSTP "$(cat "$SCRATCH/pid")"
    shows 'status 148.'
    until_true is_given_back
    keys Enter
    shows 'PX-4 on'
    keys ';back'
    shows 'A>;back'
    quit
}

test_plain_pxemu_goes_on_where_a_closed_terminal_left_it() {
    pane "$BUILD/pxemu" --menu off
    shows 'A>'
    keys ';half a line'
    shows ';half a line'
    tmux kill-session
    tmux new-session -d cat
    until_true has_ended "$(cat "$SCRATCH/pid")"
    pane "$BUILD/pxemu" --menu off
    shows 'A>;half a line'
    quit
}

test_the_monitor_edits_its_line_and_the_run_is_recorded() {
    start --record run.pxr
    shows 'A>'
    keys C-] m
    shows 'px>'
    keys 'reak bios conout c=78' C-a b Enter
    shows '1: bios CONOUT if c=78'
    keys Up BSpace 9 Enter
    shows '2: bios CONOUT if c=79'
    keys 'wait 300d' Enter
    until_true is_running_a_command
    keys C-c
    shows 'wait was broken off'
    keys conti Tab Enter
    shows 'PX-4 on'
    keys y
    shows 'breakpoint 2'
    keys exit Enter
    shows '│A>y'
    quit
    exits 0 pxemu replay run.pxr
    printed 'A>y'
}

for name in $(compgen -A function test_); do
    echo "$name"
    "$name"
done

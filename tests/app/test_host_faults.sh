# What the host does to a run: a full disk, protected and removed files, closed pipes, endless input.
. "$(dirname "$0")/../support/shell.sh"

# with_room KB COMMAND...: no file may grow beyond that size.
with_room() { (ulimit -f "$1" && "${@:2}"); }

# unheard FD COMMAND...: that descriptor is a pipe whose reader has gone.
unheard() {
    mkfifo pipe
    (exec 8<>pipe 9>pipe 8<&- && rm pipe && eval '"${@:2}"' "$1>&9")
}

# meanwhile ACTION OPTION...: the monitor starts, ACTION happens, and then come the lines on stdin.
meanwhile() {
    {
        for _ in {1..3000}; do [ -s "$OUT" ] && break || sleep 0.02; done
        eval "$1"
        cat
    } | pxemu monitor --timeout 60s "${@:2}"
}

leaves_only() { [ "$(ls -A | xargs)" = "$*" ] || fail "the folder has: $(ls -A | xargs)"; }

test_a_full_disk_leaves_each_file_as_it_was() {
    echo old | tee F state >recording
    pxemu media new a.d88
    cp a.d88 before
    exits 1 with_room 1 pxemu media put a.d88 F
    complained 'a.d88: cannot write: File too large'
    same a.d88 before
    exits 1 with_room 1 pxemu media new a.wav F
    complained 'a.wav: cannot write: File too large'
    exits 2 with_room 1 pxemu run --record recording DIR
    complained 'recording: cannot write: File too large'
    same recording F
    exits 1 with_room 1 pxemu script - <<<'save state'
    complained 'state: cannot write: File too large'
    same state F
    leaves_only F a.d88 before recording state
}

test_each_recorder_tells_of_a_full_disk() {
    echo text >F
    for option in --log= --printer= --audio-out= --trace=bdos:; do
        exits 1 pxemu run "$option/dev/full" PIP 'LST:=F[E]'
        complained '/dev/full: cannot write: No space left on device'
    done
}

test_a_closed_pipe_ends_each_command_with_its_cause() {
    printf 'peek 0 65536\nsave later\n' >script
    pxemu media new a.d88 script
    for command in 'media ls a.d88' 'test script' 'script --state state script' monitor; do
        exits 1 unheard 1 pxemu $command
        complained 'cannot write to stdout: Broken pipe'
    done
    leaves_only a.d88 script state
}

test_a_closed_pipe_ends_a_trace() {
    printf '\x0E\x0C\xCD\x05\x00\x18\xF9' >ASK.COM
    exits 1 unheard 2 timeout 20 pxemu run --trace bdos ASK
}

test_a_protected_image_is_named() {
    pxemu media new a.d88
    chmod a-w a.d88
    exits 1 pxemu run --drive E=a.d88 SAVE 1 E:NEW
    complained 'a.d88 is write-protected, as the file has no write permission'
    complained 'a.d88: BDOS error on E:'
}

test_a_state_that_cannot_be_replaced_is_refused_at_the_start() {
    mkfifo pipe
    plays 2 --state pipe
    complained 'pipe: cannot keep a state there: it is not an ordinary file'
    touch state
    chmod a-w state
    plays 2 --state state
    complained 'state: cannot keep a state there: the file is read-only'
    leaves_only pipe state
}

test_a_tape_that_is_no_longer_the_file_takes_nothing_and_can_be_changed() {
    pxemu media new blank.wav
    local -A causes=(['rm a.wav']='removed or replaced it' [': >a.wav']='cut it short')
    for action in "${!causes[@]}"; do
        cp blank.wav a.wav
        exits 0 meanwhile "$action" --tape a.wav <<<$'type "SAVE 1 H:F\\r"\nexpect "Bad Sector"\neject tape'
        complained "a.wav: cannot write: another program ${causes[$action]}"
    done
}

test_a_removed_wbw_disk_takes_nothing() {
    pxemu media new a.img --kind fd360
    exits 1 meanwhile 'rm a.img' --model wbw --disk a.img \
        <<<$'wait 1s\ncall hbios 14 bc=1402 de=0001 hl=9000\nassert-registers zf=0'
    complained 'a.img: cannot write a sector: another program removed or replaced it'
    ! grep -q 'has failed' "$ERR" || fail 'the guest was not told'
}

test_a_removed_recording_is_a_failure_and_a_moved_one_is_not() {
    exits 1 meanwhile 'rm log sent' --log log --serial file:sent
    complained 'log: cannot write: another program removed or replaced it'
    complained 'file:sent: cannot write: another program removed or replaced it'
    exits 1 meanwhile 'mv log moved; rm a.wav' --log log --audio-out a.wav
    complained 'a.wav: cannot write: another program removed or replaced it'
}

test_the_monitor_takes_utf16_and_no_endless_line() {
    exits 0 pxemu monitor < <(printf 'poke 8000 AB CD\r\n\r\nPEEK 8000 2\r\n' | iconv -t UTF-16)
    printed 'AB CD'
    exits 1 pxemu monitor </dev/zero
    complained 'stdin: too long for the monitor; the limit is 1048576 bytes'
}

test_paths_may_have_blanks_and_accents() {
    mkdir 'à b'
    echo 'déjà' >'à b/F'
    echo 'START EQU 0100H' >'à b/é.sym'
    pxemu media new 'à b/é 1.hex' 'à b/F'
    cat >'é s' <<'END'
insert E "à b",ro
insert capsule1 à b/é 1.hex
symbols à b/é.sym
peek START
type "DIR E:\r"
expect "E: F"
screenshot à b/é 2.png
save à b/é 3
load à b/é 3
END
    exits 0 pxemu script --state 'é t' --log 'é l' --trace 'bdos:é r' --tape 'é 4.wav' 'é s'
    grep -q 'E: F' 'é l' || fail 'the log lacks the listing'
}

run_tests

# The extensions in examples/, built and tested in a copy, as their README says.
. "$(dirname "$0")/../support/shell.sh"

SCRIPTS=$(find "$TESTS/../examples" -name '*.px' | wc -l)

# passes MAKE-ARGUMENT...
passes() {
    exits 0 make -s -C examples test "$@"
    [ "$(grep -c '^ok ' "$OUT")" = "$SCRIPTS" ] || fail "not all of the $SCRIPTS scripts ran"
}

copy_examples() {
    cp -R "$TESTS/../examples" .
    make -s -C examples clean
}

test_the_scripts_pass_on_both_models_and_under_power_cycles() {
    copy_examples
    for model in px4 px8; do
        passes MODEL=$model
        passes MODEL=$model OPTIONS='--power-cycles 1:50ms'
    done
}

test_a_command_refuses_the_other_model() {
    copy_examples
    make -s -C examples MODEL=px8
    exits 0 pxemu run --model px4 --user-bios 2 examples/build/px8/keys.com ON
    printed 'This was built for the PX-8.'
}

test_a_file_that_spans_all_five_banks_comes_back_whole() {
    copy_examples
    make -s -C examples
    noise $((158 * 1024)) >FULL.BIN
    plays 0 --user-bios 2 --drive D=. --drive E=examples/build/px4 <<'SCRIPT'
type "E:RAMDISK ON\rC:PIP M:=D:FULL.BIN[O]\rC:PIP D:COPY.BIN=M:FULL.BIN[O]\rC:STAT M:\r"
expect " 0K free"
SCRIPT
    same FULL.BIN COPY.BIN
}

run_tests

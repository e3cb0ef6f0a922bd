# The manual is followed as a reader would. In a page, "as `NAME`" before a plain block makes that
# file; a `console` block has commands after "$ ", what is typed into them after "px> ", and what they
# print. Times, and addresses within the firmware, may differ from the page's.
. "$(dirname "$0")/../support/shell.sh"
ROOT=$TESTS/..

# Writes the page's files, and step.N.command, .input and .expected for each command.
take_apart() {
    awk '
        /^```/ { fence = !fence; console = fence && /console/; if (!fence) file = ""; next }
        !fence { if (match($0, /this as `[^`]*`/)) file = substr($0, RSTART + 9, RLENGTH - 10); next }
        file { print >file; next }
        !console { next }
        /^\$ / { step = sprintf("step.%02d", ++count); print substr($0, 3) >(step ".command")
                 printf "" >(step ".input"); printf "" >(step ".expected"); next }
        /^px> / { print substr($0, 5) >(step ".input"); next }
        { print >(step ".expected") }' "$1"
}

blur() { sed -E 's/^ *[0-9]{5,} //; s/(T=|T-state |took=|"took":|"time":)[0-9]+/\1/g; s/(FF:|FF caller=)[0-7][0-9A-F]{3}.*/\1/; s/ +$//' "$1"; }

follow() { # PAGE
    local step
    mkdir "$SCRATCH/steps.$1"
    take_apart "$ROOT/docs/$1"
    mv step.* "$SCRATCH/steps.$1"
    for step in "$SCRATCH/steps.$1"/*.command; do
        step=${step%.command}
        bash "$step.command" <"$step.input" >"$OUT" 2>&1 || true
        diff <(blur "$step.expected") <(blur "$OUT") || fail "$1: $(<"$step.command")"
    done
}

test_the_tutorial() { follow tutorial.md; }
test_traces() { follow tracing.md; }

headings() { sed -nE 's/^#+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9\n_-'; }

test_every_link_leads_somewhere() {
    local page link target
    for page in "$ROOT"/README.md "$ROOT"/docs/*.md "$ROOT"/examples/*.md; do
        for link in $(grep -oE '\]\([^):]+\)' "$page" | tr -d ']()' | sort -u); do
            target=${page%/*}/${link%%#*}
            [ "${link%%#*}" ] || target=$page
            [ -e "$target" ] || fail "$page: there is no $link"
            [[ $link != *#* ]] || grep -qx -- "${link#*#}" <(headings "$target") || fail "$page: there is no $link"
        done
    done
}

test_every_page_option_and_command_is_in_the_manual() {
    local word
    for word in "$ROOT"/docs/*.md; do
        grep -qF "docs/${word##*/}" "$ROOT/README.md" || fail "the README lacks ${word##*/}"
    done
    exits 0 pxemu --help
    for word in $(grep -oE '^  --[a-z-]+' "$OUT"); do
        grep -qF -- "$word" "$ROOT/docs/command-line.md" || fail "command-line.md lacks $word"
    done
    for word in $(sed -nE '/^Script commands/,/^$/s/^  ([a-z-]+).*/\1/p' "$OUT"); do
        grep -qE "\`$word[ \`]" "$ROOT"/docs/{scripts,monitor}.md || fail "the manual lacks the command $word"
    done
}

run_tests

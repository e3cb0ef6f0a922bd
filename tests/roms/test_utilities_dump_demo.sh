. "$(dirname "$0")/utilities.sh"

test_dump_agrees_with_od() {
    noise 66048 >x.bin
    utility C:DUMP x.bin
    same <(cut -c -30 "$OUT") <(od -v -Ax -tx1 -w8 x.bin | tr a-f A-F | sed '$d')
    same <(cut -c 32- "$OUT" | tr -d '\n') <(LC_ALL=C tr -c ' -~' . <x.bin)
}

test_dump_fills_a_wide_screen() {
    echo 'Sixteen in a row' >x
    at_prompt <<'END'
poke 100 11 08 01 0E 09 C3 05 00 1B D0 19 50 24
type "SAVE 1 WIDE.COM\rWIDE\rC:DUMP X\r"
expect "000000 53 69 78 74 65 65 6E 20 69 6E 20 61 20 72 6F 77 Sixteen in a row\n000010 0A"
END
}

test_a_key_stops_dump() {
    truncate -s 65536 x
    at_prompt <<'END'
type "C:DUMP X\r"
expect "000100"
key x
expect "\nD>" 1s
END
}

test_dump_needs_one_file() {
    utility C:DUMP gone
    printed_exactly 'No file D:GONE\n'
    for line in '' '*.*' 'a b'; do
        utility C:DUMP "$line"
        printed_exactly 'Usage: DUMP [d:]name.typ\n'
    done
}

test_demo_moves_plays_keeps_time_and_tidies_up() {
    at_prompt --clock 1999-12-31T23:59:50 --audio-out tune.wav <<'END'
type "C:DEMO\r"
expect-screen "Fri 1999-12-31"
screenshot first.png
wait 400ms
screenshot second.png
expect-screen "Sat 2000-01-01"
expect-screen "00:00:02"
key space
expect "D>" 1s
type "x"
expect "x"
screen
END
    printed_exactly '\nD>x\n\n\n\n\n\n\n'
    ! cmp -s first.png second.png || fail 'nothing moves'
    [ "$(tr -d '\0' <tune.wav | wc -c)" -gt 50000 ] || fail 'nothing sounds'
}

test_demo_gives_the_clocks_first_and_last_year_their_centuries() {
    for year in 1980 2079; do
        at_prompt --clock $year-06-01T12:00:00 <<END
type "C:DEMO\r"
expect-screen "$year-06-01" 5s
END
    done
}

run_tests

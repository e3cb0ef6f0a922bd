# The built tree, installed into a prefix of its own and then moved, as a user meets it.
. "$(dirname "$0")/../support/shell.sh"

# Naming the component leaves the list of a real installation, install_manifest.txt, as it is.
DESTDIR=$SCRATCH/staged cmake --install "$BUILD" --prefix /opt/px --component Unspecified >/dev/null
PREFIX=$SCRATCH/prefix
mv "$SCRATCH/staged/opt/px" "$PREFIX"
PATH=$PREFIX/bin:${PATH#"$BUILD:"}
PKG_CONFIG_PATH=$(dirname "$(find "$PREFIX" -name pxemu.pc)")${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
export PKG_CONFIG_PATH
DOCS=$PREFIX/share/doc/pxemu
HELP=$(pxemu --help)
OPTIONS=$(sed -n 's/^  \(--[a-z-]*\).*/\1/p' <<<"$HELP")

# compile ARGUMENT...: with the build's own C compiler, whose sanitizers the library needs.
compile() {
    "$(sed -n 's/^CMAKE_C_COMPILER:[A-Z]*=//p' "$BUILD/CMakeCache.txt")" \
        -Wall -Wextra -Werror "$@" $(pkg-config --cflags --libs pxemu)
}

test_the_installed_program_runs() {
    printf 'Installed\r\n' >NOTE.TXT
    exits 0 pxemu run type note.txt
    printed_exactly 'Installed\n'
}

test_the_example_builds_with_pkg_config_and_runs() {
    # Names that the library has too, for other things.
    echo 'int models, identify, z80_run;' >own.c
    compile -std=c11 -pedantic "$DOCS/examples/embed.c" own.c -o embed
    mkdir folder
    printf 'Embedded\r\n' >folder/NOTE.TXT
    exits 0 ./embed folder 'c:pip d:copy.txt=d:note.txt[e]'
    [ "$(grep -c '^Embedded$' "$OUT")" = 2 ] || fail "the text is not on both console and LCD"
    grep -qi Embedded folder/[Cc][Oo][Pp][Yy].* || fail "the copy has not reached the folder"
    exits 1 ./embed absent dir
    complained absent
}

test_every_header_serves_cxx() {
    local header
    for header in "$TESTS"/../machine/pxemu*.h; do
        echo "#include <${header##*/}>"
    done >main.cc
    echo 'void notice(); int main() { buffer none = {}; buffer_free(&none); return !pxemu_hz; }' >>main.cc
    compile -std=c++11 -pedantic -Wno-address -c main.cc -Wno-unused-command-line-argument
    nm -u main.o | grep -q ' buffer_free$' || fail "C++ has mangled a name"
}

test_the_library_claims_only_names_that_its_headers_declare() {
    local name
    for name in $(nm -g --defined-only "$(pkg-config --variable=libdir pxemu)/libpxemu.a" |
        awk 'NF == 3 && $3 !~ /^(pxemu_|_)/ { print $3 }'); do
        grep -rq "[ *]$name(" "$PREFIX/include" || fail "the library exports $name"
    done
}

test_the_manual_page_has_every_command_and_option() {
    local word
    sed 's/\\f[BIR]//g; s/\\-/-/g' "$PREFIX/share/man/man1/pxemu.1" | grep -A1 '^\.TP' >entries
    for word in $OPTIONS 'pxemu run' 'pxemu media put' expect-screen; do
        grep -qE -- "^$word( |\$)" entries || fail "the manual page has no entry for $word"
    done
}

# offers 'WORD...' TYPED...: what completion has for the last of the words typed after pxemu.
offers() {
    local expected=$1 found
    COMP_WORDS=(pxemu "${@:2}")
    COMP_CWORD=$(($# - 1))
    _pxemu pxemu "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
    found=$(printf '%s\n' "${COMPREPLY[@]}" | sort -u | xargs)
    [ "$found" = "$(printf '%s\n' $expected | sort -u | xargs)" ] || fail "${*:2} offers: $found"
}

test_completion_offers_commands_options_and_values() {
    . "$PREFIX/share/bash-completion/completions/pxemu"
    touch scratch.d88
    offers 'scratch.d88 script' scr
    offers "$OPTIONS --version" --
    offers 'px4 px8' term --model = p
    offers 'spain sweden' run --model px8 --country s
    offers '' run PIP.COM --
    offers 'put' media p
    offers '--text --to' media get scratch.d88 --t
}

test_the_desktop_entry_is_valid_and_has_its_icon() {
    exits 0 desktop-file-validate "$PREFIX/share/applications/pxemu.desktop"
    printed_exactly ''
    test -s "$PREFIX/share/icons/hicolor/scalable/apps/pxemu.svg"
}

test_the_manual_examples_and_skins_are_whole() {
    diff -r "$TESTS/../docs" "$DOCS/docs"
    diff -r "$TESTS/../examples" "$DOCS/examples"
    same "$TESTS/../LICENSE" "$DOCS/LICENSE"
    if [ -e "$PREFIX/bin/pxemu-window" ]; then
        diff -x '*.[ch]' -x '*.def' "$TESTS/../skins" "$PREFIX/share/pxemu/skins"
    fi
}

run_tests

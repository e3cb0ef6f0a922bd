# Sourced by ./start and ./check: what each needs, and the function that installs it.
# A row is a Debian package and a test for it that works on any system.

RUN_NEEDS=(
    'build-essential: command -v cc && command -v make'
    'cmake: command -v cmake'
    'pkg-config: command -v pkg-config'
    'pasmo: command -v pasmo'
    'zlib1g-dev: pkg-config zlib'
    'libpng-dev: pkg-config libpng'
    'libsndfile1-dev: pkg-config sndfile'
    'libedit-dev: pkg-config libedit'
    'libcjson-dev: pkg-config libcjson'
    'libsdl2-dev: pkg-config sdl2'
    'libsdl2-ttf-dev: pkg-config SDL2_ttf'
    'libfontconfig-dev: pkg-config fontconfig'
    'fontconfig: command -v fc-list'
    'fonts-dejavu-core: fc-list -q "DejaVu Sans"'
    'libinih-dev: pkg-config inih'
)

CHECK_NEEDS=(
    'check: pkg-config check'
    'libz80ex-dev: echo "#include <z80ex/z80ex.h>" | cc -E -'
    'cpmtools: command -v cpmcp'
    'sox: command -v sox'
    'xvfb: command -v Xvfb'
    'xdotool: command -v xdotool'
    'xclip: command -v xclip'
    'x11-xkb-utils: command -v setxkbmap'
    'jq: command -v jq'
    'tmux: command -v tmux'
    'g++: command -v g++'
    'desktop-file-utils: command -v desktop-file-validate'
    'clang-format: command -v clang-format'
    'clang-tidy: command -v clang-tidy'
)

# For fuzz/run.sh alone.
FUZZ_NEEDS=(
    'clang: command -v clang'
    'libclang-rt-dev: ls "$(clang -print-runtime-dir)"/libclang_rt.fuzzer*'
    'llvm: command -v llvm-symbolizer'
)

install_missing() { # ROW...
    local row missing=() as_root=()
    for row in "$@"; do
        eval "${row#*: }" >/dev/null 2>&1 || missing+=("${row%%:*}")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        as_root=(sudo)
    fi
    if ! command -v apt-get >/dev/null || ! command -v "${as_root[0]:-apt-get}" >/dev/null; then
        echo "pxemu needs these (by their Debian names); install them and try again:" \
            "${missing[*]}" >&2
        return 1
    fi
    echo "Installing with apt-get: ${missing[*]}" >&2
    {
        "${as_root[@]}" apt-get update -qq || echo 'Going on with the package lists as they are.'
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"
    } </dev/null >&2
}

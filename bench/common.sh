# Sourced by the benchmarks that race whole processes: puts the programs of $BUILD (by default
# build/) on the path, and moves to a scratch folder.
set -euo pipefail
export LC_ALL=C
BENCH=$(dirname "$(readlink -f "$0")")
BUILD=$(readlink -f "${BUILD:-$BENCH/../build}")
PATH=$BUILD:$PATH
if [ ! -x "$BUILD/bench-race" ] || [ ! -x "$BUILD/pxemu" ]; then
    echo "$BUILD has no benchmarks: configure with -DPXEMU_TESTS=ON and build 'benchmarks'" >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
: >in

# Prints a row of a table. The awk EXPRESSIONS may use cpu1, elapsed1, kb1 and the same with 2.
race() { # LABEL FORMAT EXPRESSIONS ROUNDS COMMAND... -- COMMAND...
    bench-race "${@:4}" | awk -v label="$1" "{
        cpu1 = \$1; elapsed1 = \$2; kb1 = \$3; cpu2 = \$4; elapsed2 = \$5; kb2 = \$6
        printf \"| %s | $2 |\\n\", label, $3
    }"
}

same() { # FILE FILE
    cmp "$1" "$2" >&2
}

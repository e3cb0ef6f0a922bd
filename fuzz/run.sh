#!/usr/bin/env bash
# run.sh [SECONDS [TARGET...]]: builds the targets with libFuzzer, ASan and UBSan, and gives each
# (or each that is named) that much CPU time, 300 seconds unless it is given.
# run.sh FILE TARGET: runs one input again, such as a finding.
set -euo pipefail
here=$PWD
cd "$(dirname "$(readlink -f "$0")")/.."
. cmake/packages.sh
install_missing "${RUN_NEEDS[@]}" "${CHECK_NEEDS[@]}" "${FUZZ_NEEDS[@]}"
export UBSAN_OPTIONS=print_stacktrace=1
build=$PWD/build/fuzz
flags='-O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'
CC=clang cmake -S . -B "$build" -DPXEMU_TESTS=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$flags" >/dev/null
cmake --build "$build" --target fuzzer >/dev/null

# In memory if that can be, since each image that is changed is synced.
scratch=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fuzz() { # TARGET SECONDS ARGUMENT...
    mkdir -p "$build/corpus/$1"
    (cd "$(mktemp -d -p "$scratch")" &&
        FUZZ_TARGET=$1 FUZZ_SECONDS=$2 FUZZ_SEEDS=$build/corpus/$1 "$build/fuzz/fuzzer" "${@:3}")
}

if [[ ${1:-0} == *[^0-9]* ]]; then
    fuzz "${2:?name the target}" 60 "$(cd "$here" && realpath "$1")"
    exit
fi

seconds=${1:-300}
names=("${@:2}")
[ ${#names[@]} -gt 0 ] || mapfile -t names < <(sed -n 's/^TARGET(\([a-z_]*\),.*/\1/p' fuzz/targets.def)
status=0
for name in "${names[@]}"; do
    log=$build/$name.log
    if fuzz "$name" "$seconds" -print_final_stats=1 -print_coverage=1 -print_funcs=0 \
        -entropic_scale_per_exec_time=1 -artifact_prefix="$build/$name-" "$build/corpus/$name" 2>"$log"; then
        awk -v name="$name" '$3 == "cov:" { edges = $4 } /number_of_executed_units/ { runs = $2 }
                             END { print name ": " runs " runs, " edges " edges" }' "$log"
    else
        echo "$name: FAILED; see $log"
        status=1
    fi
done
exit "$status"

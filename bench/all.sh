#!/usr/bin/env bash
# bench/all.sh [ZEXDOC.COM [MBASIC.COM]]: the tables of docs/performance.md, but for the tapes.
set -euo pipefail
bench=$(dirname "$0")
"$bench/programs.sh" "$@"
echo
"${BUILD:-$bench/../build}/bench-cpu"
echo
"$bench/commands.sh"
echo
"$bench/growth.sh"

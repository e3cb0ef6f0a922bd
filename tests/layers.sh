#!/usr/bin/env bash
# layers.sh FOLDER...: given the layers lowest first, fails if one includes a higher one, if app/
# reaches past the public header, or if the core uses what belongs to a front end.
set -u
cd "$(dirname "$0")/.." || exit 1
status=0
forbid() { # REASON PATTERN FOLDER
    if [ -d "$3" ] && grep -rnE --include='*.[ch]' -- "$2" "$3"; then
        echo "$3: $1"
        status=1
    fi
}
while [ $# -gt 0 ]; do
    layer=$1
    shift
    for higher in "$@"; do
        forbid "includes $higher/, which is above it" "#include \"$higher/" "$layer"
    done
    forbid 'includes by a relative path' '#include "\.' "$layer"
    case $layer in
    app | skins)
        forbid 'goes round machine/pxemu.h' '#include "(cpu|devices|hbios|bios|bdos|wbw)/' "$layer"
        forbid 'goes round machine/pxemu.h' '#include "machine/([^p]|p[^x])' "$layer"
        ;;
    *)
        forbid 'prints, exits or reads the wall clock' \
            'SDL_|\b(printf|fprintf|puts|exit|abort|time|clock_gettime)\(|\bstd(out|err)\b' "$layer"
        if grep -rnE --include='*.[ch]' '^ *static [^(]*( =|;)' "$layer" | grep -v ' const '; then
            echo "$layer: has a variable that two machines would share"
            status=1
        fi
        ;;
    esac
done
exit $status

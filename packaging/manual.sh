#!/bin/sh
# manual.sh PXEMU OUTPUT: writes the manual page. Its commands and options are those of the
# program's own help, so the two cannot differ.
set -eu
as_roff() { awk -f "$(dirname "$0")/manual.awk"; }
version=$("$1" --version)
help=$("$1" --help)
media_help=$("$1" media --help)
day=$(date -u -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}" +%F)

{
    printf '.TH PXEMU 1 %s "%s"\n' "$day" "$version"
    cat <<'END'
.nh
.ad l
.SH NAME
pxemu \- emulate Epson's PX-4 and PX-8 portable CP/M computers
.SH SYNOPSIS
.B pxemu
.RI [ COMMAND "] [" OPTION "...] [" FILE ...]
.SH DESCRIPTION
END
    printf '%s\n' "$help" | as_roff
    echo '.SH IMAGES'
    printf '%s\n' "$media_help" | sed 's/^pxemu /  &/' | as_roff
    cat <<'END'
.SH ENVIRONMENT
.TP
.BR DISPLAY ", " WAYLAND_DISPLAY ", " SDL_VIDEODRIVER
If one is set,
.B pxemu
with no command hands over to
.BR pxemu\-window ,
which lies in the same folder.
Otherwise it uses the terminal.
.TP
.B XDG_STATE_HOME
Takes the place of
.I \(ti/.local/state
below.
.SH FILES
.I PREFIX
is
.I /usr
for a package, and usually
.I /usr/local
otherwise.
.TP
.IR \(ti/.local/state/pxemu/ MODEL .state
The machine as the window or the terminal left it.
.TP
.I PREFIX/share/pxemu/skins/
The built-in skins, to copy from.
.TP
.I PREFIX/share/doc/pxemu/examples/
Programs to copy from.
.SH EXAMPLES
.TP
.B pxemu \(ti/cpm game.d88
A PX-4 with a folder as D: and a floppy as E:.
.TP
.B pxemu run MBASIC.COM
One program, on this terminal's input and output.
.TP
.B pxemu media get game.d88 \-\-to game
Copies a floppy's files into a folder.
.SH SEE ALSO
The full manual starts at
.IR PREFIX/share/doc/pxemu/README.md .
END
} >"$2"

# A recording of version 1, which every release must open. Its run types a file
# from a folder. A release whose firmware takes other times may differ from it, and must say so.
. "$(dirname "$0")/../support/shell.sh"
base64 -d "$TESTS/workbench/version1.pxr.base64" >run.pxr
status=0
pxemu replay run.pxr >"$OUT" 2>"$ERR" || status=$?
printed '>TYPE D:NOTE.TXT'
printed 'words from a folder'
[ "$status" = 0 ] || complained 'the replay differs from the recorded run'

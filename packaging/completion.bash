# Bash completion for pxemu. Commands, options and their values are read from the program's own help
# each time. Where it offers nothing, bash completes file names.

# _pxemu_values OPTION, with the help on stdin: the words in small letters in the option's form, and
# for a NAME or KINDS those that its description lists.
_pxemu_values() {
    awk -v option="$1" '
        /^  [^ ]|^$/ { inside = $1 == option }
        inside { text = text " " $0 }
        END {
            split(text, words, " ")
            for (i = split(words[2], choices, "|"); i > 0; i--)
                if (choices[i] ~ /^[a-z0-9]+$/) print choices[i]
            if (words[2] !~ /^(NAME|KINDS)/) exit
            sub(/^ *[^ ]+ [^ ]+/, "", text)
            gsub(/ +/, " ", text)
            sub(/.*(: | of )/, "", text)
            for (i = split(text, choices, /,| or | and /); i > 0; i--)
                if (choices[i] ~ /^ ?[a-z0-9]+$/) print choices[i]
        }'
}

# Succeeds if `run` has its PROGRAM already, after which every word is the guest's.
_pxemu_is_past_program() { # HELP
    local i word before
    for ((i = 2; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]} before=${COMP_WORDS[i - 1]}
        [[ $word == [-=:]* || $before == [=:] ]] || _pxemu_form "$before" <<<"$1" >/dev/null || return 0
    done
    return 1
}

# _pxemu_form OPTION, with the help on stdin: prints the form of its value, and fails if it has none.
_pxemu_form() {
    awk -v start="  $1 " '
        index($0, start) == 1 && /^  --[^ ]+ [^ ]/ { print $2; found = 1 }
        END { exit !found }'
}

_pxemu() {
    local program=${1/#\~\//$HOME/} current=$2 option=$3 help form words='' wants_files=''
    COMPREPLY=()
    if [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} == media ]]; then
        help=$("$program" media --help 2>/dev/null)
        if ((COMP_CWORD == 2)); then
            words=$(awk '$1 == "pxemu" { print $3 }' <<<"$help")
        elif [[ $option == --country ]]; then
            words=$("$program" --help 2>/dev/null | _pxemu_values "$option")
        elif [[ $current == -* ]]; then
            words=$(grep -o -- '--[a-z][a-z-]*' <<<"$help")
        fi
    else
        help=$("$program" --help 2>/dev/null)
        if [[ ${COMP_WORDS[1]} == run ]] && _pxemu_is_past_program "$help"; then
            return
        elif form=$(_pxemu_form "$option" <<<"$help"); then
            words=$(_pxemu_values "$option" <<<"$help")
            [[ $form != *FILE* ]] || wants_files=yes
        elif [[ $current == -* ]]; then
            words=$(sed -n 's/^  \(pxemu \)\?\(--[a-z-]*\).*/\2/p' <<<"$help")
        elif ((COMP_CWORD == 1)); then
            words=$(sed -n 's/^  pxemu \([a-z][a-z-]*\).*/\1/p' <<<"$help")
            wants_files=yes
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    if [[ $wants_files ]] && ((${#COMPREPLY[@]} > 0)); then
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current")
        compopt -o filenames 2>/dev/null
    fi
}

complete -o default -F _pxemu pxemu

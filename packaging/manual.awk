# Turns a --help text into the body of a manual page. A line that ends in a colon is a heading. One
# that starts with two blanks is an entry, with its meaning in a second column.

function escaped(text) {
    gsub(/\\/, "\\\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    return text ~ /^\./ ? "\\&" text : text
}

# What is typed as it stands is bold, and what stands for something else is in italics.
function styled(form,    result, word) {
    while (match(form, /[A-Z][A-Z_]*|[-a-z][-a-z0-9]*/)) {
        word = substr(form, RSTART, RLENGTH)
        result = result substr(form, 1, RSTART - 1)
        form = substr(form, RSTART + RLENGTH)
        result = result (word ~ /^[A-Z]/ ? "\\fI" : "\\fB") escaped(word) "\\fR"
    }
    return result form
}

# A form that fills its column leaves only one blank before its meaning.
function entry(line,    form, meaning) {
    if (match(line, /[^ ]  +/)) {
        column = RSTART + RLENGTH
    }
    form = line
    if (column && substr(line, column - 1, 2) ~ /^ [A-Za-z0-9]/ && substr(line, column) ~ /[a-z]/) {
        form = substr(line, 1, column - 1)
        meaning = substr(line, column)
    }
    gsub(/^ +| +$/, "", form)
    print ".TP\n" styled(form)
    if (meaning != "") {
        print escaped(meaning)
    }
}

/^$/ {
    column = in_paragraph = 0
    next
}

/^[A-Z][a-z ]*:$/ {
    print ".SH " toupper(substr($0, 1, length($0) - 1))
    column = 0
    in_paragraph = 1
    next
}

/^   / {
    sub(/^ +/, "")
    print escaped($0)
    next
}

/^  / {
    entry($0)
    in_paragraph = 0
    next
}

sub(/^Exit status: /, "") {
    print ".SH EXIT STATUS"
    in_paragraph = 1
}

{
    if (!in_paragraph && NR > 1) {
        print ".PP"
    }
    in_paragraph = 1
    print escaped($0)
}

#!/bin/sh
# man_page.sh NAME VERSION: turns the --help text on standard input into a man page.
set -eu
printf '.TH %s 1 "" "scce %s"\n' "$1" "$2"
sed 's/\\/\\e/g; s/-/\\-/g' | awk -v name="$1" '
    /^Usage: / { usage = substr($0, 8); next }
    usage && NF {
        if (!started++) printf ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n", name, $0
        else print ".SH " toupper(name " " (split(usage, words, " ") ? words[2] : ""))
        printf ".B %s\n.PP\n", usage
        usage = ""
    }
    /^[A-Z][a-z ]*:$/ { sub(/:$/, ""); print ".SS " $0; next }
    /^  / { sub(/^ +/, ""); sub(/  +/, "\n"); print ".TP\n.B " $0; next }
    NF { print "\\&" $0; next }
    started { print ".PP" }
    END { print ".SH SEE ALSO\nscce_mc(1), scce(1), scce\\-plot(1), and the manual in share/doc/scce." }'

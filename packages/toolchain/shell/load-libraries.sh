#!/bin/bash
# load-libraries.sh PATH FLAGS [PATH FLAGS]...
# Loads each library of $prefix in a process of its own. Prints the path and the complaint of each that fails, with a
# NUL after both.
: "${prefix:?}" "${exeext?}"
loader=/tmp/load-library$exeext
libraries=(-ldl)
[ -z "$exeext" ] || libraries=()
cc -o "$loader" /opt/crossbake/load-library.c "${libraries[@]}" || exit

while [ $# -gt 0 ]; do
  read -ra flags <<<"$2"
  load=(run_target "$loader")
  [[ $1 != *.node ]] || load=(run_node /opt/crossbake/load-addon.cjs)
  complaint=$("${load[@]}" "$prefix/$1" "${flags[@]}" 2>&1 </dev/null) ||
    printf '%s\0%s\0' "$1" "${complaint:-it ended the program with status $?}"
  shift 2
done 2>/dev/null

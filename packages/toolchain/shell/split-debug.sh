#!/bin/bash
# split-debug.sh elf|pe|macho PATH
# Moves the debug information of a file in $prefix to the place under /debug where a debugger looks for it.
set -e
trap 'echo "crossbake: $2 was not split"' ERR
file=${prefix:?}/$2
folder=/debug/$(dirname -- "$2")
name=${2##*/}

if [ "$1" = macho ]; then
  nm -a "$file" | grep -q ' OSO ' || exit 0
  mkdir -p "$folder"
  dsymutil --num-threads 1 "$file" -o "$folder/$name.dSYM"
  strip -S "$file"
else
  objdump -h "$file" | grep -q '\.debug_info' || exit 0
  mkdir -p "$folder/.debug"
  objcopy --only-keep-debug "$file" "$folder/.debug/$name.debug"
  objcopy --strip-debug --add-gnu-debuglink="$folder/.debug/$name.debug" "$file"
fi

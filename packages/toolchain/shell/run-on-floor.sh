#!/bin/bash
# run-on-floor.sh PROGRAM ARGUMENT...
# Starts an x86_64 program on the floor's glibc, by naming that loader in the test's own copy of it. Started through the
# loader, it would not find itself at /proc/self/exe; and the root's loader has to stay for the programs that it starts.
usual=/lib64/ld-linux-x86-64.so.2
floor=/lib64/ld-floor.so.2
file=$(realpath -- "$1")

case $file in
  # The root's programs, and tools for the building machine, need the root's glibc.
  /usr/* | /opt/* | "${host_prefix:?}"/*) exec "$@" ;;
  "${prefix:?}"/*) ;;
  # So does what a test has compiled with $HOSTCC, which binds to a version that the older floors lack.
  *) ! grep -qaF GLIBC_2.34 "$file" || grep -qaF GLIBC_2.34 /opt/target-glibc/lib64/libc.so.6 || exec "$@" ;;
esac

headers=$(/usr/bin/readelf --program-headers --wide "$file" 2>/dev/null)
if [[ $headers == *"interpreter: $usual]"* && $headers =~ INTERP\ +(0x[0-9a-f]+) ]]; then
  # In a copy, since the program may be running already. One that is mounted read-only goes through the loader.
  cp -p -- "$file" "$file.$$" 2>/dev/null || exec "$floor" "$@"
  printf '%s' "$floor" | dd of="$file.$$" bs=$((${#usual} + 1)) seek=$((BASH_REMATCH[1])) oflag=seek_bytes conv=notrunc,sync status=none
  mv -f -- "$file.$$" "$file"
fi
exec "$@"

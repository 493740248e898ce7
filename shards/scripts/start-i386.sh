#!/bin/bash
# Stands in the place of one of Wine's 32-bit programs, which also start each other. Not every kernel runs those.
if [ "${RUN_TARGET_EMULATE:-}" != true ] && /lib/ld-linux.so.2 --version &>/dev/null; then exec "$0.i386" "$@"; fi
exec /opt/qemu/qemu-i386 "$0.i386" "$@"

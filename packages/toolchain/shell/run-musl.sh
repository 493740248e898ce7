#!/bin/sh
# run-musl.sh SYSROOT PROGRAM ARGUMENT...
# Puts musl's loader where x86_64 programs expect it. The root's overlay is thrown away with the sandbox.
[ -e /lib/ld-musl-x86_64.so.1 ] || ln -sf "$1/usr/lib/libc.so" /lib/ld-musl-x86_64.so.1
shift
exec "$@"

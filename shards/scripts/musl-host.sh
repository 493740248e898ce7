#!/bin/bash
# Lets the root run host tools that are built for musl.
source /scripts/common.sh

unpack_debs /tmp/musl /inputs/musl_*.deb
loader=/out/usr/lib/ld-musl-x86_64.so.1
install -D -m 755 /tmp/musl/usr/lib/x86_64-linux-musl/libc.so "$loader"
# A script's LD_LIBRARY_PATH starts with glibc's libraries, which musl would take before a tool's own.
perl -0777 -pi -e 's/LD_LIBRARY_PATH\0/MUSL_LIBRARYDIR\0/ or die' "$loader"
mkdir /out/etc
echo /workspace/x86_64-linux-gnu-cxx11/destdir/lib >/out/etc/ld-musl-x86_64.path

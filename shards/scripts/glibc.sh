#!/bin/bash
# The real glibc of a foreign target, for running its programs. A sysroot has only stubs.
source /scripts/common.sh

unpack_debs /tmp/glibc /inputs/*.deb
mkdir -p /out/opt
mv /tmp/glibc/usr/*-linux-gnu*/ /out/opt/target-glibc
[ -e /out/opt/target-glibc/lib64 ] || ln -s lib /out/opt/target-glibc/lib64

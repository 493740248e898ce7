#!/bin/bash
# Debian's Flang, to lie over its clang.
source /scripts/common.sh

unpack_debs /tmp/flang /inputs/*.deb
mkdir -p /out/opt/flang/{bin,lib}
cp -L /tmp/flang/usr/lib/llvm-*/bin/flang /out/opt/flang/bin/
# Its rpath leads here.
cp -L /tmp/flang/usr/lib/llvm-*/lib/libMLIR.so.[0-9]* /out/opt/flang/lib/

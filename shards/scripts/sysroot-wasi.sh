#!/bin/bash
# Debian's wasi-libc and builtins, laid out as a sysroot.
source /scripts/sysroot.sh

unpack_debs /tmp/wasi /inputs/*.deb
start_sysroot
merge_headers /tmp/wasi/usr/include/wasm32-wasi
cp /tmp/wasi/usr/lib/wasm32-wasi/*.[ao] "$lib/"
# Where clang looks for them on this target.
mkdir "$sysroot/lib"
ln -s ../usr/lib "$sysroot/lib/${clang_target/-unknown/}"
ln -s usr/include "$sysroot/include"
install -D -m 644 /tmp/wasi/usr/lib/llvm-*/lib/clang/*/lib/wasi/libclang_rt.builtins-wasm32.a \
  "/out/opt/clang/lib/clang/lib/$clang_target/libclang_rt.builtins.a"

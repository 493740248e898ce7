#!/bin/bash
# Debian's musl, laid out as a sysroot.
source /scripts/elf-support.sh

unpack_debs /tmp/musl /inputs/musl*.deb
merge_headers /tmp/musl/usr/include/*-linux-musl*
merge_kernel_headers
cp /tmp/musl/usr/lib/*-linux-musl*/*.{a,o,so} "$lib/"
mkdir "$sysroot/lib"
ln -s ../usr/lib/libc.so "$sysroot/lib/$(basename /tmp/musl/usr/lib/ld-musl-*.so.1)"
install_builtins
install_unwinder
finish_elf_sysroot libunwind-llvm.a

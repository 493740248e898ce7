#!/bin/bash
# Debian's musl, laid out as a sysroot.
source /scripts/elf-support.sh

unpack_debs /tmp/musl /inputs/musl*.deb
merge_headers /tmp/musl/usr/include/*-linux-musl*
merge_kernel_headers
cp /tmp/musl/usr/lib/*-linux-musl*/*.{a,o,so} "$lib/"
mkdir "$sysroot/lib"
ln -s ../usr/lib/libc.so "$sysroot/lib/$(basename /tmp/musl/usr/lib/ld-musl-*.so.1)"
# Debian leaves these out, although the functions are in the library.
printf '%s\n' '#pragma once' '#ifdef __cplusplus' 'extern "C" {' '#endif' 'struct crypt_data { int initialized; char __buf[256]; };' \
  'char *crypt(const char *, const char *);' 'char *crypt_r(const char *, const char *, struct crypt_data *);' \
  '#ifdef __cplusplus' '}' '#endif' >"$sysroot/usr/include/crypt.h"
empty_libraries crypt
# And it adds these, with which a program would start on Debian and not on other systems. The linker and the loader
# miss a name whose first letter is changed.
rm "$sysroot/usr/include/fts.h"
sed -i '/RENAME_\|renameat2/d' "$sysroot/usr/include/stdio.h"
llvm-ar d "$lib/libc.a" fts.lo renameat2.lo
perl -0777 -pi -e 's/(fts_(open|read|children|set|close)|renameat2)\0/\u$&/g' "$lib/libc.so"
install_builtins
install_unwinder
finish_elf_sysroot libunwind-llvm.a

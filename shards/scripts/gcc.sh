#!/bin/bash
# Debian's GCC for C and C++, with its binutils and without its runtimes.
source /scripts/gcc-unpack.sh

unpack_gcc gcc g++ cpp
# The root has the binutils for x86_64.
for deb in /inputs/binutils-*.deb; do unpack_debs /out "$deb"; done
for name in as ld; do ln -s "/usr/bin/$gcc_target-$name" "$home/bin/$name"; done

# Debian's are ARMv7 code. The sysroot has its own.
if [[ ${clang_target:?} == armv6* ]]; then find "$home" \( -name 'crt*.o' -o -name 'lib*.a' \) -delete; fi

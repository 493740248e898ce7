#!/bin/bash
# Headers of the newest glibc, with link stubs that offer only what the floor had.
source /scripts/elf-support.sh
: "${zig_target:?}"

# Zig knows ppc64le from 2.19 on. The stubs are cut down to the floor below.
zig_floor=$floor
if [[ $zig_target == powerpc64le-* && ${floor#2.} -lt 19 ]]; then zig_floor=2.19; fi
probe_zig "$zig_target.$zig_floor"

merge_probed_headers
sed -i "1i #ifndef __GLIBC_MINOR__\n#define __GLIBC_MINOR__ ${floor#2.}\n#endif" "$sysroot/usr/include/features.h"
# An older glibc has no 64-bit time on 32-bit machines, and its own headers ignore the request.
if [ "${floor#2.}" -lt 34 ]; then sed -i '1i #undef _TIME_BITS' "$sysroot/usr/include/features-time64.h"; fi

for stub in $(linked_files 'lib[a-z]+\.so\.[0-9]+'); do
  soname=$(llvm-readelf -d "$stub" | sed -n 's/.*soname: \[\(.*\)\]/\1/p')
  echo 'NONE { };' >/tmp/versions
  llvm-readelf --dyn-syms "$stub" | awk -v floor="$floor" -v versions=/tmp/versions -f /scripts/glibc-stub.awk >/tmp/stub.s
  "${clang[@]}" -c /tmp/stub.s -o /tmp/stub.o
  ld.lld -shared -s -soname "$soname" --version-script /tmp/versions /tmp/stub.o -o "$lib/$soname"
  case $soname in
    ld*) loader=$soname ;;
    libc.*) ;;
    *) ln -s "$soname" "$lib/${soname%.*}" ;;
  esac
done
echo "GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( $loader ) )" >"$lib/libc.so"
# From 2.34 on these are part of libc.
empty_libraries pthread dl rt util

llvm-objcopy --strip-debug "$(linked_files Scrt1.o)" "$lib/Scrt1.o"
ln -s Scrt1.o "$lib/crt1.o"
llvm-objcopy --strip-debug "$(linked_files libc_nonshared.a)" "$lib/libc_nonshared.a"
# Rust's code for ARM calls this for the thread pointer. glibc has it here, and Zig's copy of glibc lacks it.
if [[ $zig_target == arm-* ]]; then
  "${clang[@]}" -c -x assembler - -o /tmp/read_tp.o <<'ASSEMBLY'
.arm
.globl __aeabi_read_tp
.hidden __aeabi_read_tp
.type __aeabi_read_tp, %function
__aeabi_read_tp:
  mrc p15, 0, r0, c13, c0, 3
  bx lr
.section .note.GNU-stack, "", %progbits
ASSEMBLY
  llvm-ar rs "$lib/libc_nonshared.a" /tmp/read_tp.o
fi
install_builtins
finish_elf_sysroot

#!/bin/bash
# FreeBSD's headers, with link stubs of its base libraries.
source /scripts/elf-support.sh
: "${zig_target:?}"

merge_headers "$zig_lib"/libc/include/{"$zig_target",generic-freebsd}
merge_later_headers generic-freebsd
include=$sysroot/usr/include
# The headers hide what is newer than this number, which Zig passes as a flag. 97 marks a release.
printf -v release '%d%02d097' "${floor%.*}" "${floor#*.}"
sed -i "1i #ifndef __FreeBSD_version\n#define __FreeBSD_version $release\n#endif" "$include"/{osreldate.h,sys/param.h,sys/cdefs.h}
# These came with FreeBSD 15, and a probe takes the header for the feature.
rm "$include"/{exterr,sys/inotify,sys/jaildesc}.h
cp /scripts/freebsd-kvm.h "$include/kvm.h"

# declared HEADER...: the functions with a prefix such as elf32_ or kvm_ that these declare.
declared() { grep -ohP '^[^#/]*?\K\b(g?elf|kvm)\d*_[a-z0-9_]+(?=\()' "$@"; }
# shellcheck disable=SC2046 # Lists of names.
{
  # FreeBSD 7 brought FBSD_1.0, and each later release the next.
  python3 /scripts/stubs.py list "$zig_lib/libc/freebsd/abilists" "$zig_target" FBSD_ "1.$((${floor%.*} - 7))" \
    c=libc.so.7 m=libm.so.5 thr=libthr.so.3 stdthreads=libstdthreads.so.0 dl=libdl.so.1 rt=librt.so.1 util=libutil.so.9 \
    execinfo=libexecinfo.so.1
  # The start file defines these, and libc uses them.
  printf 'libc.so.7 %s - needed 0\n' environ __progname
  system_unwinder
  functions libcrypt.so.5 crypt crypt_{r,get_format,set_format}
  functions libelf.so.2 $(declared "$include"/{libelf,gelf}.h)
  functions libkvm.so.7 $(declared "$include/kvm.h")
} | link_stubs
ln -s libthr.so "$lib/libpthread.so"

csu=$zig_lib/libc/freebsd/lib/csu
processor=$csu/$(sed 's/-.*//; s/x86_64/amd64/' <<<"$zig_target")
flags=(--sysroot="$sysroot" -I"$processor" -I"$csu/common" -I"$csu/../libc/include" -DSTRIP_FBSDID -DPIC -fno-omit-frame-pointer)
printf '%s\n' "$processor"/*.c "$csu"/common/*.c | compile_each /tmp/start "${flags[@]}" -std=gnu99 -fno-unwind-tables
printf '%s\n' "$processor"/*.S "$csu"/common/*.S | compile_each /tmp/start "${flags[@]}" -DLOCORE
ld.lld -r -S /tmp/start/{crtbegin,crtbrand,crtend,*_note,crt1_*}.o -o "$lib/Scrt1.o"
ln -s Scrt1.o "$lib/crt1.o"

install_builtins
# They are Linux's, and on ARM ask for the processor's features in its way. The bits are the same, and AT_HWCAP is not.
if [ "$family" = aarch64 ]; then
  llvm-objcopy --redefine-sym getauxval=__linux_getauxval "$lib/libgcc.a"
  "${clang[@]}" --sysroot="$sysroot" -O2 -fvisibility=hidden -c -x c - -o /tmp/getauxval.o <<'C'
#include <sys/auxv.h>
unsigned long __linux_getauxval(unsigned long type) {
  unsigned long value = 0;
  elf_aux_info(type == 16 ? AT_HWCAP : type, &value, sizeof value);
  return value;
}
C
  llvm-ar rs "$lib/libgcc.a" /tmp/getauxval.o
fi
finish_elf_sysroot libgcc_s.so.1

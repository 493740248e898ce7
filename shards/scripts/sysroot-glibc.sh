#!/bin/bash
# Headers of the newest glibc and link stubs, both cut down to what the floor had.
source /scripts/glibc-start.sh
: "${zig_target:?}"

include=$sysroot/usr/include
merge_headers "$zig_lib/libc/include/generic-glibc"
# Zig counts a header as generic if only one processor has it. A probe would find it for all.
rm "$include"/{fpregdef,regdef,sgidefs}.h "$include"/sys/{asm,cachectl,fpregdef,regdef,sysmips,tas}.h
[ "$family" = x86 ] || rm "$include"/sys/{debugreg,io,perm,platform/x86,reg,vm86}.h
[ "$family" = powerpc ] || rm "$include/sys/platform/ppc.h"
[ "$family" = riscv ] || rm "$include/sys/hwprobe.h"
[ ! -d "$zig_lib/libc/include/$family-linux-gnu" ] || cp -R "$zig_lib/libc/include/$family-linux-gnu/." "$include/"
merge_kernel_headers
# Below their releases these hold only an #error, which __has_include does not see.
[ "${floor#2.}" -ge 32 ] || rm "$include/sys/single_threaded.h"
if [ "${floor#2.}" -lt 28 ]; then
  rm "$include/threads.h"
  sed -i '1i #define __STDC_NO_THREADS__ 1' "$include/stdc-predef.h"
fi
sed -i "1i #ifndef __GLIBC_MINOR__\n#define __GLIBC_MINOR__ ${floor#2.}\n#endif" "$include/features.h"
# An older glibc has no 64-bit time on 32-bit machines, and its own headers ignore the request.
if [ "${floor#2.}" -lt 34 ]; then sed -i '1i #undef _TIME_BITS' "$include/features-time64.h"; fi
install_glibc_start

loader=$("${clang[@]}" -### -x c /dev/null 2>&1 | sed -n 's,.*"-dynamic-linker" "[^"]*/\([^"]*\)".*,\1,p')
libraries=(c=libc.so.6 m=libm.so.6 resolv=libresolv.so.2 ld="$loader")
# From 2.34 on these are part of libc.
[ "${floor#2.}" -ge 34 ] || libraries+=(pthread=libpthread.so.0 dl=libdl.so.2 rt=librt.so.1 util=libutil.so.1)
symbols_until() { python3 /scripts/stubs.py list "$zig_lib/libc/glibc/abilists" "$zig_target" GLIBC_ "$1" "${libraries[@]}"; }
{
  symbols_until "$floor"
  system_unwinder
  [ "${floor#2.}" -ge 34 ] || functions libanl.so.1 getaddrinfo_a gai_{cancel,error,suspend}
  functions libBrokenLocale.so.1 __ctype_get_mb_cur_max
  # shellcheck disable=SC2046 # A list of names.
  functions libthread_db.so.1 $(grep -oP '^extern td_err_e \K\w+' "$include/thread_db.h")
  # Where a program does not export this, 32-bit glibc gives it the stdio of 1997.
  echo libc.so.6 _IO_stdin_used - needed 0
} >/tmp/offered
link_stubs </tmp/offered
rm "$lib/libc.so"
echo "GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( $loader ) )" >"$lib/libc.so"
empty_libraries pthread dl rt util anl g

install_builtins
finish_elf_sysroot libgcc_s.so.1

llvm-nm --extern-only --defined-only --just-symbol-name "$lib/libc_nonshared.a" >>/tmp/offered
symbols_until 3 | awk '$4 == "function" { print $2 }' >/tmp/known
python3 /scripts/glibc-headers.py "$include" /tmp/offered /tmp/known

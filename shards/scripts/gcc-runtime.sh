#!/bin/bash
# What GCC may link into a C program: the unwinder, libatomic and libgomp.
source /scripts/gcc-library.sh

# The unwinder is compiled by hand, since libgcc's makefile needs GCC's whole build folder. Of the headers that
# it would have generated, only the processor's macros matter.
mkdir /tmp/unwinder
cd /tmp/unwinder
touch {tconfig,coretypes,tm,libgcc_tm,auto-target,insn-modes}.h
libgcc=$source/libgcc
case $gcc_target in
  arm*)
    files=(config/arm/{unwind-arm.c,libunwind.S,pr-support.c} unwind-c.c)
    ln -s "$libgcc/config/arm/unwind-arm.h" unwind.h
    # This unwinder may touch no floating-point register, as glibc's inline atof would.
    cc+=(-D__NO_INLINE__)
    ;;
  *)
    files=(unwind-dw2.c unwind-dw2-fde-dip.c unwind-c.c)
    processor=$(sed -E 's/-.*//; s/i686|x86_64/i386/; s/powerpc64le/rs6000/; s/(riscv|loongarch)64/\1/; s/s390x/s390/' <<<"$gcc_target")
    if [ "$processor" = aarch64 ]; then
      files+=(config/aarch64/{__aarch64_have_sme.c,__arm_{sme_state,tpidr2_restore,tpidr2_save,za_disable}.S})
    fi
    printf '#include "config/%s/linux-unwind.h"\n' "$processor" >md-unwind-support.h
    printf '#include "%s"\n' "config/$processor/$processor.h" defaults.h |
      "${cc[@]}" -E -dM -DUSED_FOR_TARGET -DIN_LIBGCC2 -DDWARF2_DEBUGGING_INFO -I. -I"$source/gcc" - >tm.h
    if [ -e "$libgcc/config/$processor/value-unwind.h" ]; then printf '#include "config/%s/value-unwind.h"\n' "$processor" >libgcc_tm.h; fi
    # Glibc's headers announce a lookup that the floor lacks.
    printf '#define _GNU_SOURCE 1\n#include <dlfcn.h>\n#undef DLFO_STRUCT_HAS_EH_DBASE\n' >tconfig.h
    "${cc[@]}" -O2 -c /scripts/start-unwinder.c -o /tmp/start.o
    ;;
esac
echo '#include "ansidecl.h"' >coretypes.h
files=("${files[@]/#/$libgcc/}")
if [[ $system == musl && $gcc_target != arm* ]]; then
  # It keeps a list of libraries, and counts on glibc's loader to lock it. Two threads that throw at once would tangle it.
  sed -E 's/static (struct frame_hdr_cache_element|unsigned long long adds)/static __thread \1/' "${files[1]}" >fde.c
  [ "$(grep -c 'static __thread' fde.c)" = 3 ]
  files[1]=fde.c
fi
printf '%s\n' "${files[@]}" | xargs -n 1 -P "$nproc" "${cc[@]}" -O2 -w -c -fexceptions -fbuilding-libgcc \
  -DIN_LIBGCC2 -DHAVE_LD_EH_FRAME_HDR -DUSE_EH_FRAME_REGISTRY -DHAVE_CC_TLS -DHAVE_GAS_CFI_PERSONALITY_DIRECTIVE \
  -DTARGET_DL_ITERATE_PHDR -I. -I/tmp/build/libgcc -I"$libgcc" -I"$source/gcc" -I"$source/include"
# An unwinder that does not ask the loader compiles without a word, and then finds no frame.
[[ $(readelf --wide --syms ./*.o) =~ dl_iterate_phdr|__gnu_Unwind_Find_exidx ]]
"$ar" rcs "$lib/libgcc_eh.a" ./*.o
if [[ $system == glibc && $gcc_target =~ ^(riscv64|powerpc64le)- ]]; then
  # Glibc ends a thread with the system's unwinder, whose structures differ here among GCC's releases. So no other is linked.
  "$ar" rcs "$lib/libgcc_personality.a" unwind-c.o
  echo 'GROUP ( -lgcc_personality libgcc_s.so.1 -lgcc )' | tee "$lib/libgcc_eh.so" >"$lib/libgcc_s.so"
else
  cp "$lib/libgcc_eh.a" "$lib/libgcc_s.a"
  [ ! -e /tmp/start.o ] || "$ar" rs "$lib/libgcc_s.a" /tmp/start.o
  # No version, so that a process that has the system's unwinder too uses only the first.
  echo '{ global: _Unwind_*; __gcc_personality_v0; __*register_frame*; __aeabi_unwind_*; __gnu_[uU]nwind_*; local: *; };' \
    >/tmp/gcc_s.versions
  share gcc_s 1 -nodefaultlibs -lgcc -lc
  rm "$lib"/libgcc_s.{a,so}
  echo 'GROUP ( libcrossbake-gcc_s.so.1 -lgcc )' >"$lib/libgcc_s.so"
fi

# One version of each function: the others need a loader that chooses, which musl's is not.
build libatomic libat_cv_have_ifunc=no
cp .libs/libatomic.a "$lib/"
share atomic 1

build libgomp FC=no
cp .libs/libgomp.a libgomp.spec "$lib/"
share gomp 1 -ldl

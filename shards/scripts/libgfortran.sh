#!/bin/bash
# GCC 14's Fortran library, and libquadmath where the processor has a 128-bit type beside long double.
source /scripts/gcc-library.sh

quadmath=()
if [[ $gcc_target == @(i686|x86_64|powerpc64le)-* ]]; then
  build libquadmath
  cp .libs/libquadmath.a "$lib/"
  # Debian's compiler calls these functions by the names that they have in glibc 2.26.
  mapfile -t aliases < <("/usr/bin/$gcc_target-nm" --defined-only --extern-only "$lib/libquadmath.a" |
    sed -nE 's/.* T ([a-z0-9]+)q$/-Wl,--defsym,\1f128=\1q/p')
  share quadmath 0 "${aliases[@]}"
  quadmath=(-lquadmath)
fi

build libbacktrace
build libgfortran GFORTRAN="/opt/gcc/bin/gfortran $flags"
cp .libs/lib{gfortran,caf_single}.a libgfortran.spec "$lib/"
share gfortran 5 -shared-libgcc "${quadmath[@]}" -latomic

#!/bin/bash
# GCC 14's Fortran library, and libquadmath where `real(16)` is not long double.
source /scripts/gcc-library.sh

options=() libraries=(-latomic)
case $gcc_target:$system in
  i686-* | x86_64-*)
    build libquadmath
    cp .libs/libquadmath.a "$lib/"
    # Debian's compiler calls these functions by the names that they have in glibc 2.26.
    mapfile -t aliases < <("/usr/bin/$gcc_target-nm" --defined-only --extern-only "$lib/libquadmath.a" |
      sed -nE 's/.* T ([a-z0-9]+)q$/-Wl,--defsym,\1f128=\1q/p')
    share quadmath 0 "${aliases[@]}"
    libraries=(-lquadmath -latomic)
    ;;
  powerpc64le-*)
    # Leaves out the second, IEEE format of long double, whose routines in libgcc need glibc 2.23.
    options=(libgfor_cv_have_float128=no CPPFLAGS=-U__SIZEOF_LONG_DOUBLE__)
    ;;
  *:musl)
    # Configure would leave the IEEE modules out, only because musl cannot turn on traps, which few ARM processors have.
    printf '#define %s(...) 0\n' fe{enable,disable,get}except >/tmp/no-traps.h
    options=(ac_cv_lib_m_feenableexcept=yes CFLAGS='-O2 -w -include /tmp/no-traps.h')
    ;;
esac

build libbacktrace
build libgfortran GFORTRAN="/opt/gcc/bin/gfortran $flags" "${options[@]}"
cp .libs/lib{gfortran,caf_single}.a libgfortran.spec "$lib/"
share gfortran 5 -shared-libgcc "${libraries[@]}"

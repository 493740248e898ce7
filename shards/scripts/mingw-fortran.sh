#!/bin/bash
# Debian's Fortran compiler for Windows. The sysroot has its runtime, under another name.
source /scripts/common.sh

unpack_debs /out /inputs/*.deb
perl -0777 -pi -e 's/lib(gfortran-5\.dll)\0/cb-$1\0/g' /out/usr/lib/gcc/*/*-posix/libgfortran.dll.a

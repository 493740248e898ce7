#!/bin/bash
# Debian's Fortran compiler, to lie over its GCC.
source /scripts/gcc-unpack.sh

unpack_gcc gfortran

#!/bin/bash
# Debian's gfortran 12, with the IEEE modules of the library that it will run on.
source /scripts/gfortran.sh

# Release 13 gave the rounding routines another argument, and a call without it crashes.
cp /opt/gcc/lib/gcc*/"$gcc_target"/14/finclude/ieee_*.mod "$home"/lib/gcc*/"$gcc_target"/12/finclude/

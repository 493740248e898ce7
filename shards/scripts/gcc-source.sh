#!/bin/bash
# The sources of GCC's runtime libraries.
source /scripts/common.sh

home=/out/opt/gcc-source
mkdir -p "$home"
# Debian's tarball holds the real one.
tar -xOf /inputs/gcc-*.tar.gz --wildcards '*/gcc-*.tar.xz' | xz -dc -T"$nproc" |
  tar -x -C "$home" --strip-components=1 --no-same-owner --wildcards --no-wildcards-match-slash \
    --exclude={'testsuite/*/*',doc/html,doc/xml,'ChangeLog*'} \
    '*/'{COPYING{3,.LIB,.RUNTIME},'config*',install-sh,ltmain.sh,missing,mkinstalldirs,move-if-change,depcomp,compile,'*.m4'} \
    '*/'{include,libiberty,libgcc,libatomic,libbacktrace,libgfortran,libgomp,libquadmath,libstdc++-v3} \
    '*/gcc/'{BASE-VER,DATESTAMP,DEV-PHASE,tsystem.h,defaults.h,fortran/libgfortran.h,'config/*.h'} \
    '*/gcc/config/*/*.'{h,def}

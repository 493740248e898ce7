#!/bin/bash
# GCC's runtimes once more, under the names and symbol versions that Julia's have. They are linked against, and
# never shipped.
source /scripts/gcc-library.sh

# preprocess FILE...: GCC's version scripts have comments of the shell, and conditions of C.
preprocess() {
  sed -E 's/^%(if|else|elif|endif|define)/#\1/; /^\s*#(#| |$)/d; s/__PFX__/__/' "$@" |
    "${cc[@]}" -E -P -w -x assembler-with-cpp "${defines[@]}" -
}

# relink ARCHIVE NAME MAJOR LINK_FLAG...: the version script comes on standard input.
relink() {
  local archive=$home/lib/lib$1.a name=lib$2.so file=lib$2.so.$3
  shift 3
  cat >/tmp/versions
  "${cc[@]}" -shared -s -o "$lib/$file" "-Wl,-soname,$file,--version-script=/tmp/versions,--undefined-version" \
    -Wl,-rpath,\$ORIGIN,--no-undefined,--whole-archive "$archive" -Wl,--no-whole-archive,--as-needed "$@" -lpthread -lm
  ln -s "$file" "$lib/$name"
}

defines=(-DHAVE_USELOCALE -DHAVE_EXCEPTION_PTR_SINCE_GCC46)
unwinder=("$source"/libgcc/libgcc-std.ver.in)
cxx=("$source"/libstdc++-v3/config/abi/pre/gnu.ver)
case $gcc_target in
  arm*) unwinder+=("$source"/libgcc/config/arm/libgcc-bpabi.ver) cxx+=("$source"/libstdc++-v3/config/os/gnu-linux/arm-eabi-extra.ver) ;;
  i686* | x86_64*) unwinder+=("$source"/libgcc/config/i386/libgcc-glibc.ver) ;;
  powerpc64le*) cxx+=("$source"/libstdc++-v3/config/os/gnu-linux/ldbl-extra.ver) ;;
  riscv64*) defines=(-DHAVE_USELOCALE) ;;
esac

{ "/usr/bin/$gcc_target-nm" -pg "$home/lib/libgcc_eh.a" && echo %% && preprocess "${unwinder[@]}"; } |
  awk -f "$source/libgcc/mkmap-symver.awk" | relink gcc_eh gcc_s 1 -nodefaultlibs -lgcc -lc
rm "$lib/libgcc_s.so"
echo 'GROUP ( libgcc_s.so.1 -lgcc )' >"$lib/libgcc_s.so"
relink atomic atomic 1 <"$source/libatomic/libatomic.map"
preprocess "$source/libgomp/libgomp.map" | relink gomp gomp 1 -ldl
preprocess "${cxx[@]}" | relink stdc++ stdc++ 6 -shared-libgcc -latomic

[ -e "$home/lib/libgfortran.a" ] || exit 0
libraries=(-latomic)
if [ -e "$home/lib/libquadmath.a" ]; then
  relink quadmath quadmath 0 <"$source/libquadmath/quadmath.map"
  libraries+=(-lquadmath)
fi
relink gfortran gfortran 5 -shared-libgcc "${libraries[@]}" <"$source/libgfortran/gfortran.map"

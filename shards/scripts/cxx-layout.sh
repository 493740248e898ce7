# shellcheck shell=bash disable=SC2034 # The scripts that read this file use its variables.
# Every C++ library of clang's lies in one folder, which the builder can fill while a script waits.
source /scripts/sysroot.sh

home=/out/opt/clang-c++
c_sysroot=${sysroot#/out}
mkdir -p "$home"/{include,lib,static,archives}

# offer_cxx SHARED STATIC: what -lstdc++ and -lc++ stand for on ELF, without and with -static-libstdc++.
offer_cxx() {
  echo "GROUP ( AS_NEEDED ( $1 ) )" | tee "$home/lib/libc++.so" >"$home/lib/libstdc++.so"
  echo "GROUP ( $2 )" | tee "$home"/{lib,static}/libc++.a "$home/lib/libstdc++.a" >"$home/static/libstdc++.a"
}

# Their contents are in the library itself.
for name in stdc++fs c++fs supc++ c++abi; do llvm-ar rc "$home/lib/lib$name.a"; done

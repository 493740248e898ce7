#!/bin/bash
# Conda-forge's libc++, which has Apple's ABI and is newer than the floor's. It throws with the system's libc++abi.
source /scripts/cxx-layout.sh
source /scripts/libcxx.sh

lay_libcxx_headers "$home/include" __1 /inputs/libcxx-headers/include/c++/v1/.
dylib=$home/lib/libcrossbake-cxx.1.dylib
cp /inputs/libcxx/lib/libc++.1.0.dylib "$dylib"
llvm-install-name-tool -id "@rpath/${dylib##*/}" -delete_all_rpaths "$dylib"

# A static copy brings a libc++abi of its own.
lay_libcxx_headers /tmp/headers __1 "$zig_lib"/{libcxx,libcxxabi}/include/.
clang+=(-include /tmp/headers/__config_site)
compile_libcxxabi "$zig_lib"
cp /inputs/libcxx/lib/libc++.a "$home/archives/"
llvm-ar --format=darwin qs "$home/archives/libc++.a" /tmp/objects/*/*.o

offer_macos_cxx "$dylib"
offer_runtime "$dylib" cxx /inputs/libcxx-headers/info/licenses/libcxx/LICENSE.TXT

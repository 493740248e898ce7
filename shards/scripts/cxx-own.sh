#!/bin/bash
# libc++, libc++abi and the unwinder as one library, in a namespace that no system's has. Packages in one prefix share
# the file, so it has to keep every name that its headers, those of libc++ 21, ever asked for.
source /scripts/cxx-layout.sh
source /scripts/libcxx.sh

lay_libcxx_headers "$home/include" __cb /inputs/libcxx-headers/include/c++/v1/.
compile_libcxx __cb

link=("${clang[@]}" --sysroot="$c_sysroot" -shared -nostdlib++)
if [ "$system" = macos ]; then
  name=libcrossbake-c++.21.dylib
  "${link[@]}" -fuse-ld=lld --ld-path=/opt/clang/bin/ld64.lld -install_name "@rpath/$name" -Wl,-x,-dead_strip \
    -headerpad_max_install_names /tmp/objects/*/*.o -o "$home/lib/$name"
  offer_macos_cxx "$home/lib/$name"
else
  name=libcrossbake-c++.so.21
  compile_unwinder "$llvm_source/libunwind" /tmp/objects/libunwind --sysroot="$c_sysroot"
  # With a version of their own, __cxa_throw and its kin are not taken from a libstdc++ in the same process.
  echo 'CROSSBAKE_CXX_21 { global: *; };' >/tmp/versions
  "${link[@]}" --ld-path=/opt/clang/bin/ld.lld -s -Wl,-soname,"$name",--version-script=/tmp/versions,--gc-sections \
    -Wl,--no-undefined,--as-needed /tmp/objects/*/*.o -lpthread -lm -o "$home/lib/$name"
  offer_cxx "$name -lpthread" "${home#/out}/archives/libc++.a AS_NEEDED ( -lpthread )"
fi
llvm-ar qcs "$home/archives/libc++.a" /tmp/objects/*/*.o
offer_runtime "$home/lib/$name" c++ "$llvm_source/libcxx/LICENSE.TXT"

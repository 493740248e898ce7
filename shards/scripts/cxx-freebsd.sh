#!/bin/bash
# libc++ with FreeBSD's ABI, and newer than the floor's.
source /scripts/cxx-layout.sh
source /scripts/libcxx.sh

lay_libcxx_headers "$home/include" __1 /inputs/libcxx-headers/include/c++/v1/.
compile_libcxx __1

# No symbol version, so that a process that has the system's library too throws and catches with only the first.
name=libcrossbake-cxx.so.1
"${clang[@]}" --sysroot="$c_sysroot" -shared -nostdlib++ --ld-path=/opt/clang/bin/ld.lld -s \
  -Wl,-soname,"$name",--gc-sections,--no-undefined,--as-needed /tmp/objects/*/*.o -lpthread -lm -o "$home/lib/$name"
compile_unwinder "$llvm_source/libunwind" /tmp/objects/libunwind --sysroot="$c_sysroot"
llvm-ar qcs "$home/archives/libc++.a" /tmp/objects/*/*.o
offer_cxx "$name -lpthread" "${home#/out}/archives/libc++.a AS_NEEDED ( -lpthread )"
offer_runtime "$home/lib/$name" cxx "$llvm_source/libcxx/LICENSE.TXT"

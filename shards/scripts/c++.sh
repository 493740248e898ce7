#!/bin/bash
# libc++, libc++abi and the unwinder as one library, shared and static, under a name that no system has.
source /scripts/sysroot.sh
: "${system:?}"

c_sysroot=${sysroot#/out}
lib=$sysroot/usr/lib
headers=$sysroot/usr/include/c++/v1
release=21

mkdir -p "$headers" "$lib/static-c++"
cp -R "$zig_lib"/{libcxx,libcxxabi}/include/. "$headers/"
sed "s/@MUSL@/$([ "$system" = musl ] && echo 1 || echo 0)/" /scripts/libcxx-config.h >"$headers/__config_site"
sed -i 's,^/\* zig patch: instead of including __config_site.*,#include <__config_site>,' \
  "$headers"/{__config,__configuration/*.h}

flags=(--sysroot="$c_sysroot" -std=c++23 -nostdinc++ -isystem "$headers" -I "$zig_lib/libcxx/src" -I "$zig_lib/libcxx/libc"
  -I "$zig_lib/libunwind/include" -fvisibility=hidden -fvisibility-inlines-hidden -faligned-allocation
  -ffile-prefix-map=/out= -D_LIBCPP_BUILDING_LIBRARY -DLIBCXX_BUILDING_LIBCXXABI)
[[ $clang_target != aarch64* ]] || flags+=(-mno-outline-atomics)
# Both libraries define operator new. 64-bit targets have the 128-bit builtins already.
printf '%s\n' "$zig_lib"/libcxx/src/{.,filesystem,ryu}/*.cpp | grep -v int128_builtins |
  compile_each /tmp/objects/libcxx "${flags[@]}" -DLIBC_NAMESPACE=__llvm_libc_common_utils \
    -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -D_FILE_OFFSET_BITS=64
left_out='cxa_noexception|stdlib_new_delete'
[ "$system" != macos ] || left_out+='|cxa_thread_atexit'
printf '%s\n' "$zig_lib"/libcxxabi/src/*.cpp | grep -vE "$left_out" |
  compile_each /tmp/objects/libcxxabi "${flags[@]}" -D_LIBCXXABI_BUILDING_LIBRARY

link=("${clang[@]}" --sysroot="$c_sysroot" -shared -nostdlib++)
if [ "$system" = macos ]; then
  name=libcrossbake-c++.$release.dylib
  "${link[@]}" -fuse-ld=lld --ld-path=/opt/clang/bin/ld64.lld -install_name "@rpath/$name" -Wl,-x,-dead_strip \
    -headerpad_max_install_names /tmp/objects/*/*.o -o "$lib/$name"
  llvm-ar --format=darwin qcs "$lib/static-c++/libc++.a" /tmp/objects/*/*.o
  # In a folder of their own, which can be searched before Apple's SDK.
  mkdir "$lib/shared-c++"
  ln -s "../$name" "$lib/shared-c++/libc++.dylib"
  ln -s "../$name" "$lib/shared-c++/libstdc++.dylib"
  ln -s libc++.a "$lib/static-c++/libstdc++.a"
else
  name=libcrossbake-c++.so.$release
  compile_unwinder /tmp/objects/libunwind --sysroot="$c_sysroot" -D_LIBUNWIND_USE_DLADDR=0
  # With a version of their own, __cxa_throw and its kin are not taken from a libstdc++ in the same process.
  echo "CROSSBAKE_CXX_$release { global: *; };" >/tmp/versions
  "${link[@]}" --ld-path=/opt/clang/bin/ld.lld -s -Wl,-soname,"$name",--version-script=/tmp/versions,--gc-sections \
    -Wl,--no-undefined,--as-needed /tmp/objects/*/*.o -lpthread -lm -o "$lib/$name"
  llvm-ar qcs "$lib/libc++.a" /tmp/objects/*/*.o
  ln -s libc++.a "$lib/libstdc++.a"
  for alias in libc++.so libstdc++.so; do
    echo "INPUT ( AS_NEEDED ( $name -lpthread ) )" >"$lib/$alias"
    echo "INPUT ( -l:libc++.a AS_NEEDED ( -lpthread ) )" >"$lib/static-c++/$alias"
  done
fi

runtime=/out/opt/runtimes/$name
install -D -m 755 "$lib/$name" "$runtime/lib/$name"
install -D -m 644 "$zig_lib/libcxx/LICENSE.TXT" "$runtime/share/licenses/crossbake-c++/LICENSE.TXT"

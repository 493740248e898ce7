#!/bin/bash
# libc++ and libc++abi as one DLL, on the threads of Windows itself.
source /scripts/cxx-layout.sh
source /scripts/libcxx.sh

lay_source_headers __1
sed -i -E 's/(THREAD_API_PTHREAD) 1/\1 0/; s/(THREAD_API_WIN32) 0/\1 1/' /tmp/headers/__config_site
find /tmp/headers \( -name CMakeLists.txt -o -name '*.in' \) -delete
cp -R /tmp/headers/. "$home/include/"

printf '%s\n' "$llvm_source"/libcxx/src/{.,filesystem,ryu,support/win32}/*.cpp | grep -vE 'int128_builtins|compiler_rt_shims' |
  compile_cxx_part /tmp/objects/libcxx "$llvm_source" -I "$llvm_source/libc" -DLIBC_NAMESPACE=__llvm_libc_common_utils \
    -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -D_LIBCXXABI_BUILDING_LIBRARY -fvisibility=default
# Both libraries define operator new, and MinGW has the destructors of threads.
compile_libcxxabi "$llvm_source" 'stdlib_new_delete|cxa_thread_atexit'

dll=/out/opt/runtimes/cb-cxx.dll/bin/cb-cxx.dll
install -D -m 644 -t "${dll%/bin/*}/share/licenses/crossbake-cxx" "$llvm_source/libcxx/LICENSE.TXT"
mkdir "${dll%/*}"
"${clang[@]}" --sysroot="$c_sysroot" --rtlib=libgcc --unwindlib=libgcc -fuse-ld=lld -shared -s \
  -Wl,--no-insert-timestamp,--gc-sections,--out-implib,"$home/lib/libc++.dll.a" /tmp/objects/*/*.o -o "$dll"

# A static copy exports nothing, or the linker would no longer export the names of the DLL that holds it.
for object in /tmp/objects/*/*.o; do llvm-objcopy --remove-section .drectve "$object"; done
llvm-ar qcs "$home/lib/libc++.a" /tmp/objects/*/*.o
ln -s libc++.dll.a "$home/lib/libstdc++.dll.a"
for name in lib/libstdc++ static/lib{c++,stdc++}; do ln -s ../lib/libc++.a "$home/$name.a"; done

#!/bin/bash
# LLVM's OpenMP runtime, under a name that no system has.
source /scripts/libcxx.sh

home=/out/opt/clang-openmp
# It uses some of the C++ library's templates, and none of its code.
lay_source_headers __1
# The shard of sources leaves these out.
for folder in docs runtime/test; do install -D /dev/null "$llvm_source/openmp/$folder/CMakeLists.txt"; done
compile="${clang[*]:1} -w -ffunction-sections -fdata-sections"
# It knows this processor only under a misspelt name.
[[ $clang_target != armv6* ]] || compile+=' -D__ARM_ARCH_6ZK__'
if [ "$system" = macos ]; then
  name=libcrossbake-omp.5.dylib
  link="-fuse-ld=lld --ld-path=/opt/clang/bin/ld64.lld -nostdlib++ -Wl,-x,-dead_strip -headerpad_max_install_names"
  options=(-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_OSX_SYSROOT="${sysroot#/out}" -DCMAKE_OSX_DEPLOYMENT_TARGET="$floor"
    -DCMAKE_INSTALL_NAME_TOOL=/opt/clang/bin/llvm-install-name-tool)
else
  name=libcrossbake-omp.so.5
  link="--ld-path=/opt/clang/bin/ld.lld -nostdlib++ -s -Wl,--gc-sections,--undefined-version"
  # FreeBSD's `environ` is the program's.
  [ "$system" = freebsd ] || link+=,--no-undefined
  options=(-DCMAKE_SYSTEM_NAME="$([ "$system" = freebsd ] && echo FreeBSD || echo Linux)")
fi
cmake -G Ninja -S "$llvm_source/openmp" -B /tmp/build --log-level=WARNING "${options[@]}" -DCMAKE_SYSROOT="${sysroot#/out}" \
  -DCMAKE_SYSTEM_PROCESSOR="${clang_target%%-*}" -DCMAKE_{C,CXX,ASM}_COMPILER=/opt/clang/bin/clang -DCMAKE_AR=/opt/clang/bin/llvm-ar \
  -DCMAKE_{C,ASM}_FLAGS="$compile" -DCMAKE_CXX_FLAGS="$compile -nostdinc++ -isystem /tmp/headers" -DCMAKE_CXX_FLAGS_RELEASE='-O2 -DNDEBUG' \
  -DCMAKE_{EXE,SHARED}_LINKER_FLAGS="$link" -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE}=ONLY \
  -DLIBOMP_{OMPT_SUPPORT,OMPD_SUPPORT,USE_ITT_NOTIFY,INSTALL_ALIASES,ENABLE_ASSERTIONS}=OFF -DOPENMP_ENABLE_OMPT_TOOLS=OFF
ninja -C /tmp/build -j"$nproc" omp

mkdir -p "$home/lib"
llvm-ar qcs "$home/lib/libomp.a" /tmp/build/runtime/src/CMakeFiles/*omp.dir/*.o
if [ "$system" = macos ]; then
  llvm-install-name-tool -id "@rpath/$name" /tmp/build/runtime/src/libomp.dylib
  cp /tmp/build/runtime/src/libomp.dylib "$home/lib/$name"
  extension=dylib
else
  patchelf --page-size 65536 --set-soname "$name" --output "$home/lib/$name" /tmp/build/runtime/src/libomp.so
  extension=so
fi
for alias in omp gomp iomp5; do ln -s "$name" "$home/lib/lib$alias.$extension"; done
offer_runtime "$home/lib/$name" omp "$llvm_source/openmp/LICENSE.TXT"

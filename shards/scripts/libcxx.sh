# shellcheck shell=bash
# What the shards that use LLVM's C++ library share.
source /scripts/sysroot.sh
: "${system:?}"

# lay_libcxx_headers FOLDER NAMESPACE SOURCE...
lay_libcxx_headers() {
  mkdir -p "$1"
  cp -R "${@:3}" "$1/"
  sed "s/@MUSL@/$([ "$system" = musl ] && echo 1 || echo 0)/; s/@NAMESPACE@/$2/" /scripts/libcxx-config.h >"$1/__config_site"
}

# lay_source_headers NAMESPACE: those that go with the sources, in /tmp/headers.
lay_source_headers() {
  lay_libcxx_headers /tmp/headers "$1" "$llvm_source"/{libcxx,libcxxabi}/include/.
  cp "$llvm_source/libcxx/vendor/llvm/default_assertion_handler.in" /tmp/headers/__assertion_handler
}

# compile_cxx_part FOLDER SOURCE_TREE FLAG... < SOURCES
compile_cxx_part() {
  compile_each "$1" --sysroot="${sysroot#/out}" -std=c++23 -nostdinc++ -isystem /tmp/headers -I "$2/libcxx/src" \
    -I "$2/libunwind/include" -fvisibility=hidden -fvisibility-inlines-hidden -faligned-allocation -ffile-prefix-map=/out= \
    -D_LIBCPP_BUILDING_LIBRARY -DLIBCXX_BUILDING_LIBCXXABI -D_LIBCPP_AVAILABILITY_MINIMUM_HEADER_VERSION=2 "${@:3}"
}

# compile_libcxxabi SOURCE_TREE [LEFT_OUT]
compile_libcxxabi() {
  local left_out=cxa_noexception${2:+|$2}
  [ "$system" != macos ] || left_out+='|cxa_thread_atexit'
  printf '%s\n' "$1"/libcxxabi/src/*.cpp | grep -vE "$left_out" |
    compile_cxx_part /tmp/objects/libcxxabi "$1" -D_LIBCXXABI_BUILDING_LIBRARY
}

# compile_libcxx NAMESPACE: libc++ and libc++abi, into /tmp/objects.
compile_libcxx() {
  lay_source_headers "$1"
  # 64-bit targets have the 128-bit builtins already.
  printf '%s\n' "$llvm_source"/libcxx/src/{.,filesystem,ryu}/*.cpp | grep -v int128_builtins |
    compile_cxx_part /tmp/objects/libcxx "$llvm_source" -I "$llvm_source/libc" -DLIBC_NAMESPACE=__llvm_libc_common_utils \
      -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -D_FILE_OFFSET_BITS=64
  # Both libraries define operator new.
  compile_libcxxabi "$llvm_source" stdlib_new_delete
}

# offer_macos_cxx DYLIB
offer_macos_cxx() {
  local name
  for name in c++ stdc++; do
    ln -s "${1##*/}" "${1%/*}/lib$name.dylib"
    ln -s ../archives/libc++.a "${1%/*}/../static/lib$name.a"
  done
}

cd pcre2-*
options=()
[[ $target != *-wasi ]] || options=(-DPCRE2GREP_SUPPORT_CALLOUT_FORK=OFF)
cmake -B out -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG" -DBUILD_SHARED_LIBS=ON -DBUILD_STATIC_LIBS=OFF -DPCRE2_BUILD_TESTS=OFF \
  -DPCRE2_SUPPORT_LIBZ=ON -DPCRE2_SUPPORT_LIBBZ2=ON "${options[@]}"
cmake --build out --parallel "$nproc"
cmake --install out
rm -r "$prefix/share/doc"

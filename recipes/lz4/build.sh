cd lz4-*
cmake -B out -S build/cmake -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG"
cmake --build out --parallel "$nproc"
cmake --install out
cp lib/LICENSE LICENSE.lib
install_license LICENSE LICENSE.lib programs/COPYING

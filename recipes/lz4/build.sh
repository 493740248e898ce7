cd lz4-*
if [[ $target == *-wasi ]]; then
  # WASI's files have no owner or mode, and its C library only imitates a process's clock.
  sed -i -E 's/\bch(mod|own)\(filename[^;]*;/0;/' programs/util.h
  export CFLAGS=-D_WASI_EMULATED_PROCESS_CLOCKS LDFLAGS=-lwasi-emulated-process-clocks
fi
cmake -B out -S build/cmake -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG"
cmake --build out --parallel "$nproc"
cmake --install out
cp lib/LICENSE LICENSE.lib
install_license LICENSE LICENSE.lib programs/COPYING

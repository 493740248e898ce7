cd libjpeg-turbo-*
# This test program is never installed, and needs setjmp, which WASI lacks.
sed -i '/jcstest/d' sharedlib/CMakeLists.txt
cmake -B out -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG" -DENABLE_STATIC=OFF -DWITH_TURBOJPEG=OFF -DCMAKE_INSTALL_LIBDIR="$prefix/lib"
cmake --build out --parallel "$nproc"
cmake --install out
install_license LICENSE.md README.ijg

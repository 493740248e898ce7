cd zlib-*
if [[ $target == *-wasi ]]; then
  # CMake would make two static libraries of one name.
  ./configure --prefix="$prefix" --static
  make -j"$nproc" install
else
  # Debian's tarball lacks the Windows resource file, which only holds the version.
  mkdir -p win32
  echo 'STRINGTABLE { 1, "zlib" }' >win32/zlib1.rc
  # UNIX gives the library the name libz on Windows too, which is what its users look for.
  cmake -B out -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
    -DUNIX=true -DZLIB_BUILD_EXAMPLES=OFF
  cmake --build out --parallel "$nproc"
  cmake --install out
fi

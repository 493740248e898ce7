cd xz-*
./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" --disable-static --disable-nls --disable-doc \
  --disable-scripts --disable-lzma-links --disable-lzmadec --disable-dependency-tracking
make -j"$nproc"
make install
install_license COPYING COPYING.0BSD

cd libffi-*
# Debian's tarball is a snapshot, without a configure script.
autoreconf -i -f
./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" --disable-static --disable-docs --disable-builddir \
  --disable-multi-os-directory --enable-portable-binary --disable-dependency-tracking
make -j"$nproc"
make install

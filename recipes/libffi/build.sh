cd libffi-*
# Debian's tarball is a snapshot, without a configure script.
autoreconf -i -f
# Without CFLAGS, configure tries -ffast-math on GCC.
./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" --disable-static --disable-docs --disable-builddir \
  --disable-multi-os-directory --enable-portable-binary --disable-dependency-tracking CFLAGS=-O3
make -j"$nproc"
make install

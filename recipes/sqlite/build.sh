cd sqlite3-*
update_configure_scripts
./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" --disable-static --disable-tcl --disable-readline \
  CFLAGS=-O2 BUILD_CC="$HOSTCC" TARGET_EXEEXT="$exeext"
make -j"$nproc" lib_install
install -D -m 644 -t "$includedir" sqlite3.h src/sqlite3ext.h
install -D -m 644 -t "$prefix/lib/pkgconfig" sqlite3.pc

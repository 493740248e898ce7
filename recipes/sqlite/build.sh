cd sqlite3-*
update_configure_scripts
# This old libtool takes FreeBSD 14 for FreeBSD 1, which had no shared libraries.
sed -i -E 's/(freebsd1|freebsd\[123\])\*\)/\1.*)/' configure
options=()
# Of import libraries it knows only those for i386.
[[ $target != *-mingw32 ]] || options=(lt_cv_deplibs_check_method=pass_all)
[[ $target != *-wasi ]] || options=(--disable-threadsafe --disable-load-extension)
config_TARGET_EXEEXT=$exeext ./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" \
  --disable-static --disable-tcl --disable-readline "${options[@]}" CFLAGS=-O2 BUILD_CC="$HOSTCC"
# Configure gives the building machine's programs the target's extension.
make -j"$nproc" lib_install BEXE=
install -D -m 644 -t "$includedir" sqlite3.h src/sqlite3ext.h
install -D -m 644 -t "$prefix/lib/pkgconfig" sqlite3.pc

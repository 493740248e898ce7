cd bzip2-*
flags=() libraries=()
if [[ $target == *-wasi ]]; then
  # WASI's files have no owner or mode, and its C library only imitates signals and a process's clock.
  sed -i -E 's/\bfch(mod|own) \([^;]*;/0;/' bzip2.c
  flags=(-D_WASI_EMULATED_{SIGNAL,PROCESS_CLOCKS}) libraries=(-L. -lwasi-emulated-{signal,process-clocks})
fi
# Upstream's Makefile for the shared library knows only ELF, so it gives the objects and the links are made here.
make -j"$nproc" CC="$CC" CFLAGS="-O2 -D_FILE_OFFSET_BITS=64 ${flags[*]}" libbz2.a bzip2.o bzip2recover.o
objects=(blocksort.o huffman.o crctable.o randtable.o compress.o decompress.o bzlib.o)

mkdir -p "$bindir" "$prefix/lib"
case $target in
  *-mingw*)
    cc -shared -o "$libdir/libbz2-1.dll" -Wl,--out-implib,"$prefix/lib/libbz2.dll.a" "${objects[@]}"
    ;;
  *-wasi) ;;
  *-apple-*)
    cc -shared -o "$libdir/libbz2.1.0.8.dylib" -install_name @rpath/libbz2.1.0.dylib "${objects[@]}"
    ln -s libbz2.1.0.8.dylib "$libdir/libbz2.dylib"
    ;;
  *)
    cc -shared -o "$libdir/libbz2.so.1.0.8" -Wl,-soname,libbz2.so.1.0 "${objects[@]}"
    ln -s libbz2.so.1.0.8 "$libdir/libbz2.so"
    ;;
esac
cc -o "$bindir/bzip2$exeext" bzip2.o -lbz2 "${libraries[@]}"
cc -o "$bindir/bzip2recover$exeext" bzip2recover.o
install -D -m 644 bzlib.h "$includedir/bzlib.h"
install -m 644 libbz2.a "$prefix/lib/"

#!/bin/bash
# Wine for 32-bit programs, with the i386 glibc that it runs on.
source /scripts/common.sh

unpack_debs /out /inputs/*.deb
install -m 755 /scripts/run-wine.sh /out/usr/bin/run-wine
cd /out/usr/lib/wine
mv wine wine.i386
mv wineserver32 wineserver.i386
for name in wine wineserver; do install -m 755 /scripts/start-i386.sh "$name"; done

# Two thirds of the DLLs' bytes are for debuggers.
find /out/usr/lib/i386-linux-gnu/wine/i386-windows -type f -size +200k \( -name '*.dll' -o -name '*.exe' \) -print0 |
  xargs -0 -n 32 -P "$nproc" strip --strip-debug

# Wine takes zlib from another package, and loads it only with this mark in its DOS header.
dll=/out/usr/lib/i386-linux-gnu/wine/i386-windows/zlib1.dll
cp /out/usr/i686-w64-mingw32/lib/zlib1.dll "$dll"
printf 'Wine builtin DLL' | dd of="$dll" bs=32 seek=2 conv=notrunc,sync status=none

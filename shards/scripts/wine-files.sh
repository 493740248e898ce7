#!/bin/bash
# Wine, with what its maintainer script would have made.
source /scripts/common.sh

unpack_debs /out /inputs/*.deb
install -m 755 /scripts/run-wine.sh /out/usr/bin/run-wine

# Two thirds of the DLLs' bytes are for debuggers.
find /out/usr/lib/x86_64-linux-gnu/wine/x86_64-windows -type f -size +200k \( -name '*.dll' -o -name '*.exe' \) -print0 |
  xargs -0 -n 32 -P "$nproc" strip --strip-debug

# Wine takes zlib from another package, and loads it only with this mark in its DOS header.
dll=/out/usr/lib/x86_64-linux-gnu/wine/x86_64-windows/zlib1.dll
cp /out/usr/x86_64-w64-mingw32/lib/zlib1.dll "$dll"
printf 'Wine builtin DLL' | dd of="$dll" bs=32 seek=2 conv=notrunc,sync status=none

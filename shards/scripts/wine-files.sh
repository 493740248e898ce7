#!/bin/bash
# Wine, with what its maintainer script would have made.
source /scripts/common.sh

unpack_debs /out /inputs/*.deb
# Wine hangs without it.
cp /out/usr/x86_64-w64-mingw32/lib/zlib1.dll /out/usr/lib/x86_64-linux-gnu/wine/x86_64-windows/
install -m 755 /scripts/run-wine.sh /out/usr/bin/run-wine

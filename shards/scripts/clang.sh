#!/bin/bash
# One clang for every target, with LLVM's linkers and binary tools.
source /scripts/common.sh

home=/out/opt/clang
mkdir -p "$home/bin" "$home/lib/clang"
tar -xf /inputs/linux-x64.tgz -C "$home" --strip-components=1 --no-same-owner package/bin/zig
chmod 755 "$home/bin/zig"
tar -xf /inputs/lib.tgz -C "$home/lib/clang" --strip-components=1 --no-same-owner package/include

unpack_debs /out /inputs/*.deb
llvm=$(echo /out/usr/lib/llvm-*/)
llvm=${llvm%/}
mv "$llvm/bin" /tmp/all-tools
rm -rf "$llvm" /out/usr/bin/* /out/usr/share
mkdir -p "$llvm/bin"
for tool in lld llvm-{ar,nm,objcopy,objdump,readobj,lipo,cxxfilt,size,strings,libtool-darwin} dsymutil; do
  cp -L "/tmp/all-tools/$tool" "$llvm/bin/"
  ln -s "${llvm#/out}/bin/$tool" "$home/bin/$tool"
done
# These programs choose what they do by the name that they are called with.
while read -r name program; do
  ln -s "$program" "$home/bin/$name"
done <<LINKS
ld64.lld lld
llvm-ranlib llvm-ar
llvm-strip llvm-objcopy
llvm-install-name-tool llvm-objcopy
llvm-otool llvm-objdump
llvm-readelf llvm-readobj
LINKS

# Zig's own copy is static, and so starts in a fraction of the time.
printf '#!/bin/sh\nexec /opt/clang/bin/zig ld.lld "$@"\n' >"$home/bin/ld.lld"
chmod 755 "$home/bin/ld.lld"

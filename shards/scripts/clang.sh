#!/bin/bash
# Debian's clang, which serves every target, with LLVM's linkers and binary tools.
source /scripts/common.sh

home=/out/opt/clang
unpack_debs /out /inputs/*.deb
llvm=$(echo /out/usr/lib/llvm-*/)
llvm=${llvm%/}
mkdir -p "$home/bin" "$home/lib/clang"
mv "$llvm"/lib/clang/*/include "$home/lib/clang/"
mv "$llvm/bin" /tmp/all-tools
rm -rf "$llvm" /out/usr/bin/* /out/usr/{include,share,lib/clang,lib/cmake}
mkdir -p "$llvm/bin"
for tool in clang clang-scan-deps lld llvm-{ar,nm,objcopy,objdump,readobj,lipo,cxxfilt,size,strings,libtool-darwin} dsymutil; do
  cp -L "/tmp/all-tools/$tool" "$llvm/bin/"
  ln -s "${llvm#/out}/bin/$tool" "$home/bin/$tool"
done
# Only the static analyser calls this solver, which every start of the compiler would load.
patchelf --remove-needed libz3.so.4 /out/usr/lib/*/libLLVM.so.*
rm /out/usr/lib/*/libz3.so.*
# These programs choose what they do by the name that they are called with.
while read -r name program; do
  ln -s "$program" "$home/bin/$name"
done <<LINKS
ld.lld lld
ld64.lld lld
llvm-ranlib llvm-ar
llvm-strip llvm-objcopy
llvm-install-name-tool llvm-objcopy
llvm-otool llvm-objdump
llvm-readelf llvm-readobj
LINKS

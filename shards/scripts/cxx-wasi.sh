#!/bin/bash
# Debian's libc++ for WASI, which has no exceptions, threads or file streams.
source /scripts/common.sh

home=/out/opt/clang-c++
unpack_debs /tmp/cxx /inputs/*.deb
mkdir -p "$home"/{include,lib}
cp -RL /tmp/cxx/usr/lib/llvm-*/include/wasm32-wasi/c++/v1/. "$home/include/"
cp /tmp/cxx/usr/lib/llvm-*/lib/wasm32-wasi/libc++{,abi,experimental}.a "$home/lib/"
ln -s libc++.a "$home/lib/libstdc++.a"

#!/bin/bash
# What sysroots and C++ runtimes are made from. No build sees this shard.
source /scripts/common.sh

mkdir -p /out/opt/zig-lib
tar -xf /inputs/lib.tgz -C /out/opt/zig-lib --strip-components=1 --no-same-owner \
  --exclude=package/{docs,libtsan,libc/mingw,libc/wasi,libc/include/any-windows-any} \
  --exclude='package/libc/include/*-'{netbsd,openbsd}'*'

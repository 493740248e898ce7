#!/bin/bash
# The C libraries' headers, symbol lists and start files, as Zig collects them. No build sees this shard.
source /scripts/common.sh

mkdir -p /out/opt/zig-lib
tar -c -C /inputs/zig_impl_linux-64/lib/zig --exclude=libc/{mingw,musl,netbsd,wasi,include/any-windows-any} \
  --exclude='libc/include/*-'{netbsd,musl}'*' libc libcxx/{include,src} libcxxabi libunwind | tar -x -C /out/opt/zig-lib

#!/bin/bash
# The sources of LLVM's runtime libraries. No build sees this shard.
source /scripts/common.sh

mkdir -p /out/opt/llvm-source
xz -dc -T"$nproc" /inputs/llvm-toolchain-*.tar.xz |
  tar -x -C /out/opt/llvm-source --strip-components=1 --no-same-owner --wildcards --no-wildcards-match-slash \
    --exclude='*/'{test,docs,utils} '*/'{cmake,libcxx,libcxxabi,libunwind,openmp,compiler-rt/lib/builtins} \
    '*/libc/'{shared,hdr,include,src/__support}

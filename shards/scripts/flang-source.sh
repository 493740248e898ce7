#!/bin/bash
# The sources of Flang's runtime library and intrinsic modules. No build sees this shard.
source /scripts/common.sh

mkdir -p /out/opt/flang-source
xz -dc -T"$nproc" /inputs/llvm-toolchain-*.tar.xz |
  tar -x -C /out/opt/flang-source --strip-components=1 --no-same-owner --wildcards --no-wildcards-match-slash \
    '*/flang-rt/'{LICENSE.TXT,cmake,include,lib} '*/flang/'{include,module,lib/Decimal,tools/f18}

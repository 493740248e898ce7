#!/bin/bash
# Another release of Rust than Debian's, in the place of that, with the building machine's standard library.
source /scripts/common.sh

mkdir -p /out/usr/{bin,lib}
cp /inputs/rust/bin/{cargo,rustc} /out/usr/bin/
cp -a /inputs/rust/lib/. /inputs/rust-std-*/lib/. /out/usr/lib/
/out/usr/bin/rustc --version

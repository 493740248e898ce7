#!/bin/bash
# The standard library that Rust's makers built for a target.
source /scripts/common.sh
: "${rust_target:?}" "${target:?}"

mkdir -p "/out/usr/lib/rustlib/$rust_target/lib"
find /inputs/*/lib/rustlib/"$rust_target"/lib \( -name '*.rlib' -o -name '*.rmeta' \) \
  -exec cp -t "/out/usr/lib/rustlib/$rust_target/lib" {} +

# It names this library without calling it, and the sysroot lacks it.
if [[ $rust_target == *-apple-darwin ]]; then
  stubs=/out/opt/$target/$target/sys-root/usr/lib
  mkdir -p "$stubs" && ar rc "$stubs/libiconv.a"
fi

#!/bin/bash
# Rust's standard library, from Debian's package for another architecture.
source /scripts/common.sh

unpack_debs /tmp/std /inputs/*.deb
mkdir -p "/out/usr/lib/rustlib/${rust_target:?}/lib"
cp /tmp/std/usr/lib/rustlib/"$rust_target"/lib/*.{rlib,rmeta} "/out/usr/lib/rustlib/$rust_target/lib/"

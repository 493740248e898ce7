#!/bin/bash
# Rust's standard library, compiled for a target that Debian has no package for.
source /scripts/common.sh
: "${rust_target:?}" "${target:?}"

library=/usr/lib/rustlib/src/rust/library
lib=/out/usr/lib/rustlib/$rust_target/lib
mkdir -p "$lib" /tmp/empty/src
cd /tmp/empty
printf '[package]\nname = "empty"\nedition = "2021"\n' >Cargo.toml
touch src/lib.rs

export RUSTC_BOOTSTRAP=1
export RUSTFLAGS='-Cembed-bitcode=yes -Cforce-unwind-tables=yes'
# Rust's baseline for Windows, macOS and LoongArch is above Crossbake's.
case $rust_target in
  x86_64-*) RUSTFLAGS+=' -Ctarget-feature=-sse3' ;;
  loongarch64-*) RUSTFLAGS+=' -Ctarget-feature=-lsx' ;;
esac
cargo build --quiet --release --offline --target "$rust_target" -Zbuild-std=std,panic_unwind,panic_abort \
  --config 'source.crates-io.replace-with="vendored"' --config "source.vendored.directory=\"$library/vendor\""
find "target/$rust_target" -name '*.rlib' ! -name 'libempty*' -exec cp -t "$lib" {} +

# The standard library names these whether or not it calls them, and the sysroots lack them.
case $rust_target in
  *-apple-darwin) absent=(iconv) ;;
  *-freebsd) absent=(devstat kvm memstat procstat) ;;
  *) absent=() ;;
esac
stubs=/out/opt/$target/$target/sys-root/usr/lib
for name in "${absent[@]}"; do mkdir -p "$stubs" && ar rc "$stubs/lib$name.a"; done

if [[ $rust_target == *-windows-gnu ]]; then
  for name in rsbegin rsend; do
    rustc --target "$rust_target" --cap-lints=allow -O --emit=obj -o "$lib/$name.o" "$library/rtstartup/$name.rs"
  done
fi

#!/bin/bash
# The source of Rust's standard library, where cargo looks for it.
source /scripts/common.sh

mkdir -p /out/usr/lib/rustlib/src/rust
dpkg-deb --fsys-tarfile /inputs/*.deb | tar -x -C /out/usr/lib/rustlib/src/rust --strip-components=4 --no-same-owner \
  --wildcards --no-wildcards-match-slash './usr/src/*/library'

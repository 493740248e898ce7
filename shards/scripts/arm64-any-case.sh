#!/bin/bash
# What any-case.sh makes, for the ARM64 builds of MinGW's tools.
source /scripts/common.sh

tree=/tmp/tree
unpack_debs $tree /inputs/*.deb
mkdir -p /out/opt/any-case
# The kernel's headers for ARM are links into the root's.
ln -s /usr/lib/linux $tree/usr/lib/linux
LD_LIBRARY_PATH=$tree/usr/lib/x86_64-linux-gnu $tree/usr/bin/aarch64-linux-gnu-gcc-14 -O2 -Wall -Werror -shared -fPIC -s \
  -nostdlib /scripts/any-case.c $tree/usr/aarch64-linux-gnu/lib/libc.so.6 -o /out/opt/any-case/any-case.so

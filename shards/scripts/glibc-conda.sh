#!/bin/bash
# An old glibc as CentOS and its heirs shipped it, for running a target's programs. A sysroot has only stubs.
source /scripts/common.sh
: "${debian_arch:?}"
shopt -s nullglob

home=/out/opt/target-glibc
mkdir -p "$home/lib64" "$home/usr"
ln -s lib64 "$home/lib"
ln -s ../lib64 "$home/usr/lib64"
for system in /inputs/sysroot_linux-*/*/sysroot; do
  cp -a "$system"/lib64/{ld*.so*,lib*-[12].*.so,lib*.so.*} "$home/lib64/"
  cp -a "$system/usr/lib64/gconv" "$home/lib64/"
done
# glibc unwinds a cancelled thread with the system's libgcc_s. Debian 13's would not load on it.
for deb in /inputs/*.deb; do unpack_debs /tmp/libgcc "$deb"; done
cp -L /inputs/libgcc*/lib/libgcc_s.so.[1] /inputs/libstdcxx*/lib/libstdc++.so.[6] /tmp/libgcc/usr/*/lib/libgcc_s.so.[1] "$home/lib64/"

# 2.17 reads the root's C.UTF-8, but for the items that its times have gained since. It tries this folder next.
install -D -m 644 /usr/lib/locale/C.utf8/LC_TIME /out/usr/lib/locale/C/LC_TIME
printf '\x6f' | dd of=/out/usr/lib/locale/C/LC_TIME bs=1 seek=4 conv=notrunc status=none

[ "$debian_arch" = amd64 ] || exit 0
# With no emulator to turn paths round, the files go where this loader looks. The root's own looks elsewhere.
mkdir -p /out/usr/lib64 /out/usr/lib/x86_64-linux-gnu
for file in "$home"/lib64/{lib*,gconv}; do ln -s "${file#/out}" /out/usr/lib64/; done
ln -s /opt/target-glibc/lib64/ld-linux-x86-64.so.2 /out/usr/lib64/ld-floor.so.2
# Only old loaders try this folder first, and so keep their own libc under the root's LD_LIBRARY_PATH.
ln -s /opt/target-glibc/lib64 /out/usr/lib/x86_64-linux-gnu/tls

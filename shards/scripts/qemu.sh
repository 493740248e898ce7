#!/bin/bash
# QEMU's static user-mode emulators, for the processors that are targets.
source /scripts/common.sh

mkdir -p /out/opt/qemu
dpkg-deb --fsys-tarfile /inputs/qemu-user_*.deb |
  tar -x -C /out/opt/qemu --strip-components=3 --no-same-owner ./usr/bin/qemu-{i386,x86_64,aarch64,arm,ppc64le,riscv64,s390x,loongarch64}

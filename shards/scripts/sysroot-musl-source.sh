#!/bin/bash
# musl built from its source, for the processor that Debian has no package for.
source /scripts/elf-support.sh

mkdir /tmp/musl
cd /tmp/musl
tar -xf /inputs/musl_*.tar.* --strip-components=1 --no-same-owner
./configure --target="$target" --prefix=/usr --syslibdir=/lib --disable-wrapper \
  CC="${clang[*]} --ld-path=/opt/clang/bin/ld.lld" CFLAGS=-w AR=llvm-ar RANLIB=llvm-ranlib LIBCC="$lib/libgcc.a"
make -s install-headers DESTDIR="$sysroot"
merge_kernel_headers
install_builtins
make -s obj/src/internal/version.h
make --dry-run | python3 /scripts/compile-together.py
make -s -j"$nproc"
make -s install DESTDIR="$sysroot"
ln -sf ../usr/lib/libc.so "$sysroot"/lib/ld-musl-*.so.1
install_unwinder
finish_elf_sysroot libunwind-llvm.a

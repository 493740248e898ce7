#!/bin/bash
# GCC 14's C++ library, with both string ABIs. It serves the older compilers too, so that a prefix has one copy.
source /scripts/gcc-library.sh

# On POWER, std::random_device would ask the processor in a way that needs glibc 2.23.
build libstdc++-v3 CPPFLAGS=-U__BUILTIN_CPU_SUPPORTS__ --disable-libstdcxx-pch --disable-libstdcxx-backtrace --disable-libstdcxx-filesystem-ts \
  --enable-threads=posix --enable-libstdcxx-time=yes --with-libstdcxx-zoneinfo=/usr/share/zoneinfo \
  --with-gxx-include-dir="/out$home/include"
# Configure leaves threads out without a word if its probe fails.
grep -q "^#define _GLIBCXX_HAS_GTHREADS 1" include/*-linux-*/bits/c++config.h
make -s -C include install
make -s -C libsupc++ install-stdHEADERS install-bitsHEADERS
cp -R "/out$home"/include/*-linux-*/. "/out$home/include/"
rm -r "/out$home"/include/*-linux-*

cp src/.libs/libstdc++.a src/experimental/.libs/libstdc++exp.a libsupc++/.libs/libsupc++.a "$lib/"
# Since GCC 9, std::filesystem is in the library itself.
"$ar" rc "$lib/libstdc++fs.a"
share stdc++ 6 -shared-libgcc -latomic

#!/bin/bash
# GCC 14's libstdc++ for clang: conda-forge's build for the floor where there is one, and otherwise that of GCC's shards.
source /scripts/cxx-layout.sh

archives=$home/archives
if [ -d /opt/gcc-runtime ]; then
  name=libcrossbake-stdc++.so.6
  cp -R /opt/gcc-runtime/include/. "$home/include/"
  cp /opt/gcc-runtime/lib/libstdc++.a "$archives/"
  cp /opt/gcc-runtime/lib/libstdc++exp.a /opt/runtimes/"$name"/lib/* "$home/lib/"
  mkdir /out/opt/runtimes
  for file in /opt/runtimes/"$name"/lib/*; do cp -R "/opt/runtimes/${file##*/}" /out/opt/runtimes/; done
  builtins=$(find /opt/gcc -name libgcc.a ! -path '*/32/*' ! -path '*/x32/*' ! -path '*/64/*')
  # Where GCC's shards take the system's unwinder, so does clang.
  unwinder=$(find /opt/gcc-runtime/lib -name 'libcrossbake-gcc_s.*' -printf %f)
  [ -z "$unwinder" ] || cp /opt/gcc-runtime/lib/libgcc_eh.a "$archives/"
else
  # GCC's output ships another build, and one prefix can hold both. They have one symbol version, so a process uses the first.
  name=libcrossbake-stdc++.14.so.6
  prebuilt=$(echo /inputs/libstdcxx-devel*/lib/gcc/*/*/)
  cp -R "$prebuilt"/include/c++/. "$prebuilt"/include/c++/*-linux-gnu/. "$home/include/"
  rm -r "$home"/include/*-linux-gnu
  # The sysroots have the newest glibc's headers. Unlike 2.17's, they do not declare the isinf and isnan that C++11 replaces.
  sed -i '/^#define _GLIBCXX_HAVE_OBSOLETE_IS/d' "$home/include/bits/c++config.h"
  for file in "$prebuilt/libstdc++.a" /inputs/libgcc-devel*/lib/gcc/*/*/libgcc_eh.a; do
    llvm-objcopy --strip-debug "$file" "$archives/${file##*/}"
  done
  llvm-objcopy --strip-debug "$prebuilt/libstdc++exp.a" "$home/lib/libstdc++exp.a"
  builtins=$(echo /inputs/libgcc-devel*/lib/gcc/*/*/libgcc.a)
  unwinder=
  echo 'CROSSBAKE_stdcXX { global: *; };' >/tmp/versions
  # It takes threads only if it finds libpthread loaded.
  "${clang[@]}" --sysroot="$c_sysroot" --ld-path=/opt/clang/bin/ld.lld -shared -s -o "$home/lib/$name" \
    -Wl,-soname,"$name",--version-script=/tmp/versions,--no-undefined,--gc-sections,--whole-archive "$archives/libstdc++.a" \
    -Wl,--no-whole-archive -lpthread -Wl,--as-needed -lm -ldl
  offer_runtime "$home/lib/$name" gcc /usr/share/common-licenses/GPL-3 /usr/share/doc/gcc-14-base/copyright
fi

static=(libstdc++.a)
[ ! -e "$archives/libgcc_eh.a" ] || static+=(libgcc_eh.a)
if [ -n "$builtins" ]; then llvm-objcopy --strip-debug "$builtins" "$archives/libgcc-gnu.a" && static+=(libgcc-gnu.a); fi
if [[ -e $archives/libgcc_eh.a && $clang_target != arm* ]]; then
  "${clang[@]}" --sysroot="$c_sysroot" -O2 -c /scripts/start-unwinder.c -o "$archives/start-unwinder.o"
  static+=(start-unwinder.o)
fi
offer_cxx "$name $unwinder -lpthread" "-lgcc ${static[*]/#/${archives#/out}/} -lpthread"

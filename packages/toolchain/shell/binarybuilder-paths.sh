#!/bin/bash
# Makes the paths that BinaryBuilder has under /opt, for a script that names one.
shopt -s nullglob
: "${target:?}" "${bb_full_target:?}" "${MACHTYPE:?}" "${CC_FOR_BUILD:?}"

# offer PATH ORIGINAL: a link, unless something is there already.
offer() {
  [[ -e $1 || -L $1 || ! -e $2 ]] || { mkdir -p "${1%/*}" && ln -s "$2" "$1"; }
}

home=/opt/$target
sysroot=$home/$target/sys-root
mkdir -p "$home/bin" "$home/lib" "$sysroot/usr"
for tool in /opt/bin/"$bb_full_target/$target"-*; do
  offer "$home/bin/${tool##*/}" "$tool"
  offer "$home/$target/bin/${tool##*/"$target"-}" "$tool"
done
for host in "$MACHTYPE" x86_64-linux-musl; do
  for tool in "${CC_FOR_BUILD%gcc}"*; do offer "/opt/$host/bin/$host-${tool##*/"$MACHTYPE"-}" "$tool"; done
  for tool in /opt/clang/bin/llvm-*; do offer "/opt/$host/bin/${tool##*/}" "$tool"; done
done

# The compiler's own libraries, and its runtimes. Where there is no GCC, both lie in the sysroot.
compiler=(/opt/gcc/lib/gcc*/*/[0-9]* /usr/lib/gcc/"$target"/*-posix "$sysroot/usr/lib")
runtimes=${compiler[0]}
[ ! -d /opt/gcc-runtime/lib ] || runtimes=/opt/gcc-runtime/lib
offer "$home/lib/gcc/$target/$(cc -dumpversion 2>/dev/null | tr -cd 0-9.)" "${compiler[0]}"
for name in lib lib64; do offer "$home/$target/$name" "$runtimes"; done
for name in include lib; do offer "$sysroot/usr/$name" "$sysroot/$name"; done
offer "$sysroot/lib" "$sysroot/usr/lib"
[ "${nbits:?}" = 32 ] || offer "$sysroot/usr/lib64" "$sysroot/usr/lib"
offer "$sysroot/bin" /opt/dlls
offer "$home/$target/include" "$sysroot/usr/include"
[[ $target != *-apple-* ]] || mkdir -p "$sysroot/System/Library/Frameworks"

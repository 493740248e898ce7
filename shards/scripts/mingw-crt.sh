#!/bin/bash
# MinGW-w64's headers, start files and import libraries for the Universal C Runtime, built from its source.
source /scripts/common.sh
: "${target:?}" "${clang_target:?}" "${cpu_flags:?}"

home=/out/opt/mingw-crt
mkdir -p "$home" /tmp/mingw
tar -xf /inputs/mingw-w64_*.tar.* -C /tmp/mingw --strip-components=1 --no-same-owner
cp -R /tmp/mingw/mingw-w64-libraries/winpthreads "$home/"
ln -s /opt/clang/bin/llvm-ar "/usr/bin/$target-dlltool"

# make_part FOLDER CONFIGURE_OPTION...
make_part() {
  cd "/tmp/mingw/$1"
  CONFIG_SHELL=/bin/dash dash configure --quiet --host="$target" --prefix="$home" --with-default-msvcrt=ucrt \
    CC="clang --target=$clang_target $cpu_flags -resource-dir /opt/clang/lib/clang --sysroot=$home -Qunused-arguments" \
    AR=llvm-ar RANLIB=llvm-ranlib "${@:2}"
  make -s -j"$nproc" >/dev/null
  make -s install >/dev/null
}
make_part mingw-w64-headers --enable-idl
make_part mingw-w64-crt --disable-lib32 --disable-lib64 --enable-libarm64 --disable-dependency-tracking CFLAGS='-O2 -w'

#!/bin/bash
# Debian's MinGW compilers, with their runtime DLLs renamed so that no other program's copy is taken for them.
source /scripts/common.sh
: "${target:?}"

unpack_debs /out /inputs/*.deb
sysroot=/out/opt/$target/$target/sys-root
mkdir -p "$sysroot/usr"
ln -s /workspace/destdir "$sysroot/usr/local"
ln -s "/usr/$target/include" "/usr/$target/lib" "$sysroot/"

# Searched first under -static-libstdc++, since that runtime needs the thread library.
mkdir /out/opt/static-c++
ln -s "/usr/$target/lib/libpthread.a" "/usr/$target/lib/libwinpthread.a" /out/opt/static-c++/

folders=(/out/usr/lib/gcc/"$target"/*-posix "/out/usr/$target/lib")
mapfile -t dlls < <(find "${folders[@]}" -maxdepth 1 -type f -name 'lib*.dll')
mapfile -t import_libraries < <(find "${folders[@]}" -maxdepth 1 -type f \( -name '*.dll.a' -o -name libgcc_s.a \))
binutils() { LD_LIBRARY_PATH=/out/usr/lib/x86_64-linux-gnu "/out/usr/bin/$target-$1" "${@:2}"; }
binutils strip "${dlls[@]}"

# "cb-" is as long as "lib", so the names can be changed in place.
names=$(printf '%s\n' "${dlls[@]##*/lib}" | sed 's/[+.]/\\&/g' | paste -sd '|')
names=$names perl -0777 -pi -e 's/lib($ENV{names})\0/cb-$1\0/g' "${dlls[@]}" "${import_libraries[@]}"
mkdir /tmp/dlls
for dll in "${dlls[@]}"; do mv "$dll" "/tmp/dlls/cb-${dll##*/lib}"; done

# offer DLL FOLDER: puts a DLL and those that it needs into a folder that is copied over a prefix.
offer() {
  local needed
  mkdir -p "$2/bin"
  ln -f "/out/opt/dlls/$1" "$2/bin/$1"
  for needed in $(binutils objdump -p "/out/opt/dlls/$1" | sed -n 's/.*DLL Name: \(cb-.*\)/\1/p'); do
    offer "$needed" "$2"
  done
}
mv /tmp/dlls /out/opt/dlls
chmod 755 /out/opt/dlls/*
for dll in /out/opt/dlls/*; do
  runtime=/out/opt/runtimes/${dll##*/}
  offer "${dll##*/}" "$runtime"
  licences=$runtime/share/licenses/crossbake-mingw
  mkdir -p "$licences"
  cp /out/usr/share/doc/gcc-mingw-w64-base/copyright "$licences/gcc"
  cp /out/usr/share/doc/mingw-w64-common/copyright "$licences/mingw-w64"
  cp /usr/share/common-licenses/GPL-3 "$licences/"
done

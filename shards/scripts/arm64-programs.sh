#!/bin/bash
# Lays ARM64 builds of the programs in $packages over a shard's own. Every other file stays the shard's.
source /scripts/common.sh
: "${packages:?}"

# No search finds libraries here, so a configure probe or a test for ARM cannot lean on what an x86_64 host lacks.
private=/opt/arm64/lib
tree=/tmp/tree
multiarch=usr/lib/aarch64-linux-gnu
mkdir -p /out$private

# is_elf_for MACHINE FILE
is_elf_for() { [[ $(od -An -v -tx1 -w20 -N20 "$2") == " 7f 45 4c 46 "*" $1 00" ]]; }

# Copies the libraries that FILE needs, and fails for one that no package has.
copy_libraries() {
  local name needed
  needed=$(patchelf --print-needed "$1")
  for name in $needed; do
    [[ ! -e $private/$name && ! -e /out$private/$name ]] || continue
    cp -L "$tree/$multiarch/$name" "/out$private/$name"
    # One with a search path of its own would ignore its program's.
    [ -z "$(patchelf --print-rpath "/out$private/$name")" ] || patchelf --remove-rpath "/out$private/$name"
    copy_libraries "/out$private/$name"
  done
}

named=() others=()
for deb in /inputs/*.deb; do
  name=${deb##*/}
  if [[ " $packages " == *" ${name%%_*} "* ]]; then named+=("$deb"); else others+=("$deb"); fi
done
unpack_debs $tree "${named[@]}"
find $tree/usr \( -type l -o -type f \( -perm -u+x -o -name '*.so' \) \) -printf '/usr/%P\n' >/tmp/paths
[ ${#others[@]} -eq 0 ] || unpack_debs $tree "${others[@]}"

while read -r path; do
  # These name the machine, which a script has to find the same on every host.
  case $path in /usr/bin/uname | /usr/bin/arch | /usr/bin/dpkg) continue ;; esac
  [[ -f $path && ! -L $path && -f $tree$path ]] || continue
  is_elf_for 3e "$path" || continue
  is_elf_for b7 "$tree$path" || continue
  install -D -m 755 "$tree$path" "/out$path"
  copy_libraries "/out$path"
  # Unlike a RUNPATH, this comes before a script's LD_LIBRARY_PATH.
  patchelf --force-rpath --set-rpath $private "/out$path"
  [[ $path == *.so* ]] || patchelf --set-interpreter $private/ld-linux-aarch64.so.1 "/out$path"
done </tmp/paths

# Modules, which are loaded from fixed folders.
for folder in gconv gawk; do
  [[ -d $tree/$multiarch/$folder && ! -d /$multiarch/$folder ]] || continue
  mkdir -p /out/$multiarch
  cp -a $tree/$multiarch/$folder /out/$multiarch/
done

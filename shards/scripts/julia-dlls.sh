#!/bin/bash
# MinGW's runtimes under their usual names again, which are those of Julia's. They are never shipped.
source /scripts/common.sh
: "${target:?}"

restore() {
  mkdir -p "/out${2%/*}"
  perl -0777 -pe 's/cb-([\w+.-]+\.dll)\0/lib$1\0/g' "$1" >"/out$2"
}

while IFS= read -r library; do
  if grep -qa 'cb-[a-z].*\.dll' "$library"; then restore "$library" "$library"; fi
done < <(find /usr/lib/gcc/"$target"/*-posix "/usr/$target/lib" -maxdepth 1 -type f \( -name '*.dll.a' -o -name libgcc_s.a \))
for dll in /opt/dlls/cb-*; do restore "$dll" "${dll/cb-/lib}"; done
chmod 755 /out/opt/dlls/*

#!/bin/bash
# After a script that succeeded: copies the source's licence unless the script installed one.
: "${prefix:?}" "${SRC_NAME:?}" "${WORKSPACE:?}"
# The host reads the prefix as an ordinary user.
chmod -R u+rwX "$prefix/" || exit 0
for folder in /opt/locked/*/licenses; do
  [ -d "$folder" ] || continue
  mkdir -p "$prefix/share/licenses" && cp -RT --no-preserve=mode "$folder" "$prefix/share/licenses/$SRC_NAME-dependencies" || exit
done
[ ! -e "$prefix/share/licenses/$SRC_NAME" ] || exit 0

shopt -s extglob nocasematch nullglob
licences_in() {
  local file
  found=()
  for file in "$1"/*; do
    [[ -f $file && ${file##*/} == @(COPYING|COPYRIGHT|LICEN[CS]E|NOTICE)?(.@(md|rtf|txt|rst|MIT|BSD|GPL|GPLv[23]|LIB|LESSER)) ]] &&
      found+=("$file")
  done
  [ ${#found[@]} -gt 0 ]
}

# Beside extra folders, such as patches or a build folder, the one that has a licence is the source.
candidates=()
for folder in "$WORKSPACE"/srcdir/*/; do
  if licences_in "${folder%/}"; then candidates+=("${folder%/}"); fi
done
named=()
for folder in "${candidates[@]}"; do
  [[ ${folder##*/} != *"${SRC_NAME#lib}"* ]] || named+=("$folder")
done
[ ${#candidates[@]} -eq 1 ] || candidates=("${named[@]}")

if licences_in "$WORKSPACE/srcdir" || { [ ${#candidates[@]} -eq 1 ] && licences_in "${candidates[0]}"; }; then
  /opt/crossbake/bin/install_license "${found[@]}"
fi

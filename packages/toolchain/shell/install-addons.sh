# shellcheck shell=bash
# install_addons [FOLDER]
# Installs the addons in a build's folder, and the licences of the packages in node_modules, whose code they may hold.
set -e
shopt -s nullglob nocaseglob globstar
addons=("${1:-build/Release}"/*.node)
if [ ${#addons[@]} -eq 0 ]; then
  echo "install_addons: there is no .node file in ${1:-build/Release}." >&2
  exit 1
fi
install -D -m 755 -t "${prefix:?}/lib" -- "${addons[@]}"
for licence in node_modules/**/{licen[cs]e,copying}*; do
  [[ -f $licence && -f ${licence%/*}/package.json ]] || continue
  install -D -m 644 "$licence" "$prefix/share/licenses/${SRC_NAME:?}-dependencies/${licence##*node_modules/}"
done

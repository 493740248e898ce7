# shellcheck shell=bash
# Every shard's script starts here. It finds its locked files in /inputs, and fills /out.
set -euo pipefail
umask 022
: "${nproc:?}"

# unpack_debs FOLDER DEB...
# No maintainer script runs, and what no build reads is left out.
unpack_debs() {
  local folder=$1 name
  shift
  for name in bin sbin lib lib64; do
    mkdir -p "$folder/usr/$name"
    ln -sfn "usr/$name" "$folder/$name"
  done
  # shellcheck disable=SC2016 # The inner shell expands its own arguments.
  printf '%s\0' "$@" | xargs -0 -n 1 -P "$nproc" bash -o pipefail -c '
    dpkg-deb --fsys-tarfile "$1" | tar -x -C "$0" --keep-directory-symlink --no-same-owner --no-same-permissions \
      --exclude=./usr/share/{man,info,locale,lintian,bash-completion,zsh,vim,emacs} \
      --exclude="./usr/share/doc/*/"{changelog,NEWS,README,examples}"*"' "$folder"
  chmod -R u+rwX,go+rX,a-st "$folder"
}

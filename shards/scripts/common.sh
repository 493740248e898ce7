# shellcheck shell=bash
# Every shard's script starts here. It finds its locked files in /inputs, and fills /out.
set -euo pipefail
umask 022
: "${nproc:?}"

# Each conda package becomes the folder /inputs/NAME, which lies in memory.
for package in /inputs/conda/*; do
  folder=${package##*/}
  folder=/inputs/${folder%.*}
  [[ -e $package && ! -e $folder ]] || continue
  mkdir "$folder"
  case $package in
    *.conda) unzip -p "$package" '*.tar.zst' | zstd -dc --long=31 ;;
    *) bzip2 -dc "$package" ;;
  esac | tar -x --ignore-zeros -C "$folder" --no-same-owner --no-same-permissions
done
unset package folder

# unpack_debs FOLDER DEB...
# No maintainer script runs, and what no build reads is left out. The largest go first, so that all end together.
unpack_debs() {
  local folder=$1 name
  shift
  for name in bin sbin lib lib64; do
    mkdir -p "$folder/usr/$name"
    ln -sfn "usr/$name" "$folder/$name"
  done
  # shellcheck disable=SC2011,SC2016 # The names end in NULs, and the inner shell expands its own arguments.
  ls -S --zero -- "$@" | xargs -0 -n 1 -P "$nproc" bash -o pipefail -c '
    dpkg-deb --fsys-tarfile "$1" | tar -x -C "$0" --keep-directory-symlink --no-same-owner --no-same-permissions \
      --exclude=./usr/share/{man,info,locale,lintian,bash-completion,zsh,vim,emacs} \
      --exclude={"./usr/bin/*lto-dump*","./usr/lib/gcc/*/adalib"} \
      --exclude="./usr/share/doc/*/"{changelog,NEWS,README,examples}"*"' "$folder"
  chmod -R u+rwX,go+rX,a-st "$folder"
}

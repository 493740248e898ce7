# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets `linker`, which is split here.
set -f
build_id=--build-id=sha1
for argument; do
  case $argument in -r | --relocatable) build_id= ;; esac
done
exec $linker $build_id "$@"

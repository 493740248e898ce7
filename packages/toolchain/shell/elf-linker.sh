# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `linker`.
build_id=(--build-id=sha1)
for argument; do
  [[ $argument != -r && $argument != --relocatable ]] || build_id=()
done
exec "${linker[@]}" "${build_id[@]}" "$@"

# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets `linker` and `library_linker`, which are split here.
set -f
build_id=--build-id=sha1
versions='' soname='' is_library='' previous=''
for argument; do
  case $previous:$argument in
    *:-r | *:--relocatable) build_id= ;;
    *:-shared) is_library=true ;;
    # Only LLD reads the objects of clang's -flto.
    *:-plugin-opt=*) library_linker= ;;
    *:--default-symver) versions=default$versions ;;
    *:*-version-script*) versions=$versions,own ;;
    -soname:* | -h:* | *:-soname=* | *:--soname=*) soname=${argument#*soname=} ;;
  esac
  previous=$argument
done
[ -z "$is_library" ] || linker=${library_linker:-$linker}

# GNU ld's --default-symver gives every symbol the SONAME as its version. LLD needs a script for that.
if [ "${versions#default}" != "$versions" ]; then
  for argument; do
    shift
    [ "$argument" = --default-symver ] || set -- "$@" "$argument"
  done
  if [ "$versions" = default ] && [ -n "$soname" ]; then
    printf '%s { global: *; };\n' "$soname" >"${TMPDIR:-/tmp}/default-symver.$$"
    set -- "$@" --version-script="${TMPDIR:-/tmp}/default-symver.$$"
  fi
fi
exec $linker $build_id "$@"

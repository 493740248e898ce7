# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets its lists, which are split here.
set -f
# shellcheck source=link-runtimes.sh
. /opt/crossbake/link-runtimes.sh
# shellcheck source=drop-flags.sh
. /opt/crossbake/drop-flags.sh
build_id=--build-id=sha1
versions='' soname='' is_library='' embeds='' is_driven='' previous=''
for argument; do
  case $previous:$argument in
    *:-r | *:--relocatable) build_id= ;;
    *:--sysroot=*) is_driven=true ;;
    -b:binary | --format:binary | *:-bbinary | *:--format=binary | *:-format=binary) embeds=true ;;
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
# Called directly, it does what a GNU ld for the target would. A file of data does not tell the target; an empty object does.
[ -n "$is_driven" ] || set -- ${embeds:+"$empty_object"} "$@" $direct_flags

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

# shellcheck shell=sh disable=SC2154 # The linker's wrapper sets `dropped`.
# Takes out the options of GNU's linker that LLD would refuse. One that ends in = takes a value, which may also be the
# next argument.
is_dropped() {
  case " $dropped " in *" $1 "* | *" ${1%%=*}= "*) return 0 ;; esac
  return 1
}

has_dropped=
for argument; do
  case $argument in -*) ! is_dropped "$argument" || has_dropped=true ;; esac
done
# Rebuilding the list takes long where it has thousands of objects.
[ -n "$has_dropped" ] || return 0

is_value=
for argument; do
  shift
  if [ -n "$is_value" ]; then
    is_value=
  elif is_dropped "$argument"; then
    case " $dropped " in *" $argument= "*) is_value=true ;; esac
  else
    set -- "$@" "$argument"
  fi
done

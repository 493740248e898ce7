# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets `linker`, which is split here.
# LLD for Windows and for WebAssembly.
set -f
# shellcheck source=link-runtimes.sh
. /opt/crossbake/link-runtimes.sh
is_value=
for argument; do
  shift
  if [ -n "$is_value" ]; then
    is_value=
    continue
  fi
  case ${refuse_shared:+refuse}:$argument in
    refuse:-shared | refuse:--shared)
      echo "crossbake: $refuse_shared Make a static one with ar, which a library product then stands for." >&2
      exit 1
      ;;
  esac
  # A dropped option that ends in = takes a value, which may also be the next argument.
  case " $dropped " in
    *" $argument= "*) is_value=true ;;
    *" $argument "* | *" ${argument%%=*}= "*) ;;
    *) set -- "$@" "$argument" ;;
  esac
done
exec $linker "$@"

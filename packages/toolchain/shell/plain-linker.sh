# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets `linker`, which is split here.
# LLD for Windows and for WebAssembly.
set -f
# shellcheck source=link-runtimes.sh
. /opt/crossbake/link-runtimes.sh
previous=
for argument; do
  shift
  case ${refuse_shared:+refuse}:$argument in
    refuse:-shared | refuse:--shared)
      echo "crossbake: $refuse_shared Make a static one with ar, which a library product then stands for." >&2
      exit 1
      ;;
    # Projects give a version script to any linker that passes for GNU's. These formats have no versions.
    *:--version-script | *:--version-script=*) ;;
    *) [ "$previous" = --version-script ] || set -- "$@" "$argument" ;;
  esac
  previous=$argument
done
exec $linker "$@"

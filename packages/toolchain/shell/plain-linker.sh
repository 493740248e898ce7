# shellcheck shell=sh disable=SC2154,SC2086 # The wrapper that reads this file sets `linker`, which is split here.
# LLD for Windows and for WebAssembly.
set -f
# shellcheck source=link-runtimes.sh
. /opt/crossbake/link-runtimes.sh
# shellcheck source=drop-flags.sh
. /opt/crossbake/drop-flags.sh
for argument; do
  case ${refuse_shared:+refuse}:$argument in
    refuse:-shared | refuse:--shared)
      echo "crossbake: $refuse_shared Make a static one with ar, which a library product then stands for." >&2
      exit 1
      ;;
  esac
done
exec $linker "$@"

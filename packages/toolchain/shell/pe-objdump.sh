# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `objdump`.
# Libtool links against a DLL only if -f names a format on its list, where older releases have no ARM64 and none of LLVM's names.
[[ $1 == -f ]] || exec "$objdump" "$@"
set -o pipefail
"$objdump" "$@" | sed -E 's/file format (coff-arm64|COFF-import-file.*)/file format pe-arm-wince-little (\1)/'

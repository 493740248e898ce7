# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `reason`.
printf 'crossbake: %s is not available. %s\n' "${0##*/}" "$reason" >&2
exit 1

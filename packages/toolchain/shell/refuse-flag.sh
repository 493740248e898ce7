# shellcheck shell=sh disable=SC2154 # The wrapper that reads this file sets `given`, its whole command.

# refuse REASON REMEDY: for what cannot work, so that a probe's answer is true.
refuse() {
  printf 'crossbake: %s\n  The command was: %s\n  %s\n' "$1" "$given" "$2" >&2
  exit 1
}

# refuse_flag REASON REMEDY: for what would work.
# A configure script throws the message away and takes the failure for an answer, so the builder gets a note too.
refuse_flag() {
  grep -sqxF -e "$1	$2" /meta/refused-flags || printf '%s\t%s\n' "$1" "$2" >>/meta/refused-flags
  refuse "$@"
}

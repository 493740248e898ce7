# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `scanner`.
# The scanner reads a compiler's command and does not run it, so the wrapper named there has to spell out its flags.
for ((at = 1; at <= $#; at++)); do
  [[ ${!at} != -- ]] || CROSSBAKE_CCACHE=false CROSSBAKE_COMPILER_READER="$scanner ${*:1:at}" exec "${@:at+1}"
done
exec "$scanner" "$@"

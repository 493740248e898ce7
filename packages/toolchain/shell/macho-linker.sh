# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `linker`.
arguments=()
for argument; do
  # These would only bring warnings, which libtool takes for failures of its probes.
  [[ $argument != -single_module ]] || continue
  [[ $argument != -[LF]/@(workspace|opt)/* || -d ${argument:2} ]] || continue
  # With -g, a Mach-O file records the path of each object. Clang's temporary ones have random names, and get names
  # that follow from their contents instead.
  if [[ $argument =~ ^${TMPDIR:-/tmp}/([^/]+)-[0-9a-f]{6}\.o$ && -f $argument ]]; then
    hash=$(sha256sum <"$argument")
    steady=${TMPDIR:-/tmp}/${BASH_REMATCH[1]}.${hash:0:16}.o
    ln "$argument" "$steady" 2>/dev/null
    argument=$steady
  fi
  arguments+=("$argument")
done
exec "${linker[@]}" "${arguments[@]}"

# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `linker`, `direct_flags` and `newer`.
# shellcheck source=link-runtimes.sh
source /opt/crossbake/link-runtimes.sh

arguments=() output=a.out previous=
[[ " $* " =~ \ -(platform_version|v|-version)\  ]] || arguments=("${direct_flags[@]}")
for argument; do
  [[ $previous != -o ]] || output=$argument
  previous=$argument
  if [[ $argument == -r ]]; then
    echo 'crossbake: The linker for macOS cannot merge objects with -r. Put them into an archive with ar.' >&2
    exit 1
  fi
  # These would only bring warnings, which libtool takes for failures of its probes.
  [[ $argument != -single_module ]] || continue
  [[ $argument != -[LF]/@(workspace|opt|usr/lib/llvm-*)/* || -d ${argument:2} ]] || continue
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
[[ -s $newer/releases ]] || exec "${linker[@]}" "${arguments[@]}"

exec 3>&1
complaints=$("${linker[@]}" "${arguments[@]}" 2>&1 >&3)
status=$?
# The sysroot has only what the floor has. A newer function may still be imported weakly, behind a check at run time.
if [[ $complaints == *'undefined symbol'* ]] && "${linker[@]}" "-L$newer" "-F$newer" "${arguments[@]}" 2>/dev/null; then
  complaints=$(/opt/clang/bin/llvm-nm -m -u "$output" | awk '
    NR == FNR { since[$1] = $2; next }
    $2 == "external" && $3 in since && /from libSystem/ {
      printf "crossbake: error: %s came with macOS %s. Set `macos: \"%s\"` in the recipe, or call it behind __builtin_available.\n",
        substr($3, 2), since[$3], since[$3] }' "$newer/releases" -)
  status=${complaints:+1}
  [[ -z $status ]] || rm -f "$output"
fi
[[ -z $complaints ]] || echo "$complaints" >&2
exit "${status:-0}"

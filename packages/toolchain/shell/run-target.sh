# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `launcher`, `variables`, `windows_path` and `unaided`.
# run_target PROGRAM ARGUMENT...
if [[ $# -eq 0 ]]; then
  echo 'Usage: run_target PROGRAM [ARGUMENT...]' >&2
  exit 2
fi
program=$1
shift
[[ $program == */* ]] || program=$bindir/$program
[[ -e $program || ! -e $program$exeext ]] || program+=$exeext
if [[ ! -f $program ]]; then
  echo "run_target: there is no $program" >&2
  exit 127
fi

for folder in "${unaided[@]}"; do
  [[ $(realpath -- "$program") != "$folder"/* ]] || windows_path=
done
[[ -z $windows_path ]] || variables+=("WINEPATH=${WINEPATH:+$WINEPATH;}$windows_path")

limit=${RUN_TARGET_TIMEOUT:-300}
env "${variables[@]}" timeout --foreground --kill-after=5 "$limit" "${launcher[@]}" "$program" "$@"
status=$?
[[ $status -ne 124 ]] || echo "run_target: $program was stopped after $limit s. RUN_TARGET_TIMEOUT sets the limit." >&2
exit "$status"

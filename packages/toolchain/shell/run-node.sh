# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `program`.
# run_node ARGUMENT...
[[ $program == *.exe ]] || exec run_target "$program" "$@"

# Under Wine, Node fails on a pipe, so it gets files.
streams=$(mktemp -d)
: >"$streams/in"
run_target "$program" "$@" <"$streams/in" >"$streams/out" 2>"$streams/error"
status=$?
cat "$streams/out"
cat "$streams/error" >&2
exit "$status"

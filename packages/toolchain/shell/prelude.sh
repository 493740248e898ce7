# shellcheck shell=bash
# Read by the bash that runs a recipe's script, before the script. Notes where it fails, and its state at the end.
unset BASH_ENV
MACHTYPE=$LLVM_HOST_TARGET
export MACHTYPE

__crossbake_note_line() {
  [[ $BASHPID -ne $$ ]] || echo "$1" >/meta/failed-line
}

__crossbake_save_state() {
  {
    declare -p | grep -vE '^declare -[^ ]* (BASH[A-Z_]*|[EU]*ID|PPID|SHELLOPTS|FUNCNAME|GROUPS|DIRSTACK|PIPESTATUS|LINENO|S?RANDOM|SECONDS|EPOCH[A-Z]*|HISTCMD|SHLVL|_)(=|$)'
    printf 'cd %q\n' "$PWD"
  } >/meta/.env
}

exit() {
  { local status=$? && set +x; } 2>/dev/null
  __crossbake_note_line "${BASH_LINENO[0]}"
  builtin exit "${1:-$status}"
}

# crossbake dev keeps the build folder, which the script then makes a second time.
[[ -z $CROSSBAKE_DEV ]] || mkdir() { command mkdir -p "$@"; }

trap '{ __crossbake_note_line "$LINENO"; } 2>/dev/null' ERR
trap '{ set +eux; __crossbake_save_state; } 2>/dev/null' EXIT
set -eE

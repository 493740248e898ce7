# shellcheck shell=bash
# The start-up file of an interactive shell: the variables and the folder with which the script ended.
MACHTYPE=$LLVM_HOST_TARGET
# shellcheck source=/dev/null
[ ! -f /meta/.env ] || source /meta/.env 2>/dev/null
PS1=$HIDDEN_PS1

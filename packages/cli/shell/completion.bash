# In ~/.bashrc: source <(crossbake completion bash)
_crossbake() {
  mapfile -t COMPREPLY < <(crossbake complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _crossbake crossbake

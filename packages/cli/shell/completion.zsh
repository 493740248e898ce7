#compdef crossbake
# In ~/.zshrc, after compinit: source <(crossbake completion zsh)
_crossbake() {
  local -a found
  found=(${(f)"$(crossbake complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -a found || _files
}
if [[ $funcstack[1] == _crossbake ]]; then _crossbake "$@"; else compdef _crossbake crossbake; fi

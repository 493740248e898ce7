# crossbake completion fish >~/.config/fish/completions/crossbake.fish
function __crossbake_complete
    set -l typed (commandline -opc)
    set -l current (commandline -ct)
    set -l found (crossbake complete -- $typed[2..-1] "$current" 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path "$current"
    end
end
complete -c crossbake -f -a '(__crossbake_complete)'

# Bash completion for fracepi. Commands, options and models come from the program itself.
# shellcheck shell=bash

_fracepi() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
    if [[ $COMP_CWORD == 1 ]]; then
        choices="$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null |
            sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
    elif [[ $command =~ ^(models|analyze|check)$ && $previous != -* ]]; then
        choices=$("$program" models 2>/dev/null | cut -d ' ' -f 1)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
    # Where nothing matches, "-o default" offers files.
    if [[ -z $word && $command =~ ^(analyze|check)$ && $COMP_CWORD -gt 1 ]]; then
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -G '*.yaml')
    fi
}

complete -o default -F _fracepi fracepi

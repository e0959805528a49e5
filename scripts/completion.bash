# shellcheck shell=bash
# Bash completion for kite. It asks the command for its commands, options and planners, so it knows every plugin.

_kite() {
    local kite=${COMP_WORDS[0]} line=${COMP_LINE:0:COMP_POINT} words choices planner=LNS index
    kite=${kite/#\~/$HOME}
    # Bash's own words break at the colons of a planner's name.
    read -ra words <<<"$line"
    [[ $line == *' ' ]] && words+=("")
    local current=${words[-1]} previous=${words[-2]} command=${words[1]}

    if ((${#words[@]} == 2)); then
        choices="$("$kite" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p') --help --version"
    elif [[ $current == -* ]]; then
        choices=$("$kite" "$command" --help 2>/dev/null | sed -n 's/^  \(-h \[ \)\?\(--[a-z-]*\).*/\2/p')
    elif [[ $previous == --planner || $command == planners ]]; then
        choices=$("$kite" planners --names 2>/dev/null | sed 'p; s/^kite:://')
    elif [[ $previous == --format ]]; then
        choices="csv crazyswarm"
    elif [[ $previous == --set && $command == plan ]]; then
        for ((index = 2; index < ${#words[@]} - 1; ++index)); do
            [[ ${words[index]} == --planner ]] && planner=${words[index + 1]}
        done
        choices=$("$kite" planners "$planner" 2>/dev/null | sed -n 's/^    \([^ =]*=\).*/\1/p')
        compopt -o nospace 2>/dev/null
    else
        return  # To file names.
    fi

    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current" | sort -u)
    # Bash replaces only what follows the last colon.
    if [[ $current == *:* && $COMP_WORDBREAKS == *:* ]]; then
        COMPREPLY=("${COMPREPLY[@]#"${current%:*}:"}")
    fi
}

complete -o default -F _kite kite

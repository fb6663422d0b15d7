# shellcheck shell=bash
# Bash completion for adsweep. Commands and flags come from its own --help, so they cannot go stale.

_adsweep() {
    local program=$1 word=$2 previous=$3 choices=''
    if ((COMP_CWORD == 1)); then
        choices="$("$program" --help 2>/dev/null | sed -n 's/^  \([a-z]\+\)  .*/\1/p') --help --version"
    elif [[ $previous == --format ]]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/,//g; s/.* One of //p')
    elif [[ $previous == --lapse ]]; then
        choices='auto 1 2 3 4'
    elif [[ $previous == --launcher ]]; then
        choices='auto srun mpirun'
    elif [[ $word == -* ]]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^ \{2,10\}\(-., *\)\?\(--[a-z0-9-]*\).*/\2/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _adsweep adsweep

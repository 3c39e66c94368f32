# Bash completion for ledctl(1).
# shellcheck shell=bash

# Offers those lines of standard input that start with $1. Programs choose the names of layers, so
# the lines are quoted, and kept away from compgen -W, which would expand them.
_ledctl_offer() {
    local word
    while IFS= read -r word; do
        if [[ -n $word && $word == "$1"* ]]; then
            printf -v word %q "$word"
            COMPREPLY+=("$word")
        fi
    done
}

# Prints the words of one kind. Another board is never asked: ssh could want a password.
_ledctl_words() {
    [[ -z $remote || $1 =~ ^(commands|options|switches|values|colors)$ ]] || return 0
    "${program/#\~/$HOME}" "${bus[@]}" complete "$@" 2>/dev/null
}

# Prints the words that may follow the option $1.
_ledctl_values() {
    case $1 in
    --layer)
        if [[ ${plain[0]-} == dim ]]; then
            _ledctl_words layers
        else
            _ledctl_words layers "${plain[1]-}"
        fi
        ;;
    --color) _ledctl_words colors ;;
    --host | -H) compgen -A hostname ;;
    *) _ledctl_words values "${1#--}" ;;
    esac
}

# Prints the words that may be the next argument.
_ledctl_arguments() {
    case ${#plain[@]}:${plain[0]-} in
    0:* | 1:help) _ledctl_words commands ;;
    1:set | 1:fade | 1:blink | 1:breathe | 1:pattern | 1:rainbow | 1:get | *:watch | 1:clear | 1:brightness)
        _ledctl_words outputs ;;
    1:text | 1:scroll | 1:draw | 1:bar | 1:chase | 1:clock | 1:stream) _ledctl_words displays ;;
    1:status | 1:test) _ledctl_words outputs && _ledctl_words chips ;;
    1:play | 1:stop) _ledctl_words scenes ;;
    1:cancel) _ledctl_words requests | sort -nu ;;
    1:chip) _ledctl_words chips ;;
    2:chip) _ledctl_words controls "${plain[1]}" ;;
    2:set | 2:fade | 2:blink | 2:breathe | 2:chase | 3:bar) _ledctl_words colors ;;
    *:pattern) _ledctl_words colors | sed 's/$/:/' ;;
    esac
}

_ledctl() {
    local program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]}
    local bus=() plain=() option='' remote='' word i
    COMPREPLY=()

    # Bash makes words of their own out of the = in --for=2s, and of the : and @ in a host or step.
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        case $word in
        =) ;;
        : | @) ((++i < COMP_CWORD)) || return 0 ;;
        --user) bus=(--user) ;;
        --host | -H) option=$word remote=yes ;;
        --) ;;
        --*) [[ $(_ledctl_words switches)$'\n' == *"$word"$'\n'* ]] || option=$word ;;
        *)
            [[ -n $option ]] || plain+=("$word")
            option=
            ;;
        esac
    done
    [[ $current != = ]] || current=

    if [[ $option == --png || (-z $option && $current != -* && ${#plain[@]}:${plain[0]-} == 2:draw) ]]; then
        compopt -o default 2>/dev/null
    elif [[ -n $option ]]; then
        _ledctl_offer "$current" < <(_ledctl_values "$option")
    elif [[ $current == -* ]]; then
        _ledctl_offer "$current" < <(_ledctl_words options "${plain[0]-}")
    else
        _ledctl_offer "$current" < <(_ledctl_arguments)
        [[ ${COMPREPLY[0]-} != *: ]] || compopt -o nospace 2>/dev/null
    fi
    return 0
}

complete -F _ledctl ledctl

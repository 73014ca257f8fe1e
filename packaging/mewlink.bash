# Bash completion for mewlink. Commands and options come from its own --help.

_mewlink() {
  local program=$1 word=$2 previous=$3 choices
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices="--help $("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
      sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')"
  else
    case $previous in
      --protocol) choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
        sed -n 's/ (.*//; s/,\| or / /g; s/^ *--protocol NAME//p') ;;
      --model) choices='fp-xh fp3 fbe fx2c fx0n' ;;
      --view) choices='overview frames timing areas wiring planner signal events' ;;
      --timing) choices='worst free' ;;
      --baud) choices='auto 9600 19200 38400 57600 115200 230400' ;;
      --format) choices='8O1 8E1 8N1 7E1' ;;
      *) return ;; # A file's name.
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _mewlink mewlink

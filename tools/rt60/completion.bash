# Bash completion for rt60. The commands, options and choices are read from its --help.

_rt60() {
  local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words
  # Bash makes three words of --method=ml.
  if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
    current= previous=${COMP_WORDS[COMP_CWORD - 1]}
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  if ((COMP_CWORD == 1)); then
    words="$("$program" --help 2>/dev/null | awk '/^  [a-z]/ { print $1 }') --help --version"
  else
    local options value source=pulse
    options=$("$program" "$command" --help 2>/dev/null | sed -nE 's/^  (-., )?(--.*)/\2/p')
    value=$(awk -v option="$previous" '$1 == option { print $2 }' <<<"$options")
    if [[ $previous == --device ]]; then
      [[ $COMP_LINE == *--source[\ =]alsa* ]] && source=alsa
      words=$("$program" monitor --source $source --list-devices 2>/dev/null | cut -d ' ' -f 1)
    elif [[ $value == *'|'* ]]; then
      words=${value//|/ }
    elif [[ $current == -* || ($command =~ ^(monitor|microphone)$ && -z $value) ]]; then
      words=$(cut -d ' ' -f 1 <<<"$options")
    fi
  fi
  # With no reply, Bash offers file names. Not compgen, which would expand what is in a device's name.
  COMPREPLY=()
  local word
  while read -r word; do
    [[ -n $word && $word == "$current"* ]] && COMPREPLY+=("$word")
  done <<<"${words// /$'\n'}"
  return 0
}

complete -o default -F _rt60 rt60

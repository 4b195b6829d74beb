_formwork() {
  local -a found
  found=(${(f)"$(formwork '[complete]' "${(@)words[2,CURRENT-1]}" ":$PREFIX" 2>/dev/null)"})
  compadd -a found || _files
}
compdef _formwork formwork

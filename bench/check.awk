# The race check beside Helgrind.

BEGIN { printf "\n%s", heading("check, seconds | Helgrind, seconds | check / Helgrind") }

{
  read_row("helgrind check")
  ratio = seconds["check"] / seconds["helgrind"]
  logarithms += log(ratio)
  anyStopped += stopped["helgrind"]
  printf "| %s | %s | %s | %s%.2f |\n", $1, shown["check"], shown["helgrind"],
    stopped["helgrind"] ? "<" : "", ratio
}

END { printf "| geometric mean | | | %s%.2f |\n", anyStopped ? "<" : "", exp(logarithms / NR) }

# A hundred tries beside one check.

BEGIN { printf "\n%s", heading("check, seconds | 100 tries, seconds | tries / check") }

{
  read_row("check explore")
  printf "| %s | %s | %s | %.1f |\n", $1, shown["check"], shown["explore"],
    seconds["explore"] / seconds["check"]
}

# Sampled replay beside exact. The counts of estimates.awk come before the trace's size.

BEGIN {
  printf "\n%s", heading("M accesses | exact, seconds | sampled, seconds | gain | estimates | near " \
    "| held by their intervals")
}

{
  read_row("exact sampled")
  printf "| %s | %s | %s | %s | %s | %d | %d | %d |\n", $1, number(accesses / 1e6), shown["exact"],
    shown["sampled"], number(seconds["exact"] / seconds["sampled"]), $6, $7, $8
}

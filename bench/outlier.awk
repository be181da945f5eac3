# One program's time an access, against the geometric mean of all the others.

{
  read_row(PEERS)
  group = $1 == program ? "one" : "others"
  count[group]++
  log_sum[group, "ce"] += log(nanoseconds("ce"))
  log_sum[group, "hb"] += log(nanoseconds("hb"))
}

function against_others(tool) {
  return number(exp(log_sum["one", tool] / count["one"] - log_sum["others", tool] / count["others"]))
}

END {
  if (count["one"] && count["others"]) {
    printf "\nTime an access, %s / the other programs: ce %s, hb %s\n", program,
      against_others("ce"), against_others("hb")
  }
}

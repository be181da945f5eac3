# Faultline beside Valgrind's tools: a table of times and a table of ratios.

BEGIN {
  tool_count = split(PEERS, TOOLS)
  times = heading("M accesses | native | no tool | Cachegrind | Helgrind | record | ce " \
    "| ce, 1 job | hb | run")
  ratios = heading("record / no tool | bytes / access | ce ns / access | ce peak MB " \
    "| ce / Cachegrind | hb / Cachegrind | 1 job / all | run / Helgrind")
}

# A ratio to a tool that met the time limit is only an upper bound, and so is its mean.
function cell(value, is_bound) {
  column++
  log_sum[column] += log(value)
  bounded[column] += is_bound
  return " " (is_bound ? "<" : "") number(value) " |"
}

function ratio(tool, other) {
  return cell(seconds[tool] / seconds[other], stopped[other])
}

{
  read_row(PEERS)
  times = times "| " $1 " | " number(accesses / 1e6) " |"
  for (i = 1; i <= tool_count; i++) times = times " " shown[TOOLS[i]] " |"
  times = times "\n"

  column = 0
  ratios = ratios "| " $1 " |" ratio("record", "none")
  ratios = ratios cell($NF / accesses, 0)
  ratios = ratios cell(nanoseconds("ce"), 0)
  ratios = ratios cell(megabytes["ce"], 0)
  ratios = ratios ratio("ce", "cachegrind")
  ratios = ratios ratio("hb", "cachegrind")
  ratios = ratios ratio("ce1", "ce")
  ratios = ratios ratio("run", "helgrind") "\n"
}

END {
  printf "\nSeconds:\n\n%s\n%s| geometric mean |", times, ratios
  for (i = 1; i <= column; i++)
    printf " %s%s |", bounded[i] ? "<" : "", number(exp(log_sum[i] / NR))
  printf "\n"
}

# Every scheme at once. With a baseline, "its schemes" is this Faultline on the baseline's schemes.

{
  has_baseline = NF > 7
  read_row(has_baseline ? "cachegrind all same baseline" : "cachegrind all")
  if (NR == 1) {
    printf "\n%s", heading("M accesses | all, seconds | all / Cachegrind" \
      (has_baseline ? " | baseline, seconds | all / baseline | its schemes / baseline" : ""))
  }
  printf "| %s | %s | %s | %s%s |", $1, number(accesses / 1e6), shown["all"],
    stopped["cachegrind"] ? "<" : "", number(seconds["all"] / seconds["cachegrind"])
  if (has_baseline) {
    printf " %s | %s | %s |", shown["baseline"], number(seconds["all"] / seconds["baseline"]),
      number(seconds["same"] / seconds["baseline"])
  }
  printf "\n"
}

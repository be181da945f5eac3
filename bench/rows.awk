# What the tables share. A row of bench/run holds a name, then seconds and peak kilobytes for each
# tool, then the trace's accesses and bytes.

BEGIN { PEERS = "native none cachegrind helgrind record ce ce1 hb run" }

# Sets accesses, and for each of the tools its seconds, its megabytes, whether it was stopped, and
# the text of its time.
function read_row(names, tools, count, i, time) {
  accesses = $(NF - 1)
  count = split(names, tools)
  for (i = 1; i <= count; i++) {
    time = $(2 * i)
    stopped[tools[i]] = sub(/^>/, "", time)
    seconds[tools[i]] = time + 0
    megabytes[tools[i]] = $(2 * i + 1) / 1024
    shown[tools[i]] = stopped[tools[i]] ? $(2 * i) : sprintf("%.2f", time)
  }
}

function number(value) {
  return sprintf(value >= 100 ? "%.0f" : "%.3g", value)
}

function nanoseconds(tool) {
  return seconds[tool] * 1e9 / accesses
}

# Takes the names of the columns after the first, with " | " between them.
function heading(names, columns, rule, i) {
  for (i = split(names, columns, /\|/); i > 0; i--) rule = rule "--:|"
  return "| program | " names " |\n|---|" rule "\n"
}

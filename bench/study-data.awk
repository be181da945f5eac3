# Reads a study's summary.csv for each machine, for the scripts that show it.

function fail(message) {
  print "study: " message > "/dev/stderr"
  failed = 1
  exit 1
}

# Puts a metric of the programs that match into `sorted`, and their names into `owners`.
function gather(on, scheme, metric, pattern, sorted, owners,    count, i, at, key) {
  count = 0
  for (i = 1; i <= program_count; i++) {
    key = on SUBSEP programs[i] SUBSEP scheme SUBSEP metric
    if (!(key in value) || programs[i] !~ pattern) continue
    for (at = ++count; at > 1 && sorted[at - 1] > value[key]; at--) {
      sorted[at] = sorted[at - 1]
      owners[at] = owners[at - 1]
    }
    sorted[at] = value[key]
    owners[at] = programs[i]
  }
  return count
}

function median(sorted, count) {
  return (sorted[int((count + 1) / 2)] + sorted[int(count / 2) + 1]) / 2
}

function mean(values, count,    i, sum) {
  for (i = 1; i <= count; i++) sum += values[i]
  return sum / count
}

# Of slowdowns in percent, as ratios of time.
function geometric_mean(values, count,    i, sum) {
  for (i = 1; i <= count; i++) sum += log(1 + values[i] / 100)
  return 100 * (exp(sum / count) - 1)
}

function figure(number,    size, text) {
  size = number < 0 ? -number : number
  if (size < 0.005) return "0"
  if (size < 100) return sprintf(size < 1 ? "%.2f" : "%.1f", number)
  text = sprintf("%.0f", number)
  while (match(text, /[0-9][0-9][0-9][0-9](,|$)/)) {
    text = substr(text, 1, RSTART) "," substr(text, RSTART + 1)
  }
  return text
}

machine != "" {
  split($0, cell, ",")
  if (FNR == 1 && cell[3] != "scheme") fail(FILENAME " must have no sweep")
  if (FNR == 1) next
  if (!(cell[1] in threads)) programs[++program_count] = cell[1]
  else if (threads[cell[1]] != cell[2]) fail(FILENAME " must have one count of threads")
  threads[cell[1]] = cell[2]
  if (!(cell[3] in known)) schemes[++scheme_count] = cell[3]
  known[cell[3]] = 1
  measured[machine, cell[3], cell[4]] = 1
  value[machine, cell[1], cell[3], cell[4]] = cell[5] + 0
  next
}

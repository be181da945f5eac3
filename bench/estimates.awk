# Reads an exact traffic.csv and metrics.csv, and then a sampled metrics.csv. Prints how many slowdowns
# and added traffics were estimated, are within a point or a tenth, and lie in their intervals.

function size(value) {
  return value < 0 ? -value : value
}

FNR == 1 { file++; next }
file == 1 { exact[$1, "added_traffic"] += $6 }
file == 2 { exact[$1, $2] = $3 }

file == 3 && $6 ~ /^estimated/ && ($2 == "slowdown" || $2 == "added_traffic") {
  error = size($3 - exact[$1, $2])
  cases++
  near += error <= 1 || error <= size(exact[$1, $2]) / 10
  held += error <= $5
}

END { print cases + 0, near + 0, held + 0 }

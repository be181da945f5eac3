# Long traces and large footprints, in a small heap.

BEGIN {
  printf "\n%s", heading("G accesses | trace MB | record, seconds | ce ns / access | ce peak MB " \
    "| hb ns / access | hb peak MB")
}

{
  read_row("record ce hb")
  printf "| %s | %s | %s | %s | %s | %s | %s | %s |\n", $1, number(accesses / 1e9),
    number($NF / 2 ^ 20), shown["record"], number(nanoseconds("ce")), number(megabytes["ce"]),
    number(nanoseconds("hb")), number(megabytes["hb"])
}

# Reads papers.txt, and then copies a page. After each line "<!-- NAME -->" it writes that table in
# place of all up to "<!-- end -->".

function common_table(    i, count, slow, names, traffic, senders, sent) {
  print "| scheme | slowdown, % | median | most | added traffic, median % |"
  print "|---|--:|--:|---|--:|"
  for (i = 1; i <= scheme_count; i++) {
    count = gather("common", schemes[i], "slowdown", ".", slow, names)
    if (!count) continue
    sent = gather("common", schemes[i], "total.added_traffic", ".", traffic, senders)
    printf "| `%s` | %s | %s | %s (%s) | %s |\n", schemes[i], figure(geometric_mean(slow, count)),
      figure(median(slow, count)), figure(slow[count]), names[count],
      sent ? figure(median(traffic, sent)) : ""
  }
}

function papers_table(    i, part, count, values, names) {
  print "| scheme | figure | paper | mean here | median here |"
  print "|---|---|--:|--:|--:|"
  for (i = 1; i <= headline_count; i++) {
    split(headlines[i], part, / *\| */)
    if (!(("papers", part[1], part[2]) in measured)) fail(part[1] " has no metric " part[2])
    count = gather("papers", part[1], part[2], part[3] == "PARSEC" ? parsec : ".", values, names)
    if (!count) continue
    printf "| `%s` | %s | %s | %s | %s |\n", part[1], part[4], part[5],
      figure(mean(values, count)), figure(median(values, count))
  }
}

function vulcan_table(    i, paper, key) {
  print "| program | slowdown, % (paper) | Metadata accesses, % (paper) |\n|---|--:|--:|"
  for (i = 1; i <= vulcan_count; i++) {
    split(vulcan[i], paper, " ")
    key = "papers" SUBSEP paper[1] SUBSEP "vulcan"
    if (!((key, "slowdown") in value)) continue
    printf "| %s | %s (%s) | %s (%s) |\n", paper[1], figure(value[key, "slowdown"]), paper[2],
      figure(value[key, "metadata_bus_accesses"]), paper[3]
  }
}

# Prints a table's head, and puts its schemes into `shown`.
function head(first_columns, first_rule, ids, shown,    count, j) {
  count = split(ids, shown, " ")
  for (j = 1; j <= count; j++) {
    first_columns = first_columns " `" shown[j] "` |"
    first_rule = first_rule "--:|"
  }
  print first_columns "\n" first_rule
  return count
}

function raising_regions(program, scheme) {
  return value["papers", program, scheme, "regions_with_exception"]
}

function avalon_table(    shown, count, i, j, row) {
  count = head("| program |", "|---|", "fastrcd valor fastrcd-a valor-a avalon-p avalon-i", shown)
  for (i = 1; i <= program_count; i++) {
    if (raising_regions(programs[i], "fastrcd") < 50) continue
    row = "| " programs[i] " |"
    for (j = 1; j <= count; j++) row = row sprintf(" %d |", raising_regions(programs[i], shown[j]))
    print row
  }
}

# On its paper's machine, ce also has the paper's regions, and so raises at atomics.
function sites(program, scheme) {
  return value[scheme ~ /^ce(-|$)/ ? "common" : "papers", program, scheme, "total.sites"]
}

function sites_table(    shown, count, i, j, row, raised, quiet, parallelism) {
  count = head("| program | threads at once |", "|---|--:|", "hb ce drfx vulcan clean", shown)
  for (i = 1; i <= program_count; i++) {
    row = ""
    raised = 0
    for (j = 1; j <= scheme_count; j++) raised += sites(programs[i], schemes[j])
    for (j = 1; j <= count; j++) row = row " " sites(programs[i], shown[j]) " |"
    parallelism = figure(value["papers", programs[i], "hb", "run.parallelism"])
    if (raised) print "| " programs[i] " | " parallelism " |" row
    else quiet = quiet (quiet ? ", " : "") programs[i] " (" parallelism ")"
  }
  if (quiet) print "\nNo scheme raises on " quiet "."
}

FILENAME ~ /papers\.txt$/ {
  if (sub(/^PARSEC = /, "")) parsec = $0
  else if (sub(/^VULCAN = /, "")) vulcan[++vulcan_count] = $0
  else if ($0 ~ /^[a-z]/) headlines[++headline_count] = $0
  next
}

$0 == "<!-- end -->" { replacing = 0 }
!replacing { print }
/^<!-- (common|papers|vulcan|sites|avalon) -->$/ {
  replacing = 1
  if ($2 == "common") common_table()
  if ($2 == "papers") papers_table()
  if ($2 == "vulcan") vulcan_table()
  if ($2 == "sites") sites_table()
  if ($2 == "avalon") avalon_table()
}

END {
  if (replacing && !failed) fail("a table of the page has no <!-- end -->")
}

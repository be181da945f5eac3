# Draws each scheme's slowdown on the common machine: a dot for a program, and a bar for their
# geometric mean. The axis is logarithmic, except around 0.

function scaled(percent) {
  return percent < 0 ? -log(1 - percent) : log(1 + percent)
}

function x(percent) {
  return LEFT + (RIGHT - LEFT) * (scaled(percent) - scaled(least)) / (scaled(most) - scaled(least))
}

function label(at_x, at_y, anchor, text) {
  printf "<text x=\"%.1f\" y=\"%d\" text-anchor=\"%s\">%s</text>\n", at_x, at_y, anchor, text
}

function tick(percent) {
  printf "<path d=\"M%.1f %dV%d\" stroke=\"%s\"/>\n", x(percent), TOP, bottom, percent ? "#ddd" : "#555"
  label(x(percent), bottom + 16, "middle", percent "%")
}

function draw_scheme(scheme, y,    count, slow, names, i, end) {
  count = gather("common", scheme, "slowdown", ".", slow, names)
  end = geometric_mean(slow, count)
  label(LEFT - 10, y + 4, "end", scheme)
  printf "<path d=\"M%.1f %dH%.1f\" stroke=\"#9cc3e6\" stroke-width=\"16\"/>\n", x(0), y, x(end)
  for (i = 1; i <= count; i++) {
    printf "<circle cx=\"%.1f\" cy=\"%d\" r=\"3\" fill=\"#17375e\" fill-opacity=\".5\">", x(slow[i]), y
    printf "<title>%s: %s%%</title></circle>\n", names[i], figure(slow[i])
  }
  label(WIDTH - 10, y + 4, "end", figure(end) "%")
}

END {
  if (failed) exit 1
  WIDTH = 720; LEFT = 90; RIGHT = 630; TOP = 36; ROW = 26
  least = 0; most = 1
  for (s = 1; s <= scheme_count; s++) {
    n = gather("common", schemes[s], "slowdown", ".", all, whose)
    if (!n) continue
    timed[++rows] = schemes[s]
    while (all[n] > most) most *= 10
    while (all[1] < least) least = least ? least * 10 : -1
  }
  bottom = TOP + rows * ROW
  printf "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" width=\"%d\"", WIDTH, bottom + 26, WIDTH
  print " font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">"
  print "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>"
  label(LEFT, 20, "start", "Slowdown on the common machine: a dot for each program, a bar for their geometric mean")
  for (percent = 1; percent <= most; percent *= 10) tick(percent)
  for (percent = -1; percent >= least; percent *= 10) tick(percent)
  tick(0)
  for (s = 1; s <= rows; s++) draw_scheme(timed[s], TOP + (s - 0.5) * ROW)
  print "</svg>"
}

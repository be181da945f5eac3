/* Draws a figure's data-chart (see Chart.java) as an SVG that needs no style sheet. */
const Charts = (() => {
  "use strict";
  const FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif";
  const PAPER_FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
  const FONT_SIZE = 11;
  const COLOURS = 8;
  const SHAPES = [d3.symbolCircle, d3.symbolSquare, d3.symbolTriangle, d3.symbolDiamond, d3.symbolCross];
  // A saved chart spans one column of a two-column paper, or both. Its text is then 8 points high.
  const UNITS_PER_INCH = 100;
  const ONE_COLUMN = 335;
  const TWO_COLUMNS = 700;
  const LONGEST_NAME = 160;
  const SLANT = Math.SQRT1_2;
  const ruler = document.createElement("canvas").getContext("2d");
  let hatches = 0;

  const textWidth = (text) => ruler.measureText(text).width;
  const distinct = (points, field) => [...new Set(points.map((point) => point[field]))];
  const ends = (point) => [point.value - point.interval, point.value + point.interval];
  const exact = d3.format(",.6~r");
  const brief = (value) => d3.format(Math.abs(value) >= 1000 ? ".3~s" : ".3~r")(value);

  function clipped(text, width) {
    let kept = text;
    while (kept.length > 1 && textWidth(kept) > width) kept = kept.slice(0, -1);
    return kept === text ? text : `${kept.slice(0, -1)}…`;
  }

  function wrapped(text, width) {
    const lines = [];
    for (const word of text.split(" ")) {
      if (lines.length && textWidth(`${lines.at(-1)} ${word}`) <= width) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    }
    return lines;
  }

  function screenTheme() {
    const style = getComputedStyle(document.documentElement);
    const read = (name) => style.getPropertyValue(`--${name}`).trim();
    const palette = d3.range(COLOURS).map((index) => read(`series-${index}`));
    return { ink: read("ink"), muted: read("muted"), rule: read("rule"), surface: read("surface"), palette, font: FONT };
  }

  function paperTheme() {
    const page = document.documentElement.dataset;
    const shown = page.theme;
    page.theme = "light";
    const light = screenTheme();
    page.theme = shown;
    return { ...light, ink: "#000000", muted: "#333333", font: PAPER_FONT };
  }

  const colour = (view, series) => view.theme.palette[view.order.indexOf(series) % COLOURS];

  /** When the colours run out, they come again with hatching or dashes. */
  const round = (view, series) => Math.floor(view.order.indexOf(series) / COLOURS);

  function fill(view, series) {
    if (round(view, series) === 0) return colour(view, series);
    if (!view.fills.has(series)) {
      const id = `hatch-${++hatches}`;
      const pattern = view.root.append("defs").append("pattern").attr("id", id).attr("width", 4).attr("height", 4)
        .attr("patternUnits", "userSpaceOnUse").attr("patternTransform", `rotate(${round(view, series) % 2 ? 45 : -45})`);
      pattern.append("rect").attr("width", 4).attr("height", 4).attr("fill", colour(view, series));
      pattern.append("rect").attr("width", 1.5).attr("height", 4).attr("fill", view.theme.surface);
      view.fills.set(series, `url(#${id})`);
    }
    return view.fills.get(series);
  }

  function label(svg, text, x, y, anchor, fill) {
    return svg.append("text").attr("x", x).attr("y", y).attr("dy", "0.35em")
      .attr("text-anchor", anchor).attr("fill", fill).text(text);
  }

  function line(svg, x1, y1, x2, y2, stroke) {
    return svg.append("line").attr("x1", x1).attr("y1", y1).attr("x2", x2).attr("y2", y2).attr("stroke", stroke);
  }

  function whisker(svg, x, y1, y2, cap, stroke) {
    svg.append("path").attr("class", "whisker").attr("fill", "none").attr("stroke", stroke)
      .attr("d", `M${x},${y1}V${y2}M${x - cap},${y1}h${2 * cap}M${x - cap},${y2}h${2 * cap}`);
  }

  function describe(mark, point) {
    const interval = point.interval ? ` ± ${exact(point.interval)}` : "";
    mark.append("title").text(`${point.series}, ${point.position}: ${exact(point.value)}${interval}`);
  }

  function symbol(view, series, x, y) {
    const shape = SHAPES[view.order.indexOf(series) % SHAPES.length];
    return view.svg.append("path").attr("d", d3.symbol(shape, 56)())
      .attr("transform", `translate(${x},${y})`).attr("fill", colour(view, series));
  }

  /** Returns the height that the legend took. */
  function legend(view, shaped) {
    if (view.series.length < 2 && !view.namesLoneSeries) return 8;
    let x = 0;
    let y = 16;
    for (const series of view.series) {
      const text = clipped(series, view.width - 20);
      const width = textWidth(text) + 16;
      if (x > 0 && x + width > view.width) [x, y] = [0, y + 18];
      if (shaped) {
        symbol(view, series, x + 6, y);
      } else {
        view.svg.append("rect").attr("x", x).attr("y", y - 5).attr("width", 10).attr("height", 10)
          .attr("rx", 2).attr("fill", fill(view, series));
      }
      label(view.svg, text, x + 16, y, "start", view.theme.ink);
      x += width + 16;
    }
    return y + 16;
  }

  function stack(points) {
    const reached = new Map();
    return points.map((point) => {
      const side = `${point.value < 0} ${point.position}`;
      const from = reached.get(side) ?? 0;
      reached.set(side, from + point.value);
      return { ...point, from, to: from + point.value };
    });
  }

  function bars(view) {
    const { svg, chart, theme, width } = view;
    const stacked = chart.type === "stacked";
    let points = chart.points;
    // One program's bars are clearer with their names beside them than in a legend.
    const named = !stacked && distinct(points, "position").length === 1;
    if (named) points = points.map((point) => ({ ...point, row: point.series }));
    else points = points.map((point) => ({ ...point, row: point.position }));
    points = stacked ? stack(points) : points.map((point) => ({ ...point, from: 0, to: point.value }));

    const rows = distinct(points, "row");
    const lanes = stacked || named ? 1 : view.series.length;
    const thickness = lanes > 1 ? 12 : 20;
    const top = named ? 10 : legend(view, false);
    const bottom = top + rows.length * (lanes * thickness + 10);
    const left = Math.min(width * 0.4, d3.max(rows, textWidth)) + 10;
    const reach = points.flatMap((point) => [0, point.to - point.interval, point.to + point.interval]);
    const [low, high] = d3.extent(reach);
    const x = d3.scaleLinear([low, high > low ? high : 1], [left, width - 48]).nice();
    const y = (row) => top + 5 + rows.indexOf(row) * (lanes * thickness + 10);

    for (const tick of x.ticks(Math.max(2, (width - left) / 130))) {
      line(svg, x(tick), top, x(tick), bottom, tick === 0 ? theme.muted : theme.rule);
      label(svg, brief(tick), x(tick), bottom + 10, "middle", theme.muted);
    }
    for (const row of rows) {
      const middle = y(row) + (lanes * thickness) / 2;
      label(svg, clipped(row, left - 9), left - 8, middle, "end", theme.ink);
      if (stacked) {
        const own = points.filter((point) => point.row === row);
        const end = Math.max(0, d3.max(own, (point) => point.to));
        label(svg, brief(d3.sum(own, (point) => point.value)), x(end) + 5, middle, "start", theme.muted);
      }
    }
    for (const point of points) {
      const at = y(point.row) + (lanes > 1 ? view.series.indexOf(point.series) * thickness : 0);
      const middle = at + thickness / 2;
      describe(svg.append("rect").attr("x", x(Math.min(point.from, point.to))).attr("y", at)
        .attr("width", Math.abs(x(point.to) - x(point.from))).attr("height", thickness - 1)
        .attr("fill", named ? theme.palette[0] : fill(view, point.series)), point);
      if (stacked) continue;
      if (point.interval) line(svg, x(point.to - point.interval), middle, x(point.to + point.interval), middle, theme.ink);
      label(svg, brief(point.value), x(Math.max(0, point.to + point.interval)) + 5, middle, "start", theme.muted);
    }
    label(svg, chart.valueLabel, (left + width - 48) / 2, bottom + 27, "middle", theme.muted);
    return bottom + 36;
  }

  /** Draws the value axis across the whole width. */
  function grid(view, y, left, right) {
    for (const tick of y.ticks) {
      const strong = tick === 0 && view.chart.type !== "scatter";
      line(view.svg, left, y.scale(tick), right, y.scale(tick), strong ? view.theme.muted : view.theme.rule);
      label(view.svg, brief(tick), left - 7, y.scale(tick), "end", view.theme.muted);
    }
  }

  /** Groups that would be too narrow go on in further rows, on the same scale. */
  function columns(view) {
    const { svg, chart, theme, width } = view;
    const groups = [...d3.group(chart.points, (point) => point.position)];
    const nameWidth = Math.min(LONGEST_NAME, d3.max(groups.slice(0, -1), ([name]) => textWidth(name)));
    // A slanted name reaches to the left of its group.
    const [left, right] = [Math.max(48, Math.min(width / 5, SLANT * nameWidth - 8)), width - 6];
    // The last group is the mean, and is wide enough for its numbers.
    const lanes = view.series.length + 1;
    const room = right - left;
    const meanWidth = Math.min(room, Math.max(lanes * 12, textWidth(groups.at(-1)[0]) + 12));
    const groupWidth = Math.max(16, lanes * 3.5);
    const slots = groups.length - 1 + meanWidth / groupWidth;
    const rows = Math.ceil((slots * groupWidth) / room);
    const height = rows > 2 ? 110 : 170;
    const perRow = Math.ceil(slots / rows);
    const step = rows > 1 ? room / Math.min(perRow, Math.floor(room / groupWidth) || 1)
      : Math.min(room / groups.length, (room - meanWidth) / (groups.length - 1));
    const slanted = nameWidth > step - 4;
    const nameHeight = slanted ? 14 + SLANT * nameWidth : 22;
    const y = Axes.forBars(chart.points.flatMap(ends), [height, 0]);
    let top = legend(view, false) + 4;
    label(svg, clipped(chart.valueLabel + y.note, width), 0, top, "start", theme.muted);
    const highestMean = d3.min(groups.at(-1)[1], (point) => y.scale(Math.max(0, ends(point)[1])) - textWidth(brief(point.value)));
    top += Math.max(16, 14 - highestMean);

    let row;
    let x = Infinity;
    for (const [index, [name, points]] of groups.entries()) {
      const isMean = index === groups.length - 1;
      const span = isMean ? Math.max(step, meanWidth) : step;
      if (x + span > right + 0.5) {
        row = { ...view, svg: svg.append("g").attr("transform", `translate(0,${top})`) };
        grid(row, y, left, right);
        top += height + nameHeight + 14;
        x = left;
      }
      if (isMean && x > left) line(row.svg, x, 0, x, height, theme.muted).attr("stroke-dasharray", "3 3");
      const thickness = Math.min(26, span / lanes);
      const start = x + (span - thickness * view.series.length) / 2;
      for (const point of points) {
        column(row, y.scale, point, start + view.series.indexOf(point.series) * thickness, thickness, isMean);
      }
      const middle = x + span / 2;
      if (slanted && !isMean) {
        label(row.svg, clipped(name, Math.min(LONGEST_NAME, middle / SLANT)), 0, 0, "end", theme.ink)
          .attr("transform", `translate(${middle},${height + 9}) rotate(-45)`);
      } else {
        label(row.svg, name, middle, height + 12, "middle", theme.ink);
      }
      x += span;
    }
    return top - 12;
  }

  function column(view, y, point, x, thickness, numbered) {
    const [low, high] = ends(point);
    const middle = x + thickness / 2;
    describe(view.svg.append("rect").attr("class", "column").attr("x", x).attr("y", y(Math.max(0, point.value)))
      .attr("width", thickness - Math.min(1, thickness / 8)).attr("height", Math.abs(y(point.value) - y(0)))
      .attr("fill", fill(view, point.series)), point);
    if (point.interval) whisker(view.svg, middle, y(low), y(high), Math.min(3, thickness / 4), view.theme.ink);
    if (numbered) {
      label(view.svg, brief(point.value), 0, 0, "start", view.theme.ink).attr("font-size", FONT_SIZE - 1)
        .attr("transform", `translate(${middle},${y(Math.max(0, high)) - 7}) rotate(-90)`);
    }
  }

  function plot(view) {
    const { svg, chart, theme, width } = view;
    const scatter = chart.type === "scatter";
    const top = (scatter ? 8 : legend(view, true)) + 26;
    const [left, right, bottom] = [48, width - 20, top + (scatter || width > TWO_COLUMNS ? 260 : 170)];
    const y = Axes.forPoints(chart.points.flatMap((point) => [point.value, ...ends(point)]), [bottom, top], chart.points.map((point) => point.value));
    const positions = chart.positions ?? distinct(chart.points, "position");
    const x = scatter
      ? Axes.forPoints(positions.map(Number), [left, right])
      : { scale: d3.scalePoint(positions, [left, right]).padding(0.3), ticks: positions, note: "" };

    label(svg, clipped(chart.valueLabel + y.note, width), 0, top - 18, "start", theme.muted);
    grid(view, y, left, right);
    for (const tick of x.ticks) {
      label(svg, scatter ? brief(tick) : tick, x.scale(tick), bottom + 13, "middle", theme.muted);
    }
    label(svg, clipped(chart.positionLabel + x.note, width), width / 2, bottom + 31, "middle", theme.muted);

    const spots = [];
    for (const [series, points] of d3.group(chart.points, (point) => point.series)) {
      const path = d3.line((point) => x.scale(point.position), (point) => y.scale(point.value));
      if (!scatter) {
        svg.append("path").attr("d", path(points)).attr("fill", "none").attr("stroke", colour(view, series))
          .attr("stroke-width", 2).attr("stroke-dasharray", round(view, series) ? "5 3" : null);
      }
      for (const point of points) {
        const [across, up] = [x.scale(point.position), y.scale(point.value)];
        if (point.interval) whisker(svg, across, ...ends(point).map(y.scale), 3, colour(view, series));
        describe(symbol(view, series, across, up).attr("class", "point"), point);
        spots.push({ x: across, y: up, text: series, width: textWidth(series) });
      }
    }
    if (scatter) nameSpots(view, spots, { left: left + 2, right: width, top: top - 10, bottom: bottom + 6 });
    return bottom + 40;
  }

  function nameSpots(view, spots, area) {
    for (const { spot, box, leader } of Names.place(spots, area)) {
      const name = view.svg.append("g").attr("class", "name");
      if (leader) line(name, ...leader, view.theme.muted).attr("stroke-width", 0.7);
      label(name, spot.text, box.left, (box.top + box.bottom) / 2, "start", view.theme.ink);
    }
  }

  function chartOf(figure) {
    const chart = JSON.parse(figure.dataset.chart);
    // A part that is nowhere to be seen needs no colour and no place in the legend.
    const seen = chart.type === "stacked" && chart.points.filter((point) => point.value !== 0);
    if (seen.length) chart.points = chart.points.filter((point) => seen.some(({ series }) => series === point.series));
    return chart;
  }

  /** Returns the SVG, with the heading inside it unless that is empty. */
  function render(figure, chart, theme, width, heading) {
    ruler.font = `${FONT_SIZE}px ${theme.font}`;
    const root = d3.create("svg").attr("role", "img").attr("aria-label", chart.title)
      .attr("font-family", theme.font).attr("font-size", FONT_SIZE);
    const ground = root.append("rect").attr("width", width).attr("fill", theme.surface);
    const lines = heading ? wrapped(heading, width) : [];
    lines.forEach((text, index) => label(root, text, 0, 8 + 14 * index, "start", theme.ink));
    const svg = root.append("g").attr("transform", `translate(0,${14 * lines.length})`);
    const series = distinct(chart.points, "series");
    const shared = JSON.parse(figure.closest("[data-series]")?.dataset.series ?? "{}").order ?? [];
    const order = series.every((one) => shared.includes(one)) ? shared : series;
    const namesLoneSeries = chart.type === "columns" || "positions" in chart;
    const view = { root, svg, chart, theme, width, series, order, namesLoneSeries, fills: new Map() };
    const height = Math.ceil(14 * lines.length + ({ bars, stacked: bars, columns }[chart.type] ?? plot)(view));
    ground.attr("height", height);
    return root.attr("width", width).attr("height", height).attr("viewBox", `0 0 ${width} ${height}`);
  }

  function draw(figure) {
    const width = figure.querySelector("figcaption").clientWidth;
    figure.querySelector("svg")?.remove();
    figure.append(render(figure, chartOf(figure), screenTheme(), width, "").node());
  }

  /** The file is the same whatever the theme and the window, and says what it shows. */
  function save(figure) {
    const chart = chartOf(figure);
    const subject = figure.closest("[data-subject]")?.dataset.subject;
    // The number that a figure had in the scheme's paper would clash with its new one.
    const title = chart.title.replace(/^(Figure|Table)s? [^:]*: (.)/, (whole, kind, initial) => initial.toUpperCase());
    const heading = subject ? `${title} (${subject})` : title;
    const narrow = ["lines", "scatter"].includes(chart.type) && distinct(chart.points, "series").length <= 6;
    const svg = render(figure, chart, paperTheme(), narrow ? ONE_COLUMN : TWO_COLUMNS, heading);
    for (const side of ["width", "height"]) svg.attr(side, `${svg.attr(side) / UNITS_PER_INCH}in`);
    const link = document.createElement("a");
    link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(svg.node()))}`;
    link.download = `${heading.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 120) ?? "chart"}.svg`;
    link.click();
  }

  /** Draws the charts in sight whose width or theme has changed. */
  function refresh() {
    for (const figure of document.querySelectorAll(".chart[data-chart]")) {
      if (figure.closest("[hidden], details:not([open])")) continue;
      const state = `${figure.clientWidth} ${document.documentElement.dataset.theme}`;
      if (figure.dataset.drawn !== state) draw(figure);
      figure.dataset.drawn = state;
    }
  }

  /** Gives a figure another chart. */
  function replace(figure, chart) {
    figure.dataset.chart = JSON.stringify(chart);
    delete figure.dataset.drawn;
  }

  return { refresh, replace, save };
})();

/* Chooses an axis that holds every value: its scale, its ticks, and a note for its label. */
const Axes = (() => {
  "use strict";
  const MOST_DECADES = 6;

  function linear(values, range) {
    const [low, high] = d3.extent([0, ...values]);
    const scale = d3.scaleLinear([low, high > low ? high : 1], range).nice(5);
    return { scale, ticks: scale.ticks(5), note: "" };
  }

  /** Logarithmic from `least` outwards, and linear between, so that 0 and negative values have a place. */
  function logarithmic(values, least, range) {
    const [low, high] = d3.extent(values);
    const first = Math.floor(Math.log10(least));
    const decade = (size) => Math.max(first, Math.ceil(Math.log10(size)));
    const step = Math.ceil((decade(Math.max(high, -low)) - first + 1) / (MOST_DECADES + 1));
    const powers = (size) => (size > 0 ? d3.range(decade(size), first - 1, -step).map((power) => 10 ** power) : []);
    const ticks = [...powers(high), ...(low > 0 ? [] : [0]), ...powers(-low).map((power) => -power)];
    const domain = d3.extent(low > 0 ? [10 ** first, ...ticks] : ticks);
    return { scale: d3.scaleSymlog(domain, range).constant(10 ** first / 4), ticks, note: ", log scale" };
  }

  const sizes = (values) => values.map(Math.abs).filter((size) => size > 0);

  /** Points that span more than two decades get a logarithmic scale. `reach` has their whiskers' ends too. */
  function forPoints(reach, range, values = reach) {
    if (d3.min(values) < 0) return forBars(reach, range);
    const [least, most] = d3.extent(sizes(values));
    if (!(most > 100 * least)) return linear(reach, range);
    const lowest = d3.min(reach);
    return logarithmic(reach, lowest > 0 ? lowest : Math.max(least, most / 10 ** MOST_DECADES), range);
  }

  /** Bars stay linear unless a few would flatten most of the others. */
  function forBars(values, range) {
    const most = d3.max(sizes(values));
    const typical = d3.median(sizes(values));
    if (!(most > 20 * typical)) return linear(values, range);
    return logarithmic([0, ...values], Math.max(d3.quantile(sizes(values), 0.25), most / 1000), range);
  }

  return { forPoints, forBars };
})();

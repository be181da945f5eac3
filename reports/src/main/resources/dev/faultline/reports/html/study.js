/* The choosers of a study's page, and the plot of its sweeps (see SweepData.java). */
const StudyPage = (() => {
  "use strict";
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const choosers = (root) => all("select[data-axis]", root);

  /** A workload that takes no thread count has an empty value, which goes with every choice. */
  const agrees = (values, chosen) => chosen.every(({ dataset, value }) => ["", value].includes(values[dataset.axis]));

  function showSlices(view) {
    const slices = all(".slice", view);
    for (const slice of slices) slice.hidden = !agrees(JSON.parse(slice.dataset.slice).values, choosers(view));
    for (const note of all(".no-slice", view)) note.hidden = slices.some((slice) => !slice.hidden);
  }

  /** Offers groups of [value, text], and keeps the choice if it is still among them. */
  function offer(select, groups) {
    const before = select.value;
    select.replaceChildren(...groups.filter(([, options]) => options.length).map(([name, options]) => {
      const group = Object.assign(document.createElement("optgroup"), { label: name });
      group.append(...options.map(([value, text]) => new Option(text, value)));
      return group;
    }));
    if ([...select.options].some((option) => option.value === before)) select.value = before;
  }

  function setUpSweep(view) {
    const { mean, rows, figures } = JSON.parse(view.dataset.sweep);
    const [figureChoice, axisChoice, linesChoice] = ["figure", "axis", "lines"].map((name) => document.getElementById(`sweep-${name}`));
    const figure = view.querySelector(".chart");
    const axes = choosers(view);
    const nameOf = (workload) => (workload === mean ? "geometric mean" : workload);
    const distinct = (samples, field) => [...new Set(samples.map((sample) => sample[field]))];

    const byOwners = d3.groups(figures.entries(), ([, one]) => (one.isCost ? "Costs" : one.schemes.join(", ")));
    offer(figureChoice, byOwners.map(([owners, some]) => [owners, some.map(([index, one]) => [index, one.title])]));
    axisChoice.append(...axes.map((axis, index) => new Option(axis.dataset.name, index)));
    // A setting that was swept is likelier to be the study's question than the thread count is.
    axisChoice.selectedIndex = Math.max(0, axes.findIndex((axis) => axis.dataset.axis !== "0"));

    /** Means over different workloads are not one curve, so their positions say how many each has. */
    function positionNames(values, samples, at) {
      const sizes = values.map((value) => distinct(samples.filter((one) => one.workload !== mean && ["", value].includes(one.values[at])), "workload").length);
      const differ = new Set(sizes.filter(Boolean)).size > 1;
      return new Map(values.map((value, index) => [value, differ ? `${value} (over ${sizes[index]})` : value]));
    }

    return () => {
      const shown = figures[figureChoice.value] ?? { title: "", samples: [] };
      const axis = axes[axisChoice.value];
      const at = axis.dataset.axis;
      const fixed = axes.filter((other) => other !== axis);
      for (const one of axes) one.parentElement.hidden = one === axis;
      const samples = shown.samples
        .map(([row, value, interval]) => ({ workload: rows[row][0], scheme: rows[row][1], values: rows[row][2], value, interval }))
        .filter((sample) => agrees(sample.values, fixed));
      const placed = samples.filter((sample) => sample.values[at] !== "");
      const workloads = d3.sort(distinct(placed, "workload"), (workload) => workload !== mean);
      offer(linesChoice, [
        ["A line for each scheme", workloads.map((workload) => [`workload ${workload}`, nameOf(workload)])],
        ["A line for each workload", distinct(placed, "scheme").map((scheme) => [`scheme ${scheme}`, scheme])],
      ]);
      figure.hidden = !placed.length;
      view.querySelector(".no-slice").hidden = !figure.hidden;
      if (figure.hidden) return;

      const [, field, chosen] = linesChoice.value.match(/^(\w+) (.*)$/);
      const values = [...axis.options].map((option) => option.value);
      const names = positionNames(values, chosen === mean ? samples : [], at);
      const points = d3.sort(placed.filter((sample) => sample[field] === chosen), (sample) => values.indexOf(sample.values[at]))
        .map(({ workload, scheme, values: own, value, interval }) => (
          { series: field === "scheme" ? nameOf(workload) : scheme, position: names.get(own[at]), value, interval }));
      const title = `${shown.title} against ${axis.dataset.name}`;
      figure.dataset.subject = [nameOf(chosen), ...fixed.map((one) => `${one.dataset.name}=${one.value}`)].join(", ");
      figure.querySelector("figcaption span").textContent = `${title} (${figure.dataset.subject})`;
      Charts.replace(figure, { type: "lines", title, valueLabel: shown.axis, positionLabel: axis.dataset.name, positions: [...names.values()], points });
    };
  }

  function setUp() {
    const sweep = document.querySelector("[data-sweep]");
    const plot = sweep ? setUpSweep(sweep) : () => {};
    const update = () => {
      all(".view:has(.slice)").forEach(showSlices);
      plot();
    };
    for (const select of all(".choosers select")) {
      select.addEventListener("change", () => {
        // Every view has its own choosers, and all show one choice.
        for (const twin of choosers(document)) {
          if (twin.dataset.axis === select.dataset.axis) twin.value = select.value;
        }
        update();
        Charts.refresh();
      });
    }
    update();
  }

  return { setUp };
})();

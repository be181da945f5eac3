/* Views, theme, sorting, filtering and keys. Without it, the page reads as one long document. */
(() => {
  "use strict";
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const byText = new Intl.Collator("en", { numeric: true }).compare;

  function setUpTheme() {
    const button = document.getElementById("theme");
    const system = matchMedia("(prefers-color-scheme: dark)");
    const use = (dark) => {
      document.documentElement.dataset.theme = dark ? "dark" : "light";
      button.textContent = dark ? "Light" : "Dark";
      Charts.refresh();
    };
    system.addEventListener("change", () => use(system.matches));
    button.addEventListener("click", () => use(document.documentElement.dataset.theme !== "dark"));
    use(system.matches);
  }

  /** Shows the view that holds the address's target, and opens the target. */
  function route() {
    // After Back or a reload the browser fills the controls in again, and sends no event.
    all(".findings").forEach(applyControls);
    const target = document.getElementById(location.hash.slice(1));
    const view = target?.closest(".view") ?? document.querySelector(".view");
    for (const other of all(".view")) other.hidden = other !== view;
    for (const tab of all("nav a")) {
      if (tab.hash === `#${view.id}`) tab.setAttribute("aria-current", "page");
      else tab.removeAttribute("aria-current");
    }
    const inner = target?.closest("details");
    for (let holder = inner; holder; holder = holder.parentElement.closest("details")) {
      if (holder.hidden) clearFilter(holder.closest(".findings"));
      holder.open = true;
    }
    inner?.querySelector("summary").focus({ preventScroll: true, focusVisible: false });
    Charts.refresh();
    if (target && target !== view) (inner ?? target).scrollIntoView();
    else scrollTo(0, 0);
  }

  function sortTable(table, heading) {
    const numeric = heading.classList.contains("number");
    const before = heading.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : numeric;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const compare = (one, another) => {
      const [a, b] = [one.cells[heading.cellIndex], another.cells[heading.cellIndex]];
      return numeric ? Number(a.dataset.order) - Number(b.dataset.order) || 0 : byText(a.textContent, b.textContent);
    };
    const body = table.tBodies[0];
    body.append(...[...body.rows].sort((a, b) => (descending ? compare(b, a) : compare(a, b))));
  }

  function setUpTable(table) {
    if (table.tBodies[0].rows.length < 2) return;
    for (const heading of all("th[scope=col]", table)) {
      const button = document.createElement("button");
      const label = heading.firstElementChild;
      label.replaceWith(button);
      button.append(label);
      button.addEventListener("click", () => sortTable(table, heading));
    }
  }

  function filter(findings) {
    const words = findings.querySelector("input").value.toLowerCase().split(/\s+/);
    const scheme = findings.querySelector(".scheme")?.value;
    const cards = all(".finding", findings);
    for (const card of cards) {
      const text = `${card.firstElementChild.textContent} ${card.dataset.terms}`.toLowerCase();
      const raises = !scheme || card.dataset.schemes.split(" ").includes(scheme);
      card.hidden = !(raises && words.every((word) => text.includes(word)));
    }
    findings.querySelector("output").value = `${cards.filter((card) => !card.hidden).length} of ${cards.length}`;
  }

  function clearFilter(findings) {
    for (const control of all("input, .scheme", findings)) control.value = "";
    filter(findings);
  }

  const ORDERS = {
    rank: () => 0,
    count: (a, b) => b.dataset.count - a.dataset.count,
    place: (a, b) => byText(a.dataset.place, b.dataset.place),
    variable: (a, b) => byText(a.dataset.variable, b.dataset.variable),
  };

  function applyControls(findings) {
    const order = ORDERS[findings.querySelector(".order").value];
    const cards = all(".finding", findings);
    const sorted = [...cards].sort((a, b) => order(a, b) || a.dataset.rank - b.dataset.rank);
    // A card that is moved loses the focus.
    if (sorted.some((card, at) => card !== cards[at])) findings.querySelector(".list").append(...sorted);
    filter(findings);
  }

  function setUpFindings(findings) {
    all(".finding", findings).forEach((card, rank) => (card.dataset.rank = rank));
    for (const type of ["input", "change"]) findings.addEventListener(type, () => applyControls(findings));
    findings.querySelector(".finding").open = true;
  }

  /** Down goes to the first match, and Enter opens it too. */
  function onFilterKey(event) {
    const first = event.target.closest(".findings")?.querySelector(".finding:not([hidden])");
    if (first && !event.isComposing && (event.key === "Enter" || event.key === "ArrowDown")) {
      event.preventDefault();
      first.open ||= event.key === "Enter";
      first.querySelector("summary").focus();
    }
  }

  /** The arrows scroll through an open card, and move on from its ends. */
  function arrowStep(event) {
    const box = event.target.matches(".finding > summary") && event.target.parentElement.getBoundingClientRect();
    if (box && event.key === "ArrowDown" && box.bottom <= innerHeight + 1) return 1;
    return box && event.key === "ArrowUp" && box.top >= 0 ? -1 : 0;
  }

  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
    if (event.target.matches("input")) return onFilterKey(event);
    const view = document.querySelector(".view:not([hidden])");
    const input = view.querySelector("input");
    const arrow = arrowStep(event);
    const step = { j: 1, k: -1 }[event.key] ?? arrow;
    let next = event.key === "/" ? input : null;
    if (step) {
      const cards = all("details.card:not([hidden])", view);
      const at = cards.indexOf(event.target.closest("details.card")) + step;
      next = at < 0 && arrow ? input : cards[at]?.querySelector("summary");
    }
    if (next) {
      event.preventDefault();
      next.focus();
    }
  }

  all("table.sortable").forEach(setUpTable);
  all(".findings").forEach(setUpFindings);
  for (const figure of all(".chart")) {
    figure.querySelector("button").addEventListener("click", () => Charts.save(figure));
  }
  StudyPage.setUp();
  route();
  setUpTheme();
  addEventListener("hashchange", route);
  addEventListener("resize", Charts.refresh);
  addEventListener("toggle", Charts.refresh, true);
  addEventListener("keydown", onKey);
  // The browser scrolls to the address's target once more when the page has loaded.
  addEventListener("pageshow", (event) => event.persisted || setTimeout(route));
})();

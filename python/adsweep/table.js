// Shows the results, sorted and filtered. Only a page of rows is in the document, so large sweeps
// stay quick.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const drawn = new Set(data.drawn);
const statusColumn = data.headings.indexOf("status");
const pageLength = 200;
const collator = new Intl.Collator("en", { numeric: true });
// All that the reader has chosen. The browser's history keeps it, so that Back brings it all back.
// The sorts are pairs of a column and a sign, the latest last.
const view = { filter: "", drawn: false, sorts: [], shown: pageLength, ...history.state };
let rows = data.rows;

function keptRows() {
  const tests = readFilter(data, view.filter);
  if (view.drawn) tests.push((row) => drawn.has(row.at(-1)));
  return rows.filter((row) => tests.every((test) => test(row)));
}

function render() {
  let kept = [];
  let complaint = "";
  try {
    kept = keptRows();
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    complaint = thrown;
  }
  const body = document.createElement("tbody");
  for (const row of kept.slice(0, view.shown)) {
    const line = body.insertRow();
    if (row[statusColumn] !== "ok") line.className = "failed";
    for (const cell of row) Object.assign(line.insertCell(), { textContent: cell, title: cell });
    if (drawn.has(row.at(-1))) {
      const link = document.createElement("a");
      Object.assign(link, { textContent: row[0], href: `tasks/${row.at(-1)}/index.html` });
      line.cells[0].replaceChildren(link);
    }
  }
  byId("results").tBodies[0].replaceWith(body);
  const more = kept.length > view.shown;
  byId("count").textContent = complaint ||
      `${kept.length} of ${rows.length} rows${more ? `; the first ${view.shown} are shown` : ""}`;
  byId("count").className = complaint ? "warning" : "";
  byId("more").hidden = !more;
}

// Numbers come before text, and empty cells last either way.
function sort([column, sign]) {
  for (const heading of headings.cells) heading.removeAttribute("aria-sort");
  headings.cells[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => [row[column], numberIn(row[column]), row]);
  keyed.sort(([a, x], [b, y]) => (a === "") - (b === "") || isNaN(x) - isNaN(y) ||
                                 sign * (isNaN(x) ? collator.compare(a, b) : x - y));
  rows = keyed.map((entry) => entry[2]);
}

function change(choices) {
  Object.assign(view, choices);
  render();
  history.replaceState(view, "");
}

function showFromTop(choices) {
  change({ ...choices, shown: pageLength });
  byId("results").parentNode.scrollTop = 0;
}

const headings = byId("results").tHead.insertRow();
data.headings.forEach((name, column) => {
  const heading = headings.appendChild(document.createElement("th"));
  heading.title = data.meanings[column];
  heading.appendChild(document.createElement("button")).textContent = name;
  heading.addEventListener("click", () => {
    const latest = [column, heading.getAttribute("aria-sort") === "ascending" ? -1 : 1];
    sort(latest);
    showFromTop({ sorts: [...view.sorts.filter(([other]) => other !== column), latest] });
  });
});
byId("filter").value = view.filter;
byId("drawn").checked = view.drawn;
byId("filter").addEventListener("input", () => showFromTop({ filter: byId("filter").value }));
byId("drawn").addEventListener("input", () => showFromTop({ drawn: byId("drawn").checked }));
byId("more").addEventListener("click", () => change({ shown: view.shown + 5 * pageLength }));
// The report may have been drawn again since, with fewer columns.
view.sorts = view.sorts.filter(([column]) => column < data.headings.length);
view.sorts.forEach(sort);
render();

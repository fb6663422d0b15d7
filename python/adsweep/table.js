// Sorts and filters the results. Only a page of rows is in the document, so large sweeps stay quick.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const drawn = new Set(data.drawn);
const statusColumn = data.headings.lastIndexOf("status");
const pageLength = 200;
const collator = new Intl.Collator("en", { numeric: true });
let rows = data.rows;
let shown = pageLength;

// "0.78861(3)" is a number, and "2*x^2" is not.
const numberIn = (cell) => (cell === "" ? NaN : Number(cell.replace(/\(\d+\)$/, "")));

function condition(word) {
  const [, name, operator, wanted] = word.match(/^([^<>=!]+)(<=|>=|!=|<|>|=)(.+)$/) || [];
  const column = data.headings.indexOf(name);
  if (column < 0) {
    return (row) => row.some((cell) => cell.toLowerCase().includes(word.toLowerCase()));
  }
  const bound = Number(wanted);
  return (row) => {
    const value = numberIn(row[column]);
    const equal = row[column] === wanted || value === bound;
    if (operator === "!=") return !equal;
    return (operator.includes("=") && equal) || (operator[0] === "<" && value < bound) ||
           (operator[0] === ">" && value > bound);
  };
}

function render() {
  const words = byId("filter").value.replace(/\s*(<=|>=|!=|<|>|=)\s*/g, "$1").split(/\s+/);
  const tests = words.filter(Boolean).map(condition);
  if (byId("drawn").checked) tests.push((row) => drawn.has(row.at(-1)));
  const kept = rows.filter((row) => tests.every((test) => test(row)));
  const body = document.createElement("tbody");
  for (const row of kept.slice(0, shown)) {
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
  byId("count").textContent = `${kept.length} of ${rows.length} rows`;
  byId("more").hidden = kept.length <= shown;
}

// Numbers come before text, and empty cells last either way.
function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => [row[heading.cellIndex], numberIn(row[heading.cellIndex]), row]);
  keyed.sort(([a, x], [b, y]) => (a === "") - (b === "") || isNaN(x) - isNaN(y) ||
                                 sign * (isNaN(x) ? collator.compare(a, b) : x - y));
  rows = keyed.map((entry) => entry[2]);
  render();
}

const headings = byId("results").tHead.insertRow();
for (const name of data.headings) {
  const heading = headings.appendChild(document.createElement("th"));
  heading.appendChild(document.createElement("button")).textContent = name;
  heading.addEventListener("click", () => sortBy(heading));
}
for (const id of ["filter", "drawn"]) {
  byId(id).addEventListener("input", () => {
    shown = pageLength;
    render();
  });
}
byId("more").addEventListener("click", () => {
  shown += 5 * pageLength;
  render();
});
render();

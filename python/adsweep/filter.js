// Reads the text of the filter. Whatever it does not understand, it throws as a sentence.
"use strict";

const RELATION = /(<=|>=|!=|==|<|>|=)/;
const MIRRORED = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };
// The table gives parameters to this many digits.
const SHOWN_DIGITS = 6;
// A shorter word could be the start of an id by chance.
const SHORTEST_ID = 6;

// "0.78861(3)" is a number, and "2*x^2" is not.
const numberIn = (cell) => (cell.trim() === "" ? NaN : Number(cell.replace(/\(\d+\)$/, "")));
const same = (a, b) => a.toLowerCase() === b.toLowerCase();
const unquoted = (word) => word.replace(/^"(.*)"$|^'(.*)'$/, "$1$2");

// The function that gives a row's cell in the named column, if there is such a column.
function cellReader(data, name) {
  // The parameters of a wide family share one cell.
  if (data.packed.includes(name)) {
    const column = data.headings.indexOf("parameters");
    return (row) => row[column].split(", ").find((pair) => pair.startsWith(`${name}=`))
        ?.slice(name.length + 1) ?? "";
  }
  let column = data.headings.indexOf(name);
  if (column < 0) column = data.headings.findIndex((heading) => same(heading, name));
  if (column >= 0) return (row) => row[column];
  // The table leaves out these columns where they say nothing.
  const unsaid = { cause: "", lapse: "auto", u0_guess: "auto" };
  return Object.hasOwn(unsaid, name) ? () => unsaid[name] : undefined;
}

function comparison(data, left, relation, right) {
  if (left === "" || right === "") throw `"${left}${relation}${right}" lacks one side.`;
  if (!cellReader(data, left) && cellReader(data, right) && !isNaN(numberIn(left))) {
    return comparison(data, right, MIRRORED[relation] ?? relation, left);
  }
  const cell = cellReader(data, left);
  if (!cell) throw `There is no column "${left}" here.`;
  const wanted = unquoted(right);
  const bound = numberIn(wanted);
  const isOrder = relation in MIRRORED;
  const isText = data.rows.some((row) => cell(row) !== "" && isNaN(numberIn(cell(row)))) ||
                 ["name", "cause", "id"].includes(left.toLowerCase());
  if (isNaN(bound) && (isOrder || !isText)) {
    throw `${left}${relation} needs a number, not "${wanted}".`;
  }
  const shownBound = Number(bound.toPrecision(SHOWN_DIGITS));
  const possible = data.possible[left.toLowerCase()];
  if (Array.isArray(possible) && !possible.some((word) => same(word, wanted))) {
    throw `"${wanted}" is no ${left}; they are ${possible.join(", ")}.`;
  }
  return (row) => {
    const value = numberIn(cell(row));
    if (!isText && isNaN(value)) return false;
    const equal = isText && !isOrder ? same(cell(row), wanted) :
                  value === bound || (!isOrder && value === shownBound);
    if (relation === "!=") return !equal;
    if (equal) return relation.includes("=");
    return (relation[0] === "<" && value < bound) || (relation[0] === ">" && value > bound);
  };
}

function testsOfWord(data, word) {
  const label = word.match(/^(.+)\[(.*)\]$/);
  if (label) {
    const parts = label[2].split(",").map((part) => part.trim().replace(/^u0=/, "u0_guess="));
    return [comparison(data, "name", "=", label[1]),
            ...parts.flatMap((part) => testsOfWord(data, part))];
  }
  const parts = /^["']/.test(word) ? [word] : word.split(RELATION);
  const tests = [];
  for (let i = 1; i < parts.length; i += 2) {
    tests.push(comparison(data, parts[i - 1], parts[i], parts[i + 1]));
  }
  if (tests.length > 0) return tests;
  const part = unquoted(word).toLowerCase();
  const cells = ["name", "status", "cause"].map((name) => cellReader(data, name));
  const test = (row) => cells.some((cell) => cell(row).toLowerCase().includes(part)) ||
                        (part.length >= SHORTEST_ID && row.at(-1).startsWith(part));
  if (!data.rows.some(test)) throw `No name, status or cause holds "${unquoted(word)}".`;
  return [test];
}

// The tests that a row must all pass.
function readFilter(data, text) {
  // A name may hold any character, so a whole label comes before all else.
  const labelled = new Set(data.rows.filter((_, i) => data.labels[i] === text.trim()));
  if (labelled.size > 0) return [(row) => labelled.has(row)];
  const plain = text.replaceAll("≤", "<=").replaceAll("≥", ">=").replaceAll("≠", "!=")
      .replaceAll("−", "-").replace(/\s*(<=|>=|!=|==|<|>|=)\s*/g, "$1");
  if (/(^|\s)or(\s|$)|\|/i.test(plain)) throw "A row must meet all conditions; there is no \"or\".";
  if (/[<>=]-?\d+,\d+(\s|$)/.test(plain)) throw "Write numbers with a decimal point.";
  const words = plain.match(/(?:"[^"]*"|'[^']*'|\[[^\]]*\]|[^\s,;&])+/g) ?? [];
  return words.filter((word) => !same(word, "and")).flatMap((word) => testsOfWord(data, word));
}

"""The report's HTML. It needs no network, and users' text passes through `escape` or JSON."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping
from html import escape
from pathlib import Path

import numpy as np

from ._tables import html_table
from .gallery import Picture
from .results import Results, Task, collect

ASSETS = Path(__file__).parent
# Every index page holds this text. A report refuses to overwrite an index.html that lacks it.
SIGNATURE = "<footer>Computed by adsweep"
# The top of the page shows at most this many warnings. The table holds all of them.
MOST_WARNINGS = 10
# The table cuts a formula at this length, since a fitted one has thousands of characters. The page
# of its task shows all of it.
LONGEST_FORMULA = 300

# For each id, the cells of the columns that have errors.
Rounded = Mapping[str, list[str]]


def page(title: str, body: str) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{(ASSETS / "page.css").read_text()}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
</body>
</html>
"""


def gallery(pictures: list[Picture], folder: str) -> str:
    return '<div class="gallery">\n' + "".join(
        f'<figure><a href="{folder}{each.name}.png"><img src="{folder}{each.name}.png" '
        f'alt="{escape(each.caption)}"></a><figcaption>{escape(each.caption)} '
        f'<a href="{folder}{each.name}.pdf">PDF</a></figcaption></figure>\n'
        for each in pictures if each.name) + "</div>\n" + "".join(
        f"<p>{escape(each.caption)}</p>\n" for each in pictures if not each.name)


def status_class(status: str) -> str:
    return "ok" if status == "ok" else "failed"


def warning_box(text: str) -> str:
    return f'<pre class="warning">{escape(text)}</pre>\n'


def formula_warnings(results: Results) -> str:
    if "warning" not in results.columns:
        return ""
    warned = [pair for pair in dict.fromkeys(zip(results["name"], results["warning"])) if pair[1]]
    if not warned:
        return ""
    more = len(warned) - MOST_WARNINGS
    return ("<h2>Formulas that could be meant in another way</h2>\n"
            + "".join(warning_box(f"{name}: {text}") for name, text in warned[:MOST_WARNINGS])
            + (f"<p>The table's column warning has {more} more.</p>\n" if more > 0 else ""))


def summary(results: Results, total: int) -> str:
    counts = Counter({"ok": 0})
    counts.update(results["status"])
    text = '<p class="counts">' + " ".join(
        f'<span class="{status_class(status)}"><b>{count}</b> {escape(status)}</span>'
        for status, count in counts.items())
    if total > len(results):
        text += f" <span><b>{total - len(results)}</b> not yet computed</span>"
    text += "</p>\n"
    causes = list(results["cause"])
    failures = [(count, results["status"][first], cause, results.label(first),
                 results["message"][first])
                for cause, count in Counter(causes).most_common() if cause
                for first in [causes.index(cause)]]
    if failures:
        text += "<h2>Failures by cause</h2>\n" + html_table(
            ["tasks", "status", "cause", "for example", "its message"], failures)
    return text + formula_warnings(results)


def table_data(results: Results, rounded: Rounded, drawn: set[str]) -> str:
    """The rows as JSON that cannot end its script element. table.js shows them."""
    columns = results.cells_for_people(range(len(results)), rounded)
    columns.append(("profile", [text if len(text) <= LONGEST_FORMULA
                                else text[:LONGEST_FORMULA] + "…" for text in results["profile"]]))
    columns.append(("id", list(results["id"])))
    data = {"headings": [name for name, _ in columns], "drawn": sorted(drawn),
            "rows": list(zip(*(cells for _, cells in columns)))}
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def units(results: Results) -> str:
    on_ray = np.isfinite(results.column("tau0"))
    from_c0, from_b = "T(0) = 1", "those of tau0 and eps0, with eps = T^4"
    if on_ray.any() and not on_ray.all():
        return f"Units are {from_c0} or, for a state on a ray, {from_b}."
    return f"Units are {from_b if on_ray.any() else from_c0}."


def index_page(title: str, results: Results, total: int, pictures: list[Picture],
               rounded: Rounded, drawn: set[str]) -> str:
    others = (" For any other task, run <code>adsweep report DIR --task ID</code>."
              if len(drawn) < len(results) else "")
    made_by = ", ".join(sorted({f"{version} ({commit})" for version, commit
                                in zip(results["version"], results["commit"])}))
    return page(title, f"""{summary(results, total)}
<h2>Results</h2>
<p>{units(results)} Brackets hold the error in the last digit. A heading sorts, and a linked name
opens that task's figures.{others}</p>
<p><input id="filter" type="search" size="44" aria-label="Filter the rows"
  placeholder="Filter: words, or conditions such as s_i&gt;0.1">
<label><input id="drawn" type="checkbox"> only tasks with figures</label>
<span id="count" role="status"></span></p>
<div class="wide tall"><table id="results"><thead></thead><tbody></tbody></table>
<button id="more" hidden>Show more</button></div>
<noscript><p>The table needs JavaScript. <code>adsweep table</code> prints it too.</p></noscript>
<h2>Figures</h2>
{gallery(pictures, "figures/")}
{SIGNATURE} {escape(made_by)}.</footer>
<script id="data" type="application/json">{table_data(results, rounded, drawn)}</script>
<script>{(ASSETS / "table.js").read_text()}</script>""")


def task_page(task: Task, rounded: Rounded, pictures: list[Picture]) -> str:
    row = task.row
    # The page gives these in words.
    said = {"name", "lapse", "status", "message", "warning"}
    values = [(name, cells[0]) for name, cells in collect([task]).cells_for_people([0], rounded)
              if name not in said or name in row["parameters"]]
    trials = [[index + 1] + [f"{cell:.9g}".replace("nan", "") if isinstance(cell, float) else cell
                             for cell in cells]
              for index, cells in enumerate(zip(*task.trials.values()))]
    lapse = "" if task.on_ray else f"lapse {escape(row['lapse'])}, "
    return page(task.label, f"""<p><a href="../../index.html">Back to the sweep</a></p>
<p><code>{escape(row["profile"])}</code>, {lapse}tolerance {row["tolerance"]:g},
id <code>{escape(row["id"])}</code></p>
{warning_box(row["warning"]) if row.get("warning") else ""}
<p class="counts"><span class="{status_class(row["status"])}">{escape(row["status"])}</span>
{escape(row["message"])}</p>
{html_table([name for name, _ in values], [[cell for _, cell in values]])}
{gallery(pictures, "")}
<h2>Trials</h2>
{html_table(["trial", *task.trials], trials)}""")

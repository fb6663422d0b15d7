"""The report's HTML. It needs no network, and users' text passes through `escape` or JSON."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path

from .results import ESTIMATES, Results, Task
from .style import Picture

STATUSES = ("ok", "imprecise", "unresolved", "no-horizon", "invalid")
MOST_PARAMETER_COLUMNS = 8
ASSETS = Path(__file__).parent


def round_by_error(value: float, error: float) -> str:
    """0.78861(3), as `adsweep table` prints it."""
    if not math.isfinite(value + error):
        return ""
    error = max(error, 1e-15 * abs(value), 1e-300)
    place = math.floor(math.log10(error))
    digit = math.ceil(error / 10**place - 1e-9)
    if digit == 10:
        digit, place = 1, place + 1
    if place <= 0:
        return f"{value:.{-place}f}({digit})"
    return f"{round(value, -place):.0f}({digit * 10**place})"


def number(value: float) -> str:
    return f"{value:.6g}" if math.isfinite(value) else ""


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


def static_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>\n"

    return ('<div class="wide"><table>' + line("th", headings)
            + "".join(line("td", row) for row in rows) + "</table></div>\n")


def gallery(pictures: list[Picture], folder: str) -> str:
    return '<div class="gallery">\n' + "".join(
        f'<figure><a href="{folder}{each.name}.png"><img src="{folder}{each.name}.png" '
        f'alt="{escape(each.caption)}"></a><figcaption>{escape(each.caption)} '
        f'<a href="{folder}{each.name}.pdf">PDF</a></figcaption></figure>\n'
        for each in pictures) + "</div>\n"


def summary(results: Results, total: int) -> str:
    counts = Counter(results["status"])
    text = '<p class="counts">' + " ".join(
        f'<span class="{status if counts[status] else "none"}"><b>{counts[status]}</b> {status}'
        "</span>" for status in STATUSES)
    if total > len(results):
        text += f" <span><b>{total - len(results)}</b> not yet computed</span>"
    text += "</p>\n"
    causes = list(results["cause"])
    failures = [(count, results["status"][first], cause, results.label(first),
                 results["message"][first])
                for cause, count in Counter(causes).most_common() if cause
                for first in [causes.index(cause)]]
    if failures:
        text += "<h2>Failures by cause</h2>\n" + static_table(
            ["tasks", "status", "cause", "for example", "its message"], failures)
    return text


def table_data(results: Results, drawn: set[str]) -> str:
    """The rows as JSON that cannot end its script element. table.js shows them."""
    columns = [("name", list(results["name"]))]
    names = list(dict.fromkeys(name for values in results.parameters for name in values))
    if len(names) <= MOST_PARAMETER_COLUMNS:
        columns += [(name, [number(v) for v in results.parameter(name)]) for name in names]
    else:
        columns.append(("parameters", [", ".join(f"{k}={number(v)}" for k, v in values.items())
                                       for values in results.parameters]))
    columns += [(name, list(results[name])) for name in ("lapse", "u0_guess")
                if set(results[name]) - {"auto"}]
    columns.append(("status", list(results["status"])))
    columns.append(("u0_fg", [number(value) for value in results["u0_fg"]]))
    columns += [(name, list(map(round_by_error, results[name], results[f"{name}_err"])))
                for name in ESTIMATES]
    columns += [(name, list(results[name])) for name in ("profile", "message", "id")]
    data = {"headings": [name for name, _ in columns], "drawn": sorted(drawn),
            "rows": list(zip(*(cells for _, cells in columns)))}
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def index_page(title: str, results: Results, total: int, pictures: list[Picture],
               drawn: set[str]) -> str:
    others = (" For any other task, run <code>adsweep report DIR --task ID</code>."
              if len(drawn) < len(results) else "")
    made_by = ", ".join(sorted({f"{version} ({commit})" for version, commit
                                in zip(results["version"], results["commit"])}))
    return page(title, f"""{summary(results, total)}
<h2>Results</h2>
<p>Units are T(0) = 1, and brackets hold the error in the last digit. A heading sorts, and a linked
name opens that task's figures.{others}</p>
<p><input id="filter" type="search" size="44" aria-label="Filter the rows"
  placeholder="Filter: words, or conditions such as s_i&gt;0.1">
<label><input id="drawn" type="checkbox"> only tasks with figures</label>
<span id="count" role="status"></span></p>
<div class="wide tall"><table id="results"><thead></thead><tbody></tbody></table>
<button id="more" hidden>Show more</button></div>
<noscript><p>The table needs JavaScript. <code>adsweep table</code> prints it too.</p></noscript>
<h2>Figures</h2>
{gallery(pictures, "figures/")}
<footer>Computed by adsweep {escape(made_by)}.</footer>
<script id="data" type="application/json">{table_data(results, drawn)}</script>
<script>{(ASSETS / "table.js").read_text()}</script>""")


def task_page(task: Task, pictures: list[Picture]) -> str:
    row = task.row
    values = [number(row["u0_fg"])] + [round_by_error(row[c], row[f"{c}_err"]) for c in ESTIMATES]
    trials = [[index + 1] + [f"{cell:.9g}" if isinstance(cell, float) else cell for cell in cells]
              for index, cells in enumerate(zip(*task.trials.values()))]
    return page(task.label, f"""<p><a href="../../index.html">Back to the sweep</a></p>
<p><code>{escape(row["profile"])}</code>, lapse {escape(row["lapse"])}, tolerance
{row["tolerance"]:g}, id <code>{escape(row["id"])}</code></p>
<p class="counts"><span class="{escape(row["status"])}">{escape(row["status"])}</span>
{escape(row["message"])}</p>
{static_table(["u0_fg", *ESTIMATES], [values])}
{gallery(pictures, "")}
<h2>Trials</h2>
{static_table(["trial", *task.trials], trials)}""")

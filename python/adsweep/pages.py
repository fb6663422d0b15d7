"""The report's HTML. It needs no network, and users' text passes through `escape` or JSON."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ._analysed import Analysed
from ._cells import with_errors
from ._tables import html_table
from .gallery import Picture, fluid_of
from .results import Results, Task, collect

ASSETS = Path(__file__).parent
# Every index page holds this text. A report refuses to overwrite an index.html that lacks it.
SIGNATURE = "<footer>Computed by adsweep"
# The top of the page shows at most this many warnings. The table holds all of them.
MOST_WARNINGS = 10
# The table cuts a formula at this length, since a fitted one has thousands of characters. The page
# of its task shows all of it.
LONGEST_FORMULA = 300

# A figure takes this many lines of text for each of its inches, if the page is wide enough.
EM_PER_INCH = 6.7

# Pairs of some columns' names, separated by commas, and their meaning.
Terms = list[list[str]]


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
        f'<figure style="width: {EM_PER_INCH * each.width:.0f}em">'
        f'<a href="{folder}{each.name}.png"><img src="{folder}{each.name}.png" '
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


def summary(results: Analysed, total: int) -> str:
    counts = Counter({"ok": 0})
    counts.update(results["status"])
    text = '<p class="counts">' + " ".join(
        f'<span class="{status_class(status)}"><b>{count}</b> {escape(status)}</span>'
        for status, count in counts.items())
    computed, conditions = results.analysis["computed"], results.analysis["conditions"]
    if conditions:
        text += (f" <span><b>{computed - len(results)}</b> left out by "
                 f"{escape(' and '.join(conditions))}</span>")
    if total > computed:
        text += f" <span><b>{total - computed}</b> not yet computed</span>"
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


def meaning(terms: Terms, column: str) -> str:
    return next((text for names, text in terms if column in names.split(", ")), "")


def explained(terms: Terms, columns: Iterable[str]) -> str:
    """The terms that bear on these columns."""
    shown = set(columns)
    return '<details open><summary>What the columns mean</summary><dl>\n' + "".join(
        f"<div><dt>{escape(', '.join(used))}</dt> <dd>{escape(text)}</dd></div>\n"
        for names, text in terms
        if (used := [name for name in names.split(", ") if name in shown])) + "</dl></details>\n"


def shown_columns(results: Results, rounded: Mapping[str, Mapping[str, str]]
                  ) -> list[tuple[str, list[str]]]:
    """A parameter that is named like one of the other columns gets the prefix "param_"."""
    names = [name for name, _ in with_errors(results)]
    columns = results.cells_for_people(range(len(results)), {
        task: [cells[name] for name in names] for task, cells in rounded.items()})
    headings = [name for name, _ in columns]
    if "status" in headings and any(results["cause"]):
        columns.insert(len(headings) - headings[::-1].index("status"),
                       ("cause", list(results["cause"])))
    columns.append(("profile", [text if len(text) <= LONGEST_FORMULA
                                else text[:LONGEST_FORMULA] + "…" for text in results["profile"]]))
    columns.append(("id", list(results["id"])))
    uses = Counter(name for name, _ in columns)
    return [(f"param_{name}" if 0 < place <= len(results.parameter_names) and uses[name] > 1
             and results.parameter_names[place - 1] == name else name, cells)
            for place, (name, cells) in enumerate(columns)]


def table_data(results: Analysed, columns: list[tuple[str, list[str]]], drawn: set[str]) -> str:
    """The rows as JSON that cannot end its script element. table.js shows them."""
    headings = [name for name, _ in columns]
    terms = results.analysis["row_terms"]
    data = {"headings": headings, "drawn": sorted(drawn),
            "meanings": [meaning(terms, name) or "A parameter" for name in headings],
            "packed": results.parameter_names if "parameters" in headings else [],
            "possible": results.analysis["possible"],
            "labels": [results.label(index) for index in range(len(results))],
            "rows": list(zip(*(cells for _, cells in columns)))}
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def definitions(results: Results, analysis: Mapping[str, Any]) -> str:
    """The units, the tolerance and the criterion of these rows, in a paragraph."""
    on_ray = np.isfinite(results.column("tau0"))
    from_c0, from_b = "T(0) = 1", "those of tau0 and eps0"
    units = (from_c0 if not on_ray.any() else from_b if on_ray.all()
             else f"{from_c0} or, for a state on a ray, {from_b}")
    text = f"Units are {units}, with eps = T^4. "
    if analysis["match"]:
        text += ("For the columns in MeV and fm/c, each state is scaled to have T = {:g} MeV at "
                 "tau = {:g} fm/c. ").format(*analysis["match"])
    criterion = analysis["criterion"]
    quantity = "f = (tau/w) dw/dtau" if criterion["quantity"] == "f" else "the anisotropy"
    text += (f"The criterion of thermalization is that {quantity} stays within "
             f"{100 * criterion['threshold']:g}% of {fluid_of(criterion)}. ")
    if tolerances := " or ".join(f"{each:g}" for each in np.unique(results["tolerance"])):
        text += f"The tolerance is {tolerances}. "
    return f"<p>{text}Brackets hold the error in the last digit.</p>"


def index_page(title: str, results: Analysed, total: int, pictures: list[Picture],
               drawn: set[str]) -> str:
    columns = shown_columns(results, results.rounded)
    others = (" For any other task, run <code>adsweep report DIR --task ID</code>."
              if len(drawn) < len(results) else "")
    made_by = ", ".join(sorted({f"{version} ({commit})" for version, commit
                                in zip(results["version"], results["commit"])}))
    return page(title, f"""{summary(results, total)}
<h2>Results</h2>
{definitions(results, results.analysis)}
<p>A heading sorts, and a linked name opens that task's figures.{others}</p>
<p><input id="filter" type="search" size="50" autocomplete="off" aria-label="Filter the rows"
  placeholder="Filter: a name, a status, or conditions like 0.5&lt;w_th&lt;0.6">
<label><input id="drawn" type="checkbox" autocomplete="off"> only tasks with figures</label>
<span id="count" role="status"></span></p>
<div class="wide tall"><table id="results"><thead></thead><tbody></tbody></table>
<button id="more" hidden>Show more</button></div>
<noscript><p>The table needs JavaScript. <code>adsweep table</code> prints it too.</p></noscript>
{explained(results.analysis["row_terms"], ["tolerance", *dict(columns)])}
<h2>Figures</h2>
{gallery(pictures, "figures/")}
{SIGNATURE} {escape(made_by)}.</footer>
<script id="data" type="application/json">{table_data(results, columns, drawn)}</script>
<script>{(ASSETS / "filter.js").read_text("utf-8")}</script>
<script>{(ASSETS / "table.js").read_text()}</script>""")


def task_page(task: Task, rounded: Mapping[str, str], analysis: Mapping[str, Any],
              pictures: list[Picture]) -> str:
    row, alone = task.row, collect([task])
    # The page gives these in words.
    said = {"name", "lapse", "status", "cause", "message", "warning", "profile", "id"}
    values = {name: cells[0] for name, cells in shown_columns(alone, {row["id"]: rounded})
              if name not in said}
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
{html_table(values, [values.values()])}
{definitions(alone, analysis)}
{explained(analysis["row_terms"], ["tolerance", *values])}
{gallery(pictures, "")}
<h2>Trials</h2>
{html_table(["trial", *task.trials], trials)}
{explained(analysis["trial_terms"], ["trial", *task.trials])}""")

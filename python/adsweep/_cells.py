"""Rows as people read them, in a notebook and in the report."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _engine
from ._tables import html_table, number

if TYPE_CHECKING:
    from .results import Results

# A notebook shows this many rows from each end of a longer table.
ROWS_AT_EACH_END = 15
# With more parameters than this, a table for people shows them in one column.
MOST_PARAMETER_COLUMNS = 8


def is_rescaled(scale: float) -> bool:
    """Whether the formula did not begin as 1 + x^2/2, beyond rounding."""
    return abs(scale - 1) > 1e-12


def with_errors(results: Results) -> list[tuple[str, str]]:
    """The columns that have an error, each with the column that holds it."""
    return ([(name, f"{name}_err") for name in results.estimates]
            + [(name, "transient_err") for name in ("transient_re", "transient_im")
               if name in results.columns])


def cells_for_people(results: Results, rows: Iterable[int],
                     rounded: Mapping[str, list[str]] | None = None) -> list[tuple[str, list[str]]]:
    rows = list(rows)
    if not rows:
        return [("name", [])]
    table = [("name", list(results["name"][rows]))]
    if len(results.parameter_names) <= MOST_PARAMETER_COLUMNS:
        table += [(name, [number(value) for value in results.parameter(name)[rows]])
                  for name in results.parameter_names]
    else:
        table.append(("parameters", [", ".join(f"{name}={number(value)}" for name, value
                                               in results.parameters[i].items()) for i in rows]))
    table += [(name, list(results[name][rows])) for name in ("lapse", "u0_guess")
              if set(results[name]) - {"auto"}]
    table.append(("status", list(results["status"][rows])))
    values = [(name, [number(value) for value in results.column(name)[rows]])
              for name in ("tau0", "eps0", "u0_fg")]
    ids = results["id"]
    for place, (name, error_name) in enumerate(with_errors(results)):
        value, error = results.column(name), results.column(error_name)
        values.append((name, [rounded[ids[i]][place] if rounded and place < len(rounded[ids[i]])
                              else _engine.round_by_error(value[i], error[i]) for i in rows]))
    values += [(name, [number(value) for value in results.column(name)[rows]])
               for name in ("wec_violated", "dec_violated", "checked_until_tau")]
    values += [(name, list(results.column(name)[rows])) for name in ("warning", "message")
               if name in results.columns]
    return table + [(name, cells) for name, cells in values if any(cells)]


def notebook_table(results: Results) -> str:
    ends = ROWS_AT_EACH_END
    shown = [i for i in range(len(results)) if i < ends or i >= len(results) - ends]
    table = cells_for_people(results, shown)
    if any(map(is_rescaled, scales := results.column("scale")[shown])):
        table.append(("scale", [number(scale) for scale in scales]))
    rows = [[index, *cells] for index, *cells in zip(shown, *(cells for _, cells in table))]
    if len(shown) < len(results):
        rows.insert(ends, ["…"] * (len(table) + 1))
    return html_table(["", *(name for name, _ in table)], rows)

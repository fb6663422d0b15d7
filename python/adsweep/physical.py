"""Physical units."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import overload

from ._engine import native
from ._tables import to_native
from ._units import physical_row, physical_series
from .errors import InputError
from .results import Results, Tasks, as_results, collect
from .task import Task


@overload
def match(source: Task, condition: str) -> Task: ...


@overload
def match(source: Iterable[Task], condition: str) -> Results: ...


def match(source: Tasks, condition: str) -> Task | Results:
    """A task, or all of them, scaled to have a temperature at a time, such as "300MeV@1fm".

    A row gains tau_th_fm, T_th_MeV and unit_fm, its unit of time; a series gains tau_fm and T_MeV.
    Each has its error in NAME_err. For a state that never has that tau T, they are NaN, and a
    warning says so.
    """
    if not isinstance(condition, str):
        raise InputError(f"the condition is text, such as '300MeV@1fm', not {condition!r}")
    tasks, unmatched = [], []
    for task in as_results(source):
        unit, error, why = native().unit_in_fm(to_native(task.series), condition)
        units = {"unit_fm": unit, "unit_fm_err": error}
        tasks.append(replace(task, row=physical_row({**task.row, **units}),
                             series=physical_series(task.series, units),
                             computed_row=task.computed_row and {**task.computed_row, **units}))
        if why:
            unmatched.append(f"{task.label} gets no physical units: it {why}")
    if unmatched:
        more = f". {len(unmatched)} states in all get none" if unmatched[1:] else ""
        warnings.warn(unmatched[0] + more, stacklevel=2)
    return tasks[0] if isinstance(source, Task) else collect(tasks)

"""From a table of numbers to a formula."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._engine import native
from .errors import AccuracyWarning, InputError


@dataclass(frozen=True)
class Fit:
    """A formula for C0 or b, and how good it is, under the names of `adsweep fit --format json`.

    `tune` takes a Fit in place of a formula, and its errors then allow for `input_error`.
    """

    formula: str = field(repr=False)
    variable: str
    range: tuple[float, float]
    points: int
    terms: int
    rms_misfit: float
    largest_misfit: float
    uncertainty: float
    noise: float
    noise_is_relative: bool
    outliers: list[float]
    input_error: float
    remarks: list[str] = field(repr=False)

    @property
    def profile(self) -> dict[str, Any]:
        """As a profile of a sweep file. One for b still needs "tau0" and "eps0"."""
        key = "b" if self.variable == "z" else "c0"
        return {key: self.formula, "input_error": self.input_error}


def _named_columns(table: Any, values: Any, names: list[str]) -> tuple[list[str], list[Any]]:
    if values is not None:
        return names or ["x", "c0"], [table, values]
    keys = table.keys() if hasattr(table, "keys") else np.asarray(table).dtype.names
    if keys is not None:
        return names or [str(key) for key in keys], [table[key] for key in keys]
    if np.ndim(table) != 2 or np.shape(table)[1] != len(names or "xy"):
        raise InputError(f"a table has a row for each point, but this one has the shape "
                         f"{np.shape(table)}. Give two arrays, or name every column in columns=")
    return names or ["x", "c0"], list(np.transpose(table))


def _as_text(columns: list[Any]) -> bytes:
    """Arrays go through the reader of files, so that both are checked alike."""
    # Unlike asarray, this keeps a mask, whose cells then count as missing.
    arrays = [np.asanyarray(column) for column in columns]
    if len({array.shape for array in arrays}) != 1 or arrays[0].ndim != 1:
        raise InputError("the columns must be arrays of one axis and one length, but their shapes "
                         f"are {', '.join(str(array.shape) for array in arrays)}")
    cells = [['""' if cell is None else '"' + str(cell).replace('"', '""') + '"'
              for cell in array.tolist()] for array in arrays]
    return "".join(";".join(row) + "\n" for row in zip(*cells)).encode()


def fit(table: Any = None, values: Any = None, *, columns: str | Sequence[str] = (),
        **arrays: Any) -> Fit:
    """Turns a table of C0, or of b, into a formula, as `adsweep fit` does.

        fit("profile.csv")
        fit(x, c0)
        fit(z=z, b=b)     # or u=, or a dictionary or a DataFrame with such columns

    `columns` names the columns in order, in place of a header. Raises InputError if the table
    cannot be read or fitted. Warns of rows that it leaves out, and gives an AccuracyWarning where
    the program warns.
    """
    if (table is None) == (not arrays):
        raise InputError("give a file, a table or two arrays, such as fit(x=x, c0=c0)")
    names = columns.split(",") if isinstance(columns, str) else list(columns)
    if isinstance(table, (str, os.PathLike)):
        with Path(table).expanduser().open("rb") as file:
            source, data = os.fspath(table), file.read(native().largest_table + 1)
        if len(data) > native().largest_table:
            raise InputError(f"{source} has more than {native().largest_table >> 20} MB")
    else:
        names, given = _named_columns(arrays or table, values, names)
        source, data = "the table", _as_text(given)
    fields, notices = native().fit(data, source, [name.strip() for name in names])
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    for remark in fields["remarks"]:
        if remark.startswith("warning: "):
            warnings.warn(remark.removeprefix("warning: "), AccuracyWarning, stacklevel=2)
    return Fit(**fields)

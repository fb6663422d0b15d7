"""Tables as dictionaries of arrays, and as HTML."""

from __future__ import annotations

import difflib
import math
from collections.abc import Collection, ItemsView, Iterable, Iterator, Mapping, ValuesView
from html import escape
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
Table = dict[str, Array]

# The anisotropy is 18 (f - 2/3).
ANISOTROPY_PER_F = 18


def no_such(what: str, name: object, known: Collection[str]) -> KeyError:
    """It names the closest of the known names or, if none is close, all."""
    names = {each.lower(): each for each in known}
    close = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.75)
    hint = f"did you mean {names[close[0]]!r}?" if close else f"there are {', '.join(known)}"
    return KeyError(f"no {what} {name!r}; {hint}")


def _copied(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value


class GivesCopies:
    """Its attributes that are arrays are read as copies, so that `z *= 2` changes nothing here."""

    def __getattribute__(self, name: str) -> Any:
        return _copied(super().__getattribute__(name))


class Columns(Table):
    """A dictionary whose arrays are read as copies. Assigning to a key works as usual."""

    def __getitem__(self, name: str) -> Array:
        return _copied(super().__getitem__(name))  # type: ignore[no-any-return]

    # Only with an __iter__ of its own do dict(table) and {**table} go through __getitem__.
    def __iter__(self) -> Iterator[str]:
        return super().__iter__()

    def copy(self) -> Columns:
        return type(self)(self)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def values(self) -> ValuesView[Array]:  # type: ignore[override]
        return ValuesView(self)

    def items(self) -> ItemsView[str, Array]:  # type: ignore[override]
        return ItemsView(self)


class Series(Columns):
    """A time series, which answers a wrong name with the right one."""

    def __missing__(self, name: str) -> Array:
        raise no_such("column of the series", name, self)


def as_column(values: list[Any]) -> Array:
    """Text is kept as Python strings, as in a column that is read from a file."""
    return np.array(values, dtype=object if values and isinstance(values[0], str) else None)


def from_native(table: Mapping[str, Any]) -> Table:
    return Columns({name: as_column(values) if isinstance(values, list) else np.frombuffer(values)
                    for name, values in table.items()})


def as_series(table: Table) -> Table:
    """Adds the error of the anisotropy, which is not stored."""
    series = Series(table)
    if "anisotropy" in series:
        series["anisotropy_err"] = ANISOTROPY_PER_F * series["f_err"]
    return series


def to_native(table: Table) -> dict[str, list[float]]:
    return {name: np.asarray(values, float).tolist() for name, values in table.items()}


def pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: 'pip install pandas'") from error
    return pandas


def number(value: float) -> str:
    return f"{value:.6g}" if math.isfinite(value) else ""


def html_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """The classes keep a notebook from typesetting what stands between two dollar signs."""
    def line(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>\n"

    return ('<div class="wide tex2jax_ignore mathjax_ignore"><table>' + line("th", headings)
            + "".join(line("td", row) for row in rows) + "</table></div>\n")

"""Non-local probes: two-point functions, Wilson loops and entanglement entropy.

docs/probes.md defines each kind, its units and what is subtracted.
"""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from ._engine import native
from ._tables import Array, Table, as_column, as_series, from_native, no_such, pandas
from .compute import _settings, _state
from .errors import AccuracyWarning, InputError, SolverError


@dataclass(frozen=True, eq=False, repr=False)
class Probes(Mapping[str, Array]):
    """The columns that `adsweep probe` prints, by name, with an entry for each point.

    The points run over the kinds, then the lengths, then the times; so a column of one kind can be
    reshaped to (lengths, times). A point that is "unresolved" has NaN for its values.

    `probes` is that table as a dictionary, and `surfaces` and `series` are as in a Task: the
    figures probe_excess and probe_surfaces take either.
    """

    probes: Table
    surfaces: Table
    series: Table

    def __getitem__(self, name: str) -> Array:
        if name not in self.probes:
            raise no_such("column", name, self.probes)
        return self.probes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.probes)

    def __len__(self) -> int:
        return len(self.probes)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in Counter(self["status"]).items())
        return f"<points of {', '.join(dict.fromkeys(self['kind']))}: {counts}>"

    def to_pandas(self) -> Any:
        return pandas().DataFrame(self.probes)


def _numbers(name: str, values: npt.ArrayLike) -> list[float]:
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        numbers = None
    if numbers is None or numbers.ndim > 1:
        raise InputError(f"{name} must be a number or a list of numbers")
    return list(numbers.ravel())


def probe(formula: str, parameters: Mapping[str, float] | None = None, *,
          kind: str | Sequence[str], length: npt.ArrayLike, tau: npt.ArrayLike,
          tolerance: float | None = None, tau0: float | None = None, eps0: float | None = None,
          v_plus: bool = False, lapse: int | str = "auto", **settings: float) -> Probes:
    """The extremal surface of each kind, length and time, as `adsweep probe` gives it.

    The state is given as for `tune`. Raises SolverError if no run gives its bulk. Gives an
    AccuracyWarning for each cause that keeps some point from being ok.

    kind: geodesic, wilson, wilson_long_y, strip, geodesic_y, wilson_y or strip_y, or a list.
    length: the distance between the ends; for the kinds that end in _y, their rapidities apart.
    tolerance: the relative error that each excess must reach.
    settings: any other setting of a sweep file, such as max_work.
    """
    kinds = list(kind) if isinstance(kind, (list, tuple, np.ndarray)) else [kind]
    if not kinds:
        raise InputError("a probe needs at least one kind")
    verdict, points, surfaces, series, messages = native().probe(
        _state(formula, parameters, v_plus, tau0, eps0), [str(each) for each in kinds],
        _numbers("length", length), _numbers("tau", tau), str(lapse),
        _settings(tolerance=tolerance, **settings))
    causes = Counter(points["cause"])
    if set(causes) == {"no-bulk"}:
        raise SolverError(verdict["message"])
    for cause, count in causes.items():
        if cause:
            of_state = cause in ("tolerance", "uncertain", "no-bulk") and verdict["message"]
            share = f"{count} of {sum(causes.values())} points"
            warnings.warn(f"{share}: {of_state or messages[cause]}", AccuracyWarning, stacklevel=2)
    table = from_native(points)
    table["message"] = as_column([messages[cause] for cause in points["cause"]])
    return Probes(table, from_native(surfaces), as_series(from_native(series)))

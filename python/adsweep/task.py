"""One task: its row and its tables."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

from . import _engine
from ._cells import is_rescaled
from ._tables import Table, as_series, from_native, number, pandas, to_native
from ._units import physical_series

if TYPE_CHECKING:
    from .results import Results


@dataclass(frozen=True, repr=False)
class Task:
    """One task's row, and its tables as dictionaries of arrays.

    `task[name]` is a column of the row, or a parameter. A value that is not established is NaN.
    """

    label: str
    row: dict[str, Any]
    trials: Table
    series: Table
    horizon: Table
    profile: Table
    # Of a task that `reanalyse` returned: its row under the usual criterion.
    computed_row: dict[str, Any] | None = None
    # Of a task whose sweep has probes: their points, and the paths of up to 24 of them.
    probes: Table = field(default_factory=dict)
    surfaces: Table = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.row[name] if name in self.row else self._as_results()[name][0]

    def __contains__(self, name: object) -> bool:
        return name in self.row or name in self.row["parameters"]

    def __repr__(self) -> str:
        values = [f"{name} = {_engine.round_by_error(self.row[name], self.row[name + '_err'])}"
                  for name in ("w_th", "s_i", "s_f") if math.isfinite(self.row[name])]
        if is_rescaled(self.row["scale"]):
            values.append(f"with x rescaled by {number(self.row['scale'])} so that T(0) = 1")
        why = f"; {self.message}" if self.message else ""
        return f"<{self.label}: {', '.join([self.status, *values])}{why}>"

    def _repr_html_(self) -> str:
        return self._as_results()._repr_html_()

    def _as_results(self) -> Results:
        from .results import collect
        return collect([self])

    @property
    def status(self) -> str:
        """Only a task that is "ok" meets the tolerance."""
        return str(self.row["status"])

    @property
    def message(self) -> str:
        """Why the task is not ok, and what to try."""
        return str(self.row["message"])

    @property
    def on_ray(self) -> bool:
        """Whether the state is given on an ingoing ray, rather than by C0."""
        return math.isfinite(self.row.get("tau0", math.nan))

    def to_pandas(self) -> Any:
        """The time series, as a DataFrame."""
        return pandas().DataFrame(self.series)

    def at_tau(self, tau: npt.ArrayLike) -> Table:
        """The series at these times, with errors that include interpolation; NaN outside it."""
        return self._interpolate(tau, by_w=False)

    def at_w(self, w: npt.ArrayLike) -> Table:
        """The same at the last passage through each w. `tau_err` is the error of its time."""
        return self._interpolate(w, by_w=True)

    def _interpolate(self, points: npt.ArrayLike, by_w: bool) -> Table:
        grid = np.asarray(points, float)
        found = _engine.native().interpolate(to_native(self.series), grid.ravel().tolist(), by_w)
        table = {name: values.reshape(grid.shape) for name, values in from_native(found).items()}
        return physical_series(as_series(table), self.row)

"""The bulk, in the affine ingoing gauge with z = 1/r:

    ds^2 = -A dtau^2 + 2 dr dtau + Sigma^2 (e^B dx_perp^2 + e^(-2B) dy^2),
    B = -(2/3) ln(tau + z) + z^4 b.

States are given as for `tune`. Each function lets other threads run meanwhile, and stops at Ctrl-C.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._engine import native
from ._tables import Array, Columns, GivesCopies, Table, no_such
from .compute import State, _number, _settings, _state, _whole
from .errors import AccuracyWarning, InputError, SolverError


def _count(name: str, value: int | None) -> int | None:
    return None if value is None else _whole(name, value)


def _heed(verdict: Mapping[str, Any], values: object) -> None:
    if values is None:
        raise SolverError(verdict["message"])
    if verdict["status"] != "ok":
        warnings.warn(verdict["message"], AccuracyWarning, stacklevel=3)


@dataclass(frozen=True, eq=False)
class Slice(GivesCopies):
    """A state on the ingoing ray from `tau0`, where the energy density is `eps0`.

    `formula` is b(z), and `z` and `b` tabulate it. It ends a little past `horizon`, which is z of
    the apparent horizon. `status` is "ok" if the relative `error` meets the tolerance; otherwise it
    is "imprecise", and `message` says why. `tune` takes a Slice in place of a formula, and its
    errors then allow for `error`.
    """

    formula: str = field(repr=False)
    tau0: float
    eps0: float
    horizon: float
    z: Array = field(repr=False)
    b: Array = field(repr=False)
    status: str
    message: str
    error: float

    @property
    def profile(self) -> dict[str, Any]:
        """The state as a profile of a sweep file, as `adsweep slice` prints it."""
        return {"b": self.formula, "tau0": self.tau0, "eps0": self.eps0, "input_error": self.error}


def slice(formula: State, parameters: Mapping[str, float] | None = None, *, tau0: float,
          tolerance: float | None = None, from_tau0: float | None = None, eps0: float | None = None,
          points: int | None = None, v_plus: bool = False, lapse: int | str = "auto",
          input_error: float | None = None, **settings: float) -> Slice:
    """The state on the ingoing ray from tau0, as `adsweep slice` gives it.

    Raises InputError if no function b(z) holds the state at that time, and SolverError if the runs
    do not give that ray. Gives an AccuracyWarning if the slice misses the tolerance.

    from_tau0, eps0: the proper time and the energy density of a state that is itself on a ray.
    points: the length of the table of b.
    settings: any other setting of a sweep file, such as max_work.
    """
    if (from_tau0 is None) != (eps0 is None) and not {"tau0", "eps0"} & set(parameters or {}):
        raise InputError("a state on a ray needs both from_tau0 and eps0")
    verdict, values = native().slice(
        _state(formula, parameters, v_plus, from_tau0, eps0, input_error), _number("tau0", tau0),
        _count("points", points), str(lapse), _settings(tolerance=tolerance, **settings))
    _heed(verdict, values)
    values.update({name: np.frombuffer(values[name]) for name in ("z", "b")})
    return Slice(**values, **verdict)


@dataclass(frozen=True, eq=False)
class Metric(Mapping[str, Array]):
    """The arrays that `adsweep metric` writes, by name.

    "tau" and "z" are the grid. "A", "Sigma", "B" and "b" are at [tau, z], and NaN where the runs
    end, behind the apparent horizon. "eps", "p_l", the places z of "apparent_horizon" and
    "event_horizon", and their entropies "s" and "s_eh" are at [tau]. NAME_err is the absolute error
    of each. `status` is "ok" if the largest relative `error` meets the tolerance; otherwise it is
    "imprecise", and `message` says why.
    """

    arrays: Table = field(repr=False)
    status: str
    message: str
    error: float

    def __getitem__(self, name: str) -> Array:
        if name not in self.arrays:
            raise no_such("array", name, self.arrays)
        return self.arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.arrays)

    def __len__(self) -> int:
        return len(self.arrays)


def metric(formula: State, parameters: Mapping[str, float] | None = None, *,
           tolerance: float | None = None, tau_min: float | None = None,
           tau_max: float | None = None, z_min: float | None = None, z_max: float | None = None,
           tau_points: int | None = None, z_points: int | None = None, tau0: float | None = None,
           eps0: float | None = None, v_plus: bool = False, lapse: int | str = "auto",
           input_error: float | None = None, depth: float = 0, **settings: float) -> Metric:
    """The metric and its horizons on a regular grid, as `adsweep metric` writes them.

    Raises SolverError if the runs do not give those rays. Gives an AccuracyWarning if the metric
    misses the tolerance.

    tau_min, tau_max: by default, from sqrt(u0_fg)/10, or the state's ray, to the series' end.
    z_min, z_max: by default, from one step off the boundary to just past the deepest horizon.
    tau_points, z_points: the size of the grid, by default 201 by 200.
    depth: how far behind the apparent horizon the bulk is kept, as a share of that one's depth.
    tau0, eps0: the proper time and the energy density of a state on an ingoing ray.
    settings: any other setting of a sweep file, such as until_w or max_work.
    """
    ends = {"tau_min": tau_min, "tau_max": tau_max, "z_min": z_min, "z_max": z_max}
    verdict, values = native().metric(
        _state(formula, parameters, v_plus, tau0, eps0, input_error),
        [_number(name, end) for name, end in ends.items()], _count("tau_points", tau_points),
        _count("z_points", z_points), _number("depth", depth), str(lapse),
        _settings(tolerance=tolerance, **settings))
    _heed(verdict, values)
    rays = len(np.frombuffer(values["tau"][0]))
    return Metric(Columns({name: np.frombuffer(data).reshape((rays, -1) if has_two_axes else -1)
                           for name, (data, has_two_axes) in values.items()}), **verdict)

"""Hydrodynamics: the gradient series, its sum and its transients, and second-order theories."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _engine
from ._tables import ANISOTROPY_PER_F, Array, Table
from .errors import InputError
from .task import Task

# The program reads no larger number. The attractor's anisotropy there is 6e-13.
LARGEST_W = 1e12
# Along the attractor, the time is integrated between these w. Above them the series is as good.
ATTRACTOR_SPAN = (0.2, 2.0)


def _is_attractor(order: int | str | None) -> bool:
    if isinstance(order, str) and order != "attractor":
        raise InputError(f"the order must be a whole number or 'attractor', not {order!r}")
    return order == "attractor"


def _sum(coefficients: Sequence[float], y: Array, order: Any) -> Array:
    """The sum of coefficients[k] y^-k."""
    if order is not None and not 0 <= order < len(coefficients):
        raise InputError(f"the order must be from 0 to {len(coefficients) - 1}, not {order}")
    # The terms go as k!/(rate y)^k, where rate is the modulus of the transient's complex rate. So
    # the smallest is at k = rate y. The last term is weighted by the fractional part of rate y,
    # which keeps the sum continuous in y.
    rate = math.hypot(*_engine.hydrodynamics()["transient"].values())
    last = rate * y if order is None else np.array(order)
    total = np.zeros_like(y)
    with np.errstate(divide="ignore", invalid="ignore"):
        for k in range(len(coefficients) - 1 if order is None else order, 0, -1):
            total = (total + coefficients[k] * np.clip(last + 1 - k, 0, 1)) / y
    return np.asarray(total + coefficients[0])


def attractor(w: npt.ArrayLike) -> Table:
    """The Borel sum of the gradient series: the columns w, anisotropy, anisotropy_err and f.

    They are NaN below w = 0.2, where the sum is not known.
    """
    w = np.array(w, float)
    points = np.clip(np.nan_to_num(w), 0, LARGEST_W).ravel().tolist()
    value, error = (column.reshape(w.shape) for column in _engine.attractor(points))
    value = value * (LARGEST_W / np.maximum(w, LARGEST_W))
    return {"w": w, "anisotropy": value, "anisotropy_err": error,
            "f": 2 / 3 + value / ANISOTROPY_PER_F}


def mode(w: npt.ArrayLike, number: int = 0) -> Array:
    """The complex w^beta exp(-Omega w) (1 + phi_1/w + ...) of the lowest mode, or of mode 1.

    At late times, a state's anisotropy lies above the attractor's by the real part of C mode(w),
    where C is transient_re + i transient_im.
    """
    modes = _engine.hydrodynamics()["modes"]
    if number not in range(len(modes)):
        raise InputError(f"the modes are 0 and 1, not {number!r}")
    omega, beta = (complex(*modes[number][key]) for key in ("Omega", "beta"))
    phi = [complex(*term) for term in modes[number]["phi"]]
    w = np.asarray(w, float)
    return np.asarray(w**beta * np.exp(-omega * w) * np.polyval(phi[::-1], 1 / w))


def second_order(start: Task | float, w: npt.ArrayLike, *, from_w: float,
                 model: str = "brsss") -> Array:
    """The anisotropy at each w in second-order hydrodynamics, "brsss" or "mis".

    It starts at `from_w`, from a task's anisotropy there or from a number, and is NaN before that.
    """
    if isinstance(start, Task):
        label, start = start.label, float(start.at_w(from_w)["anisotropy"])
        if math.isnan(start):
            raise InputError(f"the series of {label} never passes through w = {from_w}")
    w = np.asarray(w, float)
    found = _engine.native().second_order(model, from_w, start, w.ravel().tolist())
    return np.frombuffer(found).reshape(w.shape)


def hydro_f(w: npt.ArrayLike, order: int | str | None = None) -> Array:
    """f = (tau/w) dw/dtau in hydrodynamics of the given order. The anisotropy is 18 (f - 2/3).

    The series diverges. Without an order, it is cut at its smallest term. The order "attractor"
    gives its sum.
    """
    if _is_attractor(order):
        return np.asarray(attractor(w)["f"])
    return _sum(_engine.hydrodynamics()["f"], np.asarray(w, float), order)


def _w_on_attractor(y: Array) -> Array:
    """w at y = (Lambda tau)^(2/3), from dln y/dln w = 2/(3 f)."""
    series: Any = np.polynomial.Chebyshev
    degree = 40  # It reaches rounding.
    coefficients = _engine.hydrodynamics()["temperature"]
    last_y = np.array(ATTRACTOR_SPAN[1])
    ends = np.log([ATTRACTOR_SPAN[0], float(last_y * _sum(coefficients, last_y, None))])
    slope = series.interpolate(lambda x: 2 / (3 * attractor(np.exp(x))["f"]), degree, ends)
    log_y = slope.integ(k=np.log(last_y), lbnd=ends[1])
    nodes = np.mean(ends) + np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, degree + 1))
    log_w = series.fit(log_y(nodes), nodes, degree)
    with np.errstate(divide="ignore", invalid="ignore"):
        known = np.where((np.log(y) >= log_y(ends[0])) & (y < last_y), y, np.nan)
        return np.where(y < last_y, np.exp(log_w(np.log(known))), y * _sum(coefficients, y, None))


def hydro_temperature(tau: npt.ArrayLike, s_f: float, order: int | str | None = None) -> Array:
    """T(tau) of the fluid whose final entropy is s_f = Lambda^2. The order is as for hydro_f."""
    y = np.cbrt(s_f * np.asarray(tau, float) ** 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        if _is_attractor(order):
            return np.asarray(_w_on_attractor(y) / np.asarray(tau, float))
        return np.asarray(np.sqrt(s_f / y) * _sum(_engine.hydrodynamics()["temperature"], y, order))


def hydro_entropy(tau: npt.ArrayLike, s_f: float) -> Array:
    """The entropy s(tau) of that fluid's apparent horizon, to second order in gradients.

    With y = (Lambda tau)^(2/3) it is s_f (1 - 1/(2 pi y) + (2 + pi + 6 ln 2)/(24 pi^2 y^2)).
    """
    pi_y = math.pi * np.cbrt(s_f * np.asarray(tau, float) ** 2)
    second = (2 + math.pi + 6 * math.log(2)) / 24
    return np.asarray(s_f * (1 - 1 / (2 * pi_y) + second / pi_y**2))

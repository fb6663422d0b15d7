"""The gradient series of hydrodynamics."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from . import _engine
from ._tables import Array
from .errors import InputError


def _sum(coefficients: Sequence[float], y: Array, order: int | None) -> Array:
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


def hydro_f(w: npt.ArrayLike, order: int | None = None) -> Array:
    """f = (tau/w) dw/dtau in hydrodynamics of the given order. The anisotropy is 18 (f - 2/3).

    The series diverges. Without an order, it is cut at its smallest term.
    """
    return _sum(_engine.hydrodynamics()["f"], np.asarray(w, float), order)


def hydro_temperature(tau: npt.ArrayLike, s_f: float, order: int | None = None) -> Array:
    """T(tau) of the fluid whose final entropy is s_f = Lambda^2. The order is as for hydro_f."""
    y = np.cbrt(s_f * np.asarray(tau, float) ** 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.sqrt(s_f / y) * _sum(_engine.hydrodynamics()["temperature"], y, order))


def hydro_entropy(tau: npt.ArrayLike, s_f: float) -> Array:
    """The entropy s(tau) of that fluid's apparent horizon, to second order in gradients.

    With y = (Lambda tau)^(2/3) it is s_f (1 - 1/(2 pi y) + (2 + pi + 6 ln 2)/(24 pi^2 y^2)).
    """
    pi_y = math.pi * np.cbrt(s_f * np.asarray(tau, float) ** 2)
    second = (2 + math.pi + 6 * math.log(2)) / 24
    return np.asarray(s_f * (1 - 1 / (2 * pi_y) + second / pi_y**2))

"""The columns in fm/c and MeV of a task whose row has unit_fm, its unit of time in fm."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _engine
from ._tables import Series, Table


def _scaled(row: Mapping[str, Any], names: tuple[str, str], tau: Any, tau_err: Any,
            temperature: Any, temperature_err: Any) -> dict[str, Any]:
    unit, spread = row["unit_fm"], row["unit_fm_err"] / row["unit_fm"]
    mev = _engine.hydrodynamics()["hbar_c"] / unit
    return {names[0]: tau * unit, f"{names[0]}_err": (tau_err + tau * spread) * unit,
            names[1]: temperature * mev,
            f"{names[1]}_err": (temperature_err + temperature * spread) * mev}


def physical_row(row: dict[str, Any]) -> dict[str, Any]:
    """The row with those columns, if it has a unit."""
    if "unit_fm" not in row:
        return row
    return {**row, **_scaled(row, ("tau_th_fm", "T_th_MeV"), row["tau_th"], row["tau_th_err"],
                             row["T_th"], row["T_th_err"])}


def physical_series(series: Table, row: Mapping[str, Any]) -> Table:
    """The same for a series of that row."""
    if "unit_fm" not in row:
        return series
    eps = np.where(series["eps"] > 0, series["eps"], np.nan)
    return Series(series, **_scaled(row, ("tau_fm", "T_MeV"), series["tau"],
                                    series.get("tau_err", 0), eps**0.25,
                                    eps**-0.75 * series["eps_err"] / 4))

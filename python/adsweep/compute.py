"""The solver. Each function lets other threads run meanwhile, and stops at Ctrl-C.

A state is given as for the program: `formula` is C0 in x, or "v_plus = ..." or, with `tau0` and
`eps0`, "b = ..." in z. `parameters` has a value for each other name in it. A Fit or a Slice may
stand in for the formula. Bad arguments raise InputError.
"""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Union, overload

import numpy as np
import numpy.typing as npt

from ._engine import native
from ._tables import Array, GivesCopies, Table, as_series, from_native, to_native
from ._units import physical_row
from .errors import FormulaWarning, InputError, SolverError
from .results import Results, Task, Tasks, as_results, collect

if TYPE_CHECKING:
    from .bulk import Slice
    from .fitting import Fit

State = Union[str, "Fit", "Slice"]

# Profiles are functions of x = GAMMA u.
GAMMA = math.sqrt(3) * math.pi**2 / 2


def _number(name: str, value: Any, default: float = math.nan) -> float:
    try:
        return default if value is None else float(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be one number, not {value!r}") from None


def _whole(name: str, value: Any) -> int:
    if not (_number(name, value).is_integer() and abs(float(value)) < 2**31):
        raise InputError(f"{name} must be a whole number of ordinary size, not {value!r}")
    return int(float(value))


def _settings(**given: Any) -> dict[str, float]:
    return {name: _number(name, value) for name, value in given.items() if value is not None}


def _parameters(given: Any) -> dict[str, float]:
    try:
        pairs = dict({} if given is None else given).items()
    except (TypeError, ValueError):
        raise InputError("parameters must be a dictionary, such as {'a': 0.5}, not "
                         f"{given!r}") from None
    try:
        return {str(name): _number(f"the parameter {name!r}", value) for name, value in pairs}
    except InputError as error:
        raise InputError(f"{error}. For a family, compute each member, and join the tasks with "
                         "adsweep.collect") from None


def _for_python(message: str, formula: str) -> str:
    """The program's complaint about a state, with advice that suits a call from Python."""
    message = re.sub(r'--param (\w+)=1, or "parameters" in a sweep file', r'parameters={"\1": 1}',
                     message)
    if re.fullmatch(r"(tau0|eps0) must be a positive number, but it is nan", message):
        return f"a state on a ray needs tau0= and eps0=, but {message[:4]} is missing or NaN"
    # What is left of \frac, \tanh or \right in a string that is not raw.
    if re.search(r"[\a\b\f\r\t\v][a-z]", formula):
        message += "\nPython has read a backslash as an escape. Write LaTeX as a raw string: r'...'"
    return message


def _state(formula: State, parameters: Mapping[str, float] | None, v_plus: bool,
           tau0: float | None = None, eps0: float | None = None,
           input_error: float | None = None) -> Any:
    if isinstance(entry := getattr(formula, "profile", None), dict) and "input_error" in entry:
        if "tau0" in entry:
            if tau0 not in (None, entry["tau0"]) or eps0 not in (None, entry["eps0"]):
                raise InputError("a slice has its own tau0 and eps0")
            tau0, eps0 = entry["tau0"], entry["eps0"]
        formula = entry.get("b") or entry["c0"]
        input_error = entry["input_error"] if input_error is None else input_error
    if not isinstance(formula, str):
        raise InputError(f"a formula is text, such as 'cosh(x)', not {type(formula).__name__}")
    values = _parameters(parameters)
    try:
        state = native().State(formula, list(values), list(values.values()), v_plus,
                               _number("tau0", tau0), _number("eps0", eps0),
                               None if input_error is None else _number("input_error", input_error))
    except InputError as error:
        raise InputError(_for_python(str(error), formula)) from None
    if state.warning:
        warnings.warn(state.warning, FormulaWarning, stacklevel=3)
    return state


def tune(formula: State, parameters: Mapping[str, float] | None = None, *,
         tolerance: float | None = None, until_w: float | None = None, tau0: float | None = None,
         eps0: float | None = None, v_plus: bool = False, lapse: int | str = "auto",
         u0: float | str = "auto", name: str = "", input_error: float | None = None,
         **settings: float) -> Task:
    """Evolves one state until it is a fluid, as `adsweep tune` does, and with the same bits.

    A task that falls short raises nothing: see its `status` and `message`.

    tolerance: the relative error that each column must reach for the status "ok".
    until_w: the series goes at least as far as this w = tau T.
    tau0, eps0: the proper time and the energy density of a state on an ingoing ray.
    v_plus: the formula is the paper's v_plus, not C0.
    lapse: "auto", or the paper's 1 to 4.
    u0: the first guess of the cutoff: "auto", a number, or text like "1.2*u0_fg".
    name: the row's name, by default the formula.
    input_error: the error of ln C0, or of B, for which every error of the row then allows.
    settings: any other setting of a sweep file, such as max_work.
    """
    found = native().tune(_state(formula, parameters, v_plus, tau0, eps0, input_error), str(name),
                          str(lapse), str(u0),
                          _settings(tolerance=tolerance, until_w=until_w, **settings))
    return Task(found["row"]["label"], found["row"], from_native(found["trials"]),
                as_series(from_native(found["series"])), from_native(found["horizon"]),
                from_native(found["profile"]))


@dataclass(frozen=True)
class Evolution:
    """The trusted part of one evolution, its number of grid points, and why it ends there."""

    series: Table
    points: int
    ending: str


def evolve(formula: str, parameters: Mapping[str, float] | None = None, *, u0: float,
           until_tau: float | None = None, until_w: float | None = None, points: int | None = None,
           lapse: int | str = "auto", v_plus: bool = False, **settings: float) -> Evolution:
    """One ADM evolution with the cutoff u0, as `adsweep evolve` runs it.

    Without `points` it takes as many as it needs. The setting `tolerance` is that of eps and f.
    Raises SolverError if no part of the series can be trusted.
    """
    found = native().evolve(
        _state(formula, parameters, v_plus), _number("u0", u0), str(lapse),
        _whole("points", points or 0), _number("until_tau", until_tau, math.inf),
        _number("until_w", until_w, math.inf), _settings(**settings))
    if not found["series"]["tau"]:
        raise SolverError(f"nothing can be trusted: {found['ending']}. Try more points, or a "
                          "larger tolerance")
    return Evolution(as_series(from_native(found["series"])), found["points"], found["ending"])


@dataclass(frozen=True)
class EarlySeries(GivesCopies):
    """eps(tau)/eps(0) = sum of coefficients[k] (gamma tau^2)^k, for tau up to about `radius`."""

    coefficients: Array
    radius: float

    def eps(self, tau: npt.ArrayLike) -> Array:
        """The sum of the series."""
        return np.asarray(np.polyval(self.coefficients[::-1], GAMMA * np.asarray(tau, float) ** 2))


def early(formula: str, parameters: Mapping[str, float] | None = None, *, terms: int = 40,
          v_plus: bool = False) -> EarlySeries:
    """The early-time series of the energy density, as `adsweep early` prints it."""
    found = native().early(_state(formula, parameters, v_plus), _whole("terms", terms))
    return EarlySeries(np.array(found["coefficients"]), found["radius"])


@overload
def reanalyse(source: Task, *, threshold: float | None = None,
              hydro_order: int | str | None = None, criterion: str = "f") -> Task: ...


@overload
def reanalyse(source: Iterable[Task], *, threshold: float | None = None,
              hydro_order: int | str | None = None, criterion: str = "f") -> Results: ...


def reanalyse(source: Tasks, *, threshold: float | None = None,
              hydro_order: int | str | None = None, criterion: str = "f") -> Task | Results:
    """A task, or all of them, under another criterion of thermalization, from the series alone.

    The plasma is a fluid once the `criterion`, "f" or "anisotropy", stays within the relative
    `threshold` of hydrodynamics of that order, which may be "attractor". The defaults are those of
    `adsweep table`. Rows that were stored without the transient's amplitude gain it.
    """
    if not isinstance(source, Task):
        return collect(reanalyse(task, threshold=threshold, hydro_order=hydro_order,
                                 criterion=criterion) for task in as_results(source))
    # The row as it was computed is kept, so that one analysis leaves no trace in the next.
    computed = source.computed_row or source.row
    changed = native().reanalyse(
        computed, to_native(source.series),
        None if threshold is None else _number("threshold", threshold),
        hydro_order if hydro_order is None or isinstance(hydro_order, str)
        else str(_whole("hydro_order", hydro_order)), criterion)
    return replace(source, row=physical_row({**computed, **changed}), computed_row=computed)

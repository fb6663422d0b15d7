"""Boost-invariant holographic thermalization, with error bars.

    import adsweep
    task = adsweep.tune("cosh(x)")            # compute one state
    task["w_th"], task.series["eps"]
    results = adsweep.load("results/table1")  # read a sweep
    results["w_th"], results["w_th_err"]      # one value for each task; NaN where missing
    adsweep.figures.attractor(results)

docs/python.md is the manual.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import _engine
from .bulk import Metric, Slice, metric
from .bulk import slice as slice  # noqa: F401
from .compute import EarlySeries, Evolution, early, evolve, reanalyse, tune
from .errors import (AccuracyWarning, FormulaWarning, InputError, Interrupted, NothingToDraw,
                     SolverError)
from .fitting import Fit, fit
from .hydro import attractor, hydro_entropy, hydro_f, hydro_temperature, mode, second_order
from .physical import match
from .probes import Probes, probe
from .results import Results, Task, collect, load
from .sweeps import run

if TYPE_CHECKING:
    from . import figures as figures  # noqa: F401

# slice is left out, so that "from adsweep import *" does not hide Python's own.
__all__ = ["AccuracyWarning", "EarlySeries", "Evolution", "Fit", "FormulaWarning", "InputError",
           "Interrupted", "Metric", "NothingToDraw", "Probes", "Results", "Slice", "SolverError",
           "Task", "attractor", "collect", "early", "evolve", "fit", "hydro_entropy", "hydro_f",
           "hydro_temperature", "load", "match", "metric", "mode", "probe", "reanalyse", "run",
           "second_order", "tune"]

__path__ += _engine.built_packages()


def __getattr__(name: str) -> Any:
    """Imports matplotlib and the compiled module only when they are needed."""
    if name == "figures":
        return importlib.import_module(".figures", __name__)
    if name == "__version__" and _engine.can_compute():
        return _engine.native().version
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""Finds the C++ code. All physics, constants and rounding come from there.

Computing needs the compiled module, which fits one version of Python. Figures can ask the program
instead, so `adsweep report` works with any Python.
"""

from __future__ import annotations

import importlib
import json
import math
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError, SolverError

Row = Mapping[str, Any]

PACKAGE = Path(__file__).resolve().parent
_chosen_program: Path | None = None


def built_packages() -> list[str]:
    """For a package that is imported from a checkout, its copy in the build."""
    checkout = PACKAGE.parent.parent
    if not (checkout / "include/adsweep").is_dir():
        return []
    build = Path(os.environ.get("ADSWEEP_BUILD", checkout / "build")).absolute()
    return [str(build / "share/adsweep/python/adsweep")]


@cache
def native() -> Any:
    try:
        module = importlib.import_module("._native", __package__)
    except ImportError as error:
        raise ImportError(
            f"adsweep's compiled module is not there for this Python ({error}). Run 'pip install .'"
            " in a checkout of adsweep, or 'tools/build adsweep_python' if you import it from "
            "there; docs/python.md says what that needs") from error
    if wanted := os.environ.get("ADSWEEP_SIMD"):
        module.use_instruction_set(wanted)
    return module


def can_compute() -> bool:
    try:
        return bool(native())
    except ImportError:
        return False


def use_program(path: Path) -> None:
    """From now on, figures ask this program."""
    global _chosen_program
    _chosen_program = path


def _program() -> str | None:
    """The program to ask, or None for the compiled module."""
    if _chosen_program:
        return str(_chosen_program)
    return None if can_compute() else shutil.which("adsweep")


def _run(*arguments: object, worst_code: int = 0) -> str:
    done = subprocess.run([str(_program()), *map(str, arguments)], capture_output=True,
                          encoding="utf-8", errors="replace", check=False)
    if not 0 <= done.returncode <= worst_code:
        raise RuntimeError(f"adsweep {arguments[0]} failed: {done.stderr.strip()}")
    return done.stdout


def _ask(command: str, row: Row, output: Sequence[str], **options: object) -> Any:
    """Runs a command on the row's profile. The module's function takes the options in order."""
    parameters = row["parameters"]
    if _program() is None:
        state = native().State(row["profile"], list(parameters), list(parameters.values()), False,
                               math.nan, math.nan)
        return getattr(native(), command)(state, *options.values())
    return json.loads(_run(command, *output, *(f"--{key}={x}" for key, x in options.items()),
                           *(f"--param={name}={x!r}" for name, x in parameters.items()),
                           "--", row["profile"]))


def early(row: Row, terms: int) -> Any:
    return _ask("early", row, ["--format=json"], terms=terms)


def spacetime(row: Row, u0: float, points: int, crowding: float) -> Any:
    return _ask("spacetime", row, [], u0=u0, lapse=row["lapse"], points=points, crowding=crowding,
                stretch=row["stretch"])


@cache
def hydrodynamics() -> Any:
    """The gradient series, the usual criterion, the modes of the transient, and hbar c."""
    return json.loads(_run("hydro", "--format=json")) if _program() else native().hydrodynamics()


def attractor(w: Sequence[float]) -> tuple[Any, Any]:
    """The anisotropy on the attractor, and its error. Each w must be finite and not negative."""
    if _program() is None:
        values, errors = native().attractor(w)
        return np.frombuffer(values), np.frombuffer(errors)
    at_once = 4000  # One argument of a program may have 128 kB.
    points = [point for first in range(0, len(w), at_once) for point in json.loads(_run(
        "hydro", "--format=json", "--attractor=" + ",".join(map(repr, w[first:first + at_once]))))]
    return (np.array([point["anisotropy"] for point in points], float),
            np.array([point["anisotropy_err"] for point in points], float))


def first_ray(row: Row) -> tuple[Any, ...]:
    """z and b of a state on a ray, to just behind its horizon. They are empty if it has none."""
    parameters, points = row["parameters"], 200
    if _program() is None:
        from .bulk import slice
        try:
            found = slice(row["profile"], parameters, tau0=row["tau0"], from_tau0=row["tau0"],
                          eps0=row["eps0"], points=points)
        except (InputError, SolverError):
            return (), ()
        return found.z, found.b
    tau0, eps0 = float(row["tau0"]), float(row["eps0"])
    lines = _run("slice", "--format=csv", f"--points={points}", f"--tau0={tau0}",
                 f"--from-tau0={tau0}", f"--eps0={eps0}",
                 *(f"--param={name}={x!r}" for name, x in parameters.items()), "--", row["profile"],
                 worst_code=2).splitlines()
    return tuple(np.loadtxt(lines[1:], delimiter=",").T) if lines else ((), ())


def round_by_error(value: float, error: float) -> str:
    """0.78861(3). Without the compiled module, the value and the error are written out."""
    if can_compute():
        return str(native().round_by_error(value, error))
    return f"{float(value)!r} ± {error:.1e}" if math.isfinite(value + error) else ""

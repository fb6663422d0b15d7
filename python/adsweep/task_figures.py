"""The figures of one task. The spacetime and the early-time series are computed afresh."""

from __future__ import annotations

import json
import math
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import MaxNLocator

from .results import Task
from .style import (BLUE, GREEN, ORANGE, RED, SYMBOLS, Axes, Picture, hydrodynamic_f, legend_above,
                    new_figure, save)

GAMMA = math.sqrt(3) * math.pi**2 / 2
THRESHOLD = 0.005
# Empty AdS has 40, and a static horizon 112.
CURVATURE_LEVELS = [0, 39, 41, 50, 70, 112, 200, 500, 2000, 10000]


def ask(program: Path, command: str, task: Task, *options: str) -> Any:
    """Runs one of adsweep's commands on the task's profile, and returns its JSON."""
    parameters = [f"--param={name}={value!r}" for name, value in task.row["parameters"].items()]
    done = subprocess.run([str(program), command, *options, *parameters, "--", task.row["profile"]],
                          capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"adsweep {command} failed on {task.label}: {done.stderr.strip()}")
    return json.loads(done.stdout)


def draw_spacetime(task: Task, program: Path) -> Axes:
    trials = task.trials
    # Those of the entropy stage go deep enough to hold the ingoing ray's crossing.
    deep = np.flatnonzero(trials["stage"] == "entropy")
    trial = deep[-1] if len(deep) else -1
    data = ask(program, "spacetime", task, f"--lapse={task.row['lapse']}",
               f"--stretch={task.row['stretch']}", f"--points={max(trials['points'][trial], 385)}",
               *(f"--{key}={trials[key][trial]}" for key in ("u0", "crowding")))
    axes = new_figure(r"$z = \sqrt{u}$", "$t$")
    axes.figure.set_size_inches(4.4, 3.8)
    if len(data["t"]) > 1:
        colours = matplotlib.colormaps["YlGnBu"]
        norm = BoundaryNorm(CURVATURE_LEVELS, colours.N * 3 // 4, extend="both")
        filled = axes.contourf(np.sqrt(data["u"]), data["t"], np.array(data["curvature"], float),
                               CURVATURE_LEVELS, cmap=colours, extend="both", norm=norm)
        axes.figure.colorbar(filled, label=r"$R_{abcd}R^{abcd}$", ticks=CURVATURE_LEVELS, pad=0.03)

    def trace(curve: dict[str, list[float]], **style: Any) -> None:
        if curve["t"]:
            axes.plot(np.sqrt(np.array(curve["u"], float)), curve["t"], **style)

    for index, ray in enumerate(data["outgoing_rays"]):
        trace(ray, color="0.35", linewidth=0.4, label=None if index else "outgoing rays")
    trace(data["apparent_horizon"], color="black", linewidth=1.6, label="apparent horizon")
    trace(data["shot_back"], color=RED, linestyle="--", label="the ray shot back")
    trace(data["ingoing"], color="#a0209a", marker="o", markevery=[-1], markersize=4,
          label=f"the ray for {SYMBOLS['s_i']}")
    axes.set(xlim=(0, math.sqrt(data["u"][-1])), ylim=(0, data["t"][-1]))
    legend_above(axes, 2)
    return axes


def draw_trials(task: Task) -> Axes:
    trials, horizon = task.trials, task.row["u0_eh"]
    known = math.isfinite(horizon)
    axes = new_figure("trial", r"$|u_0/u_0^\mathrm{EH} - 1|$" if known else "$u_0$")
    number = np.arange(1, len(trials["u0"]) + 1)
    cutoff, traced = (np.abs(trials[key] / horizon - 1) if known else trials[key]
                      for key in ("u0", "next_u0"))
    axes.plot([number, number], [cutoff, traced], color="0.75", linewidth=0.7, zorder=1)
    for stage, colour, marker in (("explore", BLUE, "o"), ("entropy", GREEN, "s"),
                                  ("produce", RED, "D"), ("bridge", ORANGE, "^")):
        if (chosen := trials["stage"] == stage).any():
            axes.plot(number[chosen], cutoff[chosen], marker, color=colour, ms=4, label=stage)
    axes.plot(number, traced, "x", color="black", markersize=4, label="ray shot back")
    axes.set_yscale("log" if known else "linear")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(axes, 3)
    return axes


def draw_temperature(task: Task, program: Path) -> Axes:
    early = ask(program, "early", task, "--format=json")
    axes = new_figure(SYMBOLS["tau"], r"$T(\tau)/T(0)$")
    tau, eps = task.series["tau"], task.series["eps"]
    end = min(tau[-1], np.fmax(1.5 * task.row["tau_th"], 1))
    temperature = np.where(eps > 0, eps, np.nan) ** 0.25
    axes.plot(tau, temperature, color=BLUE, label="evolution")
    radius = min(early["radius"] or end, end)
    near = np.linspace(0, min(1.2 * radius, end), 300)
    total = np.polyval(early["coefficients"][::-1], GAMMA * near**2)
    axes.plot(near, np.where(total > 0, total, np.nan) ** 0.25, "--", color=RED,
              label="early-time series")
    axes.axvspan(0, radius, color="0.93", zorder=0, label="its radius of convergence")
    axes.plot(task.row["tau_th"], task.row["T_th"], "o", color=BLUE, markersize=4)
    axes.set(xlim=(0, end), ylim=(0, 1.35 * np.nanmax(temperature)))
    axes.legend(loc="upper right")
    return axes


def draw_criterion(task: Task) -> Axes:
    axes = new_figure(SYMBOLS["tau"], r"$|f/f_3(w) - 1|$")
    tau, w, f, error = (task.series[key][1:] for key in ("tau", "w", "f", "f_err"))
    hydro = hydrodynamic_f(w, 3)
    axes.semilogy(tau, np.abs(f / hydro - 1), color=BLUE, label="criterion")
    axes.semilogy(tau, np.abs(error / hydro), color="0.55", linewidth=0.7, label="its error")
    axes.axhline(THRESHOLD, color=RED, linestyle="--", label="threshold")
    if math.isfinite(task.row["tau_th"]):
        axes.plot(task.row["tau_th"], THRESHOLD, "o", color=RED, ms=4, label=SYMBOLS["tau_th"])
    axes.set(xlim=(0, tau[-1]), ylim=(1e-7, 10))
    axes.legend(loc="upper right")
    return axes


def draw_entropy(task: Task) -> Axes:
    axes = new_figure(SYMBOLS["tau"], r"$s(\tau)$")
    axes.plot(task.series["tau"], task.series["s"], color=BLUE, label="apparent horizon")
    for column, dashes in (("s_f", "--"), ("s_i", ":")):
        if math.isfinite(task.row[column]):
            axes.axhline(task.row[column], color=RED, linestyle=dashes, label=SYMBOLS[column])
    axes.set_xlim(0, None)
    legend_above(axes, 3)
    return axes


def draw_constraints(task: Task) -> Axes:
    axes = new_figure(SYMBOLS["tau"], "normalized residual")
    series = task.series
    for values, colour, label in (
            (series["hamiltonian"], BLUE, "Hamiltonian"), (series["momentum"], ORANGE, "momentum"),
            (np.abs(series["eps_err"] / series["eps"]), "0.55", r"error of $\varepsilon$")):
        axes.semilogy(series["tau"], np.where(values > 0, values, np.nan), color=colour,
                      label=label)
    axes.set_xlim(0, series["tau"][-1])
    legend_above(axes, 3)
    return axes


def task_figures(task: Task, program: Path, folder: Path) -> Iterator[Picture]:
    """Those for which the task has the data."""
    if len(task.trials["u0"]) > 0:
        yield save(draw_spacetime(task, program).figure, folder, "spacetime",
                   "An evolution with its cutoff well inside the horizon, coloured by curvature.")
        yield save(draw_trials(task).figure, folder, "trials",
                   "Each trial's cutoff, and where the ray from its last apparent horizon started.")
    if len(task.series["tau"]) < 3:
        return
    yield save(draw_temperature(task, program).figure, folder, "temperature",
               "The effective temperature beside the early-time series. A dot marks tau_th.")
    yield save(draw_criterion(task).figure, folder, "criterion",
               "The distance from third-order hydrodynamics. Its last crossing defines tau_th.")
    if np.isfinite(task.series["s"]).any():
        yield save(draw_entropy(task).figure, folder, "entropy",
                   "The entropy where the ingoing ray from tau meets the apparent horizon.")
    yield save(draw_constraints(task).figure, folder, "constraints",
               "Both constraints, and the relative error estimate of the energy density.")

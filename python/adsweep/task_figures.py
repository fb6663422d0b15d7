"""The figures of one task. The spacetime and the early-time series are computed afresh."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import MaxNLocator

from . import _engine
from ._tables import Array
from .compute import EarlySeries
from .errors import NothingToDraw
from .hydro import hydro_entropy, hydro_f, hydro_temperature
from .results import Task
from .series_figures import temperature_of
from .style import (BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SYMBOLS, Axes, key_above, labelled)

# The contours of R_abcd R^abcd. It is 40 in empty AdS, and 112 at the horizon of a static brane.
CURVATURE_LEVELS = [0, 39, 41, 50, 70, 112, 200, 500, 2000, 10000]
# Curvature needs second derivatives, and so a finer grid than most trials have.
LEAST_DIAGRAM_POINTS = 385
EARLY_TERMS = 40
# Hydrodynamics is drawn from this value of (Lambda tau)^(2/3), which is about w. It is well before
# thermalization, so that the figure shows the two curves meet.
LEAST_HYDRO_W = 0.32
# The entropy's series has a minimum here, and before it would fall with time.
LEAST_ENTROPY_W = 0.5
STAGE_MARKS = ((BLUE, "o"), (GREEN, "s"), (RED, "D"), (ORANGE, "^"), (PURPLE, "v"), (GREY, "P"))


def expect_task(task: object) -> None:
    if not isinstance(task, Task):
        raise TypeError("this figure is of one task, such as results.task(NAME) or "
                        "results.task_at(0)")


def expect_series(task: Task) -> None:
    expect_task(task)
    if len(task.series["tau"]) < 3:
        raise NothingToDraw("the task has no time series")


def shown_until(task: Task, multiple: float) -> float:
    """That multiple of tau_th or, without one, a time at which any state is a fluid."""
    tau, w = task.series["tau"], task.series["w"]
    settled = tau[w < np.fmax(w[0], 0) + 0.7].max(initial=tau[0])
    time = task.row["tau_th"] if math.isfinite(task.row["tau_th"]) else settled
    return float(min(tau[-1], max(multiple * time, 1.2 * settled)))


def fluid_times(task: Task, end: float, least_w: float = LEAST_HYDRO_W) -> Array:
    """The times at which to draw hydrodynamics; none if the task has no s_f."""
    start = max(least_w**1.5 / math.sqrt(task.row["s_f"]), task.series["tau"][0])
    return np.asarray(np.linspace(start, end, 300 if start < end else 0))


def spacetime(task: Task, ax: Axes = None) -> Axes:
    """The curvature, the apparent horizon and light rays, in an ADM run with a deep cutoff."""
    expect_task(task)
    trials = task.trials
    usable = np.flatnonzero(np.isfinite(trials["u0"] + trials["crowding"]))
    if task.on_ray or not len(usable):
        raise NothingToDraw("the task has no ADM evolution")
    # A trial of the entropy stage has a cutoff deep enough to show where the ingoing ray from
    # tau = 0 meets the apparent horizon.
    deep = usable[trials["stage"][usable] == "entropy"]
    trial = (deep if len(deep) else usable)[-1]
    data = _engine.spacetime(task.row, float(trials["u0"][trial]),
                             max(int(trials["points"][trial]), LEAST_DIAGRAM_POINTS),
                             float(trials["crowding"][trial]))
    ax = labelled(ax, r"$\sqrt{u}$", "$t$")
    if len(data["t"]) > 1:
        colours = matplotlib.colormaps["YlGnBu"]
        norm = BoundaryNorm(CURVATURE_LEVELS, colours.N * 3 // 4, extend="both")
        filled = ax.contourf(np.sqrt(data["u"]), data["t"], np.array(data["curvature"], float),
                             CURVATURE_LEVELS, cmap=colours, extend="both", norm=norm)
        ax.figure.colorbar(filled, ax=ax, label=r"$R_{abcd}R^{abcd}$", ticks=CURVATURE_LEVELS,
                           pad=0.03)

    def trace(curve: dict[str, list[float]], **style: Any) -> None:
        if curve["t"]:
            ax.plot(np.sqrt(np.array(curve["u"], float)), curve["t"], **style)

    for index, ray in enumerate(data["outgoing_rays"]):
        trace(ray, color="0.35", linewidth=0.4, label=None if index else "outgoing rays")
    trace(data["apparent_horizon"], color="black", linewidth=1.6, label="apparent horizon")
    trace(data["shot_back"], color=RED, linestyle="--", label="the ray shot back")
    trace(data["ingoing"], color="#a0209a", marker="o", markevery=[-1], markersize=4,
          label=f"the ray for {SYMBOLS['s_i']}")
    ax.set(xlim=(0, math.sqrt(data["u"][-1])), ylim=(0, data["t"][-1]))
    key_above(ax, 2)
    return ax


def trials(task: Task, ax: Axes = None) -> Axes:
    """Each trial's cutoff, and where the ray from its last apparent horizon started."""
    expect_task(task)
    table, horizon = task.trials, task.row["u0_eh"]
    if task.on_ray or not np.isfinite(table["u0"]).any():
        raise NothingToDraw("the task has no ADM evolution")
    known = math.isfinite(horizon)
    ax = labelled(ax, "trial", r"$|u_0/u_0^\mathrm{EH} - 1|$" if known else "$u_0$")
    number = np.arange(1, len(table["u0"]) + 1)
    cutoff, traced = (np.abs(table[key] / horizon - 1) if known else table[key]
                      for key in ("u0", "next_u0"))
    traced = np.where(traced > 0, traced, np.nan)  # The trial that gave u0_eh is at 0.
    ax.plot([number, number], [cutoff, traced], color="0.75", linewidth=0.7, zorder=1)
    stages = dict.fromkeys(table["stage"][np.isfinite(cutoff)])
    for stage, (colour, marker) in zip(stages, STAGE_MARKS):
        chosen = table["stage"] == stage
        ax.plot(number[chosen], cutoff[chosen], marker, color=colour, markersize=4, label=stage)
    if np.isfinite(traced).any():
        ax.plot(number, traced, "x", color="black", markersize=4, label="its ray shot back")
    ax.set_yscale("log" if known else "linear")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    key_above(ax, 3)
    return ax


def temperature(task: Task, ax: Axes = None) -> Axes:
    """The effective temperature, beside hydrodynamics and the early-time series."""
    expect_series(task)
    ax = labelled(ax, SYMBOLS["tau"], r"$T(\tau)$")
    tau, end = task.series["tau"], shown_until(task, 1.5)
    ax.plot(tau, temperature_of(task), color=BLUE, label="evolution")
    if len(late := fluid_times(task, end)):
        ax.plot(late, hydro_temperature(late, task.row["s_f"], 3), ":", color="black",
                label="third-order hydrodynamics")
    if not task.on_ray:
        found = _engine.early(task.row, EARLY_TERMS)
        early = EarlySeries(np.array(found["coefficients"], float), found["radius"] or math.nan)
        radius = np.fmin(early.radius, end)
        near = np.linspace(0, min(1.2 * radius, end), 300)
        eps = early.eps(near)
        ax.plot(near, np.where(eps > 0, eps, np.nan) ** 0.25, "--", color=RED,
                label="early-time series")
        ax.axvspan(0, radius, color="0.93", zorder=0, label="where it converges")
    if math.isfinite(task.row["tau_th"]):
        ax.plot(task.row["tau_th"], task.row["T_th"], "o", color=BLUE, markersize=4,
                label="thermalization")
    ax.set(xlim=(tau[0], end), ylim=(0, 1.2 * np.nanmax(temperature_of(task))))
    key_above(ax, 2)
    return ax


def criterion(task: Task, ax: Axes = None) -> Axes:
    """The relative distance of f from hydrodynamics, under the usual criterion."""
    expect_series(task)
    return draw_criterion(task, {**_engine.hydrodynamics()["criterion"], "quantity": "f"},
                          (task.computed_row or task.row)["tau_th"], ax)


def draw_criterion(task: Task, chosen: Mapping[str, Any], tau_th: float, ax: Axes) -> Axes:
    """`chosen` has the threshold, the order and the quantity under which tau_th was found."""
    expect_series(task)
    name, origin = ("f", 0) if chosen["quantity"] == "f" else (r"\mathcal{A}", 2 / 3)
    ax = labelled(ax, SYMBOLS["tau"], rf"$|{name}/{name}_\mathrm{{{chosen['order']}}}(w) - 1|$")
    tau, w, f, error = (task.series[key] for key in ("tau", "w", "f", "f_err"))
    hydro = hydro_f(np.where(w > 0, w, np.nan), chosen["order"]) - origin
    ax.semilogy(tau, np.abs((f - origin) / hydro - 1), color=BLUE, label="criterion")
    least = min(1e-7, chosen["threshold"] / 100)
    if (np.abs(error / hydro) > least).any():
        ax.semilogy(tau, np.abs(error / hydro), color="0.55", linewidth=0.7, label="its error")
    ax.axhline(chosen["threshold"], color=RED, linestyle="--", label="threshold")
    if math.isfinite(tau_th):
        ax.plot(tau_th, chosen["threshold"], "o", color=RED, markersize=4, label="thermalization")
    ax.set(xlim=(tau[0], shown_until(task, 2.5)), ylim=(least, 10))
    ax.legend(loc="upper right")
    return ax


def entropy(task: Task, ax: Axes = None) -> Axes:
    """The entropies of the apparent and the event horizon, beside hydrodynamics."""
    expect_series(task)
    tau, end = task.series["tau"], shown_until(task, 4)
    horizons = [(task.series[column], colour, name)
                for column, colour, name in (("s", BLUE, "apparent horizon"),
                                             ("s_eh", ORANGE, "event horizon"))
                if np.isfinite(task.series.get(column, math.nan)).any()]
    if not horizons:
        raise NothingToDraw("the series has no entropy")
    ax = labelled(ax, SYMBOLS["tau"], r"$s(\tau)$")
    shown = int(np.searchsorted(tau, end)) + 1
    for values, colour, name in horizons:
        ax.plot(tau[:shown], values[:shown], color=colour, label=name)
    for column, dashes in (("s_f", "--"), ("s_i", "-.")):
        if math.isfinite(task.row[column]):
            ax.axhline(task.row[column], color=GREY, linestyle=dashes, linewidth=0.8,
                       label=SYMBOLS[column])
    ax.set(xlim=(tau[0], end), ylim=ax.get_ylim())
    if len(late := fluid_times(task, end, LEAST_ENTROPY_W)):
        ax.plot(late, hydro_entropy(late, task.row["s_f"]), ":", color="black",
                label="second-order hydrodynamics")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.06))
    return ax


def constraints(task: Task, ax: Axes = None) -> Axes:
    """The constraints of each scheme where it runs, and the relative error estimate of eps."""
    expect_series(task)
    ax = labelled(ax, SYMBOLS["tau"], "normalized residual")
    series = task.series
    # The characteristic scheme has one constraint, which stands in both columns.
    on_rays = series["hamiltonian"] == series["momentum"]
    for values, colour, label in (
            (series["hamiltonian"] * ~on_rays, BLUE, "ADM Hamiltonian"),
            (series["momentum"] * ~on_rays, ORANGE, "ADM momentum"),
            (series["momentum"] * on_rays, GREEN, "on ingoing rays"),
            (np.abs(series["eps_err"] / series["eps"]), "0.55", r"error of $\varepsilon$")):
        if (values > 0).any():
            ax.semilogy(series["tau"], np.where(values > 0, values, np.nan), color=colour,
                        label=label)
    ax.set_xlim(series["tau"][0], shown_until(task, 4))
    key_above(ax, 2)
    return ax

"""Figures of the time series of many tasks."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _engine
from ._tables import Array
from .errors import NothingToDraw
from .hydro import hydro_entropy, hydro_f, hydro_temperature
from .results import Results, Task, Tasks, as_results
from .style import (BLUE, RED, SYMBOLS, Axes, add_colour_bar, add_to_key, colour_scale, key_above,
                    label_plainly, labelled, plain)

# More curves than this cannot be told apart, so a band is drawn instead.
MOST_CURVES = 40
# The key has room for the names of this many.
MOST_NAMED = 5
# A band rests on up to this many tasks, which fix its outer edges to about a per cent in rank.
MOST_IN_BAND = 400
# A band is drawn where the first share of its tasks has begun, and the second share of those has
# a value. States on a ray begin at different times.
LEAST_BEGUN, LEAST_COVER = 0.2, 0.95
BAND_POINTS = 300
# Before this w, eps may be near zero and f huge, so the axes are not fitted to the band there.
LEAST_FRAMED_W = 0.45
# Hydrodynamics is drawn from this w on, where the attractor is known.
LEAST_HYDRO_W = 0.2
# Each b(z) takes a run of the solver, for the depth of its horizon.
MOST_RAY_PROFILES = 12

Curve = tuple[Array, Array]


def spread_over_entropy(results: Results, count: int) -> list[int]:
    """Up to `count` tasks with a time series, evenly from the lowest s_i to the highest."""
    usable = np.flatnonzero((results.series_lengths > 1) & np.isfinite(results.column("s_i")))
    ranked = usable[np.argsort(results.column("s_i")[usable], kind="stable")]
    picks = np.linspace(0, len(ranked) - 1, min(count, len(ranked))).round().astype(int)
    return [int(index) for index in ranked[picks]]


def choose(source: Tasks, count: int) -> list[Task]:
    results = as_results(source)
    tasks = [results.task_at(index) for index in spread_over_entropy(results, count)]
    if not tasks:
        raise NothingToDraw("no task has both a time series and s_i")
    return tasks


def choose_for(source: Tasks, band: bool | None) -> tuple[list[Task], bool]:
    """The tasks to draw, and whether as a band."""
    results = as_results(source)
    if band is None:
        band = len(spread_over_entropy(results, MOST_CURVES + 1)) > MOST_CURVES
    return choose(results, MOST_IN_BAND if band else MOST_CURVES), band


def draw_curves(ax: Axes, tasks: list[Task], draw: Callable[[Task, Any], object]) -> None:
    """Calls draw(task, colour) for each task, with the colour of its s_i."""
    scale = colour_scale(np.array([task.row["s_i"] for task in tasks]))
    for task in tasks:
        draw(task, scale.to_rgba(task.row["s_i"]))
    add_colour_bar(ax.figure, scale, SYMBOLS["s_i"], ax=ax, pad=0.03)


def last_passages(x: Array, y: Array) -> Curve:
    """The samples to whose x the curve never returns, so that x rises along them."""
    x = np.nan_to_num(x, nan=0)
    least_later = np.append(np.minimum.accumulate(x[::-1])[::-1][1:], math.inf)
    return x[x < least_later], y[x < least_later]


def draw_band(ax: Axes, curves: list[Curve], start: float, end: float) -> Curve:
    """The median of the curves at each x, and the ranges that hold 68% and 95% of them.

    Returns the x at which it is drawn, and there the median between the edges of the 68%.
    """
    grid = np.linspace(start, end, BAND_POINTS)
    values = np.array([np.interp(grid, *last_passages(x, y), left=math.nan, right=math.nan)
                       for x, y in curves])
    begun = np.sum([grid >= last_passages(x, y)[0][0] for x, y in curves], axis=0)
    covered = ((begun >= LEAST_BEGUN * len(curves))
               & (np.isfinite(values).sum(axis=0) >= LEAST_COVER * begun))
    levels = np.full((5, len(grid)), math.nan)
    if covered.any():
        levels[:, covered] = np.nanpercentile(values[:, covered], [2.5, 16, 50, 84, 97.5], axis=0)
    ax.plot(grid, levels[2], color=BLUE, zorder=2, label=f"median of {len(curves)} states")
    ax.fill_between(grid, levels[1], levels[3], color="#8fc1e0", lw=0, zorder=1, label="68%")
    ax.fill_between(grid, levels[0], levels[4], color="#d6e8f4", lw=0, zorder=0.5, label="95%")
    return grid[covered], levels[1:4][:, covered]


def framed(ax: Axes, values: list[Array], limits: Array | None = None) -> None:
    """Makes the y axis hold the values, and `limits` or else room for a key above."""
    shown = np.concatenate(values)
    low, high = np.nanmin(shown), np.nanmax(shown)
    margins = np.array([-0.05, 0.25 if limits is None else 0.05])
    ends = np.array([low, high]) + (high - low) * margins
    ax.set_ylim(ends if limits is None else (min(ends[0], limits[0]), max(ends[1], limits[1])))


def is_tame(task: Task) -> Array:
    """The samples that axes must hold: all, unless w ever falls, as it does if eps nears zero."""
    tau, w = task.series["tau"], task.series["w"]
    if (np.diff(w) > 0).all():
        return np.ones(len(w), bool)
    return np.asarray(tau > tau[~(w > LEAST_FRAMED_W)].max(initial=-1))


def against_w(results: Tasks, ax: Axes, band: bool | None, label: str,
              of_f: Callable[[Array], Array], least_w: float, limits: Array) -> Axes:
    """The axes are at least `limits` and start at `least_w`, unless states on a ray need others."""
    tasks, band = choose_for(results, band)
    ax = labelled(ax, SYMBOLS["w"], label)
    on_ray = [task for task in tasks if task.on_ray]
    # A state on a ray may start early or late.
    least_w = min([np.nanmin(task.series["w"]) for task in on_ray]
                  + [least_w] * (len(on_ray) < len(tasks)))
    ends = [np.nanmax([1, 1.15 * task.row["w_th"], 1.5 * task.series["w"][0]]) for task in tasks]
    last_w = float(np.percentile(ends, 97.5) if band else max(ends))
    if band:
        w, levels = draw_band(ax, [(task.series["w"], of_f(task.series["f"])) for task in tasks],
                              least_w, last_w)
        least_w = w[0] if len(w) else least_w
        shown = [levels[1], levels[:, w > LEAST_FRAMED_W].ravel()]
    else:
        named = len(tasks) <= MOST_NAMED
        draw_curves(ax, tasks, lambda task, colour: ax.plot(
            task.series["w"], of_f(task.series["f"]), color=colour, linewidth=0.6,
            label=plain(task.label, 24) if named else None))
        if not named:
            add_to_key(ax, "one state", linewidth=0.6)
        shown = [of_f(task.series["f"][is_tame(task) & (task.series["w"] >= least_w)])
                 for task in tasks]
    w = np.linspace(max(LEAST_HYDRO_W, least_w), last_w, BAND_POINTS)
    for order, dashes, name in ((1, ":", "first"), (2, "--", "second"), (3, "-.", "third")):
        ax.plot(w, of_f(hydro_f(w, order)), dashes, color="black", lw=0.7, label=f"{name} order")
    shown.append(of_f(hydro_f(w, "attractor")))
    ax.plot(w, shown[-1], color="black", linewidth=1.4, label="attractor")
    ax.set_xlim(least_w, last_w)
    framed(ax, shown, None if len(on_ray) == len(tasks) else limits)
    ax.legend(loc="upper right")
    return ax


def attractor(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """f against w, with the attractor and the first three orders of hydrodynamics."""
    return against_w(results, ax, band, r"$f = (\tau/w)\,dw/d\tau$", lambda f: f, 0,
                     np.array([0.35, 1.2]))


def anisotropy(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """The pressure anisotropy against w, with the same."""
    return against_w(results, ax, band, r"$\mathcal{A} = (p_T - p_L)\,/\,(\varepsilon/3)$",
                     lambda f: 18 * f - 12, 0.25, np.array([-0.75, 4]))


def temperature_of(task: Task) -> Array:
    eps = task.series["eps"]
    return np.asarray(np.where(eps > 0, eps, np.nan) ** 0.25)


def until(task: Task, values: Array, fluid: Callable[[Array, float], Array], end: float) -> Curve:
    """A series ends once the plasma is a fluid, and fluid(tau, s_f) carries it on."""
    tau = task.series["tau"]
    count = BAND_POINTS if tau[-1] < end and math.isfinite(task.row["s_f"]) else 0
    later = np.linspace(tau[-1], end, count)[1:]
    return np.append(tau, later), np.append(values, fluid(later, task.row["s_f"]))


def against_tau(results: Tasks, ax: Axes, band: bool | None, labels: tuple[str, str],
                values: Callable[[Task, bool], Array], fluid: Callable[[Array, float], Array],
                factor: Callable[[float], float], reach: float) -> tuple[Axes, list[Array]]:
    """Draws values(task, band), up to `reach` times the latest thermalization.

    Matched tasks are drawn in physical units, with the second label and times factor(unit_fm).
    Returns the axes and the values that they must hold.
    """
    tasks, band = choose_for(results, band)
    if physical := any("unit_fm" in task.row for task in tasks):
        tasks = [task for task in tasks if math.isfinite(task.row.get("unit_fm", math.nan))]
        if not tasks:
            raise NothingToDraw("no task has physical units")
    ax = labelled(ax, SYMBOLS["tau_fm" if physical else "tau"], labels[physical])
    units = [task.row["unit_fm"] if physical else 1 for task in tasks]
    times = [unit * np.fmax(task.row["tau_th"], max(0.5, 2 * task.series["tau"][0]))
             for task, unit in zip(tasks, units)]
    end = reach * (np.percentile(times, 97.5) if band else max(times))
    curves, marks = [], []
    for task, unit in zip(tasks, units):
        tau, y = until(task, values(task, band), fluid, end / unit)
        curves.append((tau * unit, y * factor(unit) if physical else y))
        marks.append((task.row["tau_th"] * unit, np.interp(task.row["tau_th"], tau, curves[-1][1])))
    if band:
        shown = [draw_band(ax, curves, 0, end)[1].ravel()]
        ax.plot(*zip(*marks), ".", color=RED, markersize=3.5, mew=0, label="thermalization")
    else:
        remaining = zip(curves, marks)

        def draw(task: Task, colour: Any) -> None:
            curve, mark = next(remaining)
            ax.plot(*curve, color=colour, linewidth=0.6)
            ax.plot(*mark, "o", color=colour, ms=3, zorder=3)

        draw_curves(ax, tasks, draw)
        add_to_key(ax, "one state", linewidth=0.6)
        add_to_key(ax, "thermalization", "o", markersize=3)
        shown = [y[:len(tame)][tame] for (_, y), tame in zip(curves, map(is_tame, tasks))]
    ax.set_xlim(0, end)
    return ax, shown


def temperatures(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """The effective temperature eps^(1/4) against tau, with gaps where eps is negative.

    Past the end of a series, it is that of hydrodynamics.
    """
    def values(task: Task, in_band: bool) -> Array:
        # In a band, a state whose eps is negative counts as the coldest.
        return np.nan_to_num(temperature_of(task)) if in_band else temperature_of(task)

    ax, _ = against_tau(results, ax, band, (r"$T(\tau)$", r"$T$ (MeV)"), values, hydro_temperature,
                        lambda unit: float(_engine.hydrodynamics()["hbar_c"] / unit), 1.25)
    ax.set_ylim(0, None)
    ax.legend(loc="upper right")
    return ax


def entropies(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """The entropy of the apparent horizon against tau, and then that of hydrodynamics."""
    ax, _ = against_tau(results, ax, band, (r"$s(\tau)$", r"$s$ (fm$^{-2}$)"),
                        lambda task, _: task.series["s"], hydro_entropy, lambda unit: unit**-2, 2)
    ax.set_ylim(0, None)
    key_above(ax, 2)
    return ax


def pressures(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """p_L/eps against tau, and then that of hydrodynamics. A curve has gaps where eps < 0."""
    def fluid(tau: Array, s_f: float) -> Array:
        return 3 - 4 * hydro_f(tau * hydro_temperature(tau, s_f))

    def values(task: Task, in_band: bool) -> Array:
        return task.series["p_l"] / task.series["eps"] if in_band else 3 - 4 * task.series["f"]

    label = r"$p_L/\varepsilon$"
    ax, shown = against_tau(results, ax, band, (label, label), values, fluid, lambda unit: 1, 1.25)
    ax.axhline(1 / 3, color="black", linestyle="--", linewidth=0.7, label="equilibrium")
    framed(ax, [*shown, np.array([1 / 3])], np.array([0, 0.4]))
    key_above(ax, 3)
    return ax


def profiles(results: Tasks, ax: Axes = None) -> Axes:
    """The initial profiles C0(u) of up to 40 tasks, thick outside the event horizon."""
    tasks = [task for task in choose(results, MOST_CURVES)
             if not task.on_ray and len(task.profile["u"]) > 1]
    if not tasks:
        raise NothingToDraw("no task is given by C0")
    ax = labelled(ax, "$u$", "$C_0(u)$")

    def draw(task: Task, colour: Any) -> None:
        u, c0, horizon = task.profile["u"], task.profile["c0"], task.row["u0_eh"]
        outside = np.append(u[u < horizon], horizon)
        ax.plot(u, c0, color=colour, linewidth=0.4)
        ax.plot(outside, np.interp(outside, u, c0), color=colour, linewidth=1.5)

    draw_curves(ax, tasks, draw)
    add_to_key(ax, "outside the event horizon", linewidth=1.5)
    add_to_key(ax, "inside it", linewidth=0.4)
    seen = np.concatenate([[1.0]] + [task.profile["c0"][task.profile["u"] <= task.row["u0_eh"]]
                                     for task in tasks])
    margin = 0.05 * np.ptp(seen) + 0.01
    reach = np.array([np.nanmin([0.1, *(task.row["u0_eh"] for task in tasks)]) / 8,
                      max(task.profile["u"].max(initial=0.2) for task in tasks)])
    ax.set(xscale="log", xlim=reach, ylim=(seen.min() - margin, seen.max() + 4 * margin))
    label_plainly(ax.xaxis, reach)
    key_above(ax, 2)
    return ax


def ray_profiles(results: Tasks, ax: Axes = None) -> Axes:
    """b(z) of up to 12 states on a ray, from the boundary to just behind the apparent horizon."""
    results = as_results(results)
    chosen = choose(results[np.isfinite(results.column("tau0"))], MOST_RAY_PROFILES)
    curves = {task.row["id"]: _engine.first_ray(task.row) for task in chosen}
    if not (tasks := [task for task in chosen if len(curves[task.row["id"]][0])]):
        raise NothingToDraw("no state on a ray has a horizon")
    ax = labelled(ax, "$z$", "$b(z)$")
    draw_curves(ax, tasks, lambda task, colour: ax.plot(
        *curves[task.row["id"]], "o-", color=colour, linewidth=0.8, markersize=3, markevery=[-1]))
    add_to_key(ax, "one state", linewidth=0.8)
    add_to_key(ax, "just behind its apparent horizon", "o", markersize=3)
    ax.set_xlim(0, None)
    key_above(ax, 2)
    return ax

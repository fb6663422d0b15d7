"""Figures of the time series of many tasks."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _engine
from ._tables import Array
from .errors import NothingToDraw
from .hydro import hydro_f, hydro_temperature
from .results import Results, Task, Tasks, as_results
from .style import (BLUE, GREEN, ORANGE, RED, SYMBOLS, Axes, add_colour_bar, add_to_key,
                    colour_scale, key_above, label_plainly, labelled, plain)

# More curves than this cannot be told apart, so a band is drawn instead.
MOST_CURVES = 40
# A band rests on up to this many tasks, which fix its outer edges to about a per cent in rank.
MOST_IN_BAND = 400
# A band is drawn where this share of its tasks has a value.
LEAST_COVER = 0.95
BAND_POINTS = 300
# Before this w, eps may be near zero and f huge, so the axes are not fitted to the band there.
LEAST_FRAMED_W = 0.45
# The ringing of more tasks than this cannot be told apart.
RINGING_COLOURS = (BLUE, ORANGE, GREEN, RED)
# A key gives the start of the id in place of a longer label.
LONGEST_KEY_NAME = 12
# Below this w the gradient series has no small term, and so no meaning.
LEAST_RINGING_W = 0.25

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

    Returns the x at which it is drawn, and the two edges of the narrower range there.
    """
    grid = np.linspace(start, end, BAND_POINTS)
    values = np.array([np.interp(grid, *last_passages(x, y), left=math.nan, right=math.nan)
                       for x, y in curves])
    covered = np.isfinite(values).mean(axis=0) >= LEAST_COVER
    levels = np.full((5, len(grid)), math.nan)
    if covered.any():
        levels[:, covered] = np.nanpercentile(values[:, covered], [2.5, 16, 50, 84, 97.5], axis=0)
    ax.plot(grid, levels[2], color=BLUE, zorder=2, label=f"median of {len(curves)} states")
    ax.fill_between(grid, levels[1], levels[3], color="#8fc1e0", lw=0, zorder=1, label="68%")
    ax.fill_between(grid, levels[0], levels[4], color="#d6e8f4", lw=0, zorder=0.5, label="95%")
    return grid[covered], levels[[1, 3]][:, covered]


def against_w(results: Tasks, ax: Axes, band: bool | None, label: str,
              of_f: Callable[[Array], Array], least_w: float, limits: Array) -> Axes:
    """`limits` are those of the y axis. A band that leaves them while it rings widens them.

    States on a ray begin late and gently, so the axes are fitted to their curves.
    """
    tasks, band = choose_for(results, band)
    ax = labelled(ax, SYMBOLS["w"], label)
    # A state on a ray may start late.
    last_w = max([1.0] + [np.fmax(1.15 * task.row["w_th"], 1.5 * task.series["w"][0])
                          for task in tasks if task.series["w"][0] >= 0])
    if band:
        w, edges = draw_band(ax, [(task.series["w"], of_f(task.series["f"])) for task in tasks],
                             least_w, last_w)
        least_w = w[0] if len(w) else least_w
        shown = np.append(edges[:, w > LEAST_FRAMED_W], limits)
        limits = np.array([shown.min(), shown.max()])
    else:
        draw_curves(ax, tasks, lambda task, colour: ax.plot(
            task.series["w"], of_f(task.series["f"]), color=colour, linewidth=0.6))
        add_to_key(ax, "one state", linewidth=0.6)
    w = np.linspace(0.2, last_w, BAND_POINTS)
    for order, dashes, name in ((1, ":", "first"), (2, "--", "second"), (3, "-", "third")):
        ax.plot(w, of_f(hydro_f(w, order)), dashes, color="black", linewidth=1,
                label=f"{name} order")
    if not band and all(task.on_ray for task in tasks):
        least_w = max(least_w, min(task.series["w"][0] for task in tasks))
        shown = np.concatenate([y[x >= least_w] for x, y in (line.get_data() for line in ax.lines)
                                if len(x)])
        # Curves that go further than this have passed near eps = 0.
        low, high = np.clip([np.nanmin(shown), np.nanmax(shown)],
                            *(limits + np.ptp(limits) * np.array([-1, 1])))
        limits = np.array([low, high]) + (high - low) * np.array([-0.05, 0.25])
    ax.set(xlim=(least_w, last_w), ylim=limits)
    ax.legend(loc="upper right")
    return ax


def attractor(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """f against w, with the first three orders of hydrodynamics."""
    return against_w(results, ax, band, r"$f = (\tau/w)\,dw/d\tau$", lambda f: f, 0,
                     np.array([0.35, 1.2]))


def anisotropy(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """The pressure anisotropy against w, with the first three orders of hydrodynamics."""
    return against_w(results, ax, band, r"$\mathcal{A} = (p_T - p_L)\,/\,(\varepsilon/3)$",
                     lambda f: 18 * f - 12, 0.25, np.array([-0.75, 4]))


def temperature_of(task: Task) -> Array:
    eps = task.series["eps"]
    return np.asarray(np.where(eps > 0, eps, np.nan) ** 0.25)


def temperature_until(task: Task, end: float) -> Curve:
    """T(tau). A series ends once the plasma is a fluid, and hydrodynamics carries it on."""
    tau = task.series["tau"]
    count = BAND_POINTS if tau[-1] < end and math.isfinite(task.row["s_f"]) else 0
    later = np.linspace(tau[-1], end, count)[1:]
    return (np.append(tau, later),
            np.append(temperature_of(task), hydro_temperature(later, task.row["s_f"])))


def temperatures(results: Tasks, ax: Axes = None, band: bool | None = None) -> Axes:
    """The effective temperature eps^(1/4) against tau, with gaps where eps is negative.

    Past the end of a series, it is that of hydrodynamics.
    """
    tasks, band = choose_for(results, band)
    ax = labelled(ax, SYMBOLS["tau"], r"$T(\tau)$")
    tau_th, t_th = (np.array([task.row[key] for task in tasks]) for key in ("tau_th", "T_th"))
    times = np.fmax(tau_th, [max(0.5, 2 * task.series["tau"][0]) for task in tasks])
    end = 1.25 * (np.percentile(times, 97.5) if band else times.max())
    if band:
        # Where eps is negative, the state counts as the coldest.
        curves = (temperature_until(task, end) for task in tasks)
        draw_band(ax, [(tau, np.nan_to_num(values)) for tau, values in curves], 0, end)
        ax.plot(tau_th, t_th, ".", color=RED, markersize=3.5, mew=0, label="thermalization")
    else:
        def draw(task: Task, colour: Any) -> None:
            ax.plot(*temperature_until(task, end), color=colour, linewidth=0.6)
            ax.plot(task.row["tau_th"], task.row["T_th"], "o", color=colour, ms=3, zorder=3)

        draw_curves(ax, tasks, draw)
        add_to_key(ax, "one state", linewidth=0.6)
        add_to_key(ax, "thermalization", "o", markersize=3)
    ax.set(xlim=(0, end), ylim=(0, None))
    ax.legend(loc="upper right")
    return ax


def ringing(source: Tasks, ax: Axes = None) -> Axes:
    """The distance of f from hydrodynamics of all orders, as far as it exceeds the error of f.

    It draws one task, or four of many, spread over s_i.
    """
    curves = []
    for task in choose(source, len(RINGING_COLOURS)):
        w, index = last_passages(task.series["w"], np.arange(len(task.series["w"])))
        w, index = w[w > LEAST_RINGING_W], index[w > LEAST_RINGING_W]
        distance = np.abs(task.series["f"][index] - hydro_f(w))
        errors = task.series["f_err"][index]
        if (resolved := np.flatnonzero(distance > errors)).size > 1:
            kept = slice(resolved[-1] + 1)
            curves.append((task, w[kept], distance[kept], errors[kept]))
    if not curves:
        raise NothingToDraw("no series shows a distance from hydrodynamics")

    ax = labelled(ax, SYMBOLS["w"], r"$|f - f_\mathrm{hydro}(w)|$")
    for (task, w, distance, _), colour in zip(curves, RINGING_COLOURS):
        name = task.label if len(task.label) <= LONGEST_KEY_NAME else task.row["id"][:6]
        ax.semilogy(w, distance, color=colour, linewidth=0.9,
                    label=f"{SYMBOLS['s_i']} = {task.row['s_i']:.2g} ({plain(name)})")
    # The dashed line of the lowest mode's decay is placed a little above all curves.
    decay = _engine.hydrodynamics()["transient"]["decay"]
    ends = np.array([min(w[0] for _, w, _, _ in curves), max(w[-1] for _, w, _, _ in curves)])
    height = max(np.max((np.log(distance) + decay * w)[distance > 10 * errors], initial=0)
                 for _, w, distance, errors in curves)
    ax.semilogy(ends, 3 * np.exp(height - decay * ends), "--", color="black", linewidth=0.8,
                label=rf"$\propto e^{{-{decay:g}\,w}}$, the lowest mode")
    floor = min(distance[-len(distance) // 10:].max() for _, _, distance, _ in curves)
    ax.set(xlim=ends, ylim=(floor / 30, 3 * max(distance.max() for _, _, distance, _ in curves)))
    key_above(ax, 2)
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

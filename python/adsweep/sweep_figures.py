"""The figures of a whole sweep."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from .results import ESTIMATES, Array, Results, Task
from .style import (BLUE, RED, SYMBOLS, Axes, Picture, hydrodynamic_f, label_plainly, new_figure,
                    plain, save, spans_decades)

MOST_CURVES = 40
MOST_PARAMETER_FIGURES = 12
# Beyond this many points a PDF holds them as an image, and error bars would hide one another.
MOST_VECTOR_POINTS = 2000
# Without its palest end, which vanishes on white.
COLOURS = ListedColormap(matplotlib.colormaps["viridis"](np.linspace(0, 0.92, 256)))


def spread_over_entropy(results: Results, count: int) -> list[int]:
    """Up to `count` tasks with a time series, evenly from the lowest s_i to the highest."""
    usable = np.flatnonzero((results["series_count"] > 1) & np.isfinite(results["s_i"]))
    ranked = usable[np.argsort(results["s_i"][usable], kind="stable")]
    picks = np.linspace(0, len(ranked) - 1, min(count, len(ranked))).round().astype(int)
    return [int(index) for index in ranked[picks]]


def colour_scale(values: Array) -> Any:
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low < 1e-3 * abs(high):
        low, high = low - 0.1 * abs(low), high + 0.1 * abs(high)
    return ScalarMappable((LogNorm if spans_decades(values) else Normalize)(low, high), COLOURS)


def add_colour_bar(figure: Any, scale: Any, label: str, **where: Any) -> None:
    bar = figure.colorbar(scale, label=label, **where)
    if isinstance(scale.norm, LogNorm):
        label_plainly(bar.ax.yaxis, np.array(scale.get_clim()))


def draw_curves(tasks: list[Task], x_label: str, y_label: str,
                draw: Callable[[Axes, Task, Any], object]) -> Axes:
    axes = new_figure(x_label, y_label)
    scale = colour_scale(np.array([task.row["s_i"] for task in tasks]))
    for task in tasks:
        draw(axes, task, scale.to_rgba(task.row["s_i"]))
    add_colour_bar(axes.figure, scale, SYMBOLS["s_i"], ax=axes, pad=0.03)
    return axes


def draw_against_w(tasks: list[Task], label: str, of_f: Callable[[Array], Array]) -> Axes:
    axes = draw_curves(tasks, SYMBOLS["w"], label, lambda axes, task, colour: axes.plot(
        task.series["w"], of_f(task.series["f"]), color=colour, linewidth=0.6))
    w = np.linspace(0.2, 1, 200)
    for order, dashes, name in ((1, ":", "first"), (2, "--", "second"), (3, "-", "third")):
        axes.plot(w, of_f(hydrodynamic_f(w, order)), dashes, color="black", linewidth=1,
                  label=f"{name} order")
    axes.legend(loc="upper right")
    return axes


def draw_temperature(axes: Axes, task: Task, colour: Any) -> None:
    eps = task.series["eps"]
    axes.plot(task.series["tau"], np.where(eps > 0, eps, np.nan) ** 0.25, color=colour, lw=0.6)
    axes.plot(task.row["tau_th"], task.row["T_th"], "o", color=colour, markersize=3, zorder=3)


def draw_profile(axes: Axes, task: Task, colour: Any) -> None:
    u, c0, horizon = task.profile["u"], task.profile["c0"], task.row["u0_eh"]
    if len(u) > 0:
        outside = np.append(u[u < horizon], horizon)
        axes.plot(u, c0, color=colour, linewidth=0.4)
        axes.plot(outside, np.interp(outside, u, c0), color=colour, linewidth=1.5)


def curve_figures(results: Results, folder: Path) -> Iterator[Picture]:
    tasks = [results.task_at(index) for index in spread_over_entropy(results, MOST_CURVES)]
    if not tasks:
        return
    which = (f" {len(tasks)} of the {len(results)} tasks are drawn, spread over s_i."
             if len(tasks) < len(results) else "")

    axes = draw_against_w(tasks, r"$f = (\tau/w)\,dw/d\tau$", lambda f: f)
    axes.set(xlim=(0, 1), ylim=(0.35, 1.15))
    yield save(axes.figure, folder, "attractor",
               "f against w, with the first three orders of hydrodynamics." + which)

    axes = draw_against_w(tasks, r"$1 - 3p_L/\varepsilon$", lambda f: 12 * f - 8)
    axes.set(xlim=(0.25, 1), ylim=(-0.5, 2.2))
    axes.axhline(0, color="0.6", linewidth=0.5, zorder=0)
    yield save(axes.figure, folder, "anisotropy",
               "The pressure anisotropy as the plasma becomes a fluid." + which)

    axes = draw_curves(tasks, SYMBOLS["tau"], r"$T(\tau)/T(0)$", draw_temperature)
    latest = np.nanmax([0.5] + [task.row["tau_th"] for task in tasks])
    axes.set(xlim=(0, 1.25 * latest), ylim=(0, None))
    yield save(axes.figure, folder, "temperature",
               "The effective temperature eps^(1/4), with gaps where eps is negative. Dots mark "
               "thermalization." + which)

    axes = draw_curves(tasks, "$u$", "$C_0(u)$", draw_profile)
    seen = np.concatenate([[1.0]] + [task.profile["c0"][task.profile["u"] <= task.row["u0_eh"]]
                                     for task in tasks])
    margin = 0.05 * np.ptp(seen) + 0.01
    reach = np.array([np.nanmin([0.1, *(task.row["u0_eh"] for task in tasks)]) / 8,
                      max(task.profile["u"].max(initial=0.2) for task in tasks)])
    axes.set(xscale="log", xlim=reach, ylim=(seen.min() - margin, seen.max() + 4 * margin))
    label_plainly(axes.xaxis, reach)
    yield save(axes.figure, folder, "profiles",
               "The initial profiles, thick outside the event horizon." + which)


def draw_points(axes: Axes, results: Results, rows: Array, x: Array, column: str,
                colours: Array | None = None) -> bool:
    """Plots a column of the given rows against x. Returns whether there was anything to plot."""
    y, error, ok = results[column][rows], results[f"{column}_err"][rows], results["status"][rows]
    shown, ok = np.isfinite(x + y), ok == "ok"
    many = shown.sum() > MOST_VECTOR_POINTS
    size = float(np.clip(160 / np.sqrt(max(shown.sum(), 1)), 1.5, 16))
    if not many:
        axes.vlines(x[shown], (y - error)[shown], (y + error)[shown], color="0.4", linewidth=0.6)
    axes.scatter(x[shown & ok], y[shown & ok], size, linewidths=0, rasterized=many, zorder=2,
                 color=BLUE if colours is None else colours[shown & ok])
    if (shown & ~ok).any():
        axes.scatter(x[shown & ~ok], y[shown & ~ok], max(size, 8), facecolors="none", zorder=3,
                     edgecolors=RED, linewidths=0.6, label="not ok", rasterized=many)
    for values, axis, set_scale in ((x, axes.xaxis, axes.set_xscale),
                                    (y, axes.yaxis, axes.set_yscale)):
        if spans_decades(values[shown]):
            set_scale("log")
            label_plainly(axis, values[shown])
    return bool(shown.any())


def column_figures(results: Results, folder: Path) -> Iterator[Picture]:
    pairs = [(y, "s_i") for y in ("w_th", "tau_th", "T_th", "s_f")]
    for y, x in pairs + [("s_i", "u0_fg"), ("u0_eh", "u0_fg")]:
        axes = new_figure(SYMBOLS[x], SYMBOLS[y])
        if not draw_points(axes, results, np.arange(len(results)), results[x], y):
            continue
        if y in ("s_f", "u0_eh"):
            ends = np.geomspace(np.nanmin(results[x]), np.nanmax(results[x]))
            axes.plot(ends, ends, "--", color="0.4", lw=0.7, label=f"{SYMBOLS[y]} = {SYMBOLS[x]}")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper right" if y in ("tau_th", "s_i") else "upper left",
                        edgecolor="0.7")
        yield save(axes.figure, folder, f"{y}-against-{x}",
                   f"{y} against {x}. Most error bars are smaller than the points.")


def draw_family(results: Results, rows: Array, name: str, other: str | None) -> Any:
    """Every column against the parameter `name`, coloured by the parameter `other`."""
    figure = Figure(figsize=(8.2, 4.6))
    panels = figure.subplots(2, 3, sharex=True)
    scale = colour_scale(results.parameter(other)[rows]) if other else None
    colours = scale.to_rgba(results.parameter(other)[rows]) if scale and other else None
    for axes, column in zip(panels.flat, ESTIMATES):
        draw_points(axes, results, rows, results.parameter(name)[rows], column, colours)
        axes.set_ylabel(SYMBOLS[column])
    for axes in panels[1]:
        axes.set_xlabel(plain(name), style="italic")
    figure.suptitle(plain(f"{results['name'][rows[0]]}: {results['profile'][rows[0]]}", 110),
                    fontsize=10)
    figure.tight_layout(pad=0.6, rect=(0, 0, 0.9 if other else 1, 1))
    if other:
        add_colour_bar(figure, scale, plain(other), cax=figure.add_axes((0.91, 0.1, 0.015, 0.8)))
    return figure


def parameter_figures(results: Results, folder: Path) -> Iterator[Picture]:
    families = defaultdict(list)
    for index in np.flatnonzero(np.isfinite(results["s_i"]) | np.isfinite(results["u0_eh"])):
        families[results["name"][index], results["profile"][index]].append(index)
    count = 0
    for (family, _), rows in families.items():
        varied = [name for name in results.parameters[rows[0]]
                  if len({results.parameters[row][name] for row in rows}) > 1]
        for name in varied[:MOST_PARAMETER_FIGURES - count]:
            count += 1
            other = next((each for each in varied if each != name), None)
            yield save(draw_family(results, np.array(rows), name, other), folder, f"family-{count}",
                       f"The family {family} against its parameter {name}. Red rings are not ok.",
                       lay_out=False)


SWEEP_FIGURES = (curve_figures, column_figures, parameter_figures)

"""Figures in which each task is one value or one point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Union

import numpy as np

from ._tables import Array
from .errors import NothingToDraw
from .results import Results, Tasks, as_results
from .style import (BLUE, GREY, ORANGE, RED, SYMBOLS, Axes, add_colour_bar, add_to_key,
                    colour_scale, key_above, label_plainly, labelled, plain, spans_decades, symbol)

# Beyond this many points a PDF holds them as an image, and error bars would hide one another.
MOST_VECTOR_POINTS = 2000
# An error bar below this share of the range of the values is hidden by its point.
VISIBLE_ERROR = 0.01
# A power law is fitted only to this many states or more, whose s_i span at least this ratio.
FEWEST_FITTED, LEAST_FITTED_RATIO = 5, 1.2
# A best power outside this range is taken as a sign that there is no power law.
FITTED_POWERS = (-10, 10)
# Tasks lie on a grid if they fill more than this share of it.
LEAST_FILLED_GRID = 0.5
NO_LAW = (np.nan, np.nan)

Rows = Union[Sequence[int], Array]


def positions(results: Results, rows: Rows | None) -> Array:
    """`rows` may be positions or a mask."""
    return np.arange(len(results))[slice(None) if rows is None else np.asarray(rows)]


def values_of(results: Results, name: str) -> Array:
    return np.asarray(results[name], float)


def expect_points(x: Array, y: Array) -> None:
    if not np.isfinite(x + y).any():
        raise NothingToDraw("no task has both values")


def draw_points(ax: Axes, results: Results, rows: Array, x: Array, y: Array, error: Array,
                colours: Array | None = None) -> None:
    """x, y, error and colours have a value for each of the rows."""
    shown = np.isfinite(x + y)
    if not shown.any():
        return
    ok, on_ray = results["status"][rows] == "ok", np.isfinite(results.column("tau0")[rows])
    many = shown.sum() > MOST_VECTOR_POINTS
    size = float(np.clip(160 / np.sqrt(shown.sum()), 1.5, 16))
    barred = shown & (error > VISIBLE_ERROR * np.ptp(y[shown]))
    if barred.any() and not many:
        ax.vlines(x[barred], (y - error)[barred], (y + error)[barred], color=GREY, linewidth=0.6)
        add_to_key(ax, "error", "|", markersize=8, mew=0.6)
    mixed = on_ray[shown].any() and not on_ray[shown].all()
    for kind, marker, name in ((~on_ray, "o", ", from $C_0$"), (on_ray, "^", ", on a ray")):
        marker, name = (marker, name) if mixed else ("o", "")
        if (chosen := shown & kind & ok).any():
            ax.scatter(x[chosen], y[chosen], size, marker=marker, linewidths=0, rasterized=many,
                       zorder=2, color=BLUE if colours is None else colours[chosen])
            add_to_key(ax, "a state" + name, marker, markersize=4, mew=0,
                       color=BLUE if colours is None else GREY)
        if (chosen := shown & kind & ~ok).any():
            ax.scatter(x[chosen], y[chosen], max(size, 8), marker=marker, facecolors="none",
                       edgecolors=RED, linewidths=0.6, label="not ok" + name, rasterized=many,
                       zorder=3)
    for values, axis, set_scale in ((x, ax.xaxis, ax.set_xscale), (y, ax.yaxis, ax.set_yscale)):
        if spans_decades(values[shown]):
            set_scale("log")
            label_plainly(axis, values[shown])


def against(results: Tasks, y: str, x: str, ax: Axes = None, colour_by: str | None = None,
            rows: Rows | None = None) -> Axes:
    """One column or parameter against another, for all tasks or those at `rows`."""
    results = as_results(results)
    at = positions(results, rows)
    xs, ys = values_of(results, x)[at], values_of(results, y)[at]
    expect_points(xs, ys)
    ax = labelled(ax, symbol(x), symbol(y))
    colours = None
    if colour_by:
        scale = colour_scale(values_of(results, colour_by)[at])
        colours = scale.to_rgba(values_of(results, colour_by)[at])
        add_colour_bar(ax.figure, scale, symbol(colour_by), ax=ax, pad=0.03)
    draw_points(ax, results, at, xs, ys, results.column(f"{y}_err")[at], colours)
    if (y, x) in (("s_f", "s_i"), ("u0_eh", "u0_fg")):
        ends = np.geomspace(np.nanmin(xs), np.nanmax(xs))
        ax.plot(ends, ends, "--", color=GREY, linewidth=0.7, label=f"{SYMBOLS[y]} = {SYMBOLS[x]}")
    key_above(ax, 3)
    return ax


def cell_edges(centres: Array) -> Array:
    """Halfway between the rising centres, in their logarithm if they span decades."""
    if spans_decades(centres):
        return np.asarray(np.exp(cell_edges(np.log(centres) - np.log(centres[-1]))) * centres[-1])
    middle = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middle[0]], middle, [2 * centres[-1] - middle[-1]]])


def parameter_map(results: Tasks, column: str, x: str, y: str, ax: Axes = None,
                  rows: Rows | None = None) -> Axes:
    """A column as colour over two parameters or columns: cells for a grid, and else points.

    Nothing is interpolated, since a column such as w_th has jumps.
    """
    results = as_results(results)
    at = positions(results, rows)
    xs, ys = (results.parameter(name)[at] if name in results.parameter_names
              else values_of(results, name)[at] for name in (x, y))
    values = values_of(results, column)[at]
    expect_points(xs + ys, values)
    placed = np.isfinite(xs + ys)
    xs, ys, values, ok = (each[placed] for each in (xs, ys, values, results["status"][at] == "ok"))
    ax, scale = labelled(ax, symbol(x), symbol(y)), colour_scale(values)
    (columns, i), (lines, j) = (np.unique(each, return_inverse=True) for each in (xs, ys))
    cells = len(columns) * len(lines)
    if (min(len(columns), len(lines)) > 1 and len(set(zip(i, j))) == len(xs)
            and len(xs) > LEAST_FILLED_GRID * cells):
        grid = np.full((len(lines), len(columns)), np.nan)
        grid[j, i] = values
        ax.pcolormesh(cell_edges(columns), cell_edges(lines), grid, cmap=scale.cmap,
                      norm=scale.norm, rasterized=True)
    else:
        ax.scatter(xs, ys, float(np.clip(4000 / len(xs), 2, 40)), scale.to_rgba(values),
                   linewidths=0, rasterized=len(xs) > MOST_VECTOR_POINTS)
    for centres, axis, set_scale in ((columns, ax.xaxis, ax.set_xscale),
                                     (lines, ax.yaxis, ax.set_yscale)):
        if spans_decades(centres):
            set_scale("log")
            label_plainly(axis, centres)
    if not ok.all():
        ax.plot(xs[~ok], ys[~ok], "x", color=RED, markersize=3.5, mew=0.7, label="not ok")
        key_above(ax, 1)
    add_colour_bar(ax.figure, scale, symbol(column), ax=ax, pad=0.03)
    return ax


def fitted_rows(results: Results) -> Array:
    """The states that are ok. Those on a ray have other units, so they count only if all are."""
    ok = (results["status"] == "ok") & (results["s_f"] > results["s_i"])
    from_c0 = ok & np.isnan(results.column("tau0"))
    return np.flatnonzero(from_c0 if from_c0.any() else ok)


def entropy_law(results: Tasks) -> tuple[float, float]:
    """a and b of s_f - s_i = a s_i^b, by least squares with equal weights.

    It takes the states that are ok, and leaves out those on a ray if there are others. Both are NaN
    if the states are too few, or too much alike.
    """
    results = as_results(results)
    s_i, s_f = (results[name][fitted_rows(results)] for name in ("s_i", "s_f"))
    if len(s_i) < FEWEST_FITTED or s_i.max() < LEAST_FITTED_RATIO * s_i.min():
        return NO_LAW
    produced = s_f - s_i

    def best_factor(power: float) -> float:
        return float(produced @ s_i**power / (s_i**power @ s_i**power))

    # For each power the best factor is known, which leaves a search in one dimension.
    powers = np.linspace(*FITTED_POWERS, 81)
    for _ in range(5):
        best = int(np.argmin([np.sum((best_factor(b) * s_i**b - produced) ** 2) for b in powers]))
        power = float(powers[best])
        powers = np.linspace(powers[max(best - 1, 0)], powers[min(best + 1, len(powers) - 1)], 21)
    return (best_factor(power), power) if FITTED_POWERS[0] < power < FITTED_POWERS[1] else NO_LAW


def entropy_production(results: Tasks, ax: Axes = None) -> Axes:
    """s_f - s_i against s_i, with the power law of `entropy_law`."""
    results = as_results(results)
    s_i = results.column("s_i")
    produced = results.column("s_f") - s_i
    produced = np.where(produced > 0, produced, np.nan)
    expect_points(s_i, produced)
    ax = labelled(ax, SYMBOLS["s_i"], r"$s_\mathrm{f} - s_\mathrm{i}$")
    draw_points(ax, results, np.arange(len(results)), s_i, produced,
                results["s_f_err"] + results["s_i_err"])
    factor, power = entropy_law(results)
    if np.isfinite(power):
        fitted, found = s_i[fitted_rows(results)], produced[fitted_rows(results)]
        explained = 1 - np.mean((found - factor * fitted**power) ** 2) / np.var(found)
        ends = np.geomspace(fitted.min(), fitted.max())
        ax.plot(ends, factor * ends**power, color="black", linewidth=0.8, zorder=4,
                label=rf"fit: ${factor:.3g}\,s_\mathrm{{i}}^{{{power:.2f}}}$, "
                      f"$R^2 = {explained:.2f}$")
    # These are the axes on which the fit weighs all states alike.
    ax.set(xscale="linear", yscale="linear")
    ax.autoscale_view()
    key_above(ax, 3)
    return ax


def histogram(results: Tasks, column: str, ax: Axes = None) -> Axes:
    """How a column is distributed over the tasks that have it."""
    results = as_results(results)
    values = values_of(results, column)
    known, ok = np.isfinite(values), results["status"] == "ok"
    if not known.any():
        raise NothingToDraw(f"no task has {column}")
    ax = labelled(ax, symbol(column), "states")
    # Rice's rule. Rules that follow the spread give thousands of bins if most values are alike.
    count = min(60, int(np.ceil(2 * known.sum() ** (1 / 3))) + 2)
    if spans_decades(values):
        edges = np.geomspace(np.nanmin(values), np.nanmax(values), count + 1)
        ax.set_xscale("log")
        label_plainly(ax.xaxis, values)
    else:
        edges = np.histogram_bin_edges(values[known], count)
    groups = [(values[known & chosen], colour, f"{(known & chosen).sum()} {name}")
              for chosen, colour, name in ((ok, "#6baed6", "states"), (~ok, ORANGE, "not ok"))
              if (known & chosen).any()]
    stacks, colours, labels = map(list, zip(*groups))
    ax.hist(stacks, edges, stacked=True, color=colours, label=labels, edgecolor="white", lw=0.4)
    median = np.median(values[known])
    ax.axvline(median, color="black", linestyle="--", linewidth=0.8, label=f"median, {median:.3g}")
    ax.yaxis.get_major_locator().set_params(integer=True)
    key_above(ax, 3)
    return ax


def varied_parameters(results: Results, rows: Array) -> list[str]:
    return [name for name in results.parameter_names
            if len(np.unique((values := results.parameter(name)[rows])[np.isfinite(values)])) > 1]


def family_columns(results: Results, rows: Array) -> list[str]:
    """The columns of the paper's table. States on a ray have their anisotropy in place of u0_eh."""
    first = "u0_eh" if np.isnan(results.column("tau0")[rows]).any() else "anisotropy_th"
    return [first, "w_th", "tau_th", "T_th", "s_i", "s_f"]


def rank_correlation(x: Array, y: Array) -> float:
    """Spearman's coefficient, over the pairs that are known; 0 if either does not vary."""
    known = np.isfinite(x + y)
    ranks = []
    for values in (x[known], y[known]):
        _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
        if len(counts) < 2:
            return 0.0
        ranks.append((np.cumsum(counts) - counts / 2)[inverse])
    return float(np.corrcoef(*ranks)[0, 1])


def correlations(results: Results, rows: Array, names: list[str]) -> Array:
    """[column, parameter], for the `family_columns`."""
    parameters = [results.parameter(name)[rows] for name in names]
    return np.array([[rank_correlation(each, results.column(column)[rows]) for each in parameters]
                     for column in family_columns(results, rows)])


def sensitivity(results: Tasks, ax: Axes = None, rows: Rows | None = None) -> Axes:
    """The rank correlation of each main column with each parameter, for a wide family."""
    results = as_results(results)
    at = positions(results, rows)
    if not (names := varied_parameters(results, at)):
        raise NothingToDraw("no parameter varies")
    ax = labelled(ax, "parameter", "")
    image = ax.imshow(correlations(results, at, names), cmap="RdBu_r", vmin=-1, vmax=1,
                      aspect="auto")
    ax.set_xticks(range(len(names)), [plain(name, 12) for name in names], rotation=90,
                  fontsize="small" if len(names) < 40 else "xx-small")
    columns = family_columns(results, at)
    ax.set_yticks(range(len(columns)), [SYMBOLS[column] for column in columns])
    ax.tick_params(length=0)
    ax.figure.colorbar(image, ax=ax, label="rank correlation", pad=0.02)
    return ax


def family(results: Tasks, parameter: str, axes: Any = None, colour_by: str | None = None,
           rows: Rows | None = None) -> Any:
    """Six main columns against a parameter, on six axes, coloured by another parameter."""
    results = as_results(results)
    if parameter not in results.parameter_names:
        raise NothingToDraw(f"no task has the parameter {parameter!r}; the parameters are "
                            f"{', '.join(results.parameter_names) or 'none'}")
    at = positions(results, rows)
    x = results.parameter(parameter)[at]
    expect_points(x, x)
    if axes is None:
        from matplotlib import pyplot
        axes = pyplot.figure(figsize=(8.2, 4.8), layout="constrained").subplots(2, 3, sharex=True)
    panels = list(np.ravel(axes))
    if len(panels) != len(columns := family_columns(results, at[np.isfinite(x)])):
        raise ValueError(f"this figure needs {len(columns)} axes, not {len(panels)}")
    colours = None
    if colour_by:
        scale = colour_scale(results.parameter(colour_by)[at])
        colours = scale.to_rgba(results.parameter(colour_by)[at])
        add_colour_bar(panels[0].figure, scale, plain(colour_by), ax=panels, pad=0.02, aspect=40)
    key: dict[str, Any] = {}
    for ax, column in zip(panels, columns):
        draw_points(ax, results, at, x, results.column(column)[at],
                    results.column(f"{column}_err")[at], colours)
        ax.set_ylabel(SYMBOLS[column])
        handles, labels = ax.get_legend_handles_labels()
        key.update(zip(labels, handles))
    for ax in panels[3:]:
        ax.set_xlabel(plain(parameter), style="italic")
    panels[1].legend(key.values(), key, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3,
                     borderaxespad=0.2, columnspacing=0.8, handletextpad=0.2)
    return axes

"""Figures of what is not hydrodynamic."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.ticker import FixedLocator, NullLocator

from .errors import NothingToDraw
from .hydro import attractor, mode
from .results import Tasks, as_results
from .row_figures import Rows, draw_points, expect_points, positions, values_of
from .series_figures import choose, last_passages
from .style import (BLUE, GREEN, ORANGE, RED, SYMBOLS, Axes, add_colour_bar, add_to_key,
                    colour_scale, key_above, labelled, plain, symbol)
from .task import Task

# The ringing of more tasks than this cannot be told apart.
RINGING_COLOURS = (BLUE, ORANGE, GREEN, RED)
# A key has room for one name of the first length in a line, or for two of the second.
LONGEST_KEY_NAME, SHORT_KEY_NAME = 40, 14
# Before this w, the series of a mode's corrections has no small term.
LEAST_MODE_W = 0.5
# Axes are linear while the largest amplitude is within this factor of the lower quartile.
LINEAR_AMPLITUDES = 100


def key_name(task: Task) -> str:
    """The label, with short numbers, if it fits; or else the family's name."""
    values = ",".join(f"{name}={value:.3g}" for name, value in task.row["parameters"].items())
    name = f"{task.row['name']}[{values}]" if values else task.label
    if name.isdigit():
        return f"task {name}"
    return plain(name if len(name) <= LONGEST_KEY_NAME else task.row["name"], LONGEST_KEY_NAME)


def ringing(source: Tasks, ax: Axes = None) -> Axes:
    """The distance of the anisotropy from the attractor, as far as it exceeds its error.

    It draws one task, or four of many, spread over s_i, each with its fitted lowest mode.
    """
    curves = []
    for task in choose(source, len(RINGING_COLOURS)):
        w, index = last_passages(task.series["w"], np.arange(len(task.series["w"])))
        fluid = attractor(w)
        distance = 18 * np.abs(task.series["f"][index] - fluid["f"])
        errors = 18 * task.series["f_err"][index] + fluid["anisotropy_err"]
        if (resolved := np.flatnonzero(distance > errors)).size > 1:
            kept = slice(resolved[0], resolved[-1] + 1)
            curves.append((task, w[kept], distance[kept]))
    if not curves:
        raise NothingToDraw("no series shows a distance from the attractor")

    ax = labelled(ax, SYMBOLS["w"], r"$|\mathcal{A} - \mathcal{A}_\mathrm{attractor}(w)|$")
    fitted = False
    for (task, w, distance), colour in zip(curves, RINGING_COLOURS):
        ax.semilogy(w, distance, color=colour, linewidth=1.1,
                    label=f"{key_name(task)}: {SYMBOLS['s_i']} = {task.row['s_i']:.2g}")
        amplitude = complex(*(task.row.get(f"transient_{part}", math.nan) for part in ("re", "im")))
        if math.isfinite(amplitude.real):
            late, fitted = w[w > LEAST_MODE_W], True
            ax.semilogy(late, np.abs((amplitude * mode(late)).real), ":", color="black", lw=0.8)
    if fitted:
        add_to_key(ax, "the fitted lowest mode", ":", color="black", linewidth=0.8)
    floor = min(distance[-len(distance) // 10:].max() for _, _, distance in curves)
    ax.set(xlim=(min(w[0] for _, w, _ in curves), max(w[-1] for _, w, _ in curves)),
           ylim=(floor / 30, 3 * max(distance.max() for _, _, distance in curves)))
    key_above(ax, 2 if all(len(key_name(task)) <= SHORT_KEY_NAME for task, _, _ in curves) else 1)
    return ax


def amplitudes(results: Tasks, ax: Axes = None, colour_by: str | None = "s_i",
               rows: Rows | None = None) -> Axes:
    """Each state's transient amplitude in the complex plane, coloured by a column."""
    results = as_results(results)
    at = positions(results, rows)
    real, imaginary, error = (results.column(f"transient_{part}")[at]
                              for part in ("re", "im", "err"))
    expect_points(real, imaginary)
    ax = labelled(ax, symbol("transient_re"), symbol("transient_im"))
    colours = None
    if colour_by:
        scale = colour_scale(values_of(results, colour_by)[at])
        colours = scale.to_rgba(values_of(results, colour_by)[at])
        add_colour_bar(ax.figure, scale, symbol(colour_by), ax=ax, pad=0.03)
    draw_points(ax, results, at, real, imaginary, error, colours)
    sizes = np.hypot(real, imaginary)
    small = np.nanpercentile(sizes, 25)
    if np.nanmax(sizes) > LINEAR_AMPLITUDES * small:
        # The amplitude grows about as exp(13 w) with the w at which a state starts.
        first, last = np.ceil(np.log10([small, np.nanmax(sizes)]))
        step = np.ceil((last - first + 1) / 3)
        marks = 10 ** np.arange(first, last + 1, step)
        for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
            set_scale("symlog", linthresh=marks[0], linscale=step)
            axis.set_major_locator(FixedLocator([*-marks, 0, *marks]))
            axis.set_minor_locator(NullLocator())
    else:
        ax.set(xscale="linear", yscale="linear")
        ax.set_aspect("equal", "datalim")
    for line in (ax.axhline, ax.axvline):
        line(0, color="0.8", linewidth=0.5, zorder=0)
    ax.autoscale_view()
    key_above(ax, 3)
    return ax

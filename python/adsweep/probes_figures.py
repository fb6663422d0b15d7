"""The figures of non-local probes, for a task of a sweep or for what `probe` returns."""

from __future__ import annotations

import numpy as np
from matplotlib.ticker import LogFormatterSciNotation

from ._tables import Array, Table
from .errors import NothingToDraw
from .probes import Probes
from .results import Task
from .style import (COLOURS, SYMBOLS, Axes, add_colour_bar, colour_scale, key_above, labelled)

# More lengths than this get a colour bar in place of a key.
MOST_IN_KEY = 6
# Curves whose heights differ by more than this factor get a logarithmic axis.
WIDEST_LINEAR_RATIO = 20
# More points than this on a curve get no marks.
MOST_MARKED = 25


def kinds_of(task: Task | Probes) -> list[str]:
    """The kinds of which some point has a value, in their order."""
    if not isinstance(task, (Task, Probes)):
        raise TypeError("this figure is of one task, such as results.task(NAME), or of what "
                        "adsweep.probe returns")
    points = task.probes
    return list(dict.fromkeys(points["kind"][np.isfinite(points["excess"])])) if points else []


def chosen_kind(task: Task | Probes, kind: str | None) -> str:
    kinds = kinds_of(task)
    if not kinds or kind not in (None, *kinds):
        raise NothingToDraw(f"no {kind or 'probe'} has a value")
    return kind or kinds[0]


def colours_by_length(ax: Axes, kind: str, lengths: Array) -> dict[float, object]:
    """Gives each length a colour, and explains the colours in a key or a bar."""
    name = r"\Delta y" if kind.endswith("_y") and kind != "wilson_long_y" else "l"
    lengths = np.unique(lengths)
    if len(lengths) > MOST_IN_KEY:
        scale = colour_scale(lengths)
        add_colour_bar(ax.figure, scale, f"${name}$", ax=ax)
        return {length: scale.to_rgba(length) for length in lengths}
    colours = dict(zip(lengths, COLOURS(np.linspace(0, 0.85, len(lengths)))))
    for length, colour in colours.items():
        ax.plot([], [], color=colour, label=f"${name} = {length:g}$")
    return colours


def probe_excess(task: Task | Probes, ax: Axes = None, kind: str | None = None) -> Axes:
    """The excess over empty AdS against time, with a curve for each length.

    Points that are not ok get error bars. kind: by default the first that has a value.
    """
    kind = chosen_kind(task, kind)
    own = {name: column[task.probes["kind"] == kind] for name, column in task.probes.items()}
    ax = labelled(ax, SYMBOLS["tau"], f"excess of {kind}")
    has_value = np.isfinite(own["excess"])
    heights = []
    for length, colour in colours_by_length(ax, kind, own["length"][has_value]).items():
        rows = np.flatnonzero(own["length"] == length)
        rows = rows[np.argsort(own["tau"][rows])]
        ax.plot(own["tau"][rows], own["excess"][rows], "-" if len(rows) > MOST_MARKED else "o-",
                color=colour, markersize=2.5)
        doubtful = rows[own["status"][rows] == "imprecise"]
        if len(doubtful):
            ax.errorbar(own["tau"][doubtful], own["excess"][doubtful], own["excess_err"][doubtful],
                        fmt="o", color=colour, markerfacecolor="white", markersize=4)
        heights.append(np.nanmax(abs(own["excess"][rows])))
    if max(heights) > WIDEST_LINEAR_RATIO * min(heights):
        if np.nanmin(own["excess"]) > 0:
            ax.set_yscale("log")
        else:
            ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(min(heights))))
        ax.yaxis.set_major_formatter(LogFormatterSciNotation())
    if len(heights) <= MOST_IN_KEY:
        key_above(ax, 3)
    return ax


def areal_depth(tau: Array, entropy: Array) -> Array:
    """The rho at which (tau + rho)/(pi rho)^3 is the entropy."""
    rho = np.cbrt(tau / entropy) / np.pi + 1 / np.sqrt(np.pi**3 * entropy)
    for _ in range(30):  # each turn gains a factor of 3 or more
        rho = np.cbrt((tau + rho) / entropy) / np.pi
    return np.asarray(rho)


def draw_horizons(ax: Axes, series: Table) -> None:
    for name, style, label in (("s_eh", "--", "event horizon"), ("s", "-", "apparent horizon")):
        ax.plot(series["tau"], areal_depth(series["tau"], series[name]), style, color="black",
                linewidth=0.9, label=label)


def probe_surfaces(task: Task | Probes, ax: Axes = None, kind: str | None = None) -> Axes:
    """Surfaces in the plane of tau and the areal depth rho, with the two horizons.

    Each leads from its tip, which is marked, to the boundary at the top. The horizons end with the
    series, which the setting until_w makes longer.
    """
    kind = chosen_kind(task, kind)
    paths, points = task.surfaces, task.probes
    drawn = [i for i in np.unique(paths["point"]).astype(int) if points["kind"][i] == kind]
    if not drawn:
        raise NothingToDraw(f"no surface of {kind} was kept")
    ax = labelled(ax, SYMBOLS["tau"], rf"depth $\rho$ of {kind}")
    colours = colours_by_length(ax, kind, points["length"][drawn])
    for index in drawn:
        own = paths["point"] == index
        ax.plot(paths["tau"][own], paths["rho"][own], "o-", markevery=[0], markersize=2.5,
                linewidth=0.9, color=colours[points["length"][index]])
    span, last = ax.get_xlim(), points["tau"][drawn].max()
    shown = (task.series["tau"] > 0) & (task.series["tau"] < 1.1 * last)
    draw_horizons(ax, {name: column[shown] for name, column in task.series.items()})
    ax.set(xlim=(max(span[0], 0), span[1]), ylim=(ax.get_ylim()[1], 0))
    key_above(ax, 3)
    return ax

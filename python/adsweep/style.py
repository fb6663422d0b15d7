"""What all figures share: symbols, colours, keys and, in the report, the look of a journal page."""

from __future__ import annotations

import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize

from ._tables import Array
from .errors import NothingToDraw

# Axes of matplotlib, or None where a function may make its own.
Axes = Any

SYMBOLS = {
    "u0_fg": r"$u_0^\mathrm{FG}$", "u0_eh": r"$u_0^\mathrm{EH}$", "w_th": r"$w_\mathrm{th}$",
    "tau_th": r"$\tau_\mathrm{th}$", "T_th": r"$T_\mathrm{th}$", "s_i": r"$s_\mathrm{i}$",
    "s_f": r"$s_\mathrm{f}$", "w": r"$w = \tau T$", "tau": r"$\tau$", "tau0": r"$\tau_0$",
    "eps0": r"$\varepsilon_0$", "anisotropy_th": r"$\mathcal{A}_\mathrm{th}$",
    "min_pl_over_eps": r"$\min\ p_L/\varepsilon$", "max_pl_over_eps": r"$\max\ p_L/\varepsilon$",
    "transient_re": r"$\mathrm{Re}\ C$", "transient_im": r"$\mathrm{Im}\ C$",
    "tau_th_fm": r"$\tau_\mathrm{th}$ (fm/$c$)", "T_th_MeV": r"$T_\mathrm{th}$ (MeV)",
    "tau_fm": r"$\tau$ (fm/$c$)",
}
# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
# In a key, this colour stands for marks that come in many colours.
GREY = "0.45"
# Viridis without its palest end, which vanishes on white.
COLOURS = ListedColormap(matplotlib.colormaps["viridis"](np.linspace(0, 0.92, 256)))
# A mark whose value is missing must not vanish.
COLOURS.set_bad("0.7")
# In inches: one column of a journal page.
COLUMN_SIZE = (4.0, 3.0)


def use_style() -> None:
    """Sets the look of the report's figures for all that matplotlib draws from now on.

    It overrides the user's own settings, under which text might be run through TeX.
    """
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({
        "font.family": ["STIXGeneral", "DejaVu Serif"], "mathtext.fontset": "stix", "font.size": 10,
        "legend.fontsize": 8.5, "legend.edgecolor": "none", "legend.framealpha": 0.85,
        "legend.labelspacing": 0.25, "xtick.direction": "in", "ytick.direction": "in",
        "xtick.top": True, "ytick.right": True, "axes.linewidth": 0.6, "lines.linewidth": 1.2,
        "xtick.labelsize": 9, "ytick.labelsize": 9, "figure.figsize": COLUMN_SIZE,
        "pdf.fonttype": 42, "savefig.dpi": 200,
    })
    warnings.filterwarnings("ignore", message="Glyph .* missing")


def plain(text: str, longest: int = 60) -> str:
    """A user's text as a label, in which nothing is mathematics."""
    text = "".join(c if c.isprintable() else " " for c in text)
    return (text if len(text) <= longest else text[:longest - 1] + "…").replace("$", r"\$")


def symbol(name: str) -> str:
    """The label of a column or a parameter."""
    return SYMBOLS.get(name) or plain(name)


def labelled(ax: Axes, x_label: str, y_label: str) -> Axes:
    """The given axes, or those of a new pyplot figure, with these labels."""
    if ax is None:
        from matplotlib import pyplot
        ax = pyplot.figure(layout="constrained").add_subplot()
    elif isinstance(ax, np.ndarray):
        raise TypeError("ax must be one set of axes, such as axes[0], not an array of them")
    ax.set(xlabel=x_label, ylabel=y_label)
    return ax


def add_to_key(ax: Axes, label: str, *style: str, **options: Any) -> None:
    """An entry that stands for marks of many colours."""
    ax.plot([], [], *style, **{"color": GREY, "label": label, **options})


def key_above(ax: Axes, columns: int) -> None:
    """For figures whose marks may lie anywhere."""
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=columns, borderaxespad=0.2,
              columnspacing=1.2, handletextpad=0.5)


def spans_decades(values: Array) -> bool:
    """Whether a logarithmic axis suits them: they span over a decade, and most are small."""
    values = values[np.isfinite(values)]
    return bool(len(values) > 1 and values.min() > 0 and values.max() > 12 * values.min()
                and np.median(values) < 0.35 * values.max())


def label_plainly(axis: Any, values: Array) -> None:
    """Marks a logarithmic axis 0.1, 0.3, 1 rather than by powers, while those fit."""
    span = np.nanmax(values) / np.nanmin(values)
    if span < 1e4:
        if span < 4:
            axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        else:
            marks = (1, 2, 5) if span < 60 else (1, 3) if span < 500 else (1,)
            axis.set_major_locator(ticker.LogLocator(subs=marks, numticks=20))
        axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axis.set_minor_formatter(ticker.NullFormatter())


def colour_scale(values: Array) -> Any:
    if not np.isfinite(values).any():
        raise NothingToDraw("no task has a value to colour it by")
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low < 1e-3 * abs(high):
        low, high = low - 0.1 * abs(low), high + 0.1 * abs(high)
    return ScalarMappable((LogNorm if spans_decades(values) else Normalize)(low, high), COLOURS)


def add_colour_bar(figure: Any, scale: Any, label: str, **where: Any) -> None:
    bar = figure.colorbar(scale, label=label, **where)
    if isinstance(scale.norm, LogNorm):
        label_plainly(bar.ax.yaxis, np.array(scale.get_clim()))

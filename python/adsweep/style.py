"""The look of every figure: one column of a journal page, in LaTeX's own face."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from .results import Array

Axes = Any

SYMBOLS = {
    "u0_fg": r"$u_0^\mathrm{FG}$", "u0_eh": r"$u_0^\mathrm{EH}$", "w_th": r"$w_\mathrm{th}$",
    "tau_th": r"$\tau_\mathrm{th}$", "T_th": r"$T_\mathrm{th}$", "s_i": r"$s_\mathrm{i}$",
    "s_f": r"$s_\mathrm{f}$", "w": r"$w = \tau T$", "tau": r"$\tau$",
}
# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"


@dataclass(frozen=True)
class Picture:
    """A saved figure: `name`.pdf and `name`.png."""

    name: str
    caption: str


def use_style() -> None:
    """Overrides the user's own settings, under which text might be run through TeX."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({
        "font.family": ["STIXGeneral", "DejaVu Serif"], "mathtext.fontset": "stix", "font.size": 10,
        "legend.fontsize": 8.5, "legend.edgecolor": "none", "legend.framealpha": 0.85,
        "legend.labelspacing": 0.25, "xtick.direction": "in", "ytick.direction": "in",
        "xtick.top": True, "ytick.right": True, "axes.linewidth": 0.6, "lines.linewidth": 1.2,
        "xtick.labelsize": 9, "ytick.labelsize": 9,
        "pdf.fonttype": 42, "savefig.dpi": 200,
    })
    warnings.filterwarnings("ignore", message="Glyph .* missing")


def plain(text: str, longest: int = 60) -> str:
    """A user's text as a label, in which nothing is mathematics."""
    text = "".join(c if c.isprintable() else " " for c in text)
    return (text if len(text) <= longest else text[:longest - 1] + "…").replace("$", r"\$")


def new_figure(x_label: str, y_label: str) -> Axes:
    axes = Figure(figsize=(4.0, 3.0)).add_subplot()
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def legend_above(axes: Axes, columns: int) -> None:
    """For figures whose curves may run anywhere."""
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=columns, borderaxespad=0.2,
                columnspacing=1.2)


def save(figure: Any, folder: Path, name: str, caption: str, lay_out: bool = True) -> Picture:
    if lay_out:
        figure.tight_layout(pad=0.4)
    figure.set_layout_engine(None)  # or each save would draw it twice
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None}, dpi=400)
    figure.savefig(folder / f"{name}.png", pil_kwargs={"compress_level": 3})
    return Picture(name, caption)


def spans_decades(values: Array) -> bool:
    """Whether a logarithmic axis suits them."""
    values = values[np.isfinite(values)]
    return bool(len(values) > 1 and values.min() > 0 and values.max() > 12 * values.min()
                and np.median(values) < 0.35 * values.max())


def label_plainly(axis: Any, values: Array) -> None:
    """Marks a logarithmic axis 0.1, 0.3, 1 rather than by powers, while those fit."""
    span = np.nanmax(values) / np.nanmin(values)
    if span < 1e4:
        marks = (1, 2, 5) if span < 60 else (1, 3) if span < 500 else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=marks, numticks=20))
        axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axis.set_minor_formatter(ticker.NullFormatter())


def hydrodynamic_f(w: Array, order: int) -> Array:
    """f(w) up to third order (Heller, Janik and Witaszczyk, arXiv:1203.0755)."""
    ln2 = math.log(2)
    terms = [2 / 3, 1 / 9, (1 - ln2) / 27, (15 - 2 * math.pi**2 - 45 * ln2 + 24 * ln2**2) / 972]
    return np.asarray(np.polyval(terms[order::-1], 1 / (math.pi * w)))

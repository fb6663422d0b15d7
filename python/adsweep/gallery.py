"""Which figures a report has, with their file names and captions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import figures
from ._tables import Array
from .errors import NothingToDraw
from .probes_figures import kinds_of
from .results import Results, Task, collect
from .row_figures import correlations, varied_parameters
from .series_figures import MOST_IN_BAND, MOST_RAY_PROFILES, choose_for
from .style import COLUMN_SIZE, plain
from .task_figures import draw_criterion

# Fewer values than this make no histogram.
FEWEST_IN_HISTOGRAM = 20
# A family that varies more parameters than this is wide. It gets one figure of all of them, and
# figures of only the most telling ones.
MOST_NARROW_PARAMETERS, TELLING_PARAMETERS = 6, 3
# A figure of a family takes about two seconds to draw, so their number is limited. The page names
# the families that get none.
MOST_FAMILY_FIGURES = 12


@dataclass(frozen=True)
class Picture:
    """A saved figure, `name`.pdf and `name`.png. One without a name is only a note."""

    name: str
    caption: str
    width: float = COLUMN_SIZE[0]  # in inches


def draw(folder: Path, name: str, caption: str, plot: Callable[[Any], object],
         size: tuple[float, float] = COLUMN_SIZE, panels: tuple[int, int] = (1, 1)
         ) -> Iterator[Picture]:
    """Calls plot(axes) and saves the figure, unless there is nothing to draw."""
    figure = Figure(figsize=size, layout="constrained")
    try:
        plot(figure.subplots(*panels, sharex=True))
    except NothingToDraw:
        return
    figure.get_layout_engine().execute(figure)
    figure.set_layout_engine(None)  # Each save would otherwise draw the figure twice.
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None}, dpi=400)
    figure.savefig(folder / f"{name}.png", pil_kwargs={"compress_level": 3})
    yield Picture(name, caption, size[0])


def series_pictures(results: Results, folder: Path) -> Iterator[Picture]:
    try:
        tasks, band = choose_for(results, None)
    except NothingToDraw:
        return
    chosen = collect(tasks)
    which = (f" It shows {len(tasks)} of the {len(results)} tasks"
             + (", spread over s_i." if len(tasks) == MOST_IN_BAND else "; the rest lack the data.")
             if len(tasks) < len(results) else "")
    if band and np.isfinite(chosen.column("tau0")).any():
        which += " The band holds a state from where it begins."
    passage = (" The band takes each state's last passage through w." if band
               else " A curve that passes near eps = 0 may leave the axes.")
    onward = " Hydrodynamics carries each series on."
    if "unit_fm" in chosen.columns and np.isnan(chosen.column("unit_fm")).any():
        onward += " States without physical units are left out."
    for name, plot, caption in (
            ("attractor", figures.attractor, "f against w, with the attractor and the first three "
             "orders of hydrodynamics." + passage),
            ("anisotropy", figures.anisotropy,
             "The pressure anisotropy as the plasma becomes a fluid." + passage),
            ("temperature", figures.temperatures, "The effective temperature eps^(1/4)." + onward),
            ("pressure", figures.pressures,
             "The longitudinal pressure over eps, which diverges if eps reaches zero." + onward),
            ("entropy", figures.entropies, "The entropy of the apparent horizon." + onward)):
        yield from draw(folder, name, caption + which, partial(plot, chosen, band=band))
    yield from draw(folder, "ringing", "The distance from the attractor, for a few tasks spread "
                    "over s_i. Each curve ends where its error takes over.",
                    partial(figures.ringing, chosen))
    yield from draw(folder, "profiles", "The initial profiles"
                    + (" of some tasks, spread over s_i." if band else "."),
                    partial(figures.profiles, chosen))
    yield from draw(folder, "ray-profiles", f"b(z) of up to {MOST_RAY_PROFILES} states on a ray, "
                    "spread over s_i.", partial(figures.ray_profiles, chosen))


def row_pictures(results: Results, folder: Path) -> Iterator[Picture]:
    pairs = [(y, "s_i") for y in ("w_th", "tau_th", "T_th", "s_f", "anisotropy_th")]
    for y, x in pairs + [("s_i", "u0_fg"), ("u0_eh", "u0_fg")]:
        if y in results.columns:
            yield from draw(folder, f"{y}-against-{x}",
                            f"{y} against {x}. An error bar is drawn only if it would show.",
                            partial(figures.against, results, y, x))
    yield from draw(folder, "entropy-production", "The entropy produced. The power law is fitted "
                    "by least squares to the states that are ok, if there are enough. R² is "
                    "the share of the variance that it explains.",
                    partial(figures.entropy_production, results))
    yield from draw(folder, "amplitudes", "The amplitude C of each state's transient, which is all "
                    "that its past leaves in the late anisotropy.",
                    partial(figures.amplitudes, results))
    for column in ("w_th", "tau_th", "tau_th_fm", "T_th_MeV", "anisotropy_th", "s_f"):
        if np.isfinite(results.column(column)).sum() >= FEWEST_IN_HISTOGRAM:
            yield from draw(folder, f"{column}-histogram", f"The distribution of {column}.",
                            partial(figures.histogram, results, column))


def families(results: Results) -> Iterator[Array]:
    """The rows of each family that have a result."""
    members = defaultdict(list)
    names, formulas = results["name"], results["profile"]
    for index in np.flatnonzero(np.isfinite(results["s_i"]) | np.isfinite(results["u0_eh"])):
        members[names[index], formulas[index]].append(index)
    return (np.array(rows) for rows in members.values() if len(rows) > 1)


def draw_family(results: Results, rows: Array, name: str, other: str | None, axes: Any) -> None:
    figures.family(results, name, axes, other, rows)
    title = plain(f"{results['name'][rows[0]]}: {results['profile'][rows[0]]}", 110)
    axes[0, 0].figure.suptitle(title, fontsize=10)


def draw_map(results: Results, rows: Array, x: str, y: str, ax: Any) -> None:
    figures.parameter_map(results, "w_th", x, y, ax, rows)


def family_pictures(results: Results, folder: Path) -> Iterator[Picture]:
    count, left_out = 0, []
    for rows in families(results):
        family, names = results["name"][rows[0]], varied_parameters(results, rows)
        if len(names) > MOST_NARROW_PARAMETERS and count < MOST_FAMILY_FIGURES:
            count += 1
            caption = (f"How the family {family} depends on each of its {len(names)} parameters. "
                       f"Chance alone gives correlations of about {len(rows) ** -0.5:.2f}. "
                       f"Only the {TELLING_PARAMETERS} with the largest have their own figures.")
            yield from draw(folder, f"family-{count}", caption,
                            partial(figures.sensitivity, results, rows=rows), (8.2, 3.0))
            strength = np.abs(correlations(results, rows, names)).max(axis=0)
            names = [names[i] for i in np.argsort(-strength, kind="stable")[:TELLING_PARAMETERS]]
        room = MOST_FAMILY_FIGURES - count
        for name in names[:room]:
            count += 1
            other = next((each for each in names if each != name), None)
            yield from draw(folder, f"family-{count}",
                            f"The family {family} against its parameter {name}.",
                            partial(draw_family, results, rows, name, other), (8.2, 4.8), (2, 3))
        if len(names) > 1 and room > 1:
            yield from draw(folder, f"family-{count}-map", f"w_th of the family {family} over "
                            f"{names[0]} and {names[1]}.",
                            partial(draw_map, results, rows, names[0], names[1]))
        if names[room:]:
            left_out.append(f"{family} against {', '.join(names[room:])}")
    if left_out:
        yield Picture("", f"A report has at most {MOST_FAMILY_FIGURES} figures of families. In "
                      f"Python, adsweep.figures.family draws the rest: {'; '.join(left_out)}.")


SWEEP_PICTURES = (series_pictures, row_pictures, family_pictures)


def task_pictures(task: Task, folder: Path, criterion: Mapping[str, Any]) -> Iterator[Picture]:
    found = np.isfinite(task.row["u0_eh"])
    cutoff = "its cutoff well inside the horizon" if found else "the last cutoff that was tried"
    joined = ", joined to the start of the ray from its last apparent horizon" if found else ""
    yield from draw(folder, "spacetime", f"An evolution with {cutoff}, coloured by curvature.",
                    partial(figures.spacetime, task), (4.4, 3.8))
    plots: list[tuple[str, Callable[[Task, Any], object], str]] = [
        ("trials", figures.trials, f"Each trial's cutoff{joined}."),
        ("temperature", figures.temperature, "The effective temperature eps^(1/4)."),
        ("criterion", lambda task, ax: draw_criterion(task, criterion, task.row["tau_th"], ax),
         f"The relative distance from {fluid_of(criterion)}."
         + " Its last crossing defines tau_th." * bool(np.isfinite(task.row["tau_th"]))),
        ("ringing", figures.ringing, "The distance from the attractor."),
        ("entropy", figures.entropy,
         "The entropy where the ingoing ray from tau meets each horizon."),
        ("constraints", figures.constraints,
         "The relative error of eps, and the equations that the evolution does not use.")]
    for name, plot, caption in plots:
        yield from draw(folder, name, caption, partial(plot, task))


def fluid_of(criterion: Mapping[str, Any]) -> str:
    order = criterion["order"]
    return "the attractor" if order == "attractor" else f"hydrodynamics of order {order}"


def probe_pictures(task: Task, folder: Path, _: Mapping[str, Any]) -> Iterator[Picture]:
    for kind in kinds_of(task):
        yield from draw(folder, f"excess-of-{kind}",
                        f"The probe {kind}: its area over that in empty AdS. Open marks are "
                        "imprecise.", partial(figures.probe_excess, task, kind=kind))
        yield from draw(folder, f"surfaces-of-{kind}",
                        f"Surfaces of {kind}, from their tips to the boundary at the top.",
                        partial(figures.probe_surfaces, task, kind=kind))


# Each gives some of the figures of a task's page, from the task, its folder and the criterion.
TASK_PICTURES = (task_pictures, probe_pictures)

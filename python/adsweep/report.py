"""Chooses what to draw, draws it on a few cores, and writes the pages."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from . import _engine
from ._analysed import Analysed
from .errors import InputError
from .gallery import SWEEP_PICTURES, TASK_PICTURES, Picture
from .pages import SIGNATURE, index_page, task_page
from .results import Results, Task
from .series_figures import spread_over_entropy
from .style import use_style

# A report draws on no more cores than this, since those of a login node are shared.
MOST_PROCESSES = 4
# Unless --pages is given, each task of a small sweep gets a page.
SMALL_SWEEP = 32
USUAL_PAGES = 12
# Raise this when the page of a task changes, so that those of older reports are drawn again.
LOOK = 5


def choose_tasks(results: Results, count: int) -> list[int]:
    """One task of each cause of failure, up to a third of them, and the rest spread over s_i."""
    if count < 0:
        count = len(results) if len(results) <= SMALL_SWEEP else USUAL_PAGES
    if len(results) <= count:
        return list(range(len(results)))
    causes = list(results["cause"])
    failed = [causes.index(cause) for cause in sorted(set(causes) - {"", "inadmissible"})]
    failed = failed[:count // 3]
    return sorted({*failed, *spread_over_entropy(results, count - len(failed))})


def stamp(results: Analysed, index: int) -> str:
    """Changes whenever the task's page would."""
    return repr([LOOK, results.label(index), results.attributes["commit"],
                 results.analysis["criterion"], results.analysis["match"]]
                + [results.column(key)[index] for key in ("message", "work", "commit", "warning")])


def current_pages(results: Analysed, folder: Path) -> set[str]:
    """The ids whose pages, from an earlier report, still hold. Those that do not are removed."""
    places = {name: index for index, name in enumerate(results["id"])}
    current = set()
    for file in folder.glob("*/stamp"):
        name = file.parent.name
        if not re.fullmatch("[0-9a-f]{16}", name):
            continue
        if name in places and file.read_text("utf-8") == stamp(results, places[name]):
            current.add(name)
        else:
            shutil.rmtree(file.parent)
    return current


def draw_task(task: Task, rounded: dict[str, str], analysis: dict[str, Any], folder: Path,
              mark: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    pictures = [picture for figures in TASK_PICTURES
                for picture in figures(task, folder, analysis["criterion"])]
    (folder / "index.html").write_text(task_page(task, rounded, analysis, pictures), "utf-8")
    (folder / "stamp").write_text(mark, "utf-8")


def draw_sweep(figures: Callable[[Results, Path], Iterator[Picture]], path: Path,
               analysis: Path, folder: Path) -> list[Picture]:
    return list(figures(Analysed(path, analysis), folder))


def write_report(arguments: argparse.Namespace) -> Path:
    results = Analysed(arguments.results, arguments.analysis)
    output: Path = arguments.output
    index_file = output / "index.html"
    if index_file.exists() and SIGNATURE.encode() not in index_file.read_bytes():
        raise InputError(f"{index_file} is no report of adsweep; give -o another folder")
    _engine.use_program(arguments.program)
    if left_out := [name for name in arguments.task if name not in results.rounded]:
        raise InputError(f"--where leaves out the task {left_out[0]}, which --task asks for")
    (output / "figures").mkdir(parents=True, exist_ok=True)
    drawn = current_pages(results, output / "tasks")
    wanted = {*choose_tasks(results, arguments.pages), *map(results.find, arguments.task)}
    wanted = {index for index in wanted if results["id"][index] not in drawn}
    print(f"adsweep: drawing the sweep and {len(wanted)} task pages", file=sys.stderr)

    processes = min(MOST_PROCESSES, len(os.sched_getaffinity(0)))
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), use_style) as pool:
        groups = [pool.submit(draw_sweep, figures, results.path, arguments.analysis,
                              output / "figures")
                  for figures in SWEEP_PICTURES]
        pages = {name: pool.submit(draw_task, results.task_at(index), results.rounded[name],
                                   results.analysis, output / "tasks" / name, stamp(results, index))
                 for index in wanted for name in [results["id"][index]]}
        pictures = [picture for group in groups for picture in group.result()]
        for name, page in pages.items():
            page.result()
            drawn.add(name)

    title = arguments.title.encode(errors="replace").decode()
    index_file.write_text(index_page(title, results, arguments.total, pictures, drawn), "utf-8")
    return index_file


def main() -> int:
    parser = argparse.ArgumentParser(description="Run through 'adsweep report'.")
    for name in ("results", "analysis", "output", "program"):
        parser.add_argument(f"--{name}", type=Path, required=True)
    for name in ("pages", "total"):
        parser.add_argument(f"--{name}", type=int, required=True)
    parser.add_argument("--title", required=True)
    parser.add_argument("--task", action="append", default=[])
    try:
        sys.stdout.buffer.write(os.fsencode(write_report(parser.parse_args())) + b"\n")
    except (OSError, RuntimeError, ValueError) as error:
        print(f"adsweep: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    return 0

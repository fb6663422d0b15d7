"""The rows of a report: a file of results, under the options that `adsweep report` was given."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from ._tables import Array
from .results import Results

TEXT_COLUMNS = ("id", "status", "cause", "message")


class Analysed(Results):
    """The program selects and recomputes the rows, so that they are those of its table.

    `analysis` is what it says of them, as src/cli/commands/report.cpp writes it.
    """

    def __init__(self, path: Path, analysis: Path) -> None:
        super().__init__(path)
        self.analysis: dict[str, Any] = json.loads(analysis.read_text("utf-8"))
        values = self.analysis.pop("values")
        places = {name: index for index, name in enumerate(super()._read("id"))}
        super()._keep(np.array([places[name] for name in values["id"]], int))
        self._changed = {name: np.array(cells, object if name in TEXT_COLUMNS else float)
                         for name, cells in values.items()}
        rounded = self.analysis.pop("rounded")
        self.rounded = {name: {column: cells[index] for column, cells in rounded.items()}
                        for index, name in enumerate(values["id"])}

    @property
    def columns(self) -> tuple[str, ...]:
        # Results that Python saved may hold physical units from an earlier match.
        stored = super().columns
        kept = [name for name in stored
                if name in self._changed or f"{name.removesuffix('_err')}_err" not in stored]
        return tuple(dict.fromkeys([*kept, *self._changed]))

    def _keep(self, positions: Array) -> None:
        super()._keep(positions)
        self._changed = {name: cells[positions] for name, cells in self._changed.items()}

    def _read(self, name: str) -> Array:
        return self._changed[name] if name in self._changed else super()._read(name)

"""Reads results.h5, or one task file, which has the same layout."""

from __future__ import annotations

import json
import math
import os
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

FORMAT_VERSION = 2
ESTIMATES = ("u0_eh", "w_th", "tau_th", "T_th", "s_i", "s_f")


@dataclass(frozen=True)
class Task:
    """One task's row, and its tables as dictionaries of columns."""

    label: str
    row: dict[str, Any]
    trials: dict[str, Array]
    series: dict[str, Array]
    horizon: dict[str, Array]
    profile: dict[str, Array]


def _decoded(column: Array) -> Array:
    if column.dtype.kind != "S":
        return column
    return np.array([text.decode(errors="replace") for text in column], dtype=object)


def _expect_crc(path: Path, index: int, stored: int, data: bytes) -> None:
    if zlib.crc32(data) != stored:
        raise ValueError(f"{path} is damaged: the checksum of row {index + 1} does not match")


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


class Results:
    """The rows of a sweep. `results[name]` is a column, or a parameter, as an array."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as file:
            version = file.attrs.get("format_version")
            if version is None:
                raise ValueError(f"{path} was not written by adsweep")
            if version > FORMAT_VERSION:
                raise ValueError(f"{path} has the format version {version}; use a newer adsweep")
            self._rows = file["rows"][()]
            self.attributes = {key: value.decode() if isinstance(value, bytes) else value
                               for key, value in file.attrs.items()}
        self._columns: dict[str, Array] = {}
        if "row_crc" in self.columns:
            for index, row in enumerate(self._rows):
                _expect_crc(path, index, row["row_crc"], row.tobytes()[:-8])

    def _open(self) -> Any:
        # The file never changes, and many cluster file systems refuse HDF5's lock.
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
        return h5py.File(self.path, "r")

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Task]:
        return map(self.task_at, range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self)} tasks in {self.path}, with the columns {', '.join(self.columns)}>"

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._rows.dtype.names)

    @cached_property
    def parameters(self) -> list[dict[str, float]]:
        return [json.loads(text) for text in self["parameters"]]

    def parameter(self, name: str) -> Array:
        """NaN for the tasks that lack it."""
        return np.array([values.get(name, math.nan) for values in self.parameters])

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            if name in self.columns:
                self._columns[name] = _decoded(self._rows[name])
            elif any(name in values for values in self.parameters):
                self._columns[name] = self.parameter(name)
            else:
                raise KeyError(f"no column or parameter {name!r}; the columns are {self.columns}")
        return self._columns[name]

    def label(self, index: int) -> str:
        """The name, with what tells the task from others of that name: step[a=0.5,lapse=2]."""
        parts = [f"{name}={_number(value)}" for name, value in self.parameters[index].items()]
        parts += [f"{key}={self[column][index]}"
                  for key, column in (("lapse", "lapse"), ("u0", "u0_guess"))
                  if self[column][index] != "auto"]
        return str(self["name"][index]) + (f"[{','.join(parts)}]" if parts else "")

    def find(self, key: str) -> int:
        """The position of the one task with this id, label or name."""
        for column in ("id", "label", "name"):
            found = [index for index in range(len(self))
                     if key == (self.label(index) if column == "label" else self[column][index])]
            if len(found) == 1:
                return found[0]
            if found:
                raise KeyError(f"{key!r} names {len(found)} tasks; give one's id or label")
        example = f"; labels are spelled like {self.label(0)!r}" if len(self) else ""
        raise KeyError(f"{self.path} holds no task {key!r}{example}")

    def task(self, key: int | str) -> Task:
        """By id, label or name. A number is a name too, as on the command line."""
        return self.task_at(self.find(str(key)))

    def task_at(self, index: int) -> Task:
        """By position, from 0."""
        row = {name: self[name][index] for name in self.columns}
        row["parameters"] = self.parameters[index]
        tables, slices = {}, b""
        with self._open() as file:
            for table in ("trials", "series", "horizon", "profile"):
                start = row[f"{table}_start"]
                part = file[table][start:start + row[f"{table}_count"]]
                tables[table] = {name: _decoded(part[name]) for name in part.dtype.names}
                slices += part.tobytes()
        if "slices_crc" in row:
            _expect_crc(self.path, index, row["slices_crc"], slices)
        return Task(self.label(index), row, **tables)


def _count_tasks(manifest: Path) -> int:
    """0 if the manifest is lost or damaged."""
    try:
        with manifest.open("rb") as file:
            return int(json.loads(file.readline())["tasks"])
    except (OSError, ValueError, KeyError):
        return 0


def load(source: str | os.PathLike[str]) -> Results:
    """Opens a results folder, a results.h5 or a task file."""
    path = Path(source)
    if not path.is_dir():
        return Results(path)
    merged = path / "results.h5"
    if not merged.exists():
        raise FileNotFoundError(f"{merged} does not exist; 'adsweep merge' writes it")
    results, manifest = Results(merged), path / "state/manifest"
    sources = [*path.glob("tasks/*"), *path.glob("state/manifest")]
    if any(source.stat().st_mtime > merged.stat().st_mtime for source in sources):
        warnings.warn(f"{merged} is older than the sweep or its task files; run 'adsweep merge'",
                      stacklevel=2)
    elif len(results) < (total := _count_tasks(manifest)):
        warnings.warn(f"{merged} holds {len(results)} of the sweep's {total} tasks", stacklevel=2)
    return results

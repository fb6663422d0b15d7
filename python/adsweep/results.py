"""The rows of many tasks."""

from __future__ import annotations

import copy
import json
import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, Union, overload

import numpy as np
import numpy.typing as npt

from . import _cells, _files
from ._tables import Array, Columns, Table, as_column, as_series, no_such, pandas
from .task import Task as Task


def _is_bookkeeping(column: str) -> bool:
    """Whether the column only says where or how the task is stored."""
    return column.endswith(("_start", "_count", "_crc")) or column in ("revision", "failed_budgets")


def _as_stored(task: Task) -> tuple[dict[str, Any], dict[str, Table]]:
    row = {name: cell for name, cell in task.row.items() if not _is_bookkeeping(name)}
    row.update(parameters=json.dumps(row["parameters"]), label=task.label)
    tables = {name: dict(getattr(task, name)) for name in _files.TABLES}
    tables["series"].pop("anisotropy_err", None)
    return row, tables


class Results:
    """The rows of a sweep. `results[name]` is a column, or a parameter, as an array.

    `results[mask]`, `results[positions]` and `results[:10]` are the results of those tasks. `load`
    reads results from a folder, and `collect` makes them of tasks. Every array that they give is a
    copy, which you may change.
    """

    _damage = ""

    def __init__(self, path: Path) -> None:
        self.path = Path(path).expanduser().absolute()
        rows, whole, self.attributes = _files.read_rows(self.path)
        self._rows = rows if whole.all() else rows[whole]
        self._places = np.flatnonzero(whole)
        self._columns: Table = {}
        if not whole.all():
            self._damage = _files.damage(self.path, int(np.argmin(whole)))
            warnings.warn(f"{self._damage}; {(~whole).sum()} of {len(rows)} rows are left out",
                          stacklevel=3)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Task]:
        return map(self.task_at, range(len(self)))

    def __contains__(self, name: object) -> bool:
        return name in self.columns or name in self.parameter_names

    @overload
    def __getitem__(self, key: str) -> Array: ...

    @overload
    def __getitem__(self, key: Array | list[int] | list[bool] | slice) -> Results: ...

    def __getitem__(self, key: Any) -> Array | Results:
        return self._named(key) if isinstance(key, str) else self._selected(self._positions(key))

    def _positions(self, key: Any) -> Array:
        if not isinstance(key, slice):
            key = np.asarray(key)
            if key.ndim != 1 or (key.size and key.dtype.kind not in "biu"):
                raise KeyError("the index is the name of a column, a mask or a list of positions. "
                               "For a task use task_at(POSITION), and for a table to_pandas()")
        return np.arange(len(self))[key if isinstance(key, slice) or key.size else []]

    def _selected(self, positions: Array) -> Results:
        part = copy.copy(self)
        part._keep(positions)
        part._columns = {}
        for name in ("parameters", "_parameters", "parameter_names"):
            vars(part).pop(name, None)
        if not len(part):  # so that a script can still ask for any parameter
            part.parameter_names = self.parameter_names
        return part

    def _keep(self, positions: Array) -> None:
        self._rows, self._places = self._rows[positions], self._places[positions]

    def _named(self, name: str) -> Array:
        if name not in self:
            if len(self) and name in self.task_at(0).series:
                raise KeyError(f"{name!r} changes with time, so it is a task's series[{name!r}]")
            raise no_such("column or parameter", name, self.columns + self.parameter_names)
        if name not in self.columns:
            return self.parameter(name)
        column = self.column(name)
        # A parameter may be called tau0, say, in a sweep that has no state on a ray.
        is_empty = column.dtype.kind == "f" and np.isnan(column).all()
        return self.parameter(name) if is_empty and name in self.parameter_names else column

    def __repr__(self) -> str:
        return f"<{len(self)} tasks in {self.path}, with the columns {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        return _cells.notebook_table(self)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._rows.dtype.names or ())

    @property
    def estimates(self) -> tuple[str, ...]:
        """The columns that have an error, in the column NAME_err."""
        return tuple(name for name in self.columns if f"{name}_err" in self.columns)

    @property
    def series_lengths(self) -> Array:
        """The number of samples in each task's series."""
        return self.column("series_count")

    def column(self, name: str) -> Array:
        """Never a parameter. It is all NaN if the results are older than the column."""
        return self._column(name).copy()

    def _column(self, name: str) -> Array:
        if name not in self._columns:
            self._columns[name] = (self._read(name) if name in self.columns
                                   else np.full(len(self), math.nan))
        return self._columns[name]

    def _read(self, name: str) -> Array:
        return _files.decoded(self._rows[name])

    @cached_property
    def parameters(self) -> list[dict[str, float]]:
        return [dict(values) for values in self._parameters]

    @cached_property
    def _parameters(self) -> list[dict[str, float]]:
        return [json.loads(text) for text in self._column("parameters")]

    @cached_property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for values in self._parameters for name in values))

    def parameter(self, name: str) -> Array:
        """NaN for the tasks that lack it."""
        return np.array([values.get(name, math.nan) for values in self._parameters], float)

    def label(self, index: int) -> str:
        """The name, with what tells the task from others of that name: step[a=0.5,lapse=2]."""
        if "label" in self.columns:
            return str(self._column("label")[index])
        # Format 1 stores no labels. These are the ones that its release printed.
        parts = [f"{name}={value!r}".removesuffix(".0")
                 for name, value in self._parameters[index].items()]
        parts += [f"{key}={self._column(column)[index]}"
                  for key, column in (("lapse", "lapse"), ("u0", "u0_guess"))
                  if self._column(column)[index] != "auto"]
        return str(self._column("name")[index]) + (f"[{','.join(parts)}]" if parts else "")

    def find(self, key: str) -> int:
        """The position of the one task with this id, label or name."""
        kinds: list[Iterable[str]] = [self["id"], map(self.label, range(len(self))), self["name"]]
        for names in kinds:
            found = [index for index, name in enumerate(names) if name == key]
            if len(found) == 1:
                return found[0]
            if found:
                raise KeyError(f"{key!r} names {len(found)} tasks; give one's id or label")
        if self._damage:
            raise ValueError(f"{self._damage}, and no other row is the task {key!r}")
        example = f"; labels are spelled like {self.label(0)!r}" if len(self) else ""
        raise KeyError(f"{self.path} holds no task {key!r}{example}")

    def task(self, key: int | str) -> Task:
        """By id, label or name. A number is a name too, as on the command line."""
        return self.task_at(self.find(str(key)))

    def task_at(self, index: int) -> Task:
        """By position, from 0."""
        row = {name: self._column(name).item(index) for name in self.columns}
        row["parameters"] = dict(self._parameters[index])
        stored = _files.read_tables(self.path, row, self._places[index])
        tables: dict[str, Table] = {name: Columns(table) for name, table in stored.items()}
        return Task(self.label(index), row, tables["trials"], as_series(tables["series"]),
                    tables["horizon"], tables["profile"], probes=tables.get("probes", {}),
                    surfaces=tables.get("surfaces", {}))

    def at_tau(self, tau: npt.ArrayLike) -> Table:
        """As a task's at_tau, with a row for each task: `at_tau(times)["eps"][task, time]`."""
        return self._interpolate(tau, by_w=False)

    def at_w(self, w: npt.ArrayLike) -> Table:
        """As a task's at_w, with a row for each task."""
        return self._interpolate(w, by_w=True)

    def _interpolate(self, points: npt.ArrayLike, by_w: bool) -> Table:
        # A task without a series gives the names of the columns even if there is no other.
        blank = Task("", {}, {}, {"tau": np.zeros(0)}, {}, {})
        first, *rows = [task._interpolate(points, by_w) for task in chain([blank], self)]
        names = dict.fromkeys(name for row in [first, *rows] for name in row)
        missing = np.full(np.shape(points), math.nan)
        return as_series({name: np.reshape([row.get(name, missing) for row in rows],
                                           (len(rows), *missing.shape)) for name in names})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the rows and their series to one HDF5 file, for `load` and for the program.

        A path that does not end in .h5 or .hdf5 is a folder, which gets a results.h5. An earlier
        file is replaced, unless it belongs to a sweep or these results are read from it.
        """
        file = Path(path).expanduser().absolute()
        if file.is_dir() or file.suffix not in (".h5", ".hdf5"):
            file /= "results.h5"
        in_sweep = (file.parent / "sweep.json").exists() or (file.parent / "tasks").is_dir()
        if in_sweep and file.name == "results.h5":
            raise FileExistsError(f"{file} belongs to a sweep; save under another name")
        if file.exists() and self.path.is_absolute() and file.resolve() == self.path.resolve():
            raise FileExistsError(f"these results are read from {file}; save under another name")
        file.parent.mkdir(parents=True, exist_ok=True)
        _files.write_results(file, map(_as_stored, self))

    def to_pandas(self) -> Any:
        """A DataFrame with a line for each task, and a column for each parameter.

        A parameter that is named like a column gets the prefix "param_".
        """
        table = {name: self.column(name) for name in self.columns
                 if name != "parameters" and not _is_bookkeeping(name)}
        for name in self.parameter_names:
            heading = name
            while heading in table:
                heading = f"param_{heading}"
            table[heading] = self.parameter(name)
        return pandas().DataFrame(table)

    def cells_for_people(self, rows: Iterable[int], rounded: Mapping[str, list[str]] | None = None
                         ) -> list[tuple[str, list[str]]]:
        """The headings and cells of a table, without the columns that say nothing.

        `rounded` may give the cells of `estimates` for each id.
        """
        return _cells.cells_for_people(self, rows, rounded)


class _Collected(Results):
    """Results whose tasks are in memory."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        self.path, self.attributes, self._columns = Path("memory"), {}, {}
        self._tasks = list(tasks)
        self._names = tuple(dict.fromkeys(name for task in self._tasks for name in task.row
                                          if not _is_bookkeeping(name)))

    def __len__(self) -> int:
        return len(self._tasks)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._names

    @property
    def series_lengths(self) -> Array:
        return np.array([len(task.series["tau"]) for task in self._tasks])

    def _keep(self, positions: Array) -> None:
        self._tasks = [self._tasks[index] for index in positions]

    def _read(self, name: str) -> Array:
        if name == "parameters":
            return as_column([json.dumps(task.row[name]) for task in self._tasks])
        if name == "label":
            return as_column([task.label for task in self._tasks])
        is_text = any(isinstance(task.row.get(name), str) for task in self._tasks)
        return as_column([task.row.get(name, "" if is_text else math.nan) for task in self._tasks])

    def label(self, index: int) -> str:
        return self._tasks[index].label

    def task_at(self, index: int) -> Task:
        return self._tasks[index]


# Results, a list of tasks or one task.
Tasks = Union[Iterable[Task], Task]


def collect(tasks: Tasks) -> Results:
    """Tasks, computed or loaded, as the results of one sweep."""
    listed = list(tasks) if isinstance(tasks, Iterable) else [tasks]
    for task in listed:
        if not isinstance(task, Task):
            raise TypeError(f"this needs tasks, as adsweep.tune gives, not {type(task).__name__}")
    return _Collected(listed)


def as_results(source: Tasks) -> Results:
    """Unlike `collect`, it leaves the series of stored results on disk."""
    return source if isinstance(source, Results) else collect(source)


def load(source: str | os.PathLike[str]) -> Results:
    """Opens a results folder, a results.h5, a task file or what `Results.save` wrote.

    It warns if a folder's results.h5 is out of date or holds only part of the sweep, and of damaged
    rows, which it leaves out.
    """
    path = Path(source).expanduser()
    if not path.is_dir():
        return Results(path)
    merged = path / "results.h5"
    if not merged.exists():
        raise FileNotFoundError(f"{merged} does not exist; 'adsweep merge' writes it")
    results = Results(merged)
    for complaint in _files.complaints(path, results._rows, results.attributes):
        warnings.warn(complaint, stacklevel=2)
    return results

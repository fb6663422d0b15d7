"""Reads and writes results.h5, or a task file, which has the same layout."""

from __future__ import annotations

import json
import os
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ._tables import Array, Table

FORMAT_VERSION = 3
# The datasets of which each row owns a slice, in the order in which slices_crc covers them.
TABLES = ("trials", "series", "horizon", "profile", "probes", "surfaces")
# The size of row_crc, which is a row's last field.
CRC_BYTES = 8
# The cell of a text that lies in the dataset "texts", and the length up to which none does.
ELSEWHERE = b"(see texts)"
ALWAYS_IN_ROW = 512
# The names of batches and of the files of single tasks. Any other file is the user's.
TASK_FILE = re.compile(r"[0-9a-f]{16}(\.[a-z-]+)?\.h5")


def _h5py() -> Any:
    try:
        import h5py
    except ImportError as error:
        raise ImportError("results files need h5py: 'pip install h5py'") from error
    return h5py


@contextmanager
def open_hdf5(path: Path) -> Iterator[Any]:
    """Through a Python file, on which HDF5 takes no lock. Many cluster file systems have none."""
    h5py = _h5py()
    with path.open("rb") as stream:
        try:
            file = h5py.File(stream, "r")
        except OSError as error:
            raise OSError(f"{path} is damaged, or is no HDF5 file: {error}. If it is cut short, "
                          "'adsweep merge' of its folder rescues what is whole") from error
        with file:
            yield file


def decoded(column: Array) -> Array:
    if column.dtype.kind != "S":
        return column
    return np.array([text.decode(errors="replace") for text in column], dtype=object)


def _restore_texts(rows: Array, whole: Array, texts: bytes) -> Array:
    """A column that has a long text becomes one of objects. A damaged text clears `whole`."""
    names = rows.dtype.names or ()
    cells: dict[str, dict[int, str]] = {}
    for place in np.flatnonzero(whole & (rows["texts_count"] > 0)):
        start = rows["texts_start"][place]
        own = texts[start:start + rows["texts_count"][place]]
        whole[place] = zlib.crc32(own) == rows["texts_crc"][place]
        for entry in own.decode(errors="replace").split("\0") if whole[place] else ():
            name, _, text = entry.partition("=")
            if name in names and rows[name][place] == ELSEWHERE:
                cells.setdefault(name, {})[int(place)] = text
    restored = rows.astype([(name, object if name in cells else rows.dtype[name])
                            for name in names])
    for name, column in cells.items():
        restored[name] = decoded(rows[name])
        restored[name][list(column)] = np.array(list(column.values()), object)
    return restored


def read_rows(path: Path) -> tuple[Array, Array, dict[str, Any]]:
    """The rows, whether each matches its checksum, and the file's attributes."""
    with open_hdf5(path) as file:
        version = file.attrs.get("format_version")
        if version is None:
            raise ValueError(f"{path} was not written by adsweep")
        if version > FORMAT_VERSION:
            raise ValueError(f"{path} has the format version {version}; use a newer adsweep")
        rows = file["rows"][()]
        texts = file["texts"][()].tobytes() if "texts" in file else b""
        attributes = {key: value.decode(errors="replace") if isinstance(value, bytes) else value
                      for key, value in file.attrs.items()}
    whole = np.ones(len(rows), bool)
    if "row_crc" in rows.dtype.names:
        whole[:] = [zlib.crc32(row.tobytes()[:-CRC_BYTES]) == row["row_crc"] for row in rows]
    return _restore_texts(rows, whole, texts) if texts else rows, whole, attributes


def damage(path: Path, place: int) -> str:
    return f"{path} is damaged: the checksum of row {place + 1} does not match"


def read_tables(path: Path, row: dict[str, Any], place: int) -> dict[str, Table]:
    """The row's part of each of the other datasets."""
    tables, checksum = {}, 0
    with open_hdf5(path) as file:
        for table in TABLES:
            if table not in file:  # those that format 3 added are left out if they are empty
                continue
            start = row[f"{table}_start"]
            part = file[table][start:start + row[f"{table}_count"]]
            tables[table] = {name: decoded(part[name]) for name in part.dtype.names}
            checksum = zlib.crc32(part.tobytes(), checksum)
    if row.get("slices_crc", checksum) != checksum:
        raise ValueError(f"{damage(path, place)}. Or it has changed since it was loaded")
    return tables


def _packed(columns: Mapping[str, Any]) -> Array:
    """One structured array of columns, each of numbers or of texts."""
    arrays = {}
    for name, column in columns.items():
        if len(column) and isinstance(column[0], (str, bytes)):
            texts = np.array([t.encode() if isinstance(t, str) else t for t in column], bytes)
            arrays[name] = texts.astype(_h5py().string_dtype("utf-8", texts.itemsize))
        else:
            numbers = np.asarray(column)
            arrays[name] = numbers.astype(np.int64 if numbers.dtype.kind in "iu" else float)
    packed = np.zeros(len(next(iter(arrays.values()))), [(k, a.dtype) for k, a in arrays.items()])
    for name, array in arrays.items():
        packed[name] = array
    return packed


def _joined(parts: list[Table]) -> Array:
    """The tasks' parts of one dataset, end to end. A column that a part lacks is NaN there."""
    names = dict.fromkeys(name for part in parts for name in part)
    filled = [part for part in parts if _length(part)]
    return _packed({name: np.concatenate([part.get(name, np.full(_length(part), np.nan))
                                          for part in filled] or [np.zeros(0)])
                    for name in names})


def _length(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def write_results(path: Path,
                  tasks: Iterable[tuple[Mapping[str, Any], Mapping[str, Table]]]) -> None:
    """Writes each task's row and tables. The file appears whole or not at all.

    A row has `parameters` as JSON text, and no field that only says where the task is stored.
    """
    pairs = list(tasks)
    if not pairs:
        raise ValueError("there are no tasks to save")
    rows = [dict(row) for row, _ in pairs]
    datasets = {}
    for row in rows:
        row["slices_crc"] = 0
    for table in TABLES:
        parts = [tables.get(table, {}) for _, tables in pairs]
        data = _joined(parts) if any(parts) else np.zeros(0)
        if any(parts):
            datasets[table] = data
        start = 0
        for row, count in zip(rows, map(_length, parts)):
            row[f"{table}_start"], row[f"{table}_count"] = start, count
            row["slices_crc"] = zlib.crc32(data[start:start + count].tobytes(), row["slices_crc"])
            start += count
    texts = bytearray()
    for row in rows:
        long = [name for name, cell in row.items()
                if isinstance(cell, str) and len(cell.encode()) > ALWAYS_IN_ROW]
        own = "".join(f"{name}={row[name]}\0" for name in long).encode()
        row.update(dict.fromkeys(long, ELSEWHERE.decode()), texts_start=len(texts),
                   texts_count=len(own), texts_crc=zlib.crc32(own))
        texts += own
    if texts:
        datasets["texts"] = np.frombuffer(texts, [("byte", _h5py().string_dtype("utf-8", 1))])
    blanks = {name: "" if isinstance(cell, str) else np.nan
              for row in rows for name, cell in row.items()}
    packed = datasets["rows"] = _packed({
        **{name: [row.get(name, blank) for row in rows] for name, blank in blanks.items()},
        "row_crc": [0] * len(rows)})
    packed["row_crc"] = [zlib.crc32(row.tobytes()[:-CRC_BYTES]) for row in packed]
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as folder:
        with (Path(folder) / path.name).open("w+b") as stream:
            with _h5py().File(stream, "w") as file:
                file.attrs.update(format_version=FORMAT_VERSION, program=np.bytes_("adsweep"))
                file.update(datasets)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(stream.name, path)


def _read_if_there(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _read_manifest(folder: Path) -> tuple[set[str], bytes | None]:
    """The ids of the sweep's tasks and its file; nothing if the manifest is lost or damaged."""
    try:
        head, rest = (folder / "state/manifest").read_bytes().split(b"\n", 1)
        header = json.loads(head)
        *ids, sweep = rest.split(b"\n", header["tasks"])
        if len(sweep) == header["sweep_bytes"]:
            return {task.decode() for task in ids}, sweep
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return set(), None


def _is_out_of_date(folder: Path, sources: str, sweep: bytes | None) -> bool:
    """Whether the folder has a sweep or a task file that the last merge did not see."""
    seen = {name: crc for name, _, crc in (line.partition(" ") for line in sources.splitlines())}

    def differs(name: str, contents: bytes | None) -> bool:
        return contents is not None and seen[name] != str(zlib.crc32(contents))

    return ("sweep.json" in seen and differs("sweep.json", sweep)) or any(
        file.name not in seen or (seen[file.name] and differs(file.name, _read_if_there(file)))
        for file in folder.glob("tasks/*/*.h5") if TASK_FILE.fullmatch(file.name))


def complaints(folder: Path, rows: Array, attributes: dict[str, Any]) -> list[str]:
    """What a user should know of a folder whose results.h5 has these rows and attributes."""
    ids, adopted = _read_manifest(folder)
    given = _read_if_there(folder / "sweep.json")
    faults = [f"holds {len(rows)} of the sweep's {len(ids)} tasks"] if len(rows) < len(ids) else []
    if attributes.get("lost"):
        faults.append("has lost tasks to damage, which 'adsweep run --verify' recomputes")
    if "sources" in attributes:
        older = _is_out_of_date(folder, attributes["sources"], adopted or given)
    else:  # Formats 1 and 2 do not say what the merge saw.
        older = bool(ids) and ids != set(decoded(rows["id"]))
    if older:
        faults.append("is older than the sweep or its task files; run 'adsweep merge'")
    said = [f"{folder / 'results.h5'} {', and '.join(faults)}"] if faults else []
    if adopted and given and adopted != given:
        said.append(f"{folder / 'sweep.json'} was edited after the last run, and the results are "
                    "those of the sweep before; 'adsweep run' of the edited file updates them")
    return said

"""Reads results.h5, or a task file, which has the same layout."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ._tables import Array, Table

FORMAT_VERSION = 2
TABLES = ("trials", "series", "horizon", "profile")
# The size of row_crc, which is a row's last field.
CRC_BYTES = 8


@contextmanager
def open_hdf5(path: Path) -> Iterator[Any]:
    """Through a Python file, on which HDF5 takes no lock. Many cluster file systems have none."""
    try:
        import h5py
    except ImportError as error:
        raise ImportError("reading results needs h5py: 'pip install h5py'") from error
    with path.open("rb") as stream:
        try:
            file = h5py.File(stream, "r")
        except OSError as error:
            raise OSError(f"{path} is damaged, or is no HDF5 file: {error}") from error
        with file:
            yield file


def decoded(column: Array) -> Array:
    if column.dtype.kind != "S":
        return column
    return np.array([text.decode(errors="replace") for text in column], dtype=object)


def read_rows(path: Path) -> tuple[Array, Array, dict[str, Any]]:
    """The rows, whether each matches its checksum, and the file's attributes."""
    with open_hdf5(path) as file:
        version = file.attrs.get("format_version")
        if version is None:
            raise ValueError(f"{path} was not written by adsweep")
        if version > FORMAT_VERSION:
            raise ValueError(f"{path} has the format version {version}; use a newer adsweep")
        rows = file["rows"][()]
        attributes = {key: value.decode(errors="replace") if isinstance(value, bytes) else value
                      for key, value in file.attrs.items()}
    whole = np.ones(len(rows), bool)
    if "row_crc" in rows.dtype.names:
        whole[:] = [zlib.crc32(row.tobytes()[:-CRC_BYTES]) == row["row_crc"] for row in rows]
    return rows, whole, attributes


def damage(path: Path, place: int) -> str:
    return f"{path} is damaged: the checksum of row {place + 1} does not match"


def read_tables(path: Path, row: dict[str, Any], place: int) -> dict[str, Table]:
    """The row's part of each of the other datasets."""
    tables, checksum = {}, 0
    with open_hdf5(path) as file:
        for table in TABLES:
            start = row[f"{table}_start"]
            part = file[table][start:start + row[f"{table}_count"]]
            tables[table] = {name: decoded(part[name]) for name in part.dtype.names}
            checksum = zlib.crc32(part.tobytes(), checksum)
    if row.get("slices_crc", checksum) != checksum:
        raise ValueError(f"{damage(path, place)}. Or it has changed since it was loaded")
    return tables


def read_manifest(folder: Path) -> set[str]:
    """The ids of the sweep's tasks; none if the manifest is lost or damaged."""
    try:
        head, *ids = (folder / "state/manifest").read_text().splitlines()
        return set(ids[:json.loads(head)["tasks"]])
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _revisions(rows: Array) -> dict[str, int]:
    counts = rows["revision"] if "revision" in (rows.dtype.names or ()) else np.zeros(len(rows))
    return dict(zip(decoded(rows["id"]), counts))


def _has_other_sweep(folder: Path, merged_text: str) -> bool:
    try:
        data = (folder / "sweep.json").read_bytes()
        text = data.decode(json.detect_encoding(data))
    except (OSError, ValueError):
        return False
    return bool(merged_text) and text.split() != merged_text.lstrip("\ufeff").split()


def is_out_of_date(folder: Path, rows: Array, attributes: dict[str, Any], ids: set[str]) -> bool:
    """Whether the folder has a sweep or a result that results.h5 lacks.

    File times play no part, since copying a folder changes them.
    """
    if _has_other_sweep(folder, attributes.get("sweep", "")):
        return True
    merged = _revisions(rows)
    causes = dict(zip(merged, decoded(rows["cause"])))
    batches = set(attributes.get("batches", "").splitlines())
    for file in folder.glob("tasks/*/[!.]*.h5"):
        if file.parent.name != "batches":
            # The name is ID.h5 for a task that is ok, and that is never computed again.
            task, _, cause = file.stem.partition(".")
            if (ids and task not in ids) or causes.get(task) == "":
                continue
            if causes.get(task) != cause and (task not in merged or not cause):
                return True
        elif file.name in batches:
            continue
        try:
            own, whole, _ = read_rows(file)
            stored = _revisions(own[whole])
        except (OSError, ValueError, KeyError):
            continue
        if any(count > merged.get(task, -1) for task, count in stored.items()
               if task in ids or not ids):
            return True
    return False

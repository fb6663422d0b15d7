"""Results that are lost must never pass for whole, and files that are whole never for damaged."""

import json
import os
import shutil
import warnings

import h5py
import pytest

import adsweep as package
from harness import table
from helpers import REFUSED, adsweep, as_json, execute, needs, save, write_sweep
from kill_sweep import task_files


def load_quietly(source):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return package.load(source)


def cut(path, bytes_lost):
    os.truncate(path, path.stat().st_size - bytes_lost)


@pytest.mark.parametrize("first, ranks", [("merge", 0), ("compact", 0), ("compact", 3)])
def test_a_truncated_file_is_rescued_and_fails_until_it_is_whole(small, first, ranks):
    sweep, folder = small
    rows = table(folder)
    adsweep("compact", folder)
    cut(folder / "results.h5", 100)
    damaged = (folder / "results.h5").read_bytes()
    for source in (folder, folder / "results.h5"):
        done = adsweep("status", source, code=3)
        assert "4 done" in done.stdout and "cut short" in done.stderr
        assert as_json("table", source, code=3) == rows[:4]
        adsweep("series", source, "--at-w", 0.5, code=3)
    assert "1 task has no whole copy" in adsweep(first, folder, ranks=ranks, code=3).stderr
    assert table(folder / "results.h5") == rows[:4]
    assert (folder / "earlier/results.h5.1").read_bytes() == damaged
    for command in ("compact", "merge", "status"):
        assert "1 task has no whole copy" in adsweep(command, folder, code=3).stderr
    with pytest.warns(UserWarning, match="lost tasks to damage"):
        package.load(folder)
    assert "4 stored, 1 to compute" in adsweep("run", sweep, "-o", folder).stderr
    adsweep("compact", folder)
    assert table(folder) == rows and not as_json("status", folder)["lost"]
    assert len(load_quietly(folder)) == 5


@pytest.mark.parametrize("bytes_left", [0, 100, 9000])
def test_a_file_with_no_whole_row_is_no_empty_sweep(small, bytes_left):
    _, folder = small
    adsweep("compact", folder)
    os.truncate(folder / "results.h5", bytes_left)
    for command in ("status", "compact", "merge", "compact"):
        assert "5 tasks have no whole copy" in adsweep(command, folder, code=3).stderr


def test_a_truncated_file_without_its_sweep_is_left_alone(small, tmp_path):
    (tmp_path / "copy").mkdir()
    merged = tmp_path / "copy/results.h5"
    merged.write_bytes(damaged := (small[1] / "results.h5").read_bytes()[:-100])
    for command in ("status", "merge", "compact"):
        assert "lost results" in adsweep(command, merged.parent, code=3).stderr
    assert merged.read_bytes() == damaged


def test_damage_that_costs_nothing_is_no_failure(small):
    _, folder = small
    cut(folder / "results.h5", 100)
    assert "cut short" in as_json("status", folder)["damage"][0]
    adsweep("compact", folder)
    assert len(table(folder / "results.h5")) == 5


def test_a_lost_task_file_fails_each_compaction(small):
    _, folder = small
    (folder / "results.h5").unlink()
    cut(next(iter(task_files(folder))), 100)
    for command in ("status", "compact", "compact", "merge"):
        assert "1 task has no whole copy" in adsweep(command, folder, code=3).stderr
    assert len(task_files(folder)) == 5


def test_a_lost_series_fails_the_compaction(small):
    _, folder = small
    adsweep("compact", folder)
    with h5py.File(folder / "results.h5", "r+") as file:
        file["series"][7] = file["series"][8]
    for command in ("compact", "status"):
        assert "1 task has no whole copy" in adsweep(command, folder, code=3).stderr


@pytest.mark.parametrize("options", [["-L"], ["-L", "-f", "GZIP=1"]], ids=" ".join)
def test_a_repacked_file_is_whole(small, options):
    needs("h5repack")
    sweep, folder = small
    rows = table(folder)
    adsweep("compact", folder)
    execute("h5repack", *options, folder / "results.h5", folder / "packed")
    (folder / "packed").replace(folder / "results.h5")
    assert table(folder / "results.h5") == rows
    assert "0 to compute" in adsweep("run", sweep, "-o", folder, "--verify").stderr


def test_the_merged_file_alone_refuses_other_settings(small, tmp_path):
    (tmp_path / "copy").mkdir()
    shutil.copy(small[1] / "results.h5", tmp_path / "copy")
    finer = write_sweep(tmp_path, 5, settings={"tolerance": 1e-5})
    assert "never share a folder" in adsweep("run", finer, "-o", tmp_path / "copy", code=2).stderr
    same = write_sweep(tmp_path, 5)
    assert "0 to compute" in adsweep("run", same, "-o", tmp_path / "copy").stderr


def test_one_long_formula_widens_no_other_row(tmp_path):
    formula = "1 + a*x^2" + " + x^4*chebval(x/(1 + x), [{}])".format(
        ", ".join(f"{n}.0123456789012e-9" for n in range(1000)))
    long = {**REFUSED, "name": "γ" * 90, "samples": 1, "c0": formula}
    for name, profiles in (("short", [REFUSED]), ("long", [long, REFUSED])):
        adsweep("run", save(tmp_path / "s.json", {"profiles": profiles}), "-o", tmp_path / name,
                code=1)
    short, merged = (tmp_path / name / "results.h5" for name in ("short", "long"))
    with h5py.File(short) as one, h5py.File(merged) as other:
        assert other["rows"].dtype["profile"].itemsize < 2 * one["rows"].dtype["profile"].itemsize
        assert other["rows"][1]["profile"] == one["rows"][0]["profile"]
        stored = other["texts"][()].tobytes().decode()
        place = other["texts"].id.get_offset() + 50
    rows = table(merged)
    assert len(rows[0]["profile"]) > 20_000 and stored == f"profile={rows[0]['profile']}\0"
    results = load_quietly(tmp_path / "long")
    assert list(results["profile"]) == [row["profile"] for row in rows]
    assert results.task_at(0)["profile"] == rows[0]["profile"]

    data = bytearray(merged.read_bytes())
    data[place] ^= 1
    merged.write_bytes(data)
    assert as_json("table", merged, code=3) == rows[1:]
    with pytest.warns(UserWarning, match="checksum of row 1 "):
        assert len(package.load(merged)) == 1000


def test_the_advice_of_load_works(small):
    _, folder = small
    edited = json.loads((folder / "sweep.json").read_text())
    edited["profiles"][0]["samples"] = 6
    save(folder / "sweep.json", edited)
    with pytest.warns(UserWarning, match="was edited.*'adsweep run'") as caught:
        package.load(folder)
    assert len(caught) == 1 and "merge" not in str(caught[0].message).replace(str(folder), "")
    adsweep("run", folder / "sweep.json", "-o", folder)
    assert len(load_quietly(folder)) == 6


def test_load_notices_a_task_that_was_computed_again(tmp_path):
    folder = tmp_path / "out"
    sweep = save(tmp_path / "s.json", {"profiles": {**REFUSED, "samples": 2}})
    adsweep("run", sweep, "-o", folder, code=1)
    before = (folder / "results.h5").read_bytes()
    adsweep("run", sweep, "-o", folder, "--retry", code=1)
    (folder / "results.h5").write_bytes(before)
    with pytest.warns(UserWarning, match="older than.*'adsweep merge'"):
        package.load(folder)
    adsweep("merge", folder)
    assert len(load_quietly(folder)) == 2

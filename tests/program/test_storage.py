"""What a folder holds, the merge, compaction and damage."""

import json
import os
import resource
import shutil
import zlib

import h5py
import numpy as np
import pytest

import adsweep as package
from harness import ROOT, table
from helpers import REFUSED, adsweep, as_json, save, tables_in, write_sweep
from kill_sweep import task_files


@pytest.mark.parametrize("ranks", [1, 2, 3, 7])
def test_the_merge_is_the_same_on_any_ranks(small, ranks):
    _, folder = small
    expected = tables_in(folder / "results.h5")
    (folder / "results.h5").unlink()
    adsweep("merge", folder, ranks=ranks)
    assert tables_in(folder / "results.h5") == expected

    for path in [*task_files(folder), folder / "results.h5"]:
        path.unlink()
    adsweep("merge", folder, ranks=ranks)
    assert table(folder / "results.h5") == []


def test_the_merged_file_alone_is_enough(small, tmp_path):
    _, folder = small
    rows = table(folder)
    series = adsweep("series", folder, rows[3]["id"]).stdout
    (tmp_path / "copy").mkdir()
    shutil.move(folder / "results.h5", tmp_path / "copy")
    for source in (folder, tmp_path / "copy", tmp_path / "copy/results.h5"):
        assert table(source) == rows
        assert adsweep("series", source, rows[3]["id"]).stdout == series


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_merge_keeps_rows_whose_task_files_are_lost(small, ranks):
    _, folder = small
    rows, expected = table(folder), tables_in(folder / "results.h5")
    cut, gone = list(task_files(folder))[:2]
    os.truncate(cut, 3000)
    gone.unlink()
    assert table(folder) == rows
    assert adsweep("series", folder, cut.stem).stdout.startswith("tau,")
    assert adsweep("merge", folder, ranks=ranks).stderr.count(cut.name) == 1
    assert tables_in(folder / "results.h5") == expected

    shutil.rmtree(folder / "tasks")
    assert as_json("status", folder)["done"] == 5
    adsweep("merge", folder, ranks=ranks)
    assert tables_in(folder / "results.h5") == expected


def test_the_last_copy_of_a_removed_task_is_kept(small):
    sweep, folder = small
    last = table(folder)[4]
    os.truncate(next(folder.glob(f"tasks/*/{last['id']}.h5")), 3000)
    adsweep("run", write_sweep(sweep.parent, 4), "-o", folder)
    assert table(folder / "earlier/results.h5.1")[4] == last


def test_without_its_manifest_a_folder_follows_its_sweep_file(tmp_path):
    folder = tmp_path / "out"
    old, new = ({"name": name, "c0": "cosh(x)"} for name in ("old", "new"))
    for profiles in ([old, "1 + x^2/2"], new):
        adsweep("run", save(tmp_path / "s.json", {"profiles": profiles}), "-o", folder)
    shutil.rmtree(folder / "state")
    adsweep("merge", folder)
    assert [row["name"] for row in table(folder) + table(folder / "results.h5")] == ["new", "new"]
    assert as_json("status", folder)["total"] == 1
    (folder / "sweep.json").unlink()
    assert "every task file counts" in adsweep("table", folder).stderr


@pytest.mark.parametrize("dataset, field", [("rows", "w_th"), ("series", "eps")])
@pytest.mark.filterwarnings("ignore:.*rows are left out")
def test_a_flipped_bit_in_the_merged_file_is_found(small, dataset, field):
    merged = small[1] / "results.h5"
    name = table(merged)[0]["id"]
    assert len(package.load(merged).task(name).series["eps"]) > 100
    with h5py.File(merged) as file:
        place = file[dataset].id.get_offset() + file[dataset].dtype.fields[field][1] + 6
    data = bytearray(merged.read_bytes())
    data[place] ^= 4
    merged.write_bytes(data)
    assert "checksum of row 1" in adsweep("series", merged, name, code=3).stderr
    with pytest.raises(ValueError, match="checksum of row 1"):
        package.load(merged).task(name)


def test_a_stale_merged_file_is_noticed(small):
    sweep, folder = small
    adsweep("run", write_sweep(sweep.parent, 5000), "-o", folder, "--max-time", "1s", code=75)
    with pytest.warns(UserWarning, match="older"):
        package.load(folder)
    (folder / "results.h5").touch()  # as a copy of the folder may leave it
    assert not as_json("status", folder)["merged"]
    with pytest.warns(UserWarning, match="5 of the sweep's 5000"):
        package.load(folder)


def test_damaged_files_are_named_set_aside_and_recomputed(small):
    sweep, folder = small
    rows = table(folder)
    (folder / "results.h5").unlink()
    cut, empty, flipped = list(task_files(folder))[:3]
    os.truncate(cut, 5000)
    os.truncate(empty, 0)
    flipped.write_bytes(flipped.read_bytes()[:9000] + b"?!" + flipped.read_bytes()[9002:])
    assert len(table(folder)) == 2
    said = adsweep("run", sweep, "-o", folder, ranks=3).stderr
    assert all(path.name in said for path in (cut, empty, flipped))
    assert len(list((folder / "damaged").iterdir())) == 3
    assert table(folder) == rows


def test_a_newer_format_is_refused_and_left_alone(small):
    sweep, folder = small
    for path in (folder / "results.h5", next(iter(task_files(folder)))):
        with h5py.File(path, "r+") as file:
            file.attrs["format_version"] = 99
        before = path.read_bytes()
        for command in (["table", path], ["run", sweep, "-o", folder, "--verify"]):
            said = adsweep(*command, code=3).stderr
            assert path.name in said and "format version 99" in said
        assert path.read_bytes() == before
        (folder / "results.h5").unlink(missing_ok=True)


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_failed_merge_loses_nothing(small, ranks):
    _, folder = small
    rows = table(folder)
    (folder / "results.h5").unlink()
    (folder / "results.h5/in-the-way").mkdir(parents=True)
    assert "Every task file is intact" in adsweep("merge", folder, ranks=ranks, code=3).stderr
    assert table(folder) == rows


def test_a_limit_on_file_size_loses_nothing(small):
    sweep, folder = small
    before = task_files(folder)
    write_sweep(sweep.parent, 8)
    for size in (10_000, 100_000):  # too small for a task, and then for the merge
        adsweep("run", sweep, "-o", folder, code=3,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
        assert before.items() <= task_files(folder).items()
        assert len(table(folder / "results.h5")) == 5
    assert len(table(folder)) == 8


def test_a_users_own_files_stay(tmp_path):
    names = [".particles.dat", ".download.part", "state/working-notes", "tasks/ab/.x.part1"]
    for name in names:
        (tmp_path / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "out" / name).touch()
    adsweep("run", write_sweep(tmp_path, 1), "-o", tmp_path / "out")
    assert [name for name in names if not (tmp_path / "out" / name).exists()] == []
    adsweep("compact", tmp_path / "out")
    assert [name for name in names if not (tmp_path / "out" / name).exists()] == []


def test_every_command_counts_the_rows_of_the_merged_file(small):
    sweep, folder = small
    for path in list(task_files(folder))[:3]:
        path.unlink()
    os.utime(folder / "results.h5", (0, 0))
    status = as_json("status", folder)
    assert (status["done"], status["merged"], len(table(folder))) == (5, True, 5)
    assert "5 stored, 0 to compute" in adsweep("run", sweep, "-o", folder).stderr
    assert (folder / "results.h5").stat().st_mtime == 0


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_compacted_sweep_can_be_verified_and_extended(small, ranks):
    sweep, folder = small
    rows = table(folder)
    assert "5 verified rows; 5 task files" in adsweep("compact", folder, ranks=ranks).stderr
    assert len(list(folder.rglob("*"))) <= 10 and table(folder) == rows

    with h5py.File(folder / "results.h5") as file:
        place = file["series"].id.get_offset() + 20
    with (folder / "results.h5").open("r+b") as file:
        file.seek(place)
        file.write(b"?!")
    write_sweep(sweep.parent, 6)
    said = adsweep("run", sweep, "-o", folder, "--verify", ranks=ranks).stderr
    assert "checksum of row 1" in said and "4 stored, 2 to compute" in said
    assert table(folder / "results.h5")[:5] == rows


def test_a_folder_of_format_1_grows_into_batches(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/format-1/results", tmp_path / "results")
    (folder / "results.h5").unlink()
    rows, files = table(folder), task_files(folder)
    sweep = json.loads((folder / "sweep.json").read_text())
    sweep["profiles"].append(REFUSED)
    said = adsweep("run", save(tmp_path / "s.json", sweep), "-o", folder, code=1, ranks=3).stderr
    assert "3 stored, 1000 to compute" in said
    assert files.items() < task_files(folder).items() and len(task_files(folder)) < 20
    for source in (folder, folder / "results.h5"):
        assert table(source)[:3] == rows and len(table(source)) == 1003


@pytest.mark.parametrize("version", [2, 3])
def test_the_batches_of_each_format_open_whole(tmp_path, version):
    shutil.unpack_archive(ROOT / f"tests/data/format-{version}/batched.tar.xz", tmp_path)
    folder = tmp_path / "batched"
    rows = table(folder / "results.h5")
    assert [row["cause"] for row in rows] == ["inadmissible"] * 1001
    (folder / "results.h5").unlink()
    assert table(folder) == rows
    assert "0 to compute" in adsweep("run", folder / "sweep.json", "-o", folder, code=1).stderr


@pytest.mark.parametrize("version, ranks", [(1, 0), (2, 0), (3, 0), (1, 2), (2, 2), (3, 2)])
@pytest.mark.filterwarnings("error::UserWarning")
def test_each_format_opens_resumes_and_merges(tmp_path, version, ranks):
    fixture = ROOT / f"tests/data/format-{version}"
    expected = json.loads((fixture / "table.json").read_text())
    folder = shutil.copytree(fixture / "results", tmp_path / "results")

    def expect_whole(source):
        assert [{key: row[key] for key in expected[0]} for row in table(source)] == expected
        lines = adsweep("series", source, "23").stdout.splitlines()
        assert lines[-1].startswith((fixture / "last-sample.csv").read_text().strip())
        loaded = package.load(source)
        for column in ("id", "profile"):
            assert list(loaded[column]) == [row[column] for row in expected]
        assert loaded.task("23").series["tau"][-1] == float(lines[-1].split(",")[0])
        assert as_json("status", source)["unchecked"] == sum(
            row.get("checked_until_tau", 0) is None for row in expected if row["name"] == "23")

    expect_whole(folder)
    expect_whole(folder / "results.h5")
    # The sweep file still gives the same ids and random draws, so nothing is recomputed.
    assert "0 to compute" in adsweep("run", folder / "sweep.json", "-o", folder, code=1).stderr
    expect_whole(folder / "results.h5")
    adsweep("merge", folder, ranks=ranks)
    expect_whole(folder)
    adsweep("compact", folder)
    expect_whole(folder / "results.h5")


def test_status_counts_the_profiles_without_a_cross_check(tmp_path):
    """A state on a ray, a refused profile and an older row have no checked_until_tau either."""
    profiles = ["cosh(x)", "1 + x^2/2", "1 + x^2/2 + x^3", {"b": "1", "tau0": 0.5, "eps0": 1},
                {**REFUSED, "samples": 1}]
    folder = tmp_path / "out"
    adsweep("run", save(tmp_path / "s.json", {"profiles": profiles}), "-o", folder, code=1)
    adsweep("compact", folder)
    with h5py.File(folder / "results.h5", "r+") as file:
        rows = file["rows"][()]
        rows["checked_until_tau"][:3] = [1, np.nan, np.nan]
        rows["version"][2] = b"1.1.0"
        rows["row_crc"] = [zlib.crc32(row.tobytes()[:-8]) for row in rows]
        file["rows"][...] = rows
    for source in (folder, folder / "results.h5"):
        assert as_json("status", source)["unchecked"] == 1
        assert "1 profile has no cross-check" in adsweep("status", source).stdout

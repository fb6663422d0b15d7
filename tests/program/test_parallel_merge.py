"""The merge through parallel HDF5, and that it ends whatever fails."""

import shutil

import pytest

from harness import launcher, with_faults
from helpers import REFUSED, adsweep, save, tables_in

pytestmark = pytest.mark.slow

RANKS = 3
ALONE = "one rank tries alone"


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    """A folder that one process has merged. The ranks' shares differ in their widths and tables."""
    root = tmp_path_factory.mktemp("serial")
    long = {**REFUSED, "name": "long", "samples": 1, "c0": "1 + a*x^2" + " + x^4/1000" * 200}
    sweep = {"profiles": ["cosh(x)", {**REFUSED, "samples": 10}, long, "1 + x^2/2"]}
    adsweep("run", save(root / "s.json", sweep), "-o", root / "out", code=1)
    if "parallel HDF5" not in adsweep("merge", root / "out").stderr:
        pytest.skip("needs a parallel HDF5")
    return root / "out"


@pytest.fixture
def folder(serial, tmp_path):
    return shutil.copytree(serial, tmp_path / "out", ignore=shutil.ignore_patterns("results.h5"))


def merge(folder, library, fault, code=0, **settings):
    mark = folder.parent / "mark"
    said = adsweep("merge", folder, ranks=RANKS, code=code, timeout=60,
                   env=with_faults(library, folder, fault, FS_MARK=mark, **settings)).stderr
    assert mark.exists() and not list(folder.glob(".*"))
    return said


def test_every_rank_writes_its_rows_through_mpi_io(serial, folder, library, mpi_io):
    assert ALONE not in merge(folder, library, "mpitrace")
    writes = [line.split() for line in (folder.parent / "mark").read_text().splitlines()]
    expected = tables_in(serial / "results.h5")
    assert {int(rank) for rank, _ in writes} == set(range(RANKS))
    assert sum(int(size) for _, size in writes) == sum(map(len, expected.values()))
    assert tables_in(folder / "results.h5") == expected
    assert expected["series"] and expected["texts"]


@pytest.mark.parametrize("fault, where, cause", [
    ("mpiwrite", {"FS_RANK": 1}, "on rank 1, cannot write"),
    ("mpiwrite", {}, "on rank 0, cannot write"),
    ("nolck", {}, "No locks available"),
    ("badopen", {"FS_RANK": 1}, "on rank 1, cannot open"),
    ("badread", {"FS_RANK": 1}, "on rank 1, cannot read"),
    ("badsync", {"FS_RANK": 2}, "on rank 2, cannot write"),
    ("badclose", {"FS_RANK": 2}, "on rank 2, cannot write"),
    ("mpilost", {"FS_RANK": 1}, "lost a write")], ids=str)
def test_after_a_fault_one_rank_merges(serial, folder, library, mpi_io, fault, where, cause):
    said = merge(folder, library, fault, **where)
    assert ALONE in said and cause in said and "full" not in said.replace(str(folder), "")
    assert tables_in(folder / "results.h5") == tables_in(serial / "results.h5")


@pytest.mark.parametrize("fault, rank", [("mpiopen", 1), ("mpisuper", 0)])
def test_a_fault_inside_a_collective_call_ends(serial, folder, library, mpi_io, fault, rank):
    """Whether the call fails or hangs depends on the versions of MPI and of HDF5."""
    # MPICH's launcher kills the other ranks, and may report their signal instead of the code 3.
    codes = (0, 3) if "--oversubscribe" in launcher() else (0, 3, 9)
    said = merge(folder, library, fault, code=codes, FS_RANK=rank, ADSWEEP_IO_TIMEOUT=2)
    if ALONE not in said:
        assert "'adsweep merge --serial'" in said and not (folder / "results.h5").exists()
        adsweep("merge", folder, "--serial")
    assert tables_in(folder / "results.h5") == tables_in(serial / "results.h5")

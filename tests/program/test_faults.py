"""File systems that fail as NFS and Lustre do (tests/fs-faults.c), and disks that fill."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from harness import PROGRAM, ROOT, mpirun, run_command, table, with_faults
from helpers import REFUSED, adsweep, execute, save, write_sweep

pytestmark = pytest.mark.slow

# The faults that a run must ride out, and those that must end it with the exit code 3.
PASSING = ["nolck", "nosys", "nolink", "nosync", "nofalloc", "retransmit", "stale"]
FATAL = ["lostsync", "readdir", "inodes"]


@pytest.fixture(scope="module")
def grown(tmp_path_factory):
    """A finished folder with a file for each task, a large sweep that extends it, and its table."""
    root = tmp_path_factory.mktemp("grown")
    first = {"profiles": ["cosh(x)", {**REFUSED, "samples": 30}]}
    adsweep("run", save(root / "first.json", first), "-o", root / "out", code=1)
    sweep = save(root / "large.json", {"profiles": ["cosh(x)", REFUSED, "1 + x^2/2"]})
    adsweep("run", sweep, "-o", root / "undisturbed", code=1)
    return root / "out", sweep, table(root / "undisturbed")


def exit_code(command, environment):
    with subprocess.Popen([str(word) for word in command], env=environment,
                          stdin=subprocess.DEVNULL) as process:
        try:
            return process.wait(timeout=60)
        finally:
            process.terminate()  # mpirun then ends its ranks, should they hang


@pytest.mark.parametrize("fault", PASSING + FATAL)
def test_each_fault_ends_in_the_undisturbed_table(grown, library, tmp_path, fault):
    start, sweep, rows = grown
    folder = shutil.copytree(start, tmp_path / "out")
    environment = with_faults(library, folder, fault, FS_NTH=1, FS_INODES=0,
                              FS_MARK=tmp_path / "struck")
    assert exit_code(run_command(sweep, folder, 3), environment) == (3 if fault in FATAL else 1)
    assert (tmp_path / "struck").exists()
    if fault in FATAL:
        adsweep("run", sweep, "-o", folder, code=1)
    else:
        adsweep("compact", folder, env=environment)
    assert table(folder) == table(folder / "results.h5") == rows


@pytest.mark.parametrize("fault", ["retransmit", "stale", "nolck"])
def test_a_passing_fault_does_not_end_a_small_sweep(library, tmp_path, fault):
    sweep = save(tmp_path / "s.json", {"profiles": ["cosh(x)", {**REFUSED, "samples": 4}]})
    environment = with_faults(library, tmp_path / "out", fault, FS_MARK=tmp_path / "struck")
    said = adsweep("run", sweep, "-o", tmp_path / "out", code=1, env=environment).stderr
    assert len(table(tmp_path / "out/results.h5")) == 5 and (tmp_path / "struck").exists()
    assert ("no file locks" in said) == (fault == "nolck")


def test_a_failing_readdir_is_not_the_end_of_the_folder(grown, library):
    for command in ("status", "table"):
        done = adsweep(command, grown[0], code=3, env=with_faults(library, grown[0], "readdir"))
        assert "Input/output error" in done.stderr


@pytest.mark.parametrize("source", [".", "results.h5"])
@pytest.mark.parametrize("replaced", [False, True])
def test_a_stale_descriptor_is_opened_again(grown, library, tmp_path, source, replaced):
    """Another node's merge may put the same tasks in other places of a new file."""
    folder = shutil.copytree(grown[0], tmp_path / "out")
    adsweep("compact", folder)
    other = shutil.copytree(folder, tmp_path / "other")
    sweep = json.loads((folder / "sweep.json").read_text())
    adsweep("run", save(tmp_path / "s.json", {"profiles": sweep["profiles"][::-1]}), "-o", other,
            code=1)
    rows = {row["id"]: row for row in table(folder)}
    for nth in (1, 3, 6, 9, 25):
        shutil.copy(grown[0] / "results.h5", folder)
        new = {"FS_NEW": shutil.copy(other / "results.h5", tmp_path)} if replaced else {}
        mark = tmp_path / f"struck-{nth}"
        done = adsweep("table", folder / source, "--format", "json", env=with_faults(
            library, folder, "stalefile", FS_NTH=nth, FS_MARK=mark, **new))
        found = json.loads(done.stdout)
        assert mark.exists() and done.stderr == ""
        assert len(found) == len(rows) and {row["id"]: row for row in found} == rows


def test_an_interrupted_metric_leaves_no_file(library, tmp_path):
    command = ["metric", "cosh(x)", "--tolerance", 1e-2, "-o", tmp_path / "m.h5"]
    for stop, left in ((signal.SIGKILL, 1), (signal.SIGINT, 0), (signal.SIGTERM, 0)):
        adsweep(*command, code=-stop,
                env=with_faults(library, tmp_path, "signal", FS_SIGNAL=int(stop)))
        assert len(list(tmp_path.iterdir())) == left
    said = adsweep(*command, code=3, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (20_000, 20_000))).stderr
    assert "File too large" in said and not list(tmp_path.iterdir())


def test_an_interrupted_report_leaves_no_snapshot(small, library):
    _, folder = small
    (folder / "results.h5").unlink()
    adsweep("report", folder, code=-signal.SIGINT,
            env=with_faults(library, folder, "signal", FS_SIGNAL=int(signal.SIGINT)))
    assert not list((folder / "report").iterdir())


def test_the_manuals_h5py_example_needs_no_file_locks(table1, library, tmp_path):
    example, = re.findall(r"```python\n(import h5py.*?)```", (ROOT / "docs/storage.md").read_text(),
                          re.DOTALL)
    (tmp_path / "results").symlink_to(table1.parent)
    environment = with_faults(library, table1, "nolck")
    environment.pop("HDF5_USE_FILE_LOCKING", None)
    execute(sys.executable, "-c", example + "assert len(series) > 10", cwd=tmp_path,
            env=environment)


def test_load_and_report_need_no_file_locks(grown, library, tmp_path):
    environment = {**with_faults(library, grown[0], "nolck"), "PYTHONPATH": str(ROOT / "python")}
    environment.pop("HDF5_USE_FILE_LOCKING", None)
    execute(sys.executable, "-Bc", "import adsweep, sys; adsweep.load(sys.argv[1]).task_at(0)",
            grown[0], env=environment)
    adsweep("report", grown[0], "-o", tmp_path / "report", "--pages", 0, env=environment)
    assert (tmp_path / "report/figures/attractor.pdf").exists()


def test_the_last_copy_is_kept_without_hard_links(grown, library, tmp_path):
    folder = shutil.copytree(grown[0], tmp_path / "out")
    adsweep("compact", folder)
    adsweep("run", save(tmp_path / "s.json", {"profiles": "cosh(x)"}), "-o", folder,
            env=with_faults(library, folder, "nolink"))
    assert table(folder / "earlier/results.h5.1") == table(grown[0])


@pytest.mark.parametrize("where, code", [
    ({"FS_RANK": 1}, 0), ({}, 3), ({"FS_RANK": 0, "FS_WRITES": 6}, 3)])
def test_a_merge_whose_writes_fail_ends(grown, library, tmp_path, mpi_io, where, code):
    folder = shutil.copytree(grown[0], tmp_path / "out")
    adsweep("compact", folder)
    environment = with_faults(library, folder, "nospace", FS_MARK=tmp_path / "struck", **where)
    assert exit_code([*mpirun(3), PROGRAM, "merge", folder], environment) == code
    assert (tmp_path / "struck").exists()
    assert table(folder / "results.h5") == table(grown[0])
    assert not list(folder.glob(".*.part"))


@pytest.mark.parametrize("fault", ["none", "nofalloc"])
def test_a_full_disk_loses_nothing(library, tmp_path, mpi_io, fault):
    private = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    (tmp_path / "disk").mkdir()
    if subprocess.run([*private, "mount", "-t", "tmpfs", "tmpfs", "disk"], cwd=tmp_path).returncode:
        pytest.skip("needs the right to mount a small file system")
    sweep = json.loads(write_sweep(tmp_path, 4).read_text())
    sweep["profiles"].append(REFUSED)
    adsweep("run", save(tmp_path / "s.json", sweep), "-o", tmp_path / "undisturbed", code=1)
    size = (tmp_path / "undisturbed/results.h5").stat().st_size
    # There is room first for half of the tasks, then for half of the merge, and then for all.
    said = execute(*private, "bash", "-c", f"""
        mount -t tmpfs -o size={size} tmpfs disk
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
        for room in {size // 2} {size * 16 // 10} {size * 4}; do
            mount -o remount,size=$room disk
            {" ".join(mpirun(3))} "$0" run s.json -o disk/out 2>&1; echo "exit $?"
        done
        cp -r disk/out out""", PROGRAM, cwd=tmp_path,
                   env=with_faults(library, tmp_path / "disk", fault)).stdout
    computing, merging, finishing = said.split("\nexit ")[:3]
    assert "No space left" in computing and "the merge" not in computing and merging[0] == "3"
    assert "the merge" in merging and "No space left" in merging and finishing[0] == "3"
    assert "1004 stored, 0 to compute" in finishing and said.endswith("exit 1\n")
    assert table(tmp_path / "out/results.h5") == table(tmp_path / "undisturbed")

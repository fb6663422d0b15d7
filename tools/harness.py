"""Starts the built program, for the tools and tests that drive it."""

import functools
import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("ADSWEEP_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "adsweep"
ESTIMATES = ("u0_eh", "w_th", "tau_th", "T_th", "s_i", "s_f")


@functools.cache
def launcher() -> list[str]:
    """The launcher of the MPI that the program was built with, set up for this machine alone."""
    cache = (BUILD / "CMakeCache.txt").read_text()
    found = re.search(r"^MPIEXEC_EXECUTABLE:\w+=(/.*)", cache, re.M)
    command = [found[1] if found else "mpirun"]
    open_mpi = re.search(r"\(Open ?(?:MPI|RTE)\) (\d+)",
                         subprocess.check_output([*command, "--version"], text=True))
    if not open_mpi:
        return command
    command += ["--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"]
    if os.geteuid() == 0:
        command += ["--allow-run-as-root"]
    if int(open_mpi[1]) < 5:  # Version 5 has no --quiet, and refuses to start on loopback alone.
        command += ["--quiet", "--mca", "oob_tcp_if_include", "lo"]
    return command


def mpirun(ranks: int) -> list[str]:
    """What to put before a command to run it on this machine, whatever its cores. 0 is no MPI."""
    return [*launcher(), "-np", str(ranks)] if ranks else []


def run_command(sweep: Path, folder: Path, ranks: int) -> list[str]:
    return [*mpirun(ranks), str(PROGRAM), "run", str(sweep), "-o", str(folder)]


def run_sweep(sweep: Path, folder: Path, ranks: int) -> None:
    """Rows that are not ok are no failure."""
    done = subprocess.run(run_command(sweep, folder, ranks), stdin=subprocess.DEVNULL, check=False)
    if done.returncode > 1:
        done.check_returncode()


def table(source: Path, *options: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = json.loads(subprocess.check_output(
        [str(PROGRAM), "table", str(source), "--format", "json", *options]))
    return rows


def build_faults(folder: Path) -> Path:
    """Builds the library of tests/fs-faults.c in this folder."""
    library = folder / "fs-faults.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, ROOT / "tests/fs-faults.c", "-ldl"],
                   check=True)
    return library


def with_faults(library: Path, folder: Path, faults: str, **more: object) -> dict[str, str]:
    """An environment in which the file system has these faults under this folder."""
    return {**os.environ, "LD_PRELOAD": str(library), "FS_PATH": str(folder), "FS_FAULT": faults,
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            **{name: str(value) for name, value in more.items()}}

#!/usr/bin/env python3
"""Kills a running sweep at random moments, and checks that it loses and repeats nothing.

The victim is a worker, the master or everything. Of five kills, three fall in the computing, one in
a merge and one in a compaction. After each, every row that was stored must be there unchanged, and
no task may have been stored twice. At the end the table must be that of an undisturbed run, bit for
bit.
"""

import argparse
import contextlib
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import PROGRAM, build_faults, mpirun, run_command, run_sweep, table, with_faults

RANKS = 3
# Tasks that are refused at once, and make the sweep large enough to be stored in batches.
PADDING = 1000
Rows = dict[str, dict[str, Any]]
Files = dict[Path, tuple[int, int]]


def task_files(folder: Path) -> Files:
    """A file that is written again gets another inode or time."""
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns)
            for path in folder.glob("tasks/*/[0-9a-f]*.h5")}


def processes_of(session: int) -> dict[int, int]:
    """The live processes of our own session, each with its rank; -1 for the launcher."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            state, _, _, own = (entry / "stat").read_text().rpartition(")")[2].split()[:4]
            if int(own) == session and state != "Z":
                rank = (entry / "environ").read_bytes().partition(b"OMPI_COMM_WORLD_RANK=")[2]
                found[int(entry.name)] = int(rank.partition(b"\0")[0] or -1)
    return found


def kill(pids: list[int]) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def run_and_kill(command: list[str], ready: Callable[[], bool], delay: float, victim: str,
                 scratch: Path, environment: dict[str, str]) -> bool:
    """Returns whether the run was still going when its moment came."""
    # A killed MPI leaves its session files behind, so they go to the scratch folder.
    environment = {**environment, "TMPDIR": str(scratch),
                   "OMPI_MCA_btl_vader_backing_directory": str(scratch)}
    run = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                           start_new_session=True, env=environment)
    try:
        while run.poll() is None and not ready():
            time.sleep(0.001)
        time.sleep(delay)
        wanted = {"a worker": [1], "the master": [0], "everything": range(-1, RANKS)}[victim]
        victims = [pid for pid, rank in processes_of(run.pid).items() if rank in wanted]
        kill(victims)
        return run.wait(timeout=60) not in (0, 1) and bool(victims)
    finally:
        while left := processes_of(run.pid):
            kill(list(left))
            time.sleep(0.01)


def expect_kept(before: Rows, folder: Path) -> Rows:
    after = {row["id"]: row for row in table(folder)}
    if changed := [key for key, row in before.items() if after.get(key) != row]:
        sys.exit(f"lost or changed: {changed}")
    return after


def expect_stored_once(before: Rows, known: Files, after: Rows, folder: Path) -> Files:
    """The files that have appeared must hold the rows that have, each once."""
    files = task_files(folder)
    added = [row["id"] for path in files if known.get(path) != files[path] for row in table(path)]
    if sorted(added) != sorted(after.keys() - before.keys()):
        sys.exit("a task was stored again")
    return files


def watch(folder: Path, marker: str) -> Callable[[], bool]:
    """Returns a test of whether a file that matches has been written since."""
    def look() -> set[tuple[Path, int]]:
        return {(path, path.stat().st_mtime_ns) for path in folder.glob(marker)}

    earlier = look()

    def ready() -> bool:
        with contextlib.suppress(FileNotFoundError):
            return bool(look() - earlier)
        return False

    return ready


def watch_removal(folder: Path) -> Callable[[], bool]:
    """Returns a test of whether a task file has been removed since."""
    files = list(task_files(folder))
    return lambda: not all(path.exists() for path in files)


def torment(scratch: Path, kills: int, seed: int, batches: bool) -> None:
    rng = random.Random(seed)
    sweep, folder = scratch / "sweep.json", scratch / "killed"
    # A slow file system widens the moments between the steps of storing and of removing.
    environment = with_faults(build_faults(scratch), folder, "slow")
    padding = [{"name": "refused", "c0": "1 + a*x^2", "samples": PADDING,
                "parameters": {"a": {"uniform": [-2, -1]}}}] if batches else []
    rows: Rows = {}
    files: Files = {}
    done: Counter[str] = Counter()
    samples = misses = 0
    while (count := done.total()) < kills:
        phase = ["computing", "computing", "merging", "computing", "compacting"][count % 5]
        if phase == "computing":  # the sweep grows, so that there is always work to interrupt
            samples = max(samples, sum(row["name"] == "cubic" for row in rows.values()) + 24)
        sweep.write_text(json.dumps({"profiles": [*padding, {
            "name": "cubic", "c0": "1 + x^2/2 + b*x^3", "samples": samples, "seed": seed,
            "parameters": {"b": {"uniform": [0, 2]}}}]}))
        command = run_command(sweep, folder, RANKS)
        if phase == "computing":  # a worker stores its first batch after a second
            ready, delay = watch(folder, "state/working-*"), 1.3 if batches else 0.3
        elif phase == "merging":
            if rng.random() < 0.5:
                command = [*mpirun(RANKS), str(PROGRAM), "merge", str(folder)]
            ready, delay = watch(folder, ".results.h5*"), 0.4
        else:
            command = [*mpirun(RANKS), str(PROGRAM), "compact", str(folder)]
            if files and rng.random() < 0.5:
                ready, delay = watch_removal(folder), 0.03
            else:
                ready, delay = watch(folder, "state/lock"), 0.8
        victim = rng.choice(["a worker", "the master", "everything"])
        delay = rng.uniform(0, delay) / 2**misses  # after a kill that came too late, aim earlier
        misses += 1
        if run_and_kill(command, ready, delay, victim, scratch, environment):
            done[f"{victim}, {phase}"] += 1
            misses = 0
        before, rows = rows, expect_kept(rows, folder)
        files = expect_stored_once(before, files, rows, folder)

    run_sweep(sweep, folder, RANKS)
    rows = expect_kept(rows, folder)
    run_sweep(sweep, scratch / "undisturbed", RANKS)
    if not table(folder) == table(folder / "results.h5") == table(scratch / "undisturbed"):
        sys.exit("the table differs from that of an undisturbed run")
    print(f"{kills} kills {dict(sorted(done.items()))}: "
          f"none of {len(rows)} tasks was lost, repeated or changed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--small", action="store_true",
                        help="keep the sweep under 1,000 tasks, so that each has a file")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        torment(Path(scratch), arguments.kills, arguments.seed, not arguments.small)


if __name__ == "__main__":
    main()

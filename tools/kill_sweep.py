#!/usr/bin/env python3
"""Kills a running sweep at random moments, and checks that it loses and repeats nothing.

The victim is a worker, the master or everything. Every fifth kill waits for the merge. After each,
every task file must be the very file that it was; and at the end the table must be that of an
undisturbed run, bit for bit.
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

from harness import run_command, run_sweep, table

RANKS = 3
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
                 scratch: Path) -> bool:
    """Returns whether the run was still going when its moment came."""
    # A killed MPI leaves its session files behind, so they go to the scratch folder.
    environment = {**os.environ, "TMPDIR": str(scratch),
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


def expect_kept(before: Files, folder: Path) -> Files:
    after = task_files(folder)
    if changed := [path.name for path in before if after.get(path) != before[path]]:
        sys.exit(f"lost or recomputed: {changed}")
    if len(table(folder)) != len(after):
        sys.exit("a task file cannot be read")
    return after


def torment(scratch: Path, kills: int, seed: int) -> None:
    rng = random.Random(seed)
    sweep, folder = scratch / "sweep.json", scratch / "killed"
    command = run_command(sweep, folder, RANKS)
    stored: Files = {}
    done: Counter[str] = Counter()
    samples = 0
    while (count := sum(done.values())) < kills:
        merging = count % 5 == 4
        if not merging:  # the sweep grows, so that there is always work to interrupt
            samples = max(samples, len(stored) + 24)
        sweep.write_text(json.dumps({"profiles": {
            "name": "cubic", "c0": "1 + x^2/2 + b*x^3", "samples": samples, "seed": seed,
            "parameters": {"b": {"uniform": [0, 2]}}}}))
        marker = ".results.h5*" if merging else "state/working-*"
        stale = {(path, path.stat().st_mtime_ns) for path in folder.glob(marker)}

        def ready() -> bool:
            with contextlib.suppress(FileNotFoundError):
                return any((path, path.stat().st_mtime_ns) not in stale
                           for path in folder.glob(marker))
            return False

        victim = rng.choice(["a worker", "the master", "everything"])
        delay = rng.uniform(0, 0.005 if merging else 0.25)
        if run_and_kill(command, ready, delay, victim, scratch):
            done[f"{victim}, {'merging' if merging else 'computing'}"] += 1
        stored = expect_kept(stored, folder)

    run_sweep(sweep, folder, RANKS)
    expect_kept(stored, folder)
    run_sweep(sweep, scratch / "undisturbed", RANKS)
    if not table(folder) == table(folder / "results.h5") == table(scratch / "undisturbed"):
        sys.exit("the table differs from that of an undisturbed run")
    print(f"{kills} kills {dict(done)}: none of {samples} tasks was lost, repeated or changed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        torment(Path(scratch), arguments.kills, arguments.seed)


if __name__ == "__main__":
    main()

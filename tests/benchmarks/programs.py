"""Times whole programs. tools/benchmark starts this."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, PROGRAM, ROOT, mpirun, run_command

BENCHMARKS = BUILD / "tests/benchmarks"


@dataclass
class Cost:
    seconds: float
    cpu: float
    megabytes: float  # of the largest process


def quickest(costs: Iterable[Cost]) -> Cost:
    return min(costs, key=lambda cost: cost.seconds)


def measure(*command: object, repeats: int = 1) -> Cost:
    """The quickest of the repeats."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 1):
            raise subprocess.CalledProcessError(child.returncode, child.args)
        costs.append(Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime,
                          usage.ru_maxrss / 1024))
    return quickest(costs)


def write_family(folder: Path, tasks: int) -> Path:
    path = folder / f"{tasks}.json"
    path.write_text(json.dumps({"profiles": {
        "name": "family", "c0": "1 + x^2/2 + b*x^3", "samples": tasks,
        "parameters": {"b": {"uniform": [0, 2]}}}}))
    return path


def solver(_: Path) -> None:
    subprocess.run([BENCHMARKS / "benchmark_solver", "--benchmark_enable_random_interleaving=true"],
                   check=True)


def dispatch(_: Path) -> None:
    for ranks in (2, 3):
        subprocess.run([*mpirun(ranks), str(BENCHMARKS / "benchmark_dispatch")], check=True)


def workers(scratch: Path) -> None:
    report = subprocess.check_output(
        [BENCHMARKS / "benchmark_solver", "--benchmark_filter=floor/256"], text=True,
        stderr=subprocess.DEVNULL)
    floor = 1e-6 * float(re.findall(r"([\d.]+) us", report)[1])
    tuning = (measure(PROGRAM, "tune", "cosh(x)", repeats=20).cpu
              - measure(PROGRAM, "--version", repeats=20).cpu)
    print(f"floor {1e6 * floor:.2f} us; tune 'cosh(x)': {tuning / floor:,.0f} floors past start-up")
    for name, all_ranks in (("table1", (0, 3)), ("ensemble", (2, 3))):
        # The runs alternate, so that a slow spell of the machine falls on both sides.
        rounds = [[measure(*run_command(ROOT / f"sweeps/{name}.json",
                                        scratch / f"{name}-{ranks}-{repeat}", ranks))
                   for ranks in all_ranks] for repeat in range(3)]
        seconds = []
        for ranks, costs in zip(all_ranks, zip(*rounds)):
            cost = quickest(costs)
            seconds.append(cost.seconds)
            print(f"{name} on {ranks or 'no'} ranks: {cost.seconds:.1f} s, "
                  f"{cost.cpu:.1f} s of CPU, {cost.cpu / floor:,.0f} floors, "
                  f"{cost.megabytes:.0f} MB")
        print(f"{name}: two workers are {seconds[0] / seconds[1]:.2f} times as fast as one")


def storage(scratch: Path) -> None:
    costs: dict[str, list[Cost]] = {}
    for tasks in (10_000, 100_000):
        sweep, folder = write_family(scratch, tasks), scratch / "results"
        steps: dict[str, tuple[list[object], int]] = {
            "store": ([BENCHMARKS / "benchmark_fill", sweep, folder], 1),
            "find": (["find", folder], 9),
            "status": ([PROGRAM, "status", folder], 9),
            "table": ([PROGRAM, "table", folder, "--format=csv"], 2),
            "merge": ([*mpirun(2), PROGRAM, "merge", folder], 1),
            "resume": ([*run_command(sweep, folder, 2)], 1),
            "table of results.h5": ([PROGRAM, "table", folder / "results.h5", "--format=csv"], 2),
        }
        for name, (command, repeats) in steps.items():
            costs.setdefault(name, []).append(measure(*command, repeats=repeats))
        shutil.rmtree(folder)
    print(f"{'':20} {'10,000':>9} {'100,000':>9}  ratio  memory")
    for name, (small, large) in costs.items():
        print(f"{name:20} {small.seconds:7.3f} s {large.seconds:7.3f} s "
              f"{large.seconds / small.seconds:6.1f} {large.megabytes:4.0f} MB")
    print(f"status takes {costs['status'][1].seconds / costs['find'][1].seconds:.1f} times find")
    cost = measure(PROGRAM, "check", write_family(scratch, 1_000_000))
    print(f"check of 1,000,000 tasks: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")


def python(_: Path) -> None:
    interpreter = subprocess.check_output([ROOT / "tools/find-python", "numpy", "h5py"], text=True)
    subprocess.run([interpreter.strip(), "-B", Path(__file__).with_name("package.py")], check=True,
                   env={**os.environ, "PYTHONPATH": f"{ROOT / 'tools'}:{ROOT / 'python'}"})


def main() -> None:
    known = {each.__name__: each for each in (solver, dispatch, workers, storage, python)}
    if not set(sys.argv[1:]) <= set(known):
        sys.exit(f"the benchmarks are {', '.join(known)}")
    for name in sys.argv[1:] or known:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            known[name](Path(scratch))


if __name__ == "__main__":
    main()

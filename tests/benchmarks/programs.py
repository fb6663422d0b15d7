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
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, PROGRAM, ROOT, build_faults, mpirun, run_command, table, with_faults

BENCHMARKS = BUILD / "tests/benchmarks"
STAND_IN = BENCHMARKS / "benchmark_stand_in"


@dataclass
class Cost:
    seconds: float
    cpu: float
    megabytes: float  # of the largest process


def quickest(costs: Iterable[Cost]) -> Cost:
    return min(costs, key=lambda cost: cost.seconds)


def measure(*command: object, repeats: int = 1, env: dict[str, str] | None = None) -> Cost:
    """The quickest of the repeats."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=env)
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


def time_floor() -> float:
    """The unit of cost, in seconds of CPU."""
    report = subprocess.check_output(
        [BENCHMARKS / "benchmark_solver", "--benchmark_filter=floor/256"], text=True,
        stderr=subprocess.DEVNULL)
    return 1e-6 * float(re.findall(r"([\d.]+) us", report)[1])


def sweeps(scratch: Path) -> None:
    """The cost of whole sweeps in one process. The floor is timed beside each repeat."""
    floor = time_floor()
    tuning = (measure(PROGRAM, "tune", "cosh(x)", repeats=20).cpu
              - measure(PROGRAM, "--version", repeats=20).cpu)
    print(f"floor {1e6 * floor:.2f} us; tune 'cosh(x)': {tuning / floor:,.0f} floors past start-up")
    for name, tolerance in (("table1", 1e-4), ("table1", 1e-8), ("rough", 1e-4)):
        sweep = json.loads((ROOT / f"sweeps/{name}.json").read_text())
        path = scratch / f"{name}-{tolerance}.json"
        path.write_text(json.dumps({**sweep, "settings": {"tolerance": tolerance}}))
        costs = []
        for repeat in range(3):
            folder = scratch / f"{path.stem}-{repeat}"
            floor = min(floor, time_floor())
            costs.append(measure(*run_command(path, folder, 0)))
        cost, rows = quickest(costs), table(folder)
        print(f"{name} at {tolerance:g}: {sum(row['status'] == 'ok' for row in rows)} of "
              f"{len(rows)} ok, {cost.cpu:.1f} s of CPU, {cost.cpu / floor:,.0f} floors, "
              f"{cost.cpu / floor / len(rows):,.0f} a task, {cost.megabytes:.0f} MB")


def workers(scratch: Path) -> None:
    """One worker against two. The runs alternate, so that a slow spell falls on both sides."""
    rounds = [[measure(*run_command(ROOT / "sweeps/ensemble.json", scratch / f"{ranks}-{repeat}",
                                    ranks)) for ranks in (2, 3)] for repeat in range(3)]
    one, two = (quickest(costs) for costs in zip(*rounds))
    print(f"the ensemble on two workers: {two.seconds:.1f} s, {two.cpu:.1f} s of CPU, "
          f"{two.cpu / time_floor():,.0f} floors, {two.megabytes:.0f} MB; "
          f"{one.seconds / two.seconds:.2f} times as fast as on one, "
          f"for {two.cpu / one.cpu:.2f} times the CPU")


def stand_in(sweep: Path, folder: Path, ranks: int, samples: int, seconds: float) -> list[object]:
    return [*mpirun(ranks), STAND_IN, "run", sweep, folder, samples, seconds]


def storage(scratch: Path) -> None:
    """Results of real size: the rate of storing, and commands on a finished folder."""
    folder = scratch / "results"
    rates = {"each": 0.0, "batches": 0.0}
    for _ in range(3):
        for how, tasks in (("each", 2_000), ("batches", 10_000)):
            rate = subprocess.check_output([STAND_IN, how, write_family(scratch, tasks), folder])
            rates[how] = max(rates[how], float(rate))
            shutil.rmtree(folder)
    print(f"stored a second: {rates['each']:.0f} with a file each, {rates['batches']:.0f} in "
          f"batches; {rates['batches'] / rates['each']:.1f} times as many")

    sweep = write_family(scratch, 100_000)
    subprocess.run([STAND_IN, "batches", sweep, folder], check=True, stdout=subprocess.DEVNULL)
    merging = measure(*run_command(sweep, folder, 2))
    size = (folder / "results.h5").stat().st_size
    print(f"merge of 100,000 tasks on 2 ranks: {merging.seconds:.1f} s, {size / 1e9:.1f} GB")
    commands: dict[str, list[object]] = {
        "table of results.h5": [PROGRAM, "table", folder / "results.h5", "--format=csv"],
        "table": [PROGRAM, "table", folder, "--format=csv"],
        "resume": [*run_command(sweep, folder, 0)],
        "status": [PROGRAM, "status", folder]}
    rounds = [[measure(*command) for command in commands.values()] for _ in range(3)]
    costs = [quickest(each) for each in zip(*rounds)]
    for name, cost in zip(commands, costs):
        print(f"{name:20} {cost.seconds:6.2f} s {cost.seconds / costs[0].seconds:5.2f} times")


def merge(scratch: Path) -> None:
    """One rank against two, for results of real size and for small ones.

    If ADSWEEP_COMPARE names another build of the program, with the same MPI, that merges too. Its
    folders are its own, as it may not read ours. The runs alternate."""
    programs = {"this build": (PROGRAM, STAND_IN)}
    if other := os.environ.get("ADSWEEP_COMPARE"):
        programs["the other"] = (Path(other) / "adsweep", Path(other) / STAND_IN.relative_to(BUILD))
    for tasks, samples in ((10_000, 10_000), (100_000, 2)):
        commands: dict[str, list[object]] = {}
        for name, (program, filler) in programs.items():
            folder = scratch / f"{name}-{tasks}"
            measure(filler, "run", write_family(scratch, tasks), folder, samples, 0)
            size = (folder / "results.h5").stat().st_size / 1e6
            for ranks in (1, 2):
                label = f"{tasks:,} tasks, {size:.0f} MB, {name}, {ranks} rank{'s' * (ranks - 1)}"
                commands[label] = [*mpirun(ranks), program, "merge", folder]
        rounds = [[measure(*command) for command in commands.values()] for _ in range(3)]
        for label, costs in zip(commands, zip(*rounds)):
            print(f"{label:48} {quickest(costs).seconds:6.2f} s, "
                  f"{min(cost.cpu for cost in costs):6.2f} s of CPU", flush=True)


def files(scratch: Path) -> None:
    """100,000 tasks that sleep as long as one of the ensemble computes, on 32 workers."""
    folder = scratch / "results"
    cost = measure(*stand_in(write_family(scratch, 100_000), folder, 33, 2, 0.033))
    before = len(list(folder.rglob("*")))
    measure(PROGRAM, "compact", folder)
    print(f"100,000 tasks in {cost.seconds:.0f} s leave {before} files and folders, "
          f"and {len(list(folder.rglob('*')))} after compact")


def latency(scratch: Path) -> None:
    """3,000 real tasks, with and without 20 ms added to every create, sync, rename and unlink.

    The two runs go side by side, so that they share whatever else the machine does."""
    sweep = json.loads((ROOT / "sweeps/ensemble.json").read_text())
    for family in sweep["profiles"]:
        family["samples"] = 3000 // len(sweep["profiles"])
    path = scratch / "ensemble.json"
    path.write_text(json.dumps(sweep))
    library = build_faults(scratch)

    def run(fault: str) -> Cost:
        folder = scratch / fault
        return measure(*run_command(path, folder, 0), env=with_faults(library, folder, fault))

    with ThreadPoolExecutor() as threads:
        plain, slow = threads.map(run, ("none", "slow"))
    print(f"{plain.seconds:.1f} s without the delay, {slow.seconds:.1f} s with it: "
          f"{slow.seconds / plain.seconds:.3f} times as long")


def million(scratch: Path) -> None:
    """Small results, for 100,000 against 1,000,000 tasks. The sizes alternate."""
    commands: dict[str, list[list[object]]] = {}
    for tasks in (100_000, 1_000_000):
        sweep, folder = write_family(scratch, tasks), scratch / f"results-{tasks}"
        cost = measure(*stand_in(sweep, folder, 0, 2, 0))
        print(f"run of {tasks:,} instant tasks: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB")
        steps: dict[str, list[object]] = {
            "status": [PROGRAM, "status", folder],
            "table": [PROGRAM, "table", folder],
            "table as CSV": [PROGRAM, "table", folder, "--format=csv"],
            "resume": [*run_command(sweep, folder, 0)],
            "merge": [*mpirun(2), PROGRAM, "merge", folder]}
        for name, command in steps.items():
            commands.setdefault(name, []).append(command)
    print(f"{'':14} {'100,000':>9} {'1,000,000':>9}  ratio  of CPU  memory")
    for name, pair in commands.items():
        rounds = [[measure(*command) for command in pair] for _ in range(2)]
        small, large = (quickest(each) for each in zip(*rounds))
        print(f"{name:14} {small.seconds:7.2f} s {large.seconds:7.2f} s "
              f"{large.seconds / small.seconds:6.1f} {large.cpu / small.cpu:7.1f} "
              f"{large.megabytes:4.0f} MB", flush=True)


def python(_: Path) -> None:
    interpreter = subprocess.check_output([ROOT / "tools/find-python", "numpy", "h5py"], text=True)
    subprocess.run([interpreter.strip(), "-B", Path(__file__).with_name("package.py")], check=True,
                   env={**os.environ, "PYTHONPATH": f"{ROOT / 'tools'}:{ROOT / 'python'}"})


def probes(_: Path) -> None:
    """In CPU time, less that of starting the program. The rounds alternate."""
    kinds = ("geodesic", "wilson", "wilson_long_y", "strip", "geodesic_y", "wilson_y", "strip_y")
    for state in (["cosh(x)"], ["1 + x^2/2 + x^4"], ["b = 0", "--tau0=0.2", "--eps0=2"]):
        commands = [["--version"], ["tune", *state]] + [
            ["probe", *state, f"--kind={kind}", "--length=0.5", "--tau=1:4:100"] for kind in kinds]
        rounds = [[measure(PROGRAM, *command) for command in commands] for _ in range(7)]
        start, row, *curves = (min(cost.cpu for cost in costs) for costs in zip(*rounds))
        ratios = ", ".join(f"{kind} {(curve - start) / (row - start):.1f}"
                           for kind, curve in zip(kinds, curves))
        print(f"{state[0]}: the row takes {1e3 * (row - start):.0f} ms, and a curve so many rows: "
              f"{ratios}; at most {max(cost.megabytes for cost in rounds[0]):.0f} MB", flush=True)


def main() -> None:
    known = {each.__name__: each for each
             in (solver, dispatch, sweeps, workers, storage, merge, files, latency, million,
                 python, probes)}
    if not set(sys.argv[1:]) <= set(known):
        sys.exit(f"the benchmarks are {', '.join(known)}")
    for name in sys.argv[1:] or known:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            known[name](Path(scratch))


if __name__ == "__main__":
    main()

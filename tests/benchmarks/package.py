"""The Python package against the C++ call, and two threads against one."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import adsweep
from harness import BUILD

# Each figure is the best of so many rounds, which alternate so that both sides meet the same load.
ROUNDS = 7
CALLS = 10


def tune(_: int) -> float:
    start = time.perf_counter()
    adsweep.tune("cosh(x)")
    return time.perf_counter() - start


def in_threads(threads: int) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(tune, range(2 * CALLS)))
    return time.perf_counter() - start


def main() -> None:
    rounds = [(float(subprocess.check_output(BUILD / "tests/benchmarks/benchmark_tune")),
               min(map(tune, range(CALLS))), in_threads(1), in_threads(2)) for _ in range(ROUNDS)]
    direct, bound, one, two = (min(times) for times in zip(*rounds))
    print(f"tune('cosh(x)') takes {1e3 * bound:.1f} ms, {bound / direct:.2f} times the C++ call")
    print(f"two threads are {one / two:.2f} times as fast as one")


if __name__ == "__main__":
    main()

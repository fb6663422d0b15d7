#!/usr/bin/env python3
"""Tests the error bars on profiles drawn at random from eight unlike families.

Each profile runs at the default tolerance, and again much more finely from another first guess.
The exit code is 1 unless at least 95% of those with a horizon are ok, no value is further from the
fine one than 3 times its error estimate, and the median estimate is at most 30 times that distance.
"""

import argparse
import json
import math
import os
import random
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from harness import ESTIMATES, run_sweep, table

Row = dict[str, Any]

# A formula, and the ranges of its parameters. One that spans a factor 10 is drawn in its logarithm.
FAMILIES: dict[str, tuple[str, dict[str, tuple[float, float]]]] = {
    "polynomial": ("1 + x^2/2 + a*x^3 + b*x^4", {"a": (0, 2), "b": (0.01, 30)}),
    "rational": ("1 + x^2/(2*(1 + a*x + b*x^2))", {"a": (0, 2), "b": (0.05, 3)}),
    "damped": ("1 + x^2/2*exp(-a*x - b*x^2)", {"a": (-0.3, 1), "b": (0, 0.1)}),
    "rippled": ("1 + x^2/2*(1 + a*sin(b*x))/(1 + c*x^2)",
                {"a": (-0.5, 0.5), "b": (0.5, 4), "c": (0, 1)}),
    "stepped": ("1 + tanh(a*x + b*x^2)^2/(2*a^2)", {"a": (0.3, 1.5), "b": (0, 1)}),
    "bumped": ("cosh(x) + a*x^4*exp(-b*(x - c)^2)", {"a": (-0.1, 0.5), "b": (1, 8), "c": (0, 1.5)}),
    "singular": ("1 + x^2/(2*(1 - x/a)^b)", {"a": (2.5, 10), "b": (0.5, 2)}),
    "v_plus": ("v_plus = tan(x) - tanh(x + a*x^4 + b*x^5)", {"a": (0.1, 1), "b": (0, 0.1)}),
}


def draw_profiles(seed: int, count: int) -> list[dict[str, Any]]:
    rng = random.Random(seed)

    def draw(low: float, high: float) -> float:
        if 0 < 10 * low <= high:
            return math.exp(rng.uniform(math.log(low), math.log(high)))
        return rng.uniform(low, high)

    profiles = []
    for index in range(count):
        name, (formula, ranges) = list(FAMILIES.items())[index % len(FAMILIES)]
        profiles.append({"name": f"{name}-{index}", "v_plus" if name == "v_plus" else "c0": formula,
                         "parameters": {key: draw(*ends) for key, ends in ranges.items()}})
    return profiles


def compute(folder: Path, ranks: int, sweep: dict[str, Any]) -> list[Row]:
    path = folder.with_suffix(".json")
    path.write_text(json.dumps(sweep))
    run_sweep(path, folder, ranks)
    return table(folder)


def assess(usual: list[Row], fine: list[Row]) -> bool:
    counts = Counter(row["status"] for row in usual)
    share = counts["ok"] / (len(usual) - counts["invalid"] - counts["no-horizon"])
    print(f"{dict(counts)}: {share:.1%} of the admissible ones with a horizon are ok")
    for row, other in zip(usual, fine):
        if row["status"] != "ok":
            print(f"  {row['name']} is {row['status']}, finely {other['status']}: {row['message']}")

    print("column  values  median error  median estimate/distance  largest distance/estimate")
    pooled: list[float] = []
    for column in ESTIMATES:
        pairs = [(row, other) for row, other in zip(usual, fine)
                 if row[column] is not None and other[column] is not None]
        ratios = [abs(row[column] - other[column]) / row[f"{column}_err"] for row, other in pairs]
        error = statistics.median(row[f"{column}_err"] / row[column] for row, _ in pairs)
        print(f"{column:7} {len(pairs):6} {error:13.1e} {1 / statistics.median(ratios):25.1f} "
              f"{max(ratios):26.2f}")
        for (row, other), ratio in zip(pairs, ratios):
            if ratio > 3:
                print(f"  {row['name']}: {row[column]} +- {row[f'{column}_err']:.1e}, finely "
                      f"{other[column]} +- {other[f'{column}_err']:.1e}")
        pooled += ratios
    median = 1 / statistics.median(pooled)
    print(f"{'all':7} {len(pooled):6} {'':13} {median:25.1f} {max(pooled):26.2f}")
    return share >= 0.95 and max(pooled) <= 3 and median <= 30


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--fine", type=float, default=1e-8, help="the fine tolerance")
    parser.add_argument("--ranks", type=int, default=len(os.sched_getaffinity(0)) + 1)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep both sweeps")
    arguments = parser.parse_args()
    profiles = draw_profiles(arguments.seed, arguments.count)
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        usual = compute(folder / "usual", arguments.ranks, {"profiles": profiles})
        fine = compute(folder / "fine", arguments.ranks,
                       {"profiles": profiles, "u0_guesses": {"times_u0_fg": 1.7},
                        "settings": {"tolerance": arguments.fine, "max_work": 4e8}})
    return 0 if assess(usual, fine) else 1


if __name__ == "__main__":
    sys.exit(main())

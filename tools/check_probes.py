#!/usr/bin/env python3
"""Tests the error bars of the probes on states and points drawn at random.

A third each of the states are smooth, rough and given on a ray. Each gets one kind of probe at two
lengths and three times: at the default tolerance, and again much more finely, from a level that
shares no run with the default. The exit code is 1 if a value or an excess is further from the fine
one than 3 times its error plus the fine one's own error, or if the fine runs sharpen under half.
"""

import argparse
import csv
import io
import math
import random
import statistics
import subprocess
import sys
from collections import Counter
from typing import Any

from check_errors import MOST_ERRORS_OFF, SHARPER, draw_profiles
from harness import PROGRAM

KINDS = ("geodesic", "wilson", "wilson_long_y", "strip", "geodesic_y", "wilson_y", "strip_y")
LENGTHS, TIMES = (0.02, 2.0), (0.4, 8.0)
FINE = ("--tolerance=1e-8", "--first-level=2.5", "--max-work=1e8")


def arguments_of(profile: dict[str, Any]) -> list[str]:
    options = [f"--param={name}={value!r}" for name, value in profile["parameters"].items()]
    options += [f"--{key}={profile[key]!r}" for key in ("tau0", "eps0") if key in profile]
    formula = "b = " + profile["b"] if "b" in profile else profile.get("c0") or profile["v_plus"]
    return [*options, "--", formula]


def probe(*arguments: str) -> list[dict[str, str]]:
    """No points, if the profile is not admissible."""
    done = subprocess.run([str(PROGRAM), "probe", *arguments], capture_output=True, text=True,
                          check=False)
    if done.returncode not in (0, 1, 2):
        done.check_returncode()
    return list(csv.DictReader(io.StringIO(done.stdout)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seed", type=int)
    parser.add_argument("--count", type=int, default=100, help="the number of states")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)

    def draw(ends: tuple[float, float], count: int) -> str:
        return ",".join(f"{math.exp(rng.uniform(*map(math.log, ends))):.4g}" for _ in range(count))

    on_rays = arguments.count // 3
    causes: Counter[str] = Counter()
    offs, overestimates = [], []
    for profile in (draw_profiles(arguments.seed, arguments.count - on_rays)
                    + draw_profiles(arguments.seed, on_rays, True)):
        request = [f"--kind={rng.choice(KINDS)}", f"--length={draw(LENGTHS, 2)}",
                   f"--tau={draw(TIMES, 3)}", *arguments_of(profile)]
        usual = probe(*request)
        if not usual:
            causes["refused states"] += 1
        for point, fine in zip(usual, probe(*FINE, *request)):
            causes[point["cause"] or "ok"] += 1
            if point["cause"] not in ("", "too-early", "no-bulk"):
                print(f"  {profile['name']}: {point['cause']} at tau = {point['tau']}, length "
                      f"{point['length']}; {request}", flush=True)
            for column in ("value", "excess") if point["value"] and fine["value"] else ():
                distance = abs(float(point[column]) - float(fine[column]))
                error, fine_error = float(point[f"{column}_err"]), float(fine[f"{column}_err"])
                offs.append(max(0, distance - fine_error) / error)
                if fine_error < SHARPER * error:
                    overestimates.append(error / distance if distance else math.inf)
                if offs[-1] > 1:
                    print(f"  {profile['name']}: {column} at tau = {point['tau']}, length "
                          f"{point['length']} is {offs[-1]:.1f} errors off; {request}", flush=True)
    print(dict(causes))
    if 2 * len(overestimates) <= len(offs):
        print(f"the fine runs sharpen only {len(overestimates)} of {len(offs)} values")
        return 1
    print(f"{len(offs)} values, {len(overestimates)} sharpened: the median error is "
          f"{statistics.median(overestimates):.0f} times the distance, and the furthest is "
          f"{max(offs):.2f} errors off")
    return 0 if max(offs) <= MOST_ERRORS_OFF else 1


if __name__ == "__main__":
    sys.exit(main())

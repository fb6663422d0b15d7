"""Two searches in a family: the member with a given s_i, and the one that thermalizes last.

s_i is smooth in the parameter, so a root finder will do. w_th is not. The distance from
hydrodynamics oscillates, and w_th lies on the last lobe that exceeds the threshold. Where that lobe
sinks below it, w_th jumps back to the lobe before. An optimizer that expects a smooth function may
then stop on the wrong side. So scan coarsely, find each jump by bisection, and optimize between the
jumps. This takes about ten seconds, and writes search_a_family.pdf.
"""

from functools import cache

import numpy as np
from matplotlib import pyplot
from scipy.optimize import brentq, minimize_scalar

import adsweep

FAMILY = "1 + x^2/2 + a*x^4*exp(-4*x^2)"
WANTED_S_I = 0.35
# Right at a jump the criterion grazes the threshold, and the row says that w_th is in doubt. So the
# bisection stops at this width.
JUMP_WIDTH = 0.01


@cache
def member(a: float) -> adsweep.Task:
    return adsweep.tune(FAMILY, {"a": a})


def lobe(a: float) -> bool:
    """Whether f is above hydrodynamics at the last crossing. Neighbouring lobes differ in this."""
    task = member(a)
    return bool(task.at_tau(task["tau_th"])["f"] > adsweep.hydro_f(task["w_th"], 3))


def bracket_jump(low: float, high: float) -> tuple[float, float]:
    while high - low > JUMP_WIDTH:
        middle = (low + high) / 2
        low, high = (middle, high) if lobe(middle) == lobe(low) else (low, middle)
    return low, high


scan = np.linspace(0, 20, 11)
root = brentq(lambda a: member(a)["s_i"] - WANTED_S_I, scan[0], scan[-1], xtol=1e-6)
print(f"s_i = {WANTED_S_I} at a = {root:.4f}")

jumps = [bracket_jump(low, high) for low, high in zip(scan, scan[1:]) if lobe(low) != lobe(high)]
ends = [scan[0], *(end for jump in jumps for end in jump), scan[-1]]
pieces = list(zip(ends[::2], ends[1::2]))
peaks = [minimize_scalar(lambda a: -member(a)["w_th"], bounds=piece, method="bounded",
                         options={"xatol": JUMP_WIDTH}).x for piece in pieces]
# The greatest value may also lie at an end of a piece.
latest = max((a for a in peaks + ends if member(a)["status"] == "ok"),
             key=lambda a: float(member(a)["w_th"]))
for low, high in jumps:
    print(f"w_th jumps from {member(low)['w_th']:.3f} to {member(high)['w_th']:.3f} "
          f"at a = {low:.2f}")
print(f"the latest thermalization is w_th = {member(latest)['w_th']:.4f}, at a = {latest:.2f}")

assert member(root)["status"] == "ok" and abs(member(root)["s_i"] - WANTED_S_I) < 1e-6
assert len(jumps) == 1 and member(jumps[0][0])["w_th"] - member(jumps[0][1])["w_th"] > 0.05
assert member(latest)["w_th"] > max(member(a)["w_th"] for a in scan)

adsweep.figures.use_style()
figure, (left, right) = pyplot.subplots(1, 2, figsize=(8, 3), layout="constrained")
left.plot(scan, [member(a)["s_i"] for a in scan], ".-", label="the family")
left.plot(root, WANTED_S_I, "*", markersize=9, label=rf"$s_\mathrm{{i}} = {WANTED_S_I}$")
left.set(xlabel="$a$", ylabel=r"$s_\mathrm{i}$")
for index, (low, high) in enumerate(pieces):
    shown = sorted(a for a in [*scan, *ends, *peaks] if low <= a <= high)
    right.plot(shown, [member(a)["w_th"] for a in shown], ".-", color="C0",
               label=None if index else "the family")
for index, (low, _) in enumerate(jumps):
    right.axvline(low, color="0.6", linestyle=":", label=None if index else "a jump")
right.plot(latest, member(latest)["w_th"], "*", color="C1", markersize=9, label="the latest")
right.set(xlabel="$a$", ylabel=r"$w_\mathrm{th}$")
left.legend()
right.legend()
figure.savefig("search_a_family.pdf")

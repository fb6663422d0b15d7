"""How much entropy does a state produce on its way to equilibrium?

This computes the 29 states of Heller, Janik and Witaszczyk and 60 random ones, and fits
s_f - s_i = a s_i^b to each set. It takes about ten seconds, and writes entropy_law.pdf.
"""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import adsweep

sweep = json.loads((Path(__file__).parent.parent / "sweeps/table1.json").read_text())
random = np.random.default_rng(1)
draws = [{"a": random.uniform(0, 1.5), "b": random.uniform(0, 2), "c": random.uniform(0, 1.5)}
         for _ in range(60)]

with ThreadPoolExecutor() as pool:
    published = adsweep.collect(pool.map(
        lambda entry: adsweep.tune(entry.get("c0") or f"v_plus = {entry['v_plus']}"),
        sweep["profiles"]))
    ensemble = adsweep.collect(pool.map(
        lambda values: adsweep.tune("1 + (x^2/2 + b*x^3)/(1 + a*x + c*x^3)", values), draws))

laws = {"published": adsweep.figures.entropy_law(published),
        "random": adsweep.figures.entropy_law(ensemble)}
for name, (factor, power) in laws.items():
    print(f"{name} states: s_f - s_i = {factor:.2f} s_i^{power:.2f}")

# The law is a trend, and its numbers depend on the weights. Least squares follows the states of
# high entropy. A straight line through the logarithms weighs relative errors alike instead.
produced = published["s_f"] - published["s_i"]
slope, intercept = np.polyfit(np.log(published["s_i"]), np.log(produced), 1)
print(f"published states, in the logarithms: {np.exp(intercept):.2f} s_i^{slope:.2f}")

assert set(published["status"]) == set(ensemble["status"]) == {"ok"}
assert np.all(produced > 0) and np.all(ensemble["s_f"] > ensemble["s_i"])  # the second law
assert np.allclose(laws["published"], (1.56, 1.53), atol=0.01)

adsweep.figures.use_style()
figure, axes = pyplot.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
for ax, results, name in zip(axes, (published, ensemble), laws):
    adsweep.figures.entropy_production(results, ax)
    ax.text(0.05, 0.9, f"{len(results)} {name} states", transform=ax.transAxes)
figure.savefig("entropy_law.pdf")

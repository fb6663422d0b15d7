"""When do 300 random states on a ray become fluids? It takes ten seconds, and keeps its results."""

import numpy as np
from matplotlib import pyplot

import adsweep

draws = {"a": {"normal": [0, 8]}, "c": {"normal": [0, 8]}, "k": {"uniform": [2, 10]}}
states = {"b": "a*exp(-k*z) + c*sin(k*z)", "tau0": 0.2, "eps0": 1, "parameters": draws}
results = adsweep.run({"profiles": {**states, "samples": 300}}, "results/random_ensemble")

# Keep the states whose longitudinal pressure turns negative, and give each 300 MeV at 1 fm/c.
chosen = results[(results["status"] == "ok") & (results["min_pl_over_eps"] < 0)]
matched = adsweep.match(chosen, "300MeV@1fm")
time = np.median(matched["tau_th_fm"])
print(f"{len(chosen)} of {len(results)} states, half of them fluids by {time:.2f} fm/c")

w = np.linspace(0.3, 1.2, 10)
distance = abs(chosen.at_w(w)["anisotropy"] - adsweep.attractor(w)["anisotropy"]).max(axis=0)
assert 100 < len(chosen) < 300 and 0.2 < time < 0.6 and distance[-1] < 1e-3 * distance[0]

adsweep.figures.use_style()
figure, (left, right) = pyplot.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
adsweep.figures.anisotropy(chosen, left, band=True)  # with the attractor
adsweep.figures.histogram(matched, "tau_th_fm", right)
figure.savefig("random_ensemble.pdf")

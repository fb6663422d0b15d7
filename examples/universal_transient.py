"""All published states ring alike, and second-order hydrodynamics does not ring.

At late times a state's anisotropy differs from the attractor by one quasinormal mode,

    A(w) - A0(w) = Re[C mode(w)],     mode(w) = w^beta exp(-Omega w) (1 + phi_1/w + ...),

and only the amplitude C knows the state. So (A - A0)/|C mode| is the cosine of the phase of C mode,
for each of the 29 states. BRSSS theory, started from one of them, relaxes to its own late flow
without a change of sign. This takes about five seconds, and writes universal_transient.pdf.
"""

import json
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import adsweep

sweep = json.loads((Path(__file__).parent.parent / "sweeps/table1.json").read_text())
w = np.linspace(0.9, 1.45, 56)
fluid, mode = adsweep.attractor(w)["anisotropy"], adsweep.mode(w)

adsweep.figures.use_style()
figure, (left, right) = pyplot.subplots(1, 2, figsize=(8, 3), layout="constrained")
tasks, misses = [], []
for profile in sweep["profiles"]:
    task = adsweep.tune(profile.get("c0") or profile["v_plus"], v_plus="v_plus" in profile,
                        name=profile["name"], tolerance=1e-6)
    wave = complex(task["transient_re"], task["transient_im"]) * mode
    scaled = (task.at_w(w)["anisotropy"] - fluid) / abs(wave)
    left.plot(-np.unwrap(np.angle(wave)), scaled, ".", markersize=2)
    misses.append(max(abs(scaled - np.cos(np.angle(wave)))))
    tasks.append(task)
sizes = [np.hypot(task["transient_re"], task["transient_im"]) for task in tasks]
print(f"{len(tasks)} states with |C| from {min(sizes):.0f} to {max(sizes):.0f} lie within "
      f"{max(misses):.1%} of one cosine")
assert len(tasks) == 29 and max(misses) < 0.02
first, last = left.get_xlim()
phase = np.linspace(first, last, 300)
left.plot(phase, np.cos(phase), color="black", linewidth=0.6, label="the cosine")
left.set(xlabel="$-$phase of $C$ mode$(w)$", ylim=(-1.2, 1.5),
         ylabel=r"$(\mathcal{A} - \mathcal{A}_0)\,/\,|C\ \mathrm{mode}(w)|$")
left.legend(loc="upper right")

# The difference of two states has no hydrodynamic part, in either theory.
w = np.linspace(0.5, 1.45, 400)
one, other = tasks[22], tasks[0]
true = one.at_w(w)["anisotropy"] - other.at_w(w)["anisotropy"]
brsss = adsweep.second_order(one, w, from_w=0.5) - adsweep.second_order(other, w, from_w=0.5)
changes = [np.count_nonzero(np.diff(np.sign(each))) for each in (true, brsss)]
print(f"the difference of two states changes sign {changes[0]} times, and in BRSSS {changes[1]}")
assert changes[0] >= 4 and changes[1] == 0
right.semilogy(w, abs(true), label="Einstein's equations")
right.semilogy(w, abs(brsss), "--", label="BRSSS, from the same values at $w = 0.5$")
right.set(xlabel=r"$w = \tau T$", ylabel=r"$|\mathcal{A}_{23} - \mathcal{A}_1|$", ylim=(1e-7, 10))
right.legend(loc="upper right")
figure.savefig("universal_transient.pdf")

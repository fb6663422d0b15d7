"""How the entanglement entropy of short and long strips approaches that of the fluid.

A strip has the width l in a transverse direction, and extends along the other and the rapidity. Its
entropy is N_c^2/(2 pi) times the area of an extremal surface, and `excess` is that area less the
one in empty AdS. It is held against two things:

1. A static black brane at the fluid's temperature. The distance falls only as a power of tau,
   because the fluid has gradients.
2. Another state, scaled to become the same fluid. That distance holds no gradients, and falls
   exponentially. A long strip's surface reaches far back in time, so it remembers its state longer.

It takes a few seconds, and writes geodesic_length.pdf.
"""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.optimize import brentq

import adsweep

Array = NDArray[np.float64]

PROFILE, OTHER = "cosh(x)", "1 + x^2/2 + x^4"
LENGTHS = (0.1, 0.7, 2.0)
TOLERANCE = 1e-7
FORGOTTEN = 1e-5  # the relative distance from the other state at which a strip has lost its memory


def excess_of(profile: str, length: float, tau: Array, scale: float = 1) -> Array:
    """For the state with every distance divided by `scale`."""
    points = adsweep.probe(profile, kind="strip", length=scale * length, tau=scale * tau,
                           tolerance=TOLERANCE)
    assert set(points["status"]) == {"ok"}
    return scale * points["excess"]


def in_a_black_brane(temperature: float, length: float) -> float:
    """The excess for each unit of the two long sides, by quadrature over z = tip (1 - v^2)."""
    horizon = 1 / (np.pi * temperature)
    flat = 0.4311849  # l/(2 tip) in empty AdS

    def added(tip: float, power: int) -> float:
        def integrand(v: float) -> float:
            u = 1 - v * v
            stretch = np.expm1(-np.log1p(-(u * tip / horizon)**4) / 2)
            return float(2 * v * u**power * stretch / np.sqrt(-np.expm1(6 * np.log1p(-v * v))))
        return float(quad(integrand, 0, 1, epsabs=0, epsrel=1e-7, limit=200)[0])

    tip = brentq(lambda tip: 2 * tip * (flat + added(tip, 3)) - length, 1e-3 * horizon,
                 (1 - 1e-7) * horizon, xtol=1e-14)
    return float((2 * added(tip, -3) - flat) / tip**2 + 4 * flat**3 / length**2)


s_f, other_s_f = (adsweep.tune(each, tolerance=TOLERANCE / 10)["s_f"] for each in (PROFILE, OTHER))

adsweep.figures.use_style()
figure, (top, bottom) = pyplot.subplots(2, sharex=True, figsize=(4.4, 4.8), layout="constrained")
memories = []
for length in LENGTHS:
    tau = np.geomspace(0.6 + 0.55 * length, 12, 60)  # earlier surfaces begin before the first ray
    own = excess_of(PROFILE, length, tau)
    others = excess_of(OTHER, length, tau, np.sqrt(s_f / other_s_f))
    temperatures = adsweep.hydro_temperature(tau, s_f)
    ratio = own / tau / np.array([in_a_black_brane(each, length) for each in temperatures])
    distance = abs(others / own - 1)
    memories.append(tau[distance > FORGOTTEN].max())
    print(f"l = {length}: at tau = {tau[-1]:g} the excess is {ratio[-1]:.4f} of the brane's; "
          f"the state is forgotten after tau = {memories[-1]:.1f}")
    assert abs(ratio[-1] - 1) < 0.02 and distance[-1] < 3 * TOLERANCE
    top.semilogx(tau, ratio, label=f"$l = {length}$")
    bottom.loglog(tau, distance)
assert memories[-1] > memories[0]

top.axhline(1, color="black", linewidth=0.6)
top.set(ylabel="excess over that of a static brane")
top.legend()
bottom.set(xlabel=r"$\tau$", ylabel="distance from another state", ylim=(TOLERANCE / 10, None))
bottom.set_xticks([1, 2, 5, 10], ["1", "2", "5", "10"])
bottom.minorticks_off()
figure.savefig("geodesic_length.pdf")

"""The length of a spacelike geodesic between two boundary points, as the plasma becomes a fluid.

The points have the same tau and rapidity, and lie a distance l apart in the transverse plane. A
heavy operator of dimension D has the correlator exp(-D L) between them. L diverges at the boundary,
so this gives dL, its excess over empty AdS. The geodesic stays within

    ds^2 = (-a dtau^2 - 2 dtau dz + g dx^2)/z^2,        a = z^2 A,   g = z^2 Sigma^2 e^B.

A short one has dL = pi^4 p_T l^4/40. So in the late fluid dL must approach that of a static black
brane with the same p_T, which is the check. It takes ten seconds, and writes geodesic_length.pdf.
"""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import RectBivariateSpline
from scipy.optimize import brentq, newton

import adsweep

PROFILE = "cosh(x)"
CUTOFF = 1e-6  # the z at which a geodesic ends; that changes dL by about (z/l)^2

# The grid stays outside the horizon, behind which values are missing and would spoil the splines.
bulk = adsweep.metric(PROFILE, tolerance=1e-7, tau_min=0.2, tau_max=9, z_max=0.35,
                      tau_points=881, z_points=35)
assert bulk["z"][-1] < min(bulk["event_horizon"])
# A and Sigma are infinite at z = 0, where a = g = 1.
a, g = (RectBivariateSpline(bulk["tau"], np.r_[0, bulk["z"]],
                            np.insert(bulk["z"]**2 * values, 0, 1, axis=1), kx=5, ky=5)
        for values in (bulk["A"], bulk["Sigma"]**2 * np.exp(bulk["B"])))
slopes = [(a.partial_derivative(*order), g.partial_derivative(*order))
          for order in ((1, 0), (0, 1))]


def shoot(tau_tip: float, z_tip: float) -> tuple[float, float, float]:
    """Follows a geodesic from its deepest point to the boundary. Returns tau there, l and dL.

    With the length s as time, the Hamiltonian is z^2 (a p_z^2 - 2 p_tau p_z + p_x^2/g)/2 = 1/2.
    """
    p_x = np.sqrt(g.ev(tau_tip, z_tip)) / z_tip

    def rates(s: float, state: NDArray[np.float64]) -> list[float]:
        tau, z, _, p_tau, p_z = state
        a_here, g_here = a.ev(tau, z), g.ev(tau, z)
        by_tau, by_z = (da(tau, z).item() * p_z**2 - dg(tau, z).item() * (p_x / g_here)**2
                        for da, dg in slopes)
        twice_h = z**2 * (a_here * p_z**2 - 2 * p_tau * p_z + p_x**2 / g_here)
        return [-z**2 * p_z, z**2 * (a_here * p_z - p_tau), z**2 * p_x / g_here,
                -z**2 * by_tau / 2, -z**2 * by_z / 2 - twice_h / z]

    # In empty AdS, z = z_tip/cosh(s).
    half = np.log(2 * z_tip / CUTOFF)
    tau, z, x, _, _ = solve_ivp(rates, (0, half), [tau_tip, z_tip, 0, 0, 0], "DOP853", rtol=1e-10,
                                atol=[1e-10, 1e-18, 1e-12, 1e-10, 1e-10]).y[:, -1]
    return tau, 2 * x, 2 * half - 2 * np.log(2 * x / z)


def geodesic(tau_tip: float, distance: float) -> tuple[float, float, float]:
    return shoot(tau_tip, newton(lambda z: shoot(tau_tip, z)[1] - distance, distance / 2, tol=1e-8))


def in_a_black_brane(p_t: float, distance: float) -> float:
    """dL for a = 1 - 3 pi^4 p_T z^4 and g = 1, by quadrature over z = z_tip sin(angle)."""
    mass = 3 * np.pi**4 * p_t

    def integral(z_tip: float, power: int) -> float:
        return float(quad(lambda angle: np.sin(angle)**power * (
            (1 - mass * (z_tip * np.sin(angle))**4)**-0.5 - 1), 0, np.pi / 2, epsabs=1e-13)[0])

    z_tip = brentq(lambda z: 2 * z * (1 + integral(z, 1)) - distance, 0, 0.99 * mass**-0.25)
    return float(2 * integral(z_tip, -1) + 2 * np.log(2 * z_tip / distance))


s_f = adsweep.tune(PROFILE, tolerance=1e-7)["s_f"]
adsweep.figures.use_style()
figure, (top, bottom) = pyplot.subplots(2, sharex=True, figsize=(4.4, 4.6), layout="constrained")
for distance in (0.3, 0.6):
    tau, _, excess = np.transpose([geodesic(tip, distance) for tip in np.geomspace(0.2, 8, 20)])
    temperature = adsweep.hydro_temperature(tau, s_f)
    p_t = temperature**4 * (2 * adsweep.hydro_f(tau * temperature) - 1)
    late = tau > 1
    expected = np.array([in_a_black_brane(p, distance) for p in p_t[late]])
    gap = abs(excess[late] / expected - 1)
    print(f"l = {distance}: at tau = {tau[-1]:.2f}, dL = {excess[-1]:.6e}; "
          f"hydrodynamics gives {expected[-1]:.6e}, which is {gap[-1]:.1e} away")
    assert gap[-1] < 2e-3 and gap[-1] < gap[0] / 10

    (dots,) = top.loglog(tau, excess, "o", markersize=2.5, label=f"geodesic, $l = {distance}$")
    top.loglog(tau[late], expected, color="black", linewidth=0.7)
    bottom.loglog(tau[late], gap, "o", markersize=2.5, color=dots.get_color())

top.plot([], [], color="black", linewidth=0.7, label="black brane with the fluid's $p_T$")
top.set(ylabel=r"$\delta L$")
top.legend()
bottom.set(xlabel=r"$\tau$", ylabel="relative difference")
bottom.set_xticks([0.5, 1, 2, 5], ["0.5", "1", "2", "5"])
figure.savefig("geodesic_length.pdf")

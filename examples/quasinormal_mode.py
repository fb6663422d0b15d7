"""The lowest quasinormal mode of the black brane, from the difference of two expanding plasmas.

All states share the gradient series f(w), so the difference of two is the transient alone:

    f1(w) - f2(w) = Re[C w^beta exp(-(3/2) i pi omega w + d/w)],

where omega is the mode's frequency in units of pi T. The factor 3/2 comes from the integral of T
over tau. d is the first gradient correction, without which omega is off by 1%. This fits C, d, beta
and omega. It takes about two seconds, and writes quasinormal_mode.pdf.
"""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy.optimize import least_squares

import adsweep

KNOWN = 3.119452 - 2.746676j

# Earlier, the second mode still matters. Later, the difference nears the error of f.
w = np.linspace(1.1, 1.8, 141)
# Unlike states have unlike amplitudes, so the lowest mode does not cancel in their difference.
one, other = (adsweep.tune(formula, tolerance=1e-8, until_w=1.8).at_w(w)
              for formula in ("cosh(x)", "1 + x^2/(2 + 2*x^2)"))
difference, error = one["f"] - other["f"], one["f_err"] + other["f_err"]

# Prony's method gives a first guess with no use of the known value. Evenly spaced samples of a
# damped wave obey y[k+2] = p y[k+1] + q y[k], and exp(rate * step) solves z^2 = p z + q.
p, q = np.linalg.lstsq(np.column_stack([difference[1:-1], difference[:-2]]), difference[2:],
                       rcond=None)[0]
rate = np.log(min(np.roots([1, -p, -q]), key=np.imag)) / (w[1] - w[0])
guess = 1j * rate / (1.5 * np.pi)
envelope = np.exp(rate.real * w)


def model(unknowns: NDArray[np.float64]) -> NDArray[np.float64]:
    """The best fit for the given omega, beta and d. C enters linearly, so it is solved for."""
    omega, beta, d = unknowns[::2] + 1j * unknowns[1::2]
    wave = w**beta * np.exp(-1.5j * np.pi * omega * w + d / w)
    basis = np.column_stack([wave.real, wave.imag])
    c = np.linalg.lstsq(basis / envelope[:, None], difference / envelope, rcond=None)[0]
    return np.asarray(basis @ c)


fit = least_squares(lambda unknowns: (model(unknowns) - difference) / envelope,
                    [guess.real, guess.imag, 0, 0, 0, 0])
found = fit.x[0] + 1j * fit.x[1]
print(f"omega/(pi T) = {found:.4f}; the known value is {KNOWN:.4f}, "
      f"which is {abs(found / KNOWN - 1):.2%} away")
assert abs(found.real / KNOWN.real - 1) < 0.01 and abs(found.imag / KNOWN.imag - 1) < 0.01

adsweep.figures.use_style()
figure, ax = pyplot.subplots(layout="constrained")
ax.semilogy(w, abs(difference), "o", markersize=2, label="two evolutions")
ax.semilogy(w, abs(model(fit.x)), color="black", linewidth=0.7,
            label=rf"fit: $\omega = ({found.real:.3f} {found.imag:+.3f}\,i)\,\pi T$")
ax.plot([], [], " ", label=rf"known: $({KNOWN.real:.3f} {KNOWN.imag:+.3f}\,i)\,\pi T$")
ax.semilogy(w, error, color="0.6", linewidth=0.7, label="error of the evolutions")
ax.set(xlabel=r"$w = \tau T$", ylabel="$|f_1(w) - f_2(w)|$")
ax.set_ylim(top=100 * max(abs(difference)))
ax.legend(loc="upper right")
figure.savefig("quasinormal_mode.pdf")

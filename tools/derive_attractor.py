#!/usr/bin/python3
"""Derives the attractor and its transients from Einstein's equations, with gmpy2 and mpmath.

It prints as JSON the tables of attractor.cpp and modes.cpp in src/hydro. The anisotropy is

    A = A0(w) + sum over modes of Re[C w^beta exp(-Omega w) sum of phi[k] w^-k] + O(C^2)

The attractor A0 is the Borel sum of the gradient series, sum of a[k] w^-k, along the real axis:

    A0(w) = integral from 0 to infinity of exp(-w s) Pade[sum of a[k+1] s^k/k!] ds

The method is that of Spalinski, arXiv:1708.01921. A mode solves the equations of
derive_gradient_series.py to first order about that series. The default takes ten minutes.
"""

import argparse
import json
import math
from collections.abc import Callable
from typing import Any

import gmpy2
import mpmath
import numpy as np
from gmpy2 import mpc, mpfr

from derive_gradient_series import Grid, Series, Values, derive, power, product, solve_flow, times

POLYNOMIAL: Any = np.polynomial  # It has no annotations.

# The table is a Chebyshev series in ln w over this range. Below it the sum is not known, and above
# it 24 plain orders are as good.
LEAST_W, MOST_W, CHEBYSHEV_TERMS = 0.2, 2.0, 32
CHECKED_W = (0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 1.0, 2.0)
# The Pade approximant has stray poles on the real axis, so the contour is a ray just above it. The
# nearest true singularities lie at an angle of 0.83.
CONTOUR_ANGLE = 0.2
# exp(-w s) is below rounding from here on, even at LEAST_W.
CONTOUR_LENGTH = 220
# The singularities are this far from 0, so that in s over this number all terms are alike in size.
BOREL_RADIUS = 20
# The two lowest quasinormal frequencies in units of pi T, roughly. Newton's method refines them.
FREQUENCY_GUESSES = (3.119 - 2.747j, 5.170 - 4.764j)
NEWTON_STEPS = 5
CORRECTIONS = 10


def borel_sum(a: Series) -> Callable[[Any], Any]:
    """A0 as a function of an array of w. Its imaginary part is an error."""
    mpmath.mp.prec = gmpy2.get_context().precision
    terms = [mpmath.mpf(str(term * BOREL_RADIUS**k / math.factorial(k)))
             for k, term in enumerate(a[1:])]
    degree = (len(terms) - 1) // 2
    nodes, weights = POLYNOMIAL.legendre.leggauss(16)
    direction = np.exp(1j * CONTOUR_ANGLE)
    s = direction * (np.arange(CONTOUR_LENGTH)[:, None] + (nodes + 1) / 2).ravel()
    scaled = np.array([mpc(each) / BOREL_RADIUS for each in s])
    above, below = (np.polyval([mpfr(str(term)) for term in reversed(polynomial)], scaled)
                    for polynomial in mpmath.pade(terms, degree, degree))
    weighted = (above / below).astype(complex) * np.tile(weights, CONTOUR_LENGTH) * direction / 2
    return lambda w: (np.exp(-np.outer(w, s)) * weighted).sum(axis=1)


def inverse(matrix: Values) -> Values:
    """By Gauss and Jordan, on whole rows, which is far quicker than mpmath's."""
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for i in range(size):
        best = i + int(np.argmax(abs(rows[i:, i])))
        rows[[i, best]] = rows[[best, i]]
        pivot = rows[i] / rows[i, i]
        rows = rows - np.outer(rows[:, i], pivot)
        rows[i] = pivot
    return rows[:, size:]


def exponential(a: Series) -> Series:
    result = [gmpy2.exp(a[0])]
    for n in range(1, len(a)):
        result.append(sum(i * a[i] * result[n - i] for i in range(1, n + 1)) / n)
    return result


class Linearized:
    """The equations for a change of G by exp(-sigma/xi) xi^-beta times a series g in xi.

    On the terms of such a change, xi d/dxi acts as sigma/xi + n - beta.
    """

    def __init__(self, points: int) -> None:
        self.grid = grid = Grid(points)
        self.flow = solve_flow(CORRECTIONS + 1, grid)
        self.d = grid.to_values @ (grid.degrees[:, None] * grid.to_powers)
        one = np.eye(points, dtype=int).astype(object)
        self.to_p, self.on_v = self.d + 4 * one, 2 * self.d + 3 * one
        # At order 0, (3) and (4) give (fixed + sigma * moving) g = 0.
        self.moving = self.on_v * grid.x * 2 / 3
        self.fixed = self.d @ ((1 - grid.x**4)[:, None] * self.to_p)

    def lowest_order(self, guess: complex) -> tuple[Any, Values, Values]:
        """sigma; g[0], which is 1 at the boundary; and the inverse of the Jacobian for both."""
        at_boundary = self.grid.to_powers[0]
        sigma = mpc(1.5j * guess)
        g = inverse(self.fixed + self.moving * sigma) @ self.grid.x
        g = g / (at_boundary @ g)
        for _ in range(NEWTON_STEPS):
            matrix = self.fixed + self.moving * sigma
            bordered = inverse(np.vstack([np.column_stack([matrix, self.moving @ g]),
                                          np.append(at_boundary, 0)]))
            step = bordered @ np.append(matrix @ g, 0)
            g, sigma = g - step[:-1], sigma - step[-1]
        return sigma, g, bordered

    def changes(self, sigma: Any, beta: Any, g: Series) -> tuple[Series, Series, Values]:
        """The changes of p and E at the boundary, and what the last order leaves of (3)."""
        grid, flow, x = self.grid, self.flow, self.grid.x
        orders = range(len(g))

        def up(a: Series) -> Series:  # xi a
            return [a[0] * 0, *a[:-1]]

        def total(*parts: Series) -> Series:
            return [sum(terms) for terms in zip(*parts)]

        def by(factor: Values, a: Series) -> Series:
            return [term * factor for term in a]

        def times_l(a: Series) -> Series:
            return total(a, by(x, up(a)))

        def over(a: Series, constant: int, slope: int) -> Series:  # a/(constant + slope xi x)
            result = [a[0] / constant]
            for term in a[1:]:
                result.append((term - x * result[-1] * slope) / constant)
            return result

        p = [self.to_p @ term for term in g]
        p_at_boundary = [grid.at_boundary(term) for term in p]
        energy = [mpc(0)]  # from (5)
        for n in orders[:-1]:
            energy.append(-(p_at_boundary[n] + (n - beta) * energy[n]) / sigma)
        h_source = total(by(2, up(p)), by(-3 * x**3, times_l(times(flow.p, p))))
        h = times(flow.h, [grid.solve(5, term) for term in over(h_source, 3, 2)])
        m = [x * grid.solve(1, term) * -6 - energy[n] * 1.5 for n, term in enumerate(times_l(h))]
        # The change of m (x^4 p - 2 xi x/(3 l)), which stands in both (3) and (4).
        shared = total(by(x**4, total(times(flow.m, p), times(flow.p, m))),
                       by(-2 * x / 3, up(over(m, 1, 1))))
        rate = total(by(sigma, g), up([g[n] * (n - beta) for n in orders]))  # xi^2 dG/dxi
        minus_v = total(by(x / 3, total(by(2, rate), up(p))), by(0.5, p), over(shared, 3, 2))
        left = total(times_l([self.on_v @ term for term in minus_v]), by(x, up(minus_v)))
        right = total(shared, by(1.5, p), by(2 * x, up(p)))
        return p_at_boundary, energy, left[-1] - right[-1]

    def mode(self, guess: complex) -> dict[str, Any]:
        sigma, lowest, bordered = self.lowest_order(guess)

        def solve(beta: Any, g: Series) -> tuple[Values, Any]:
            """The next term of g, and a number that is zero if there is one."""
            step = bordered @ np.append(self.changes(sigma, beta, [*g, lowest * 0])[2], 0)
            return -step[:-1], step[-1]

        # That number is linear in beta at order 1. At order n + 1 it is linear in how much of
        # g[0] there is in g[n], and the slope is n times the first one, with the other sign.
        at_zero, at_one = (solve(beta, [lowest])[1] for beta in (0, 1))
        beta = at_zero / (at_zero - at_one)
        g = [lowest]
        for n in range(1, CORRECTIONS + 1):
            g.append(solve(beta, g)[0])
            g[n] = g[n] + lowest * solve(beta, g)[1] / (n * (at_one - at_zero))
        p, energy, _ = self.changes(sigma, beta, g)
        phi = self.flow.in_w(self.at_fixed_w(sigma, beta, p, energy))
        return {"Omega": as_pair(sigma * gmpy2.const_pi()), "beta": as_pair(beta),
                "phi": [as_pair(term / phi[0]) for term in phi]}

    def at_fixed_w(self, sigma: Any, beta: Any, p: Series, energy: Series) -> Series:
        """The change of A = 3 p/E at fixed w, over w^beta exp(-Omega w), as a series in xi."""
        flow = self.flow
        w, over_e = flow.w, power(flow.energy, -1)
        a = times([-3 * n * term for n, term in enumerate(flow.energy)], over_e)
        # With ' for xi d/dxi, A moves along the attractor by A' (dE/4E)/(ln w)'.
        log_w_slope = times([(1 - n) * term for n, term in enumerate(w)], power(w, -1))
        along = times([-n * term / 4 for n, term in enumerate(a)], power(log_w_slope, -1))
        change = times([3 * p[n] - product(a, energy, n) - product(along, energy, n)
                        for n in range(len(p))], over_e)
        # pi w = 1/xi + w[1] + w[2] xi + ...
        return times(times(change, power(w, -beta)), exponential([sigma * term for term in w[1:]]))


def as_pair(number: Any) -> list[float]:
    return [float(number.real), float(number.imag)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--order", type=int, default=240)
    order = parser.parse_args().order
    # Higher orders have finer structure in x. With fewer points, the Pade approximant suffers.
    a = [18 * term for term in derive(order, 40 + 3 * order // 2)["f"]]
    a[0] = mpfr(0)
    attractor = borel_sum(a)
    table = POLYNOMIAL.chebyshev.chebinterpolate(
        lambda y: attractor(LEAST_W * (MOST_W / LEAST_W) ** ((y + 1) / 2)).real,
        CHEBYSHEV_TERMS - 1)
    values = attractor(CHECKED_W)
    errors = np.max([abs(borel_sum(a[:order * sixths // 6 + 1])(CHECKED_W) - values.real)
                     for sixths in (4, 5)], axis=0)
    linearized = Linearized(40 + order // 6)
    print(json.dumps({
        "anisotropy": [float(term) for term in a], "chebyshev": list(table),
        "sum": {"w": CHECKED_W, "value": list(values.real), "error": list(errors)},
        "modes": [linearized.mode(guess) for guess in FREQUENCY_GUESSES]}))


if __name__ == "__main__":
    main()

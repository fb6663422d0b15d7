#!/usr/bin/python3
"""Derives the gradient series of boost-invariant flow from Einstein's equations, with gmpy2.

It prints as JSON the coefficients that src/hydro/gradient_series.cpp holds:

    f = (tau/w) dw/dtau = sum of f[k] w^-k,   with w = tau T
    T = Lambda (Lambda tau)^(-1/3) sum of t[k] (Lambda tau)^(-2k/3)

The metric is that of the characteristic evolution, with rho = 1/r:

    ds^2 = h (-F dtau^2 + 2 dr dtau) + S^(2/3) (e^B dx_perp^2 + e^(-2B) dy^2)
    S = (tau + rho)/rho^3    B = -(2/3) ln(tau + rho) + x^4 G    F = (1 + 2 x^4 m/k)/rho^2

Each field is a power series in xi = (Lambda tau)^(-2/3)/pi, whose terms are functions of
x = rho/(xi tau). With D = x d/dx, p = (D + 4) G, ln h = x^5 H, l = 1 + xi x and k = 3 + 2 xi x,
Einstein's equations are

    (1)  (D + 5) H = p (2 xi - 3 l x^3 p/2)/k
    (2)  dm/dx = -6 l (h - 1)/x^5
    (3)  2 l (D + 3/2) V + xi x V = 2 xi x m/(3 l) - p (3/2 + 2 xi x + x^4 m)
    (4)  -xi x (2 xi dG/dxi + p)/3 = V + p/2 + m (x^4 p - 2 xi x/(3 l))/k
    (5)  (2/3) xi dm/dxi = p   at x = 0, which conserves energy

With E = -2 m/3 at x = 0, pi w = E^(1/4)/xi. Order 0 is the perfect fluid, G = 0 and m = -3/2, with
its horizon at x = 1. At order n, (4) reads V_n = s - (1 - x^4) p_n/2, where s holds lower orders.
With that, (3) is a quadrature for V_n, whose constant is fixed by a p_n that is regular at x = 1.
"""

import argparse
import json
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr

Values = Any  # an array of gmpy2 numbers, one for each point of the grid; or a single number
Series = list[Values]  # the terms of a power series


class Grid:
    """Chebyshev points in 0 < x < 1. Through them a function is a polynomial in x."""

    def __init__(self, count: int) -> None:
        # Powers of x are a poor basis, which cancels by up to 2.6 bits for each point. High orders
        # need their points and lose bits in proportion, so the precision follows the grid.
        gmpy2.get_context().precision = 100 + 4 * count
        self.x = np.array([gmpy2.sin(gmpy2.const_pi() * (2 * j + 1) / (4 * count)) ** 2
                           for j in range(count)])
        quotients = [self.x * 0 + 1]  # of the nodal polynomial by x - root, highest power first
        for coefficient in np.poly(self.x)[1:-1]:
            quotients.append(self.x * quotients[-1] + coefficient)
        self.degrees = np.arange(count).astype(object)
        self.to_values = self.x[:, None] ** self.degrees
        lagrange = np.array(quotients[::-1])
        self.to_powers = lagrange / (self.to_values.T * lagrange).sum(axis=0)

    def at_boundary(self, values: Values) -> Any:
        return self.to_powers[0] @ values

    def solve(self, shift: int, source: Values) -> Values:
        """The y that is regular at x = 0, of (D + shift) y = source."""
        return self.to_values @ (self.to_powers @ source / (self.degrees + shift))


def product(a: Series, b: Series, n: int) -> Values:
    """Term n of the product."""
    return sum(a[i] * b[n - i] for i in range(n + 1))


def times(a: Series, b: Series) -> Series:
    return [product(a, b, n) for n in range(min(len(a), len(b)))]


def power(a: Series, exponent: Any) -> Series:
    """For a series of numbers that begins with 1."""
    result = [mpfr(1)]
    for n in range(1, len(a)):
        result.append(sum((i * exponent - (n - i)) * a[i] * result[n - i]
                          for i in range(1, n + 1)) / n)
    return result


@dataclass
class Flow:
    """The fields as series in xi."""

    p: Series
    m: Series
    h: Series
    energy: Series

    @property
    def w(self) -> Series:
        """pi xi w, which is also T over that of the perfect fluid."""
        return power(self.energy, mpfr(1) / 4)

    def in_w(self, a: Series) -> Series:
        """A series in xi as one in 1/w. It peels off the powers of 1/(pi w) one by one."""
        w, result = self.w, []
        for n in range(len(a)):
            result.append(a[0] / gmpy2.const_pi() ** n)
            a = times(a[1:], w)
        return result


def solve_flow(order: int, grid: Grid) -> Flow:
    x: Values = grid.x
    zero, x4 = x * 0, x**4
    energy = [mpfr(1)]
    m, h = [zero - 1.5], [zero + 1]
    p, n_log_h = [zero], [zero]
    # Of these, only the last order is kept. over_l is 2 (D + 3/2) V, and over_k is (D + 5) H.
    g = v = pp = mp_over_k = over_l = over_k = zero
    m_over_l, m_over_lk = m[0], m[0] / 3
    for n in range(1, order + 1):
        # The parts of (4) and (3) that lower orders give, so with p_n = 0 for now.
        p.append(zero)
        m.append(zero)
        mp_n = product(m, p, n)
        s = x * (m_over_lk * 2 - p[n - 1] - g * (2 * (n - 1))) / 3
        s = s - x4 * (mp_n - 2 * x * mp_over_k) / 3
        source = x * (m_over_l * 2 / 3 - p[n - 1] * 2 - v) - x4 * mp_n - x * over_l
        # What is left of (3) is D V_n = source/2 - 3 s/2, which vanishes at x = 0.
        terms = grid.to_powers @ ((source / 2 - s * 1.5) / x) / (grid.degrees + 1)
        constant = sum(grid.to_powers @ s) - sum(terms)
        v = x * (grid.to_values @ terms) + constant
        p[n] = (s - v) * 2 / (1 - x4)
        g = grid.solve(4, p[n])
        energy.append(2 * constant / n)
        over_l = source - p[n] * (1 - x4) * 1.5
        mp_over_k = (mp_n + m[0] * p[n] - 2 * x * mp_over_k) / 3

        earlier_pp, pp = pp, product(p, p, n)
        over_k = (p[n - 1] * 2 - x**3 * (pp + x * earlier_pp) * 1.5 - 2 * x * over_k) / 3
        n_log_h.append(x4 * x * grid.solve(5, over_k) * n)
        h.append(sum(n_log_h[i] * h[n - i] for i in range(1, n + 1)) / n)
        l_times_excess = h[n] + (x * h[n - 1] if n > 1 else zero)
        m[n] = x * grid.solve(1, l_times_excess / (x4 * x)) * -6 - energy[n] * 1.5
        m_over_l = m[n] - x * m_over_l
        m_over_lk = (m_over_l - 2 * x * m_over_lk) / 3
    return Flow(p, m, h, energy)


def derive(order: int, points: int) -> dict[str, Series]:
    flow = solve_flow(order, Grid(points))
    t = flow.w
    f = times([2 * (1 - n) * term / 3 for n, term in enumerate(t)], power(t, -1))
    return {"f": flow.in_w(f), "t": [term / gmpy2.const_pi() ** n for n, term in enumerate(t)]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--order", type=int, default=24)
    parser.add_argument("--points", type=int, default=76,
                        help="of the grid in x; raise it to see which digits hold")
    arguments = parser.parse_args()
    series = derive(arguments.order, arguments.points)
    print(json.dumps({name: [repr(float(term)) for term in terms]
                      for name, terms in series.items()}, indent=1))


if __name__ == "__main__":
    main()

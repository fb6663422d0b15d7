#!/usr/bin/python3
"""Derives the gradient series of boost-invariant flow from Einstein's equations, with mpmath.

It prints as JSON the coefficients that src/hydro/gradient_series.cpp holds:

    f = (tau/w) dw/dtau = sum of f[k] w^-k,   with w = tau T
    T = Lambda (Lambda tau)^(-1/3) sum of t[k] (Lambda tau)^(-2k/3)

The metric is that of the characteristic evolution, with rho = 1/r:

    ds^2 = h (-F dtau^2 + 2 dr dtau) + S^(2/3) (e^B dx_perp^2 + e^(-2B) dy^2)
    S = (tau + rho)/rho^3    B = -(2/3) ln(tau + rho) + G    F = (1 + 2 m/k)/rho^2

Each field is a power series in d = tau^(-2/3), whose terms are functions of v = rho tau^(-1/3).
With D = v d/dv, Q = D G, l = 1 + v d and k = 3 + 2 v d, Einstein's equations are

    (1)  D ln h = Q (2 v d - 3 l Q/2)/k
    (2)  (D - 4) m = -6 l (h - 1)
    (3)  (D - 5/2 + v d/(2 l)) Y = (2 m v d/(3 l) - Q (3/2 + 2 v d + m))/(2 l)
    (4)  Y = -v d (Q + 2 d dG/dd)/3 - Q/2 - m (Q - 2 v d/(3 l))/k

At the boundary, m -> mu v^4 with (pi T)^4 = -2 mu d^2/3, and energy is conserved if
d dmu/dd = 3 Q/(2 v^4). Order 0 is the perfect fluid, G = 0 and m = -3 v^4/2, with its horizon at
v = 1. At order n, (4) reads Y_n = s - (1 - v^4) Q_n/2, where s holds lower orders. With that, (3)
is a quadrature for Y_n, whose constant is fixed by a Q_n that is regular at the horizon.
"""

import argparse
import json
from typing import Any

import mpmath as mp
import numpy as np

Values = Any  # an array of mpmath numbers, one for each point of the grid; or a single number
Series = list[Values]  # the terms of a power series

PRINTED_DIGITS = 17


class Grid:
    """Chebyshev points in 0 < v < 1. Through them a function is a polynomial in v."""

    def __init__(self, count: int) -> None:
        self.v = np.array([mp.sin(mp.pi * (2 * j + 1) / (4 * count)) ** 2 for j in range(count)])
        nodal = np.poly(self.v)
        lagrange = []
        for root in self.v:
            quotient = [nodal[0]]
            for coefficient in nodal[1:-1]:
                quotient.append(coefficient + root * quotient[-1])
            lagrange.append(np.array(quotient[::-1]) / mp.polyval(quotient, root))
        self.to_powers = np.array(lagrange).T
        self.powers = np.array([[v**j for j in range(count)] for v in self.v])

    def coefficients(self, values: Values) -> Values:
        return np.array([mp.fdot(row, values) for row in self.to_powers])

    def integrate(self, source: Values, lead: int, shift: int = 0) -> tuple[Values, Any]:
        """Solves (D - shift) y = source, where both begin with v^lead. Gives y, and y at v = 1."""
        terms = self.coefficients(source / self.v**lead) / (np.arange(len(self.v)) + lead - shift)
        return self.v**lead * np.array([mp.fdot(row, terms) for row in self.powers]), sum(terms)


def product(a: Series, b: Series, n: int) -> Values:
    """Term n of the product."""
    return sum(a[i] * b[n - i] for i in range(n + 1))


def times(a: Series, b: Series) -> Series:
    return [product(a, b, n) for n in range(len(a))]


def power(a: Series, exponent: Any) -> Series:
    """For a series of numbers that begins with 1."""
    result = [mp.mpf(1)]
    for n in range(1, len(a)):
        result.append(sum((i * exponent - (n - i)) * a[i] * result[n - i]
                          for i in range(1, n + 1)) / n)
    return result


def energy_series(order: int, grid: Grid) -> Series:
    """The terms of -2 mu/3."""
    v = grid.v
    zero = v * 0

    def over(a: Series, constant: int, slope: int) -> Series:
        """a/(constant + slope v d)."""
        result = [a[0] / constant]
        for term in a[1:]:
            result.append((term - v * result[-1] * slope) / constant)
        return result

    mu = [mp.mpf(-3) / 2]
    m = [v**4 * mu[0]]
    q, g, y, log_h, qq, mq, log_h_source = ([zero] for _ in range(7))
    h: Series = [zero + 1]
    for n in range(1, order + 1):
        # The parts of (4) and (3) that lower orders give, so with Q_n = 0 for now.
        q.append(zero)
        m.append(zero)
        mq.append(product(m, q, n))
        m_over_l = over(m, 1, 1)
        s = (-v * (q[n - 1] + g[n - 1] * (2 * (n - 1))) / 3 - over(mq, 3, 2)[n]
             + v * over(m_over_l, 3, 2)[n - 1] * 2 / 3)
        bracket = [-q[i] * 3 / 2 - mq[i]
                   + (v * (m_over_l[i - 1] * 2 / 3 - q[i - 1] * 2 - y[i - 1]) if i > 0 else zero)
                   for i in range(n + 1)]
        particular, at_horizon = grid.integrate(over(bracket, 2, 2)[n] - s * 3 / 2, 5, 4)
        constant = sum(grid.coefficients(s)) - at_horizon
        y.append(particular + v**4 * constant)
        q[n] = (s - y[n]) * 2 / (1 - v**4)
        g.append(grid.integrate(q[n], 4)[0])
        mq[n] = mq[n] + m[0] * q[n]
        mu.append(-3 * constant / n)

        qq.append(product(q, q, n))
        log_h_source.append(v * q[n - 1] * 2 - (qq[n] + v * qq[n - 1]) * 3 / 2)
        log_h.append(grid.integrate(over(log_h_source, 3, 2)[n], 5)[0])
        h.append(sum(log_h[i] * h[n - i] * i for i in range(1, n + 1)) / n)
        l_times_excess = h[n] + (v * h[n - 1] if n > 1 else zero)
        m[n] = grid.integrate(l_times_excess * -6, 5, 4)[0] + v**4 * mu[n]
    return [-2 * term / 3 for term in mu]


def derive(order: int, points: int) -> dict[str, Series]:
    # Powers of v are a poor basis: they cancel by less than a digit for each point.
    mp.mp.dps = 2 * PRINTED_DIGITS + points
    # Lambda = pi^(-3/2) here, so that x = (Lambda tau)^(-2/3) = pi d, and w = t(x)/x.
    quarter = power(energy_series(order, Grid(points)), mp.mpf(1) / 4)
    t = [term / mp.pi**n for n, term in enumerate(quarter)]
    inverse = power(t, -1)
    rest = times([2 * (1 - n) * term / 3 for n, term in enumerate(t)], inverse)  # f against x
    f = []
    for _ in t:  # peels off the powers of 1/w = x/t(x)
        f.append(rest[0])
        rest = times(rest[1:], t)
    return {"f": f, "t": t}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--order", type=int, default=24)
    parser.add_argument("--points", type=int, default=76,
                        help="of the grid in v; raise it to see which digits hold")
    arguments = parser.parse_args()
    series = derive(arguments.order, arguments.points)
    print(json.dumps({name: [mp.nstr(term, PRINTED_DIGITS) for term in terms]
                      for name, terms in series.items()}, indent=1))


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Derives the equations on ingoing light rays, and the curvature, from the metric, with sympy.

    ds^2 = e^nu (-F dtau^2 + 2 dr dtau) + e^(2 sigma) (e^B dx_perp^2 + e^(-2B) dy^2),   rho = 1/r

The solver's gauge is that of include/adsweep/characteristic/equations.hpp, where h = e^nu. The
affine gauge is that of affine.hpp, where rho is called z. A suffix of letters t and r marks
derivatives by tau and rho, so that M_tr is d^2 M/dtau drho.

Without arguments it prints the equations. With --samples it prints JSON for the tests: their values
at random points in the solver's gauge, and their text in the affine gauge.
"""

import argparse
import functools
import itertools
import json
import random

import sympy as sp

from derive_equations import Expression, solve_linear

tau, rho = sp.symbols("tau rho")
nu, F, sigma, B = sp.symbols("nu F sigma B")
g, P, M, W, y, shear = sp.symbols("g P M W y shear")
L = tau + rho
K = 3 * tau + 2 * rho

AXES = range(5)  # tau, rho, x1, x2, y
METRIC = sp.diag(sp.exp(nu) * sp.Matrix([[-F, -1 / rho**2], [-1 / rho**2, 0]]),
                 sp.exp(2 * sigma + B), sp.exp(2 * sigma + B), sp.exp(2 * sigma - 2 * B))
INVERSE = METRIC.inv()
# The vector d/dtau + (F/2) d/dr, along outgoing rays.
OUTGOING = [1, -rho**2 * F / 2]


def split(symbol: Expression) -> tuple[str, int, int]:
    """A field's name, and how often it is differentiated by tau and by rho."""
    name, _, letters = symbol.name.partition("_")
    return name, letters.count("t"), letters.count("r")


def slope(expression: Expression, axis: int) -> Expression:
    """The derivative along an axis. Every symbol but tau and rho is a function of both."""
    if axis > 1 or expression == 0:
        return sp.Integer(0)
    total = expression.diff((tau, rho)[axis])
    for symbol in expression.free_symbols - {tau, rho}:
        name, by_tau, by_rho = split(symbol)
        letters = "t" * (by_tau + 1 - axis) + "r" * (by_rho + axis)
        total += expression.diff(symbol) * sp.Symbol(f"{name}_{letters}")
    return total


def dot(expression: Expression) -> Expression:
    return sum(component * slope(expression, axis) for axis, component in enumerate(OUTGOING))


@functools.cache
def christoffel(i: int, j: int, k: int) -> Expression:
    return sp.expand(sum(
        INVERSE[i, s] * (slope(METRIC[s, j], k) + slope(METRIC[s, k], j) - slope(METRIC[j, k], s))
        for s in AXES if INVERSE[i, s] != 0) / sp.Integer(2))


@functools.cache
def riemann(i: int, j: int, k: int, n: int) -> Expression:
    """R^i_jkn."""
    def half(k: int, n: int) -> Expression:
        return slope(christoffel(i, j, n), k) + sum(
            christoffel(i, k, s) * christoffel(s, j, n) for s in AXES)

    return sp.expand(half(k, n) - half(n, k)) if k <= n else -riemann(i, j, n, k)


def einstein(j: int, k: int) -> Expression:
    """R_jk + 4 g_jk, which Einstein's equations set to zero in AdS of radius 1."""
    return sum(riemann(i, j, i, k) for i in AXES) + 4 * METRIC[j, k]


def kretschmann() -> Expression:
    """R_abcd R^abcd, as R^ab_cd R^cd_ab."""
    pairs = list(itertools.combinations(AXES, 2))
    mixed = {(a, c): sp.expand(sum(INVERSE[a[1], s] * riemann(a[0], s, *c) for s in AXES))
             for a in pairs for c in pairs}
    return 4 * sum(mixed[a, c] * mixed[c, a] for a, c in mixed)


def simplify(expression: Expression) -> Expression:
    """Cancels and factors. As a rational function of sqrt(L) and e^nu this is quick and exact."""
    root, h = sp.symbols("root h", positive=True)
    rational = expression.xreplace({tau: root**2 - rho, nu: sp.log(h)})
    field = sp.field([root, *sorted(rational.free_symbols - {root}, key=str)], sp.QQ)[0]
    factored = sp.factor(field.from_expr(rational).as_expr())
    return factored.xreplace({root: sp.sqrt(L), h: sp.exp(nu)})


class Gauge:
    """Rules that each replace one symbol, and with it all of its derivatives."""

    def __init__(self, rules: dict[Expression, Expression]) -> None:
        self.rules = rules

    def reduce(self, expression: Expression) -> Expression:
        return expression.xreplace({s: self.value_of(s) for s in expression.free_symbols})

    def value_of(self, symbol: Expression) -> Expression:
        """By the first rule for this symbol, or for one of which it is a derivative."""
        name, by_tau, by_rho = split(symbol)
        for known, value in self.rules.items():
            known_name, known_tau, known_rho = split(known)
            if name == known_name and by_tau >= known_tau and by_rho >= known_rho:
                for axis in [0] * (by_tau - known_tau) + [1] * (by_rho - known_rho):
                    value = slope(value, axis)
                return self.reduce(value)
        return symbol

    def solve(self, equation: Expression, name: str) -> Expression:
        """Solves an equation that is linear in the named symbol, and keeps that as a rule."""
        unknown = sp.Symbol(name)
        reduced = self.reduce(equation)
        self.rules[unknown] = simplify(-reduced.subs(unknown, 0) / reduced.diff(unknown))
        return self.rules[unknown]


def require_zero(expression: Expression, what: str) -> None:
    if simplify(expression) != 0:
        raise ArithmeticError(f"{what} does not hold")


def spatial_equations() -> tuple[Expression, Expression]:
    """The trace of Einstein's equations in (x1, x2, y), and their traceless part."""
    transverse, longitudinal = (sp.expand(einstein(i, i) * INVERSE[i, i]) for i in (2, 4))
    return 2 * transverse + longitudinal, transverse - longitudinal


def derive_area_gauge() -> tuple[dict[str, Expression], dict[str, Expression]]:
    """What follows from the radial equations, and what needs the constraint as well."""
    gauge = Gauge({sigma: sp.log(L) / 3 - sp.log(rho), B: -2 * sp.log(L) / 3 + rho**3 * g,
                   F: 1 / rho**2 + 2 * M * rho**2 / K})
    trace, traceless = spatial_equations()
    # These two equations define W and P. The rule for g_t comes first, so that it gives g_tr.
    g_t = gauge.solve(dot(B) + 1 / (3 * L) - rho**3 * W / sp.sqrt(L), "g_t")
    gauge.solve(3 * g / rho + slope(g, 1) - P, "g_r")
    found = {"g_t": simplify(gauge.reduce(g_t))}
    found["nu_r"] = gauge.solve(einstein(1, 1), "nu_r")
    found["M_r"] = gauge.solve(trace, "M_r")
    found["W_r"] = gauge.solve(traceless, "W_r")
    gauge.rules[sp.Symbol("P_t")] = 3 * found["g_t"] / rho + slope(found["g_t"], 1)
    require_zero(gauge.reduce(einstein(0, 1)), "the equation in (tau, rho)")

    found["focusing_source"] = found["nu_r"] / rho**4  # rho H' + 5 H, with nu = rho^5 H
    found["wave_source"] = simplify(rho * found["W_r"] + 3 * W / 2)
    found["outgoing_speed"] = simplify(gauge.reduce(OUTGOING[1]))
    found["expansion"] = simplify(gauge.reduce(L * rho * dot(3 * sigma)))
    found["gradient_squared"] = simplify(gauge.reduce(sum(
        INVERSE[i, j] * slope(3 * sigma, i) * slope(3 * sigma, j) for i in (0, 1) for j in (0, 1))))

    # Raychaudhuri's equation on outgoing rays is the one that is left over.
    left_over = -sum(OUTGOING[i] * OUTGOING[j] * einstein(i, j) for i in (0, 1) for j in (0, 1)) / 3
    inaffinity = -rho**2 * slope(F, 1) / 2 + dot(nu)
    terms = [dot(dot(sigma)), dot(sigma)**2, -inaffinity * dot(sigma), dot(B)**2 / 2]
    require_zero(sp.expand(left_over - sum(terms)), "the constraint's form")
    found["constraint"] = gauge.reduce(left_over / (1 / rho**2 + sum(map(sp.Abs, terms))))

    constrained = {"M_t": gauge.solve(left_over, "M_t"), "curvature": gauge.reduce(kretschmann())}
    # At the boundary nu and nu_t vanish as rho^5, and rho W' vanishes, which gives W.
    at_boundary = simplify(constrained["M_t"].subs({nu: 0, sp.Symbol("nu_t"): 0})).subs(rho, 0)
    regular_w = solve_linear(simplify(rho * found["W_r"]).subs(rho, 0), "W")
    found["boundary_mass_rate"] = sp.expand(at_boundary.subs(W, regular_w))
    require_zero(found["g_t"].subs({W: regular_w, rho: 0}), "g = 0 at the boundary")
    return found, constrained


def derive_affine_gauge() -> dict[str, Expression]:
    """y'' and M', where shear = z^4 b. M is defined by z^4 S_dot = 3 tau/2 + 2 z + M z^4."""
    gauge = Gauge({nu: sp.Integer(0), sigma: sp.log(L) / 3 + sp.log(1 + y) - sp.log(rho),
                   B: -2 * sp.log(L) / 3 + shear})
    found = {"y_rr": gauge.solve(einstein(1, 1), "y_rr")}
    area = L * (1 + y)**3 / rho**3
    gauge.solve(area * dot(3 * sigma) - (3 * tau / 2 + 2 * rho + M * rho**4) / rho**4, "F")
    found["M_r"] = gauge.solve(spatial_equations()[0], "M_r")
    return found


def sample(found: dict[str, Expression], constrained: dict[str, Expression], count: int,
           seed: int) -> list[dict[str, float]]:
    """Random points. Every second one is put on the constraint, and has the curvature too."""
    equations = {**constrained, **found}
    symbols = sorted(set().union(*(e.free_symbols for e in equations.values())), key=str)
    functions = {name: sp.lambdify(symbols, e, "math", cse=True) for name, e in equations.items()}
    rng = random.Random(seed)
    points = []
    for index in range(count):
        point = {str(s): rng.uniform(0.2, 2) if s in (tau, rho) else rng.uniform(-1, 1)
                 for s in symbols}
        for name in equations if index % 2 else found:
            point[name] = functions[name](*(point[str(s)] for s in symbols))
        points.append(point)
    return points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, help="how many random points to print")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    found, constrained = derive_area_gauge()
    affine = {name: str(expression) for name, expression in derive_affine_gauge().items()}
    if arguments.samples:
        points = sample(found, constrained, arguments.samples, arguments.seed)
        print(json.dumps({"points": points, "affine": affine}))
        return
    del found["constraint"]  # M_t says the same in fewer pages
    for name, expression in {**found, "M_t": constrained["M_t"]}.items():
        print(f"{name} = {expression}\n")
    for name, text in affine.items():
        print(f"in the affine gauge, {name} = {text}\n")


if __name__ == "__main__":
    main()

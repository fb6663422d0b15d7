#!/usr/bin/python3
"""Derives the evolution equations, constraints and curvature from the metric, with sympy.

    ds^2 = (-a^2 alpha^2 dt^2 + t^2 a^2 b^2 dy^2 + c^2 dx_perp^2)/u + d^2 du^2/(4u^2)

Without arguments it prints them. With --samples it prints their values at random points as JSON,
against which the tests hold include/adsweep/adm/equations.hpp. A suffix 1 or 2 is a u-derivative.
"""

import argparse
import itertools
import json
import random
from typing import Any

import sympy as sp

Expression = Any

t, u = sp.symbols("t u", positive=True)
COORDINATES = [t, *sp.symbols("y x1 x2"), u]
AXES = range(5)
a = sp.Function("a")(u)
FIELDS = [sp.Function(name)(t, u) for name in ("beta", "chi", "delta", "nu", "l", "m", "p")]
beta, chi, delta, nu, ell, m, p = FIELDS
alpha = sp.exp(nu)

METRIC = [
    -(a * alpha) ** 2 / u,
    (t * a * sp.exp(beta)) ** 2 / u,
    sp.exp(2 * chi) / u,
    sp.exp(2 * chi) / u,
    sp.exp(2 * delta) / (4 * u**2),
]
# These define l, m and p.
VELOCITIES = {beta: (alpha * ell - 1) / t, chi: a * alpha * m, delta: a * alpha * p}


def christoffel(i: int, j: int, k: int) -> Expression:
    def slope(row: int, column: int, along: int) -> Expression:
        return METRIC[row].diff(COORDINATES[along]) if row == column else 0

    return sp.expand((slope(i, j, k) + slope(i, k, j) - slope(j, k, i)) / (2 * METRIC[i]))


def riemann_tensor() -> dict[tuple[int, ...], Expression]:
    """R^i_jkn, in first-order form."""
    gamma = {(i, j, k): christoffel(i, j, k).subs({f.diff(t): v for f, v in VELOCITIES.items()})
             for i, j, k in itertools.product(AXES, repeat=3)}

    def half(i: int, j: int, k: int, n: int) -> Expression:
        return gamma[i, j, n].diff(COORDINATES[k]) + sum(
            gamma[i, k, s] * gamma[s, j, n] for s in AXES)

    return {(i, j, k, n): with_symbols(half(i, j, k, n) - half(i, j, n, k))
            for i, j, k, n in itertools.product(AXES, repeat=4)}


def with_symbols(expression: Expression) -> Expression:
    """Removes the t-derivatives of beta, chi and delta, and names every field and derivative."""
    if expression == 0:
        return sp.Integer(0)
    expression = expression.xreplace({f.diff(t, u): v.diff(u) for f, v in VELOCITIES.items()})
    expression = expression.xreplace({f.diff(t): v for f, v in VELOCITIES.items()})
    names = {}
    for f in [a, *FIELDS]:
        for jet, suffix in ((f, ""), (f.diff(u), "1"), (f.diff(u, 2), "2"), (f.diff(t), "_t")):
            if jet != 0:
                names[jet] = sp.Symbol(f.name + suffix)
    return sp.expand(expression.xreplace(names))


def solve_linear(equation: Expression, name: str) -> Expression:
    unknown = sp.Symbol(name)
    return sp.expand(-equation.subs(unknown, 0) / sp.factor(equation.diff(unknown)))


def derive() -> dict[str, Expression]:
    riemann = riemann_tensor()
    metric = [with_symbols(g) for g in METRIC]
    # R^j_j + 4, which Einstein's equations set to zero in AdS of radius 1.
    einstein = [sp.expand(sum(riemann[i, j, i, j] for i in AXES) / metric[j] + 4) for j in AXES]

    found = {f"{f.name}_t": with_symbols(v) for f, v in VELOCITIES.items()}
    for name, axis in (("l_t", 1), ("m_t", 2), ("p_t", 4)):
        found[name] = solve_linear(einstein[axis], name)

    # A constraint's factor is free. These begin as l p/t and as 2 u l'.
    hamiltonian = sp.expand(sum(einstein[1:]) - einstein[0])
    momentum = sum(riemann[i, 0, i, 4] for i in AXES)
    found["hamiltonian"] = sp.expand(hamiltonian / (t * hamiltonian.diff(*sp.symbols("l p"))))
    found["momentum"] = sp.expand(2 * u * momentum / momentum.diff(sp.Symbol("l1")))

    # t a times the expansion of outgoing rays.
    log_area = sp.log(METRIC[1] * METRIC[2] * METRIC[3]) / 2
    found["expansion"] = with_symbols(t * a * (sp.sqrt(u) / (a * alpha) * log_area.diff(t)
                                               - 2 * u * sp.exp(-delta) * log_area.diff(u)))
    found["curvature"] = sum(
        component**2 * metric[i] / (metric[j] * metric[k] * metric[n])
        for (i, j, k, n), component in riemann.items() if component != 0)
    return found


def sample(equations: dict[str, Expression], count: int, seed: int) -> list[dict[str, float]]:
    """Random points. Every second one is put on the constraints, and has the curvature too."""
    on_constraints = {"beta2": solve_linear(equations["hamiltonian"], "beta2"),
                      "l1": solve_linear(equations["momentum"], "l1")}
    symbols = sorted(set().union(*(e.free_symbols for e in equations.values())), key=str)
    functions = {name: sp.lambdify(symbols, e, "math")
                 for name, e in {**equations, **on_constraints}.items()}
    rng = random.Random(seed)
    points = []
    for index in range(count):
        point = {str(s): rng.uniform(0.2, 2) if str(s) in ("t", "u", "a") else rng.uniform(-1, 1)
                 for s in symbols}
        wanted = [*on_constraints, *equations] if index % 2 else list(equations)[:-1]
        for name in wanted:
            point[name] = functions[name](*(point[str(s)] for s in symbols))
        points.append(point)
    return points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, help="how many random points to print")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    equations = derive()
    if arguments.samples:
        print(json.dumps(sample(equations, arguments.samples, arguments.seed)))
        return
    del equations["curvature"]  # pages long
    for name, expression in equations.items():
        print(f"{name} = {expression}\n")


if __name__ == "__main__":
    main()

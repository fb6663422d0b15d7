#!/usr/bin/python3
"""Derives the boundary stress tensor and the Taylor start of an ADM evolution, with sympy.

The metric and the names are those of derive_equations.py. It prints the formulas as JSON, against
which the tests hold src/adm/observables.cpp and src/adm/evolution.cpp.

The stress tensor. In Fefferman-Graham gauge the metric is (dz^2 + eta + z^4 gamma^2 T + ...)/z^2,
in units of eps(0). The plane of z and a spatial axis then has the sectional curvature
-1 - 4 z^4 gamma^2 P, where P is the pressure along that axis. Towards the boundary the axis of u
turns into that of z, and z^2 -> u/c^2. So P follows from the u^2 term of a curvature in the ADM
gauge, and eps = p_L + 2 p_T. There a = 1 - O(u^2), d = 1 and p = 0. Every name stands for its
value at u = 0, and a suffix 1 or 2 for a derivative by u.

The Taylor start. On the slice t = 0, beta = m = p = 0 and l = 1. From there on beta, chi, delta and
l change by a term in t^2, and m and p by one in t. The evolution equations give these six terms
from the data at t = 0. The lapse enters by nu = nu_by_beta beta + nu_by_chi chi + delta, in which
each field is taken less its value at t = 0.
"""

import argparse
import json

import sympy as sp

from derive_equations import METRIC, Expression, derive, riemann_tensor, t, u, with_symbols


def stress_tensor() -> dict[str, Expression]:
    riemann = riemann_tensor()
    at_boundary = {"a": 1, "a1": 0, "delta": 0, "p": 0}
    near_boundary = {}
    for name in ("a", "beta", "chi", "delta", "l", "m", "p"):
        jets = sp.symbols(f"{name} {name}1 {name}2")
        series = sum(at_boundary.get(jet.name, jet) * u**n / sp.factorial(n)
                     for n, jet in enumerate(jets))
        near_boundary.update({jet: series.diff(u, n) for n, jet in enumerate(jets)})

    def pressure(axis: int) -> Expression:
        curvature = sp.expand(riemann[axis, 4, axis, 4] / with_symbols(METRIC[4]))
        excess = curvature.xreplace(near_boundary) + 1
        terms = [sp.expand(excess.diff(u, n).subs(u, 0) / sp.factorial(n)) for n in range(3)]
        assert terms[:2] == [0, 0], "the curvature must tend to that of empty AdS as u^2"
        return -terms[2] * sp.exp(4 * sp.Symbol("chi")) / (4 * sp.Symbol("gamma") ** 2)

    longitudinal, transverse = pressure(1), pressure(2)
    return {"eps": sp.factor(longitudinal + 2 * transverse), "p_T": sp.factor(transverse)}


def taylor_start() -> dict[str, Expression]:
    powers = {"beta": 2, "chi": 2, "delta": 2, "l": 2, "m": 1, "p": 1}
    terms = {name: sp.Symbol(f"{name}_term") for name in powers}
    change = {name: terms[name] * t**n for name, n in powers.items()}
    nu = (sp.Symbol("nu_by_beta") * change["beta"] + sp.Symbol("nu_by_chi") * change["chi"]
          + change["delta"])
    # The changes of the u-derivatives, and of the factors c and d, enter at higher orders only.
    ansatz = {"beta": change["beta"], "l": 1 + change["l"], "m": change["m"], "p": change["p"],
              "nu": nu, "beta1": 0, "beta2": 0, "nu1": 0, "nu2": 0}
    rates = derive()
    conditions = []
    for name, n in powers.items():
        rate = rates[f"{name}_t"].xreplace({sp.Symbol(key): value for key, value in ansatz.items()})
        mismatch = sp.expand(t * (rate - change[name].diff(t)))
        conditions.append(mismatch.diff(t, n).subs(t, 0))
    matrix, sources = sp.linear_eq_to_matrix(conditions, list(terms.values()))
    return dict(zip(terms, matrix.applyfunc(sp.expand).inv().applyfunc(sp.factor) * sources))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["stress-tensor", "taylor-start"])
    found = stress_tensor() if parser.parse_args().what == "stress-tensor" else taylor_start()
    print(json.dumps({name: str(formula) for name, formula in found.items()}, indent=1))


if __name__ == "__main__":
    main()

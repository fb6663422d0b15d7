"""Pasted formulas, and profiles from tables, through the whole program."""

import json
import re

import numpy as np
import pytest

from helpers import ROOT, adsweep, as_json, save
from test_manual import blocks, follow

ROW_14 = "x^2/(2*(x^2+1))+1"
COLUMNS = ("u0_eh", "w_th", "tau_th", "T_th", "s_i", "s_f")


def table_of_row_14(path, end, noise=0.0):
    x = np.linspace(0, end, 200)
    c0 = 1 + x**2 / (2 * (x**2 + 1)) + noise * np.random.default_rng(14).normal(size=len(x))
    np.savetxt(path, np.c_[x, c0], delimiter=",", header="x,c0")
    return path


def test_every_command_shows_both_readings(tmp_path):
    formula = "1 + x^2/2 + x^4/(1+x)(2+x)"
    sweep, folder = save(tmp_path / "s.json", {"profiles": [formula]}), tmp_path / "out"
    for command in (["tune", formula], ["early", formula], ["check", sweep],
                    ["evolve", formula, "--u0", 0.1, "--until-tau", 0.01],
                    ["submit", sweep, "-o", folder, "-n", 1, "-t", 1, "--dry-run"],
                    ["run", sweep, "-o", folder], ["table", folder], ["series", folder, formula],
                    ["series", folder, "--at-w", 0.5]):
        done = adsweep(*command)
        said = done.stdout if command[0] == "table" else done.stderr
        assert "warning" in said and "(x^4/(1 + x))*(2 + x), not as" in said, command
        assert "x^4/((1 + x)*(2 + x)). Brackets or * settle it" in said, command
    assert "warning" not in adsweep("early", "1 + 1/2 x^2").stderr


def test_pasted_notations_are_read():
    plain = as_json("early", "1 + x^2/2 + 0.0015*sech(x)*x^3", "--terms", 4)["coefficients"]
    for pasted in (["1 + 0.5d0*x**2 + 1.5d-3*x**3/dcosh(x)"],
                   [r"1 + \frac{x^2}2 + σ~\text{sech}\bigl(x\bigr) x^3", "--param=sigma=0.0015"],
                   ["1 + np.float64(0.5) x^2 + 1.5 10^-3 x^3 Sech[x] (* small *)"]):
        assert as_json("early", *pasted, "--terms", 4)["coefficients"] == pytest.approx(plain)


@pytest.mark.slow
def test_a_formula_that_cancels_is_not_said_to_lack_a_horizon():
    expanded = np.polynomial.Polynomial([1, -1 / 8]) ** 60
    terms = " + ".join(f"({float(c)!r})*x^{k}" for k, c in enumerate(expanded.coef))
    row = as_json("tune", f"1 + x^2/2*({terms})", code=1)
    assert row["status"] == "unresolved" and "loses its digits to cancellation" in row["message"]


@pytest.mark.slow
def test_an_exact_table_gives_its_row(tmp_path):
    done = adsweep("fit", table_of_row_14(tmp_path / "t.csv", 20))
    assert "0 <= x <= 20 " in done.stderr and "warning" not in done.stderr
    assert done.stdout.count("\n") == 1
    fitted, exact = (as_json("tune", text, "--tolerance", 1e-6) for text in (done.stdout, ROW_14))
    for column in COLUMNS:
        assert fitted[column] == pytest.approx(exact[column], rel=1e-6), column


@pytest.mark.slow
def test_noise_is_reported_and_not_fitted(tmp_path):
    table = table_of_row_14(tmp_path / "t.csv", 20, noise=1e-5)
    found = as_json("fit", table)
    assert found["noise"] == pytest.approx(1e-5, rel=0.15) and found["terms"] <= 16
    assert f"noise is about {found['noise']:.1e}" in adsweep("fit", table).stderr
    # Such noise leaves the x^2 coefficient open by a tenth, so only the bare formula's row is ok.
    assert "the input itself" in as_json("tune", found["formula"], code=1)["message"]
    fitted, exact = (as_json("tune", text) for text in (found["formula"].split("(*")[0], ROW_14))
    for column in COLUMNS:
        assert fitted[column] == pytest.approx(exact[column], rel=1e-3), column


# The event horizon of row 14 is at x = 6.21.
@pytest.mark.parametrize("end", [1, 6])
def test_a_table_that_ends_outside_the_horizon_says_so(tmp_path, end):
    formula = adsweep("fit", table_of_row_14(tmp_path / "t.csv", end)).stdout
    row = as_json("tune", formula, code=1)
    assert row["status"] == "unresolved" and f"ends too soon, at x = {end} " in row["message"]


@pytest.mark.slow
def test_a_table_of_b_gives_its_state_as_far_as_it_reaches(tmp_path):
    def row_of(formula, code=0):
        return as_json("tune", formula, "--tau0", 0.3, "--eps0", 1, code=code)

    def fitted(end):
        z = np.linspace(0, end, 100)
        np.savetxt(tmp_path / "b.txt", np.c_[z, 12 * np.cos(5 * z) - 10 * z], header="z b")
        return adsweep("fit", tmp_path / "b.txt").stdout

    assert row_of(fitted(1.5))["s_f"] == pytest.approx(row_of("b = 12cos(5z) - 10z")["s_f"], 1e-6)
    short = row_of(fitted(0.2), code=1)
    assert short["status"] == "unresolved" and "ends too soon, at z = 0.2" in short["message"]


def test_a_family_on_a_ray_is_stored_with_tau0_and_eps0(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": [{
        "name": "flat", "b": "0", "tau0": "t", "eps0": "0.4/t", "parameters": {"t": [0.2, -1]}}]})
    assert "b = 0, tau0 = 0.2, eps0 = 2\n" in adsweep("check", sweep).stdout
    adsweep("run", sweep, "-o", tmp_path / "out", code=1)
    good, bad = json.loads(adsweep("table", tmp_path / "out", "--format", "json").stdout)
    assert (good["status"], good["tau0"], good["eps0"], good["u0_eh"]) == ("ok", 0.2, 2, None)
    assert good["s_f"] == as_json("tune", "b = 0", "--tau0", 0.2, "--eps0", 2)["s_f"]
    assert bad["status"] == "invalid" and "tau0 must be a positive number" in bad["message"]


@pytest.mark.slow
def test_the_manual_on_formulas(tmp_path):
    assert "0.5978" in follow("docs/formulas.md", tmp_path)  # w_th of row 14
    (tmp_path / "ray.json").write_text(blocks("docs/sweep-files.md", "json")[1])
    assert "3 tasks" in adsweep("check", tmp_path / "ray.json").stderr


def test_b_knows_tau0_and_eps0(tmp_path):
    ray = ["--tau0", 0.5, "--eps0", 2]
    named = as_json("tune", "b = eps0*exp(-z)/tau0^2", *ray)
    assert named == {**as_json("tune", "b = 2*exp(-z)/0.5^2", *ray), "name": named["name"]}
    sweep = save(tmp_path / "s.json", {"profiles": [
        {"b": "eps0*exp(-z)/tau0^2", "tau0": 0.5, "eps0": 2},
        {"b": "z/eps0", "tau0": "t + 1", "eps0": "tau0^-4", "parameters": {"t": 1}},
        {"b": "eps0*τ_0", "tau0": [0.25], "eps0": 3}]})
    plain, derived, listed = as_json("check", sweep)
    assert plain["id"] == named["id"] and listed["profile"] == "b = 3*tau0"
    assert (derived["profile"], derived["eps0"]) == ("b = z/(t + 1)^(-4)", 1 / 16)


def test_the_manual_on_respelling(tmp_path):
    claim = re.search(r"same task: `(.*?)` and `(.*?)`.*?new task.*?`(.*?)`",
                      (ROOT / "docs/sweep-files.md").read_text(), re.S)
    first, same, other = (as_json("check", save(tmp_path / "s.json", {"profiles": text}))[0]["id"]
                          for text in claim.groups())
    assert first == same != other

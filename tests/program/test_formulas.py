"""Pasted formulas, and profiles from tables, through the whole program."""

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
    sweep = save(tmp_path / "s.json", {"profiles": [formula]})
    for command in (["tune", formula], ["early", formula], ["check", sweep],
                    ["evolve", formula, "--u0", 0.1, "--until-tau", 0.01],
                    ["run", sweep, "-o", tmp_path / "out"]):
        said = adsweep(*command).stderr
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
    fitted, exact = (as_json("tune", text) for text in (found["formula"], ROW_14))
    for column in COLUMNS:
        assert fitted[column] == pytest.approx(exact[column], rel=1e-3), column


@pytest.mark.slow
def test_the_manual_on_formulas(tmp_path):
    assert "0.5978" in follow("docs/formulas.md", tmp_path)  # w_th of row 14
    (tmp_path / "ray.json").write_text(blocks("docs/sweep-files.md", "json")[1])
    assert "3 tasks" in adsweep("check", tmp_path / "ray.json").stderr


def test_the_manual_on_respelling(tmp_path):
    claim = re.search(r"same task: `(.*?)` and `(.*?)`.*?new task.*?`(.*?)`",
                      (ROOT / "docs/sweep-files.md").read_text(), re.S)
    first, same, other = (as_json("check", save(tmp_path / "s.json", {"profiles": text}))[0]["id"]
                          for text in claim.groups())
    assert first == same != other

"""From a table of numbers to a row that is right, or to a refusal."""

import json
import warnings

import numpy as np
import pandas
import pytest

import adsweep as package
from harness import ESTIMATES
from helpers import adsweep, as_json, save

S_F_OF_COSH = 0.514104860
PROFILES = ["1 + (cosh({a}*x) - 1)/{a}**2", "1 + x**2/2 + {b}*x**3 + {a}*x**6",
            "exp(x**2/(2 + {b}*x))", "1 + x**2/(2 + {a}*x**2)", "exp(x**2/2) + {b}*x**4*exp(-x)",
            "1 + x**2/2 + {b}*x**3*sin({a}*x)**2", "1 + x**2/2 - {b}*x**4/8 + {b}**2*x**6/100"]


def values_of(formula, x):
    with np.errstate(over="ignore"):
        return eval(formula, {"x": x, "exp": np.exp, "cosh": np.cosh, "sin": np.sin})


def saturating(x):
    return 1 + x**2 / (2 + 2 * x**2)


def write_table(path, *blocks, header="x c0", digits=17):
    path.write_text(f"# {header}\n" + "\n\n".join(
        "".join(f"{at:.{digits}g} {value:.{digits}g}\n" for at, value in zip(*block))
        for block in blocks))
    return path


def test_large_values_do_not_rule_the_fit(tmp_path):
    x = np.linspace(0, 50, 1001)
    done = adsweep("fit", write_table(tmp_path / "t", (x, np.cosh(x))))
    assert as_json("tune", done.stdout)["s_f"] == pytest.approx(S_F_OF_COSH, rel=1e-6)


def test_a_fit_that_misses_its_table_is_refused(tmp_path):
    x = np.linspace(0, 40, 143)
    table = write_table(tmp_path / "t", (x, 1 + x**2 / 2 + x**3 * np.sin(1.863 * x)**2))
    assert "where the solver would use it" in adsweep("fit", table, code=2).stderr


def test_a_coarse_table_is_not_taken_for_a_rescaled_profile(tmp_path):
    x = np.linspace(0, 52, 35)
    table = write_table(tmp_path / "t", (x, 1 + x**2 / (2 + 1.593 * x**2)))
    assert "do not show how C0 begins" in adsweep("fit", table, code=2).stderr


def test_a_coefficient_that_the_points_cannot_confirm_gets_a_warning(tmp_path):
    for points, warns in ((17, True), (200, False)):
        x = np.linspace(0, 8, points)
        said = adsweep("fit", write_table(tmp_path / "t", (x, saturating(x)))).stderr
        assert ("warning: the x^2 coefficient is held at 1/2" in said) == warns


@pytest.mark.parametrize("formula, stretch, end, points, decimals", [
    ("1 + (cosh(1.88496*x) - 1)/1.88496**2", 1.1, 37.68209, 87, 4),
    ("1 + x**2/(2 + 1.738*x**2)", 0.98, 11.98, 56, 10)])
def test_a_coefficient_held_at_the_wrong_value_is_within_the_errors(
        tmp_path, formula, stretch, end, points, decimals):
    x = np.linspace(0, end, points)
    table = write_table(tmp_path / "t", np.round([x / stretch, values_of(formula, x)], decimals))
    found, truth = as_json("fit", table), as_json("tune", formula)
    row = as_json("tune", found["formula"], code=1)
    assert row["status"] != "ok" and "the input itself" in row["message"]
    for name in ("u0_eh", "s_i", "s_f"):
        assert abs(row[name] - truth[name]) < row[f"{name}_err"], name
    assert found["profile"]["input_error"] == found["input_error"] > abs(stretch**2 - 1)
    assert "warning: the x^2 coefficient is held at 1/2" in adsweep("fit", table).stderr


@pytest.mark.parametrize("shift, factor", [(0.125, 1.001), (0, 1.1)])
def test_two_data_sets_are_refused_at_the_line_of_the_second(tmp_path, shift, factor):
    x = np.linspace(0, 10, 41)
    second = (x + shift, 1 + factor * (saturating(x + shift) - 1))
    table = write_table(tmp_path / "t", (x, saturating(x)), second)
    assert "second set of points begins at line 45" in adsweep("fit", table, code=2).stderr
    table.write_text(table.read_text().replace("\n\n\n", "\n"))
    assert "second set of points begins at line 43" in adsweep("fit", table, code=2).stderr


def test_two_blocks_of_one_curve_are_one_table(tmp_path):
    x = np.linspace(0, 10, 82)
    blocks = [(part, saturating(part)) for part in (x[::2], x[1::2])]
    assert as_json("fit", write_table(tmp_path / "t", *blocks, digits=8))["points"] == 82


def test_a_steep_table_of_b_is_fitted(tmp_path):
    z = np.linspace(0, 2, 17)
    found = as_json("fit", write_table(tmp_path / "t", (z, -np.exp(-60 * z**2)), header="z b"))
    assert found["largest_misfit"] < 1e-10 and found["formula"].startswith("b = -exp(")


def test_a_table_that_is_too_coarse_gives_no_row_that_is_ok(tmp_path):
    x = np.linspace(0, 14, 29)
    formula = adsweep("fit", write_table(tmp_path / "t", (x, saturating(x)))).stdout
    row, truth = as_json("tune", formula, code=1), as_json("tune", "1 + x^2/(2 + 2x^2)")
    assert row["status"] != "ok" and "the input itself" in row["message"]
    assert 1e-5 < abs(row["s_f"] - truth["s_f"]) < row["s_f_err"]


def test_the_json_of_a_fit_takes_its_error_into_a_sweep(tmp_path):
    x = np.linspace(0, 8, 100)
    found = as_json("fit", write_table(tmp_path / "t", (x, np.cosh(x)), digits=6))
    assert 1e-6 < found["input_error"] == found["profile"]["input_error"] < 1e-4
    sweep = save(tmp_path / "s.json", {"profiles": [found["profile"], found["formula"]],
                                       "settings": {"tolerance": 1e-8}})
    adsweep("run", sweep, "-o", tmp_path / "out", code=1)
    carried, bare = as_json("table", tmp_path / "out")
    assert carried["id"] != bare["id"] and carried["status"] == "imprecise"
    assert bare["s_f_err"] < abs(carried["s_f"] - S_F_OF_COSH) < carried["s_f_err"]
    flagged = as_json("tune", found["formula"], "--input-error", found["input_error"],
                      "--tolerance", 1e-8, code=1)
    assert (flagged["id"], flagged["s_f_err"]) == (carried["id"], carried["s_f_err"])


def check_random_table(seed):
    """Returns whether the table gave a row. It is right to its errors, and they to the digits."""
    random = np.random.default_rng(seed)
    formula = random.choice(PROFILES).format(a=round(random.uniform(0.2, 2), 3),
                                             b=round(random.uniform(0.1, 1.5), 3))
    x = np.linspace(0, 10**random.uniform(0.6, 2.2), 2000)
    x = np.linspace(0, x[abs(values_of(formula, x)) < 1e30][-1], int(10**random.uniform(1.4, 3)))
    digits = random.integers(6, 18)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", package.AccuracyWarning)
            fit = package.fit(*([f"{number:.{digits}g}" for number in column]
                                for column in (x, values_of(formula, x))))
    except package.InputError:
        return False
    truth, carried, bare = (package.tune(state, tolerance=tolerance, max_work=1e8) for
                            state, tolerance in ((formula, 1e-7), (fit, 1e-7), (fit.formula, 1e-4)))
    for name in ESTIMATES:
        own = truth[f"{name}_err"]
        assert not abs(carried[name] - truth[name]) > carried[f"{name}_err"] + own, (seed, name)
        if bare.status == "ok":
            allowed = max(1e-4, 100 * 10.0**-digits) * truth[name]
            assert abs(bare[name] - truth[name]) < allowed + own, (seed, name)
    return bare.status == "ok"


@pytest.mark.slow
def test_a_random_table_is_refused_or_its_row_is_right(compiled_module):
    assert sum(map(check_random_table, range(48, 72))) >= 14


def test_python_fits_files_and_arrays_as_the_program_does(compiled_module, tmp_path):
    x = np.linspace(0, 4, 60)
    table = write_table(tmp_path / "t", (x, np.cosh(x)))
    printed, c0 = as_json("fit", table), np.cosh(x)
    for fit in (package.fit(table), package.fit(x, c0), package.fit(x=list(x), c0=c0),
                package.fit(np.c_[c0, x], columns="c0,x"),
                package.fit(pandas.DataFrame({"note": "a;\"b", "C0": c0, "x": x}))):
        assert json.loads(json.dumps({name: getattr(fit, name) for name in printed})) == printed
    assert package.fit(z=x, b=np.cos(x)).profile["b"].startswith("b = ")
    with pytest.warns(UserWarning, match="left out for lack of a number: line 4"):
        assert package.fit(x, np.ma.masked_where(x == x[3], c0)).points == 59
    for arguments, cause in [
            ((x, c0[1:]), "one length"), ((x,), "shape"), ((x, c0 + 1), r"C0\(0\)"),
            (({"t": x, "c0": c0},), "will not do"), ((x, c0 * 1j), "not a number")]:
        pytest.raises(package.InputError, package.fit, *arguments).match(cause)


def test_python_takes_a_slice_or_a_fit_with_its_error(compiled_module):
    profile = "1 + x^2*exp(-x)/2"
    later, truth = package.slice(profile, tau0=1.922), package.tune(profile, tolerance=1e-8)
    task = package.tune(later)
    assert abs(task["s_f"] - truth["s_f"]) < task["s_f_err"] + truth["s_f_err"]
    assert task["s_f_err"] > later.error * task["s_f"]
    assert task["id"] == package.tune(later.formula, tau0=later.tau0, eps0=later.eps0,
                                      input_error=later.error)["id"]
    pytest.raises(package.InputError, package.tune, later, tau0=1).match("its own tau0")
    pytest.raises(package.InputError, package.tune, profile, input_error=-1).match("0 or more")
    z = np.linspace(0, 1, 60)
    fit = package.fit(z=z, b=np.round(np.cos(3 * z), 5))
    task, truth = (package.tune(state, tau0=0.3, eps0=1) for state in (fit, "b = cos(3*z)"))
    assert abs(task["s_f"] - truth["s_f"]) < task["s_f_err"] > fit.input_error * task["s_f"]

"""From a table of numbers to a row that is right, or to a refusal."""

import json

import numpy as np
import pandas
import pytest

import adsweep as package
from helpers import adsweep, as_json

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

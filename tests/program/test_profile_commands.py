"""tune and evolve, and what every command does with bad arguments."""

import re

import numpy as np
import pytest

from helpers import CHECK_VALUES, adsweep, as_columns, as_json, interpolate

COSH_U0 = 0.1986227


def test_tune_prints_the_row_with_its_trials_and_the_reading():
    done = adsweep("tune", "C0 = Cosh[2 γ u]")
    assert "read as C0 = cosh(2*gamma*u)" in done.stderr and "rescaled" in done.stderr
    assert "explore" in done.stdout and re.search(r"0\.78861\d*\(\d\)", done.stdout)
    row = as_json("tune", "1 + x^2/2 - x^3/6", code=1)
    assert (row["status"], row["w_th"]) == ("no-horizon", None) and row["trials"]


def test_evolve_converges_spectrally():
    reference = CHECK_VALUES["14"]

    def error(points):
        series = as_columns("evolve", reference["c0"], "--u0", 0.73, "--points", points,
                            "--until-tau", 0.21, "--tolerance", 0.01)
        error = abs(series["eps"][-1] - reference["eps_early"]["0.21"])
        assert error < series["eps_err"][-1]
        return error

    assert error(48) > 20 * error(64) > 400 * error(96)


def test_lapses_and_stretching_give_one_history():
    usual = as_columns("evolve", "cosh(x)", "--u0", COSH_U0, "--until-w", 1.5)
    assert usual["w"][-2] < 1.5 <= usual["w"][-1]
    for options in (["--lapse", 1], ["--lapse", 2], ["--lapse", 3], ["--stretch", 2]):
        other = as_columns("evolve", "cosh(x)", "--u0", COSH_U0, "--points", 257,
                           "--until-w", 1.45, *options)
        assert other["w"][-1] > 0.5
        # With lapse 2, noise makes w seem to pass 1.5 near tau = 1.9. None of that may be printed.
        expected = np.array([interpolate(usual, "eps", tau) for tau in other["tau"]])
        assert other["eps"] == pytest.approx(expected, rel=1e-4), options


def test_evolve_reaches_a_goal_inside_its_first_step():
    series = as_columns("evolve", "cosh(x)", "--u0", COSH_U0, "--until-tau", 1e-4)
    assert series["tau"][-1] == 1e-4 and series["eps"][-1] == pytest.approx(1, abs=1e-8)


def test_evolve_fails_if_it_trusts_nothing():
    done = adsweep("evolve", "cosh(x)", "--u0", 5, "--points", 16, code=1)
    assert "nothing can be trusted" in done.stderr and done.stdout.count("\n") == 1


def test_the_automatic_guess_suits_a_strong_stretch():
    row = as_json("tune", "cosh(x)", "--stretch", 4)
    assert row["u0_eh"] == pytest.approx(COSH_U0, rel=1e-5)


def test_a_bump_that_no_grid_resolves_is_not_ok():
    row = as_json("tune", "1 + x^2/2 + 0.1 exp(-1e7 (x - 0.9)^2)", code=1)
    assert (row["status"], row["w_th"]) == ("unresolved", None)


def test_every_command_has_help_with_an_example():
    commands = re.findall(r"^  ([a-z]+)  ", adsweep("--help").stdout, re.MULTILINE)
    assert {"run", "tune", "evolve", "early", "check", "submit", "status", "merge", "table",
            "series", "report"} <= set(commands)
    for command in commands:
        assert re.search(rf"Example:\n.*adsweep {command}", adsweep(command, "--help").stdout)
    assert re.match(r"adsweep \d+\.\d+\.\d+", adsweep("--version").stdout)


@pytest.mark.parametrize("arguments, cause", [
    (["tune", "1 + x^2/2 + cosj(x)"], "\n    1 + x^2/2 + cosj(x)\n                ^\n"),
    (["tune", "data.csv"], "adsweep fit data.csv"),
    (["tune", "1 + x^2/2 + O[x]^5"], "remainder"),
    (["tune", "b = z", "--tau0", "0.2"], "needs --eps0"),
    (["tune", "b = z", "--tau0", "0.2", "--eps0", "1", "--u0", "1"], "do not apply"),
    (["tune", "C0 = cosh(x)", "--tau0", "0.2"], "state on a ray"),
    (["early", "b = z"], "not a state on a ray"),
    (["fit", "no-such-file.csv"], "no-such-file.csv"),
    (["tune", "1 + x"], "linear term"),
    (["tune", "cosh(x)", "--tolerence", "1e-3"], "Did you mean '--tolerance'"),
    (["tune", "cosh(x)", "--u0", "-1"], "--u0"),
    (["tune", "cosh(x) + b x^3", "--param", "b=1/2"], "decimal number"),
    (["tune", "cosh(x) + e x^3", "--param", "e=2"], "not yet in use"),
    (["tune", "cosh(x)", "--lapse", "5"], "1 to 4"),
    (["evolve", "1 + x^2/(2*(1 - x/4))", "--u0", "1"], "singular"),
    (["evolve", "cosh(x)", "--u0", "0.2", "--stretch", "6"], "stretch"),
    (["check", "no-such-file.json"], "no-such-file.json"),
    (["table", "no-such-folder"], "no-such-folder"),
    (["run", "s.json", "-o", "out", "--tolerance", "1e-6"], '"settings"'),
    (["submit", "s.json", "--partition=short"], "after --"),
    (["tune", "s.json"], "adsweep run"),
    (["tabel"], "Did you mean 'table'"),
])
def test_bad_usage_is_exit_code_2(arguments, cause):
    done = adsweep(*arguments, code=2)
    assert cause in done.stderr and done.stdout == ""

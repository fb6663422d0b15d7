"""The published table, and the reference values of a separate code."""

import sys

import h5py
import numpy as np
import pytest

from harness import ESTIMATES, ROOT, table
from helpers import CHECK_VALUES, adsweep, as_columns, as_json, execute, interpolate

ROWS = ["1", "14", "23"]


def test_every_row_is_ok(table1):
    rows = table(table1)
    assert [(row["name"], row["status"]) for row in rows] == [(str(n), "ok") for n in range(1, 30)]
    assert max(row["early_discrepancy"] for row in rows) < 1e-4


@pytest.mark.parametrize("name", ROWS)
def test_error_bars_cover_the_reference(table1, name):
    row, reference = table(table1)[int(name) - 1], CHECK_VALUES[name]
    assert row["u0_fg"] == pytest.approx(reference["u0_fg"], rel=1e-9)
    for column in ESTIMATES:
        its_error = reference["rel_err"].get(column, reference["rel_err"]["th"]) * reference[column]
        assert abs(row[column] - reference[column]) <= row[f"{column}_err"] + its_error, column
    series = as_columns("series", table1, name)
    for tau, eps in reference["eps"].items():
        assert interpolate(series, "eps", float(tau)) == pytest.approx(eps, rel=2e-5)


def test_the_two_methods_agree(table1):
    for row in table(table1):
        assert 0 < row["method_discrepancy"] < 1e-2, row["name"]
        assert row["checked_until_tau"] > row["tau_th"], row["name"]


@pytest.mark.slow
def test_error_bars_hold_on_a_small_draw():
    for options in (["--count", 16, "--fine", 1e-7, "--most-median", 100],
                    ["--count", 24, "--on-a-ray"]):
        execute(sys.executable, ROOT / "tools/check_errors.py", 1, *options)


def test_comparison_marks_exactly_the_misprints(table1):
    published = ROOT / "sweeps/table1-published.csv"
    verdicts = {(int(row["name"]), column): cell["verdict"]
                for row in table(table1, "--compare", str(published))
                for column, cell in row["comparison"].items()}
    misprints = {(5, "tau_th"), (6, "tau_th"), *((n, "s_f") for n in (1, 2, 3, 4, 5, 6, 7, 10, 12))}
    assert len(verdicts) == 29 * 7
    for cell, verdict in verdicts.items():
        assert verdict == ("differs" if cell in misprints else
                           "rough" if cell[1] == "u0_eh" else "agrees"), cell
    assert "11 differ" in adsweep("table", table1, "--compare", published).stdout


def test_h5py_reads_the_merged_file_unaided(table1):
    with h5py.File(table1 / "results.h5") as file:
        row = file["rows"][22]
        series = file["series"][row["series_start"]:][:row["series_count"]]
    assert (row["name"], row["w_th"]) == (b"23", table(table1)[22]["w_th"])
    assert np.array_equal(series["eps"], as_columns("series", table1, "23")["eps"])


def test_energy_is_conserved(table1):
    for name in ("4", "14", "29"):
        series = as_columns("series", table1, name)
        for tau in (0.2, 0.5, 1.0):
            slope = (interpolate(series, "eps", tau + 1e-5)
                     - interpolate(series, "eps", tau - 1e-5)) / 2e-5
            eps = interpolate(series, "eps", tau)
            assert abs(tau * slope + eps + interpolate(series, "p_l", tau)) < 1e-4 * eps


def test_reanalysis_moves_only_thermalization(table1):
    rows = table(table1)
    for before, after in zip(rows, table(table1, "--threshold", "0.02")):
        assert after["tau_th"] < before["tau_th"]
        assert (after["s_f"], after["u0_eh"]) == (before["s_f"], before["u0_eh"])
    row = table(table1, "--threshold", "0.01", "--hydro-order", "1")[22]
    f = interpolate(as_columns("series", table1, "23"), "f", row["tau_th"])
    assert abs(f / (2 / 3 + 1 / (9 * np.pi * row["w_th"])) - 1) == pytest.approx(0.01, rel=1e-4)
    assert all(row["w_th"] for row in table(table1, "--hydro-order", "16"))
    assert {row["status"] for row in table(table1, "--threshold", "1e-8")} == {"unresolved"}


@pytest.mark.parametrize("name", ROWS)
def test_early_coefficients_are_exact(name):
    early = as_json("early", CHECK_VALUES[name]["c0"])
    assert len(early["coefficients"]) == 40 and 0.15 < early["radius"] < 0.42
    for ours, exact in zip(early["coefficients"], CHECK_VALUES[name]["e"]):
        numerator, _, denominator = exact.partition("/")
        assert ours == pytest.approx(int(numerator) / int(denominator or 1), rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("lapse", [1, 2, 3, 4])
@pytest.mark.parametrize("name", ["14", "23"])
def test_every_lapse_follows_the_early_series(name, lapse):
    reference = CHECK_VALUES[name]
    for tau, eps in reference["eps_early"].items():
        series = as_columns("evolve", reference["c0"], "--u0", reference["u0_eh"] * 1.001,
                            "--lapse", lapse, "--until-tau", tau)
        assert series["tau"][-1] == float(tau)
        assert series["eps"][-1] == pytest.approx(eps, rel=1e-5)

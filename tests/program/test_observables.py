"""The observables of a row, the gradient series, and series on a common grid."""

import csv
import io
import math

import numpy as np
import pytest

from harness import table
from helpers import adsweep, as_columns, as_json


def test_hydro_prints_the_known_coefficients():
    series = as_json("hydro", "--order", 2)
    second = (1 - math.log(2)) / (27 * math.pi**2)
    assert series["f"] == pytest.approx([2 / 3, 1 / (9 * math.pi), second], rel=1e-14)
    assert series["anisotropy"] == pytest.approx([0, 2 / math.pi, 18 * second], rel=1e-14)
    assert series["temperature"][:2] == pytest.approx([1, -1 / (6 * math.pi)], rel=1e-14)
    last = adsweep("hydro").stdout.splitlines()[-1].split()
    assert (int(last[0]), float(last[1])) == (24, pytest.approx(as_json("hydro")["f"][24]))


def test_a_series_at_given_times_is_within_its_errors(table1):
    found = as_columns("series", table1, 23, "--at-tau", "1,0.1:0.5:5,1e6")
    assert list(found["tau"]) == [1, 0.1, 0.2, 0.3, 0.4, 0.5, 1e6]
    # eps and p_L at tau = 1 are from an independent code.
    assert abs(found["eps"][0] - 0.312552143803) <= found["eps_err"][0] < 1e-4
    assert abs(found["f"][0] - (3 - 0.044824021621 / 0.312552143803) / 4) <= found["f_err"][0]
    assert np.isnan(found["eps"][-1])
    assert "1 of 1 points lie outside" in adsweep("series", table1, 23, "--at-w", 1e6).stderr


def test_all_tasks_at_their_w_th_give_the_row(table1):
    row = table(table1)[22]
    lines = list(csv.DictReader(io.StringIO(
        adsweep("series", table1, "--at-w", f"{row['w_th']!r},0.7").stdout)))
    assert [line["name"] for line in lines[::2]] == [each["name"] for each in table(table1)]
    line = lines[44]
    assert (line["id"], line["status"]) == (row["id"], "ok")
    assert float(line["tau"]) == pytest.approx(row["tau_th"], rel=1e-10)
    assert float(line["anisotropy"]) == pytest.approx(row["anisotropy_th"], rel=1e-9)
    assert 0 < float(line["tau_err"]) < 1e-4


@pytest.mark.parametrize("options, message", [
    ([], "TASK is required"), (["--at-tau", "1", "--at-w", "1"], "not both"),
    (["--at-w", "0.5:2:0.1"], "FROM:TO:COUNT"), (["--at-w", "0:2:5:log"], "cannot reach 0"),
    (["--at-tau", "0:1:1e9"], "at most"), (["--at-tau", "1,x"], "'x'")])
def test_a_bad_grid_is_refused(table1, options, message):
    done = adsweep("series", table1, *options, code=2)
    assert message in done.stderr and not done.stdout


def test_the_extremes_enclose_the_samples_closely(table1):
    for row in table(table1)[::4]:
        series = as_columns("series", table1, row["id"])
        ratio = series["p_l"] / series["eps"]
        assert ratio.min() - 0.01 < row["min_pl_over_eps"] <= ratio.min()
        greatest = max(ratio.max(), 1 / 3)
        assert greatest <= row["max_pl_over_eps"] < greatest + 0.01
        assert row["wec_violated"] == (ratio.min() < -1.000001 or greatest > 3)
        assert row["dec_violated"] == (ratio.min() < -1.000001 or greatest > 1)

"""The report, in a real browser, and the Python package."""

import html
import json
import os
import re

import numpy as np
import pytest

import adsweep as package
from harness import table
from helpers import ODD_NAME, adsweep, execute, needs, save

LISTENER = "<script>var errors = []; addEventListener('error', e => errors.push(e.message || " \
           "e.target.src), true);</script>"
PROBE = """<script>addEventListener('load', () => {
  const names = () => [...document.querySelectorAll('#results tbody tr')].map(
      (row) => row.cells[0].textContent);
  const seen = {first: names(), errors, injected: document.querySelectorAll('td b, h1 b').length,
                widths: [...document.images].map((image) => image.naturalWidth),
                links: [...document.links].map((link) => link.getAttribute('href'))};
  const heading = [...document.querySelectorAll('th button')].find((b) => b.textContent == 's_i');
  if (heading) {
    heading.click(); seen.rising = names();
    heading.click(); seen.falling = names();
    for (const text of ['NO-HORIZON', 's_i > 0.3 cubic']) {
      const filter = document.getElementById('filter');
      filter.value = text; filter.dispatchEvent(new Event('input')); seen[text] = names();
    }
  }
  document.documentElement.textContent = 'SEEN' + JSON.stringify(seen) + 'SEEN';
});</script>"""


def browse(page, scratch):
    """Opens a copy of the page, with a script that uses it as a reader would."""
    needs("chromium")
    probe = page.with_name("probe.html")
    probe.write_text(page.read_text().replace("<head>", "<head>" + LISTENER) + PROBE)
    dom = execute("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                  "--disable-background-networking", "--disable-component-update", "--disable-sync",
                  f"--user-data-dir={scratch}", *(["--no-sandbox"] if os.geteuid() == 0 else []),
                  "--dump-dom", probe.as_uri()).stdout
    seen = json.loads(html.unescape(dom.split("SEEN")[1]))
    assert seen["errors"] == [] and seen["injected"] == 0
    assert seen["widths"] and min(seen["widths"]) > 0
    assert all((page.parent / link).exists() for link in seen["links"])
    return seen


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "a $b & c"
    sweep = save(folder.with_name("s.json"), {"profiles": [
        {"name": "cubic", "c0": "1 + x^2/2 + b*x^3", "parameters": {"b": 1}},
        {"name": ODD_NAME, "c0": "1 + x^2/(2*(1 + a_1*x^2))", "parameters": {"a_1": [0.5, 1]}},
        {"name": "naked", "c0": "1 + x^2/2 - x^3/6"}]})
    adsweep("run", sweep, "-o", folder, code=1)
    (folder / "results.h5").unlink()  # a report needs no merge
    adsweep("report", folder, "--pages", 0, "--task", ODD_NAME + "[a_1=1]", "--task", "naked")
    return folder


def test_the_page_sorts_and_filters(reported, tmp_path):
    page = reported / "report/index.html"
    assert not re.search(r"""(src|href)=["']?(https?:)?//""", page.read_text())
    assert "<b>3</b> ok" in page.read_text() and "Failures by cause" in page.read_text()
    seen = browse(page, tmp_path)
    assert seen["first"] == ["cubic", ODD_NAME, ODD_NAME, "naked"] == seen["falling"]
    assert seen["rising"] == [ODD_NAME, ODD_NAME, "cubic", "naked"]
    assert (seen["NO-HORIZON"], seen["s_i > 0.3 cubic"]) == (["naked"], ["cubic"])
    assert len(seen["widths"]) == 14
    assert sum(link.startswith("tasks/") for link in seen["links"]) == 2


def test_a_task_has_its_seven_figures(reported, tmp_path):
    page = reported / "report/tasks" / table(reported)[2]["id"] / "index.html"
    assert len(browse(page, tmp_path)["widths"]) == 7


def test_the_table_is_rounded_as_the_program_rounds(reported):
    data = json.loads(re.findall(r'"application/json">(.*)</script>',
                                 (reported / "report/index.html").read_text())[0])
    cells = [row[data["headings"].index("w_th")] for row in data["rows"]]
    printed = adsweep("table", reported, "--columns", "w_th").stdout.split()
    assert cells == printed[1:4] + [""]


@pytest.mark.slow
def test_a_wide_family_with_a_warning_is_reported_elsewhere(tmp_path):
    terms = " + ".join(f"a{k}*x^4/(1 + {k}*x)" for k in range(14))
    sweep = save(tmp_path / "s.json", {"profiles": [{
        "name": "wide", "c0": f"1 + x^2/2 + x^4/2(1 + x) + {terms}", "samples": 4,
        "parameters": {f"a{k}": {"uniform": [0, 0.1]} for k in range(14)}}]})
    folder, output = tmp_path / "out", tmp_path / "else/where"
    adsweep("run", sweep, "-o", folder)
    before = sorted(folder.rglob("*"))
    adsweep("report", folder, "-o", output, "--pages", 0)
    page = (output / "index.html").read_text()
    assert sorted(folder.rglob("*")) == before and "<title>out</title>" in page
    assert "each of its 14 parameters" in page and (output / "figures/family-4.pdf").exists()
    assert f'"warning">wide: {html.escape(table(folder)[0]["warning"])}<' in page

    (output / "index.html").write_text("mine")
    assert "is no report" in adsweep("report", folder, "-o", output, code=2).stderr
    assert (output / "index.html").read_text() == "mine"
    assert "holds a sweep" in adsweep("report", folder, "-o", folder, code=2).stderr
    (folder / "report").write_text("in the way")
    assert "-o DIR" in adsweep("report", folder, code=3).stderr


def test_without_python_packages_it_names_them(reported):
    done = adsweep("report", reported, code=3, env={**os.environ, "ADSWEEP_PYTHON": "false"})
    assert "python3-matplotlib" in done.stderr


def test_a_sweep_with_nothing_to_draw_has_a_page(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": {"c0": "1 + a*x^2", "parameters": {"a": -1}}})
    adsweep("run", sweep, "-o", tmp_path / "out", code=1)
    adsweep("report", tmp_path / "out/results.h5")
    assert "<b>1</b> invalid" in (tmp_path / "out/report/index.html").read_text()


def test_the_package_reads_what_the_program_prints(table1, small):
    results, rows = package.load(table1), table(table1)
    assert np.array_equal(results["s_f"], [row["s_f"] for row in rows])
    assert results.task(23).row["profile"] == list(results)[22].row["profile"] == "cosh(x)"
    family = package.load(small[1])
    assert list(family["b"]) == [row["parameters"]["b"] for row in table(small[1])]
    assert adsweep("series", small[1], family.label(2)).stdout

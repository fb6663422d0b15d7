"""What the manual shows must work."""

import os
import re
import sys

import numpy as np
import pytest

import adsweep as package
from harness import BUILD, ROOT
from helpers import adsweep, as_json, execute, wait_for


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)


def follow(page, folder):
    """Runs the page's shell blocks in what looks like a checkout."""
    for name in ("tools", "sweeps", "build"):
        (folder / name).symlink_to(BUILD if name == "build" else ROOT / name)
    # tools/test is what runs this.
    script = "".join(blocks(page, "sh")).replace("tools/test", "test -x tools/test")
    return execute("bash", "-euc", script, cwd=folder,
                   env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}).stdout


def test_the_readme(compiled_module, tmp_path):
    said = follow("README.md", tmp_path)
    assert len(re.findall(r"^\d+ +ok ", said, re.M)) == 29 and r"\begin{tabular}" in said
    for page in ("docs/observables.md", "docs/conventions.md"):
        execute("bash", "-euc", "".join(blocks(page, "sh")), cwd=tmp_path,
                env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
    for page in ("README.md", "docs/results.md", "docs/python.md"):
        for code in blocks(page, "python"):
            execute(sys.executable, "-Bc", code, cwd=tmp_path,
                    env={**os.environ, "PYTHONPATH": str(ROOT / "tools/python")})


def test_the_first_profile_page(slurm, tmp_path):
    follow("docs/first-profile.md", tmp_path)
    assert (tmp_path / "mine.tex").read_text().count("step") == 4
    wait_for(lambda: as_json("status", tmp_path / "results/on-slurm")["merged"])


def test_the_page_on_the_bulk(tmp_path):
    follow("docs/bulk.md", tmp_path)
    assert [row["status"] for row in as_json("table", tmp_path / "results/later")] == ["ok"]
    (code,) = blocks("docs/bulk.md", "python")
    assert "ok" in execute(sys.executable, "-Bc", code, cwd=tmp_path).stdout


def test_the_worked_conversion_gives_the_papers_data(compiled_module):
    command = blocks("docs/conventions.md", "sh")[-1]
    eps0, formula = float(re.search(r"--eps0 (\S+)", command)[1]), command.split("'")[1]
    ray = package.slice(formula, tau0=1, from_tau0=1, eps0=eps0)
    z = ray.z
    assert -np.pi**4 * ray.eps0 == pytest.approx(-20, rel=1e-8)
    assert -2 / 3 * np.log(1 + z) + z**4 * ray.b == pytest.approx(
        -2 * z / 3 + z**2 / 3 - 2 * z**3 / 9 + z**5 * np.exp(-z), abs=1e-6)


def test_the_example_sweep_file(tmp_path):
    (tmp_path / "s.json").write_text(blocks("docs/sweep-files.md", "json")[0])
    assert "605 tasks" in adsweep("check", tmp_path / "s.json").stderr


@pytest.mark.parametrize("page", sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]),
                         ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]

"""What the manual shows must work."""

import os
import re
import sys

import pytest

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
    execute("bash", "-euc", "".join(blocks("docs/observables.md", "sh")), cwd=tmp_path,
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

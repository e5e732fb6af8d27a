"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

import roadworks
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_example(page):
    (code,) = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(code, names)
    return code, names


def test_the_readme_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, names = run_example(ROOT / "README.md")
    assert 0 < names["plan"].total_delay < sum(names["plan"].baseline.period_delays)
    assert roadworks.load("sioux-falls.roadworks").plan == names["plan"]


def test_the_api_example_prints_what_its_comments_say(capsys):
    code, _ = run_example(ROOT / "docs" / "api.md")
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []

"""The examples run, and the manual lists what the package has. Its code blocks run as doctests."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.result.glossary import GLOSSARY

ROOT = Path(__file__).parent.parent
EXPECTED_OUTPUT = {
    "model_building.py": "most influential",
    "manuscript.py": "adjusted for age, sex and BMI",
    "registry.py": "Dask: 400,000 rows",
    "quickstart.py": "1.40 (0.76–2.58)",
    "power_of_ordered_tests.py": "Paula (1982)",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example(path, tmp_path):
    small = ["400000"] * (path.name == "registry.py")
    command = [sys.executable, "-X", "utf8", "-W", "error::UserWarning", path, *small]
    assert EXPECTED_OUTPUT[path.name] in subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda page: page.name
)
def test_code_blocks(page, tmp_path, monkeypatch):
    """Blocks share their names, as in one session. Their output may have empty lines, unlike a doctest's."""
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write code as a pycon session, so that it runs"
    blocks = re.findall(r"```pycon\n(.*?)```", text, flags=re.DOTALL)
    source = "\n".join(re.sub(r"\n(?=\n)", "\n<BLANKLINE>", block) for block in blocks)
    test = doctest.DocTestParser().get_doctest(source, {"pe": pe, "pd": pd}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


def test_the_manual_has_the_glossary():
    page = (ROOT / "docs" / "reference" / "results.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)` \| (.*) \|$", page, flags=re.MULTILINE) == [
        (name, entry.meaning) for name, entry in GLOSSARY.items()
    ]


def test_links_resolve_and_the_index_lists_every_page():
    pages = set((ROOT / "docs").rglob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
        targets = {(page.parent / link).resolve() for link in links}
        assert all(target.exists() for target in targets), page
        if page.name == "index.md":
            assert pages <= {page, *targets}

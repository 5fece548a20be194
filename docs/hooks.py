"""What MkDocs needs to build the manual: the API, the examples, and the figures that the pages' own code draws.

Run on its own, it remakes the copies of the figures that stand beside the pages.
"""

import contextlib
import doctest
import inspect
import io
import os
import re
import shutil
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd

import pandas_epi as pe

DOCS = Path(__file__).parent
_FIGURE = re.compile(r"!\[.*\]\((\w+\.png)\)")


def draw_figures(page: Path, folder: Path) -> None:
    text = page.read_text(encoding="utf-8")
    if not (names := _FIGURE.findall(text)):
        return
    matplotlib.use("Agg")
    known = {"pe": pe, "pd": pd}
    with (
        tempfile.TemporaryDirectory() as scratch,
        _within(scratch),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for block in re.findall(r"```pycon\n(.*?)```", text, flags=re.DOTALL):
            for example in doctest.DocTestParser().get_examples(block):
                exec(example.source, known)
        for name in names:
            shutil.copy(name, folder / name)


@contextlib.contextmanager
def _within(folder: str) -> Iterator[None]:
    before = Path.cwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


def api() -> Iterator[str]:
    """From the package as it loads, since shared keywords join the signatures and docstrings only then."""
    for title in ("pandas_epi", "Model", "Report", "plot", "plan", "convert", "datasets"):
        owner = getattr(pe, title, pe)
        prefix = "" if owner is pe else f"{title}."
        yield f"## {title}"
        yield _as_markdown(inspect.getdoc(owner) or "")
        for name in getattr(owner, "__all__", vars(owner)):
            if not name.startswith("_") and inspect.isfunction(function := getattr(owner, name)):
                given = inspect.signature(function).parameters.values()
                shown = inspect.Signature(
                    [each.replace(annotation=each.empty) for each in given if each.name != "self"]
                )
                yield f"### {prefix}{name}"
                yield f"```python\n{textwrap.fill(f'{name}{shown}', 88, subsequent_indent='    ')}\n```"
                yield _as_markdown(inspect.getdoc(function) or "")


def _as_markdown(docstring: str) -> str:
    """From numpy's style."""
    text, *sections = re.split(r"\n(\w[\w ]*)\n---+\n", docstring)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            body = f"```pycon\n{body.replace('<BLANKLINE>', '').strip()}\n```"
        else:
            body = re.sub(r"^(\S.*)\n    ", r"\n`\1`\n:   ", body, flags=re.MULTILINE)
        text += f"\n\n**{title}**\n\n{body}"
    return text


def on_files(files: Any, config: Any) -> Any:
    from mkdocs.structure.files import File

    for example in (DOCS.parent / "examples").glob("*.py"):
        files.append(File.generated(config, f"examples/{example.name}.txt", abs_src_path=str(example)))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.name == "api":
        # A search for a topic should reach its page before the call of that name.
        page.meta["search"] = {"boost": 0.05}
        markdown += "\n\n".join(api())
    # As text, a browser shows an example instead of saving it.
    return re.sub(r"\.\./(\.\./examples/\w+\.py)", r"\1.txt", markdown)


def on_post_build(config: Any) -> None:
    for page in DOCS.rglob("*.md"):
        draw_figures(page, Path(config.site_dir).resolve() / page.parent.relative_to(DOCS))


if __name__ == "__main__":
    for each in DOCS.resolve().rglob("*.md"):
        draw_figures(each, each.parent)

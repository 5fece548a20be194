"""The built manual has every call, and a search for a topic reaches its page first.

Usage, from the project's root: mkdocs build -d SITE && python -m tests.site SITE
"""

import html
import json
import re
import sys
from pathlib import Path

from lunr import get_default_builder, lunr
from lunr.stemmer import stemmer

from tests.surface import functions

SEARCHES = {
    "attack rate": "guides/outbreak/",
    "subgroup": "guides/trial/",
    "ROC": "guides/diagnostic/",
    "Kaplan–Meier": "reference/survival/",
    "Kaplan-Meier": "reference/survival/",
    "survey": "guides/survey/",
}


def first_page(index, words, separator):
    """The theme's search, in the same library: each word is a prefix, and a title weighs a thousand times."""
    query = " ".join(f"{word}*" for word in re.split(separator, words.lower()))
    return index.search(query)[0]["ref"].partition("#")[0]


def main(site):
    saved = json.loads((site / "search" / "search_index.json").read_text(encoding="utf-8"))
    separator = saved["config"]["separator"]

    def plain(markup):
        return " ".join(re.split(separator, html.unescape(re.sub("<[^>]*>", " ", markup))))

    sections = [
        (
            {"location": each["location"], "title": plain(each["title"]), "text": plain(each["text"])},
            {"boost": each.get("boost", 1)},
        )
        for each in saved["docs"]
    ]
    index = lunr("location", [{"field_name": "title", "boost": 1000}, "text"], sections, builder=_unstemmed())
    found = {words: first_page(index, words, separator) for words in SEARCHES}
    assert found == SEARCHES, found
    api = (site / "reference" / "api" / "index.html").read_text(encoding="utf-8")
    absent = [name for name in functions() if not name.startswith("fit.") and f">{name}</h3>" not in api]
    assert not absent, absent


def _unstemmed():
    builder = get_default_builder()
    for pipeline in (builder.pipeline, builder.search_pipeline):
        pipeline.remove(stemmer)
    return builder


if __name__ == "__main__":
    main(Path(sys.argv[1]))

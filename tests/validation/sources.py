"""What each call and method is checked against, found by running the tests marked ``independent``.

Usage, from the project's root: python -m tests.validation.sources
It fails if a method has no such check, or if the manual's table is not the one that it prints.
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from tests.validation.methods import ANALYSES, every_method

TESTS = Path(__file__).parent.parent
PAGE = TESTS.parent / "docs" / "project" / "validation.md"


def sources():
    """For each (call, setting, method), the sources of the marked tests that ran it and passed."""
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder) / "record.json"
        plugin = ["-p", "tests.validation.recorder", f"--record-to={record}"]
        command = [sys.executable, "-m", "pytest", "-m", "independent", "-n0", *plugin, TESTS]
        done = subprocess.run(command, cwd=TESTS.parent, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout
        ran = json.loads(record.read_text())
    methods = every_method()
    found = {(*key, method): set() for key, names in methods.items() for method in names}
    for call, setting, method, source in ran:
        # A method that needs clusters, or a test that needs imputations, is in no list of those for a plain frame.
        found.setdefault((call, setting, method or methods.get((call, setting), [""])[0]), set()).add(source)
    return found


def as_table(found):
    by_call = defaultdict(lambda: defaultdict(dict))
    for (call, _, method), each in found.items():
        for source in {
            f"R {part}" if name.startswith("R ") else part
            for name in each
            for part in name.removeprefix("R ").split(", ")
        }:
            by_call[call][source][method] = None
    lines = ["| call | checked against (methods) |", "| --- | --- |"]
    for call, by_source in sorted(by_call.items(), key=lambda item: item[0].lower()):
        parts = [
            source + (f" ({', '.join(methods)})" if any(methods) else "")
            for source, methods in sorted(by_source.items())
        ]
        lines.append(f"| `{call}` | {'; '.join(parts)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    found = sources()
    print(as_table(found))
    assert set(ANALYSES) <= {call for call, _, _ in found}
    assert not (unchecked := [method for method, each in found.items() if not each]), unchecked
    assert as_table(found) in PAGE.read_text(encoding="utf-8"), f"Put this table in {PAGE.name}."

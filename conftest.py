import gc
import os
import sys

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")
# The tests already run one process a core. numpy reads this as it loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    # Otherwise each search for cycles goes through thousands of collected tests.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace, monkeypatch):
    import pandas as pd

    import pandas_epi

    doctest_namespace.update(pe=pandas_epi, pd=pd)
    # Displays wrap to the terminal, and the examples are written for this width.
    monkeypatch.setenv("COLUMNS", "110")
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")

"""Save what a release gives for each of its calls. An archive is made once, by the released code.

With the released commit installed, from this folder:

    python freeze.py results second      under the oldest pandas, and again under the newest
    python freeze.py suppressed second   what suppress=5 shows of those results

The first release's results are from commit b49ace9, which had no suppress=. All else is from commit 36c6200.
"""

import io
import pickle
import sys
import tarfile

import pandas as pd
from programs import CALLS, FOLDER, run, saved, saved_files

import pandas_epi as pe


def results(release, number):
    """The result in each format that can hold it, with the body of its report."""
    result = run(CALLS[release][number])
    if isinstance(result, str):
        return {"text": result.encode()}
    found = {"pickle": pickle.dumps(result, protocol=4)}
    if type(result) is not pd.DataFrame:
        found["report"] = pe.report(result).to_frame().to_csv(index=False).encode()
    if isinstance(result, pe.Result):
        found |= {"csv": result.to_csv().encode(), "parquet": result.to_parquet()}
    return found


def suppressed(release, number):
    """The saved result's report, whole and suppressed. The second is absent if suppression was refused."""
    if f"{number}.report" not in saved_files(release):
        return {}
    result = saved(release, number, "pickle")
    found = {"whole": result.epi.to_markdown().encode()}
    try:
        return found | {"suppressed": result.epi.to_markdown(suppress=5).encode()}
    except pe.InputError:
        return found


kind, release = sys.argv[1:]
name, files = {"results": (f"pandas-{pd.__version__}", results), "suppressed": ("suppressed", suppressed)}[
    kind
]
with tarfile.open(FOLDER / release / f"{name}.tar.xz", "x:xz") as archive:
    for number in range(len(CALLS[release])):
        for ending, content in files(release, number).items():
            entry = tarfile.TarInfo(f"{number}.{ending}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))

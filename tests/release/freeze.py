"""Save what the release gives for each call: as CSV, Parquet and pickle, with the body of its report.

With the released commit installed, from this folder: python freeze.py
The archive is named for the pandas that wrote it. The two here are from commit b49ace9, and are never remade.
"""

import io
import pickle
import tarfile

import pandas as pd
from programs import CALLS, FOLDER, frames, run

import pandas_epi as pe


def files(result):
    found = {"pickle": pickle.dumps(result, protocol=4)}
    if type(result) is not pd.DataFrame:
        found["report"] = pe.report(result).to_frame().to_csv(index=False).encode()
    if isinstance(result, pe.Result):
        found |= {"csv": result.to_csv().encode(), "parquet": result.to_parquet()}
    return found


data = frames()
with tarfile.open(FOLDER / f"pandas-{pd.__version__}.tar.xz", "w:xz") as archive:
    for number, call in enumerate(CALLS):
        for ending, content in files(run(call, data)).items():
            entry = tarfile.TarInfo(f"{number}.{ending}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))

"""Each job beside its peer in the same run: check that the answers agree, and print the ratio of times.

Usage, from the project's root: python -m tests.benchmarks.run [WORD ...]
Words select the jobs whose names or peers contain them. All data are simulated.
"""

import shutil
import sys

import numpy as np
from tabulate import tabulate

from tests.benchmarks import clusters, imputation, models, papers, surveys, survival, tables, trends
from tests.benchmarks.job import InR, race


def measure(job):
    ours, peer = job.prepare()
    if isinstance(peer, InR) and not shutil.which("Rscript"):
        return ["", "", "", f"{job.target:.3g}×", "needs R"]
    (our_time, our_answer), (peer_time, peer_answer) = race(ours, peer)
    np.testing.assert_allclose(our_answer, peer_answer, rtol=job.tolerance, err_msg=job.name)
    ratio = peer_time / our_time
    verdict = "met" if ratio >= job.target else "MISSED"
    return [f"{our_time:.3g}", f"{peer_time:.3g}", f"{ratio:,.2f}×", f"{job.target:.4g}×", verdict]


def main(words):
    rows = [
        [job.name, job.peer, *measure(job)]
        for module in (tables, models, clusters, papers, survival, surveys, imputation, trends)
        for job in module.JOBS
        if not words or any(word in f"{job.name} {job.peer}" for word in words)
    ]
    print(tabulate(rows, ["job", "peer", "ours, s", "peer, s", "ratio", "target", ""], disable_numparse=True))


if __name__ == "__main__":
    main(sys.argv[1:])

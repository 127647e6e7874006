"""Spreads a cohort's distance matrices over Dask.

    python cohort.py 20 subjects/*/surf/lh.pial
    python cohort.py 20 subjects/*/surf/lh.pial --scheduler tcp://HOST:8786

Beside each surface it saves SURFACE.npz: the distances up to 20, for scipy.sparse.load_npz.
The workers must have cphm, and see the same files.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import scipy.sparse
from distributed import Client, LocalCluster

import cphm


def save_matrix(path: Path, max_distance: float) -> str | None:
    """Runs on a worker. It returns why it failed, so that one bad subject does not end the study."""
    try:
        matrix = cphm.Solver(cphm.open(path)).matrix(max_distance=max_distance, dtype="float32")
    except cphm.Error as error:
        return str(error)
    draft = f"{path}.part.npz"
    scipy.sparse.save_npz(draft, matrix, compressed=False)
    os.replace(draft, f"{path}.npz")
    return None


def save_matrices(client: Client, paths: Sequence[Path], max_distance: float) -> dict[Path, str]:
    """Returns the subjects that failed, and why."""
    futures = client.map(save_matrix, [path.absolute() for path in paths], max_distance=max_distance)
    return {path: cause for path, future in zip(paths, futures, strict=True) if (cause := future.result())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("max_distance", type=float)
    parser.add_argument("surfaces", type=Path, nargs="+")
    parser.add_argument("--scheduler", help="the address of a cluster; the default is one on this machine")
    arguments = parser.parse_args()
    # A matrix uses all of a machine's cores. A second worker fills them while the first reads and writes.
    with Client(arguments.scheduler or local_cluster()) as client:
        failures = save_matrices(client, arguments.surfaces, arguments.max_distance)
    sys.exit("\n".join(failures.values()) or None)


def local_cluster() -> LocalCluster:
    loopback = {"dashboard_address": "127.0.0.1:0"}  # of the scheduler's own status pages
    return LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=loopback)


if __name__ == "__main__":
    main()

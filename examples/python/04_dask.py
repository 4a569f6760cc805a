"""Weight lazily on a Dask cluster, reading only the branches that are needed.

Usage: python 04_dask.py [--htcondor --folder SHARED_FOLDER]

By default the cluster is two processes on this machine.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

import awkward as ak
import uproot
from distributed import Client, LocalCluster
from sample_events import simulate

import puppi


def local_cluster() -> Any:
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Or it takes port 8787 even so.
    )


def batch_cluster() -> Any:
    # [batch]
    from dask_jobqueue import HTCondorCluster

    cluster = HTCondorCluster(cores=1, memory="2GB", disk="2GB", python=sys.executable)
    cluster.scale(jobs=50)
    # [/batch]
    return cluster


def write_files(events: ak.Array, folder: Path) -> list[Path]:
    paths = [folder / f"part{i}.root" for i in range(2)]
    half = len(events) // 2
    for path, part in zip(paths, (events[:half], events[half:]), strict=True):
        tree = {name: part.particles[name] for name in part.particles.fields}
        tree["n_pileup"] = part.n_pileup
        with uproot.recreate(path) as file:
            file.mktree("Events", {name: values.type.content for name, values in tree.items()})
            file["Events"].extend(tree)
    return paths


def missing_et(cluster: Any, paths: list[Path]) -> ak.Array:
    # [lazy]
    events = uproot.dask({str(path): "Events" for path in paths})
    w = puppi.weights(events.pt, events.eta, events.phi, events.origin, n_pileup=events.n_pileup)
    missing = puppi.missing_energy(events.pt, events.phi, w)  # Nothing has been read yet.

    with Client(cluster):
        return missing.pt.compute()
    # [/lazy]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--htcondor", action="store_true", help="submit workers as batch jobs")
    parser.add_argument("--folder", help="for the input files; the workers must see it")
    arguments = parser.parse_args()

    events = simulate(n_events=6, mean_pileup=20)
    make_cluster = batch_cluster if arguments.htcondor else local_cluster
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder, make_cluster() as cluster:
        lazy = missing_et(cluster, write_files(events, Path(folder).resolve()))

    weights = puppi.weights(events.particles, n_pileup=events.n_pileup)
    assert ak.all(lazy == puppi.missing_energy(events.particles, weights=weights).pt)
    print("missing ET [GeV]:", lazy.to_numpy().round(1))


if __name__ == "__main__":
    main()

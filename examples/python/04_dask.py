"""Weight many files lazily on a Dask cluster.

Here the cluster is two processes on this machine.
"""

import tempfile
from pathlib import Path
from typing import Any

import awkward as ak
from distributed import Client, LocalCluster
from sample_events import simulate, write_pfnano

import puppi


def local_cluster() -> Any:
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Or it takes port 8787 even so.
    )


def missing_et(cluster: Any, folder: Path) -> ak.Array:
    # [lazy]
    events = puppi.read(folder / "*.root", lazy=True)
    w = puppi.weights(events.particles, n_pileup=events.n_pileup, preset="cms_run3")
    missing = puppi.missing_energy(events.particles, weights=w)  # Nothing has been weighted yet.

    with Client(cluster):
        return missing.pt.compute()
    # [/lazy]


def main() -> None:
    events = simulate(n_events=6, mean_pileup=20)
    with tempfile.TemporaryDirectory() as name, local_cluster() as cluster:
        for i in range(3):
            write_pfnano(Path(name, f"part{i}.root"), events[2 * i : 2 * i + 2])
        lazy = missing_et(cluster, Path(name))
        eager = puppi.read(Path(name, "*.root"))

    weights = puppi.weights(eager, preset="cms_run3")
    assert ak.all(lazy == puppi.missing_energy(eager, weights=weights).pt)
    print("missing ET [GeV]:", lazy.to_numpy().round(1))


if __name__ == "__main__":
    main()

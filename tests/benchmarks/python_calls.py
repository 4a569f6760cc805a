"""What Python's combined calls cost, each over `puppi.weights` on the same events.

Usage: python tests/benchmarks/python_calls.py

Needs the package with its extra "awkward". The calls take turns in one process, on one thread. A
ratio is the median over the turns of their CPU times.
"""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import awkward as ak
import numpy as np
import vector

import puppi

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples" / "python"))
from sample_events import simulate

TURNS = 11


def cpu_seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def report(particles: ak.Array, n_pileup: ak.Array, preset: str) -> None:
    def weigh(*, both: bool = False) -> ak.Array:
        return puppi.weights(particles, n_pileup=n_pileup, preset=preset, with_met_weights=both)

    w = weigh()
    calls: dict[str, Callable[[], object]] = {
        "weights, with those for missing energy": lambda: weigh(both=True),
        "weighted_particles, from the events": lambda: puppi.weighted_particles(
            particles, n_pileup=n_pileup, preset=preset
        ),
        "weighted_particles, from the weights": lambda: puppi.weighted_particles(particles, w),
        "(particles * w)[w > 0], as px, py, pz, E": lambda: (particles * w)[w > 0].to_xyzt(),
    }
    if preset != "learned":  # A preset has only one set of weights.
        del calls["weights, with those for missing energy"]
    for name, call in calls.items():
        ratio = statistics.median(cpu_seconds(call) / cpu_seconds(weigh) for _ in range(TURNS))
        print(f"{preset:9} {name:42} {ratio:5.2f}", flush=True)


def main() -> None:
    events = simulate(n_events=150, mean_pileup=60, detector="cms_card")
    as_in_nanoaod = {
        name: ak.values_astype(events.particles[name], np.float32 if i < 4 else np.int32)
        for i, name in enumerate(("pt", "eta", "phi", "mass", "origin", "pdg_id"))
    }
    for preset in ("cms_run3", "learned"):
        report(vector.zip(as_in_nanoaod), events.n_pileup, preset)


if __name__ == "__main__":
    main()

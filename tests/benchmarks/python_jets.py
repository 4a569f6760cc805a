"""How many times faster `puppi.jets` is than the `fastjet` package on the particles of CHS.

Usage: python tests/benchmarks/python_jets.py FILE...

Needs the package with its extras "files" and "jets". The two take turns in one process, on one
thread, and a ratio is the median over the turns of their CPU times. `puppi.jets` weighs, clusters
and gives each jet's quality. FastJet is given its four-vectors ready made, and only clusters.
"""

import statistics
import sys
from pathlib import Path

import awkward as ak
import fastjet
import numpy as np
from python_calls import TURNS, cpu_seconds

import puppi

MOST_EVENTS = 150
MIN_PT = 15


def report(path: str) -> None:
    events = puppi.read(path, max_events=MOST_EVENTS)
    not_pileup = np.not_equal(events.particles.origin, puppi.Origin.pileup.value)
    kept = puppi.weighted_particles(events, ak.values_astype(not_pileup, np.float64))
    chs = ak.to_packed(kept[["px", "py", "pz", "E"]])
    anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
    turns = [
        (
            cpu_seconds(lambda: fastjet.ClusterSequence(chs, anti_kt).inclusive_jets(MIN_PT)),
            cpu_seconds(lambda: puppi.jets(events, min_pt=MIN_PT)),
        )
        for _ in range(TURNS)
    ]
    ratio = statistics.median(theirs / ours for theirs, ours in turns)
    theirs, ours = 1e3 * np.min(turns, axis=0) / len(chs)
    print(f"{Path(path).name:26} {ratio:5.2f}  ({theirs:.3f} and {ours:.3f} ms an event)")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        report(argument)

"""Where the events come from: Pythia, or a user's files. Fits and results never share an event."""

from __future__ import annotations

import functools
import multiprocessing
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from puppi.pythia import Sample, cached_file

from .setting import Source

# The learned model is trained on seeds from 1000 up, and never on the last three processes.
PILEUP = Sample("zero_bias", 20_000, seed=1)
TUNING_PILEUP = Sample("zero_bias", 5000, seed=11)
TUNING_HARD = (Sample("dijet", 2000, seed=12), Sample("soft_dijet", 2000, seed=13))
PROCESSES = {
    "dijets": (Sample("dijet", 3000, seed=2), Sample("soft_dijet", 3000, seed=3)),
    "Z+jet": (Sample("z_jet", 1000, seed=4),),
    "ttbar": (Sample("ttbar", 1000, seed=5, underlying_event=True),),
    "VBF Higgs": (Sample("vbf_higgs", 1000, seed=6, underlying_event=True),),
}

_MOST_PILEUP_COLLISIONS = 20_000


@dataclass(frozen=True)
class Events:
    processes: dict[str, tuple[Source, ...]]
    pileup: Source
    tuning_hard: tuple[Source, ...]
    tuning_pileup: Source

    def process(self, name: str) -> tuple[Source, ...]:
        """A user's events stand in for every process."""
        return self.processes.get(name) or next(iter(self.processes.values()))


def _halves(path: Path, most: int) -> tuple[Source, Source]:
    return Source(path, most, first=0, step=2), Source(path, most, first=1, step=2)


def from_files(hard: Sequence[Path], pileup: Path, most: int) -> Events:
    """Of the first `most` events of each file, every other one is for the fits."""
    tuning, testing = zip(*(_halves(path, (most + 1) // 2) for path in hard), strict=True)
    tuning_pileup, testing_pileup = _halves(pileup, _MOST_PILEUP_COLLISIONS)
    return Events({"your events": testing}, testing_pileup, tuning, tuning_pileup)


def from_pythia(names: Iterable[str], scale: float, cache: Path, jobs: int) -> Events:
    """The named processes, with `scale` times the usual numbers of events."""
    processes = {name: PROCESSES[name] for name in names}
    # Starting Pythia for soft QCD takes as long as a small study, which therefore shares one pool.
    shared_pool = scale < 0.25
    pools = [PILEUP] if shared_pool else [PILEUP, TUNING_PILEUP]
    samples = [*pools, *TUNING_HARD, *(s for group in processes.values() for s in group)]
    scaled = [replace(s, n_events=max(2, round(scale * s.n_events))) for s in samples]
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as workers:
        paths = workers.map(functools.partial(cached_file, cache=cache), scaled)
        sources = {
            sample: Source(path, sized.n_events)
            for sample, sized, path in zip(samples, scaled, paths, strict=True)
        }

    pileup = sources[PILEUP]
    tuning_pileup, pileup = (
        _halves(pileup.path, pileup.most) if shared_pool else (sources[TUNING_PILEUP], pileup)
    )
    return Events(
        {name: tuple(sources[s] for s in group) for name, group in processes.items()},
        pileup,
        tuple(sources[s] for s in TUNING_HARD),
        tuning_pileup,
    )

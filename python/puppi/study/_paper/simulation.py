"""Events from Pythia or a user's files, with pileup, through the toy detector."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import awkward as ak

from puppi._io.text_events import read_text_events
from puppi._truth.events import CHUNK, Batch, Events, StudyError, batch_of
from puppi.pythia import Sample, cached_file
from puppi.sim import Detector, Overlay
from puppi.study._measure.runner import in_parallel

# The learned models are trained on seeds from 1000 up.
_PILEUP = Sample("zero_bias", 20_000, seed=1)
_TUNING_PILEUP = Sample("zero_bias", 5000, seed=11)
_TUNING_HARD = (Sample("dijet", 2000, seed=12), Sample("soft_dijet", 2000, seed=13))
# A forward jet's own response scatters by a quarter, so a close fit takes thousands of them.
_MORE_TUNING_HARD = (Sample("dijet", 4000, seed=14), Sample("soft_dijet", 4000, seed=15))
PROCESSES = {
    "dijets": (Sample("dijet", 3000, seed=2), Sample("soft_dijet", 3000, seed=3)),
    "Z+jet": (Sample("z_jet", 1000, seed=4),),
    "ttbar": (Sample("ttbar", 1000, seed=5, underlying_event=True),),
    "VBF Higgs": (Sample("vbf_higgs", 1000, seed=6, underlying_event=True),),
}


@dataclass(frozen=True)
class Source:
    """Events first, first + step, ... of a file, and no more than `most` of them."""

    path: Path
    size_and_time: tuple[int, int]  # So that no cache mistakes a changed file for the old one.
    most: int
    first: int = 0
    step: int = 1


def _source(path: Path, most: int, first: int = 0, step: int = 1) -> Source:
    return Source(path, (path.stat().st_size, path.stat().st_mtime_ns), most, first, step)


def _halves(path: Path, most: int) -> list[Source]:
    return [_source(path, most, first, step=2) for first in (0, 1)]


def _read(source: Source) -> Any:
    most = source.first + source.step * source.most
    read = read_text_events(source.path, max_events=most, keep_invisible=True)
    if len(read.counts) <= source.first:
        raise StudyError(f"{source.path} has too few events")
    return ak.unflatten(ak.zip(read.particles), read.counts)[source.first :: source.step]


_read_once = cache(_read)


@cache
def _overlay(pileup: Source, seed: int) -> Overlay:
    return Overlay(_read(pileup), seed=seed)


@cache
def _hard(sources: tuple[Source, ...], share: float) -> Any:
    return ak.concatenate([_read_once(s)[: max(1, round(share * s.most))] for s in sources])


@dataclass(frozen=True)
class Simulation:
    """The first `share` of each source's events, or those of them that `picked` lists."""

    hard: tuple[Source, ...]
    pileup: Source
    n_pileup: int
    detector: Detector
    share: float = 1
    picked: tuple[int, ...] | None = None

    def events(self, first: int, count: int) -> Batch:
        """What is random in an event depends on its number and the detector's seed alone."""
        rows = slice(first, first + count)
        hard = _hard(self.hard, self.share)[rows if self.picked is None else [*self.picked[rows]]]
        overlaid = _overlay(self.pileup, self.detector.seed)(hard, first, n_pileup=self.n_pileup)
        particles, truth = (self.detector(p, first) for p in (overlaid.particles, hard))
        return batch_of(Events(particles, self.n_pileup, truth))

    def chunks(self) -> list[Callable[[], Batch]]:
        size = len(self.picked or _hard(self.hard, self.share))
        return [partial(self.events, first, CHUNK) for first in range(0, size, CHUNK)]


@dataclass(frozen=True)
class Samples:
    """Fits and results never share an event."""

    processes: dict[str, tuple[Source, ...]]
    pileup: Source
    tuning_hard: tuple[Source, ...]
    tuning_pileup: Source


def from_files(hard: Sequence[Path], pileup: Path, most: int) -> Samples:
    """Of the first `most` events of each file, every other one is for the fits."""
    tuning, testing = zip(*(_halves(path, (most + 1) // 2) for path in hard), strict=True)
    tuning_pileup, testing_pileup = _halves(pileup, _PILEUP.n_events)
    return Samples({"your events": testing}, testing_pileup, tuning, tuning_pileup)


def from_pythia(
    names: Sequence[str], scale: float, folder: Path, jobs: int, close_fit: bool
) -> Samples:
    """The named processes, with `scale` times the usual numbers of events."""
    # Starting Pythia for soft QCD takes as long as a small study, which therefore shares one pool.
    pools = [_PILEUP] if scale < 0.25 else [_PILEUP, _TUNING_PILEUP]
    tuning = _TUNING_HARD + (_MORE_TUNING_HARD if close_fit else ())
    samples = [*pools, *tuning, *(s for name in names for s in PROCESSES[name])]
    scaled = [replace(s, n_events=max(2, round(scale * s.n_events))) for s in samples]
    paths = in_parallel([partial(cached_file, s, folder) for s in scaled], jobs, "")
    sources = {s: _source(p, n.n_events) for s, n, p in zip(samples, scaled, paths, strict=True)}

    pileup = sources[_PILEUP]
    tuning_pileup, pileup = (
        (sources[_TUNING_PILEUP], pileup) if pools[1:] else _halves(pileup.path, pileup.most)
    )
    processes = {name: tuple(sources[s] for s in PROCESSES[name]) for name in names}
    return Samples(processes, pileup, tuple(sources[s] for s in tuning), tuning_pileup)

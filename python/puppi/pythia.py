"""Seeded Pythia 8 events: pp with tune 4C, by default at 14 TeV as in the PUPPI paper.

Needs ``pip install --only-binary :all: pythia8mc``. An event is an array with one row for each
visible final-state particle within ``|eta| < 5`` and the columns px, py, pz, mass (GeV) and PDG id.
The same sample, with the same release of Pythia, always gives the same events.
"""

from __future__ import annotations

import contextlib
import gzip
import importlib
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from puppi._base.files import writing

__all__ = ["PROCESSES", "Sample", "cached_file", "default_cache", "generate"]

_LHC_ENERGY = 14000.0
_MAX_ABS_ETA = 5.0
_MAX_SEED = 900_000_000
_MAX_FAILURES_IN_A_ROW = 100

# Part of every cached file's name: raise it when a change here alters the events.
_CACHE_VERSION = 1

_Z_TO_NEUTRINOS = ("23:onMode = off", "23:onIfAny = 12 14 16")


def _flat_in_pt(low: float, high: float, power: float) -> tuple[str, ...]:
    """Oversample by pT**power, which undoes the falling spectrum. Event weights are not kept."""
    return (
        f"PhaseSpace:pTHatMin = {low}",
        f"PhaseSpace:pTHatMax = {high}",
        "PhaseSpace:bias2Selection = on",
        f"PhaseSpace:bias2SelectionPow = {power}",
    )


_SETTINGS: dict[str, tuple[str, ...]] = {
    "zero_bias": ("SoftQCD:all = on",),
    "inelastic": ("SoftQCD:inelastic = on",),
    "dijet": ("HardQCD:all = on", *_flat_in_pt(15, 500, 5.0)),
    "soft_dijet": ("HardQCD:all = on", *_flat_in_pt(20, 150, 4.0)),
    "z_jet": (
        "WeakBosonAndParton:qqbar2gmZg = on",
        "WeakBosonAndParton:qg2gmZq = on",
        "WeakZ0:gmZmode = 2",
        "PhaseSpace:pTHatMin = 350",
        *_Z_TO_NEUTRINOS,
    ),
    "w_jet": (
        "WeakBosonAndParton:qqbar2Wg = on",
        "WeakBosonAndParton:qg2Wq = on",
        "24:onMode = off",
        "24:onIfAny = 11 13 15",
        *_flat_in_pt(20, 500, 3.0),
    ),
    "photon_jet": (
        "PromptPhoton:qg2qgamma = on",
        "PromptPhoton:qqbar2ggamma = on",
        *_flat_in_pt(20, 500, 3.5),
    ),
    "boosted_ww": (
        "WeakDoubleBoson:ffbar2WW = on",
        "PhaseSpace:pTHatMin = 200",
        "24:onMode = off",
        "24:onIfAny = 1 2 3 4 5",
    ),
    "ttbar": ("Top:gg2ttbar = on", "Top:qqbar2ttbar = on"),
    "vbf_higgs": (
        "HiggsSM:ff2Hff(t:ZZ) = on",
        "HiggsSM:ff2Hff(t:WW) = on",
        "SpaceShower:dipoleRecoil = on",
        "25:onMode = off",
        "25:onIfMatch = 23 23",
        *_Z_TO_NEUTRINOS,
    ),
}
_PILEUP_PROCESSES = ("zero_bias", "inelastic")

PROCESSES: tuple[str, ...] = tuple(_SETTINGS)
"""The names that `Sample.process` takes."""


@dataclass(frozen=True)
class Sample:
    """What to generate.

    Attributes:
        process: For pileup, ``zero_bias`` (all of soft QCD, as in the paper; an elastic collision
            is an empty event) or ``inelastic``. For the hard collision, ``dijet`` (roughly flat in
            15-500 GeV), ``soft_dijet`` (20-150 GeV, with more forward jets), ``z_jet`` (Z to
            neutrinos, above 350 GeV), ``w_jet`` (W to leptons), ``photon_jet``, ``boosted_ww``
            (hadronic, above 200 GeV), ``ttbar`` or ``vbf_higgs`` (invisible).
        n_events: How many events. A longer sample begins with the events of a shorter one.
        seed: From 1 to 900 000 000.
        underlying_event: Add multiparton interactions to a hard collision. The paper does not.
            Pileup always has them.
        energy: The centre-of-mass energy in GeV.
    """

    process: str
    n_events: int
    seed: int = 1
    underlying_event: bool = False
    energy: float = _LHC_ENERGY

    def __post_init__(self) -> None:
        if self.process not in _SETTINGS:
            raise ValueError(f"unknown process {self.process!r}; known: {', '.join(PROCESSES)}")
        if self.n_events < 0:
            raise ValueError(f"n_events must not be negative, but is {self.n_events}")
        # Pythia takes seed 0 from the clock.
        if not 1 <= self.seed <= _MAX_SEED:
            raise ValueError(f"seed must be from 1 to {_MAX_SEED}, but is {self.seed}")
        if not 1000 <= self.energy <= 200_000:
            raise ValueError(f"energy must be from 1000 to 200000 GeV, but is {self.energy}")


def _label(sample: Sample) -> str:
    with_underlying = sample.underlying_event and sample.process not in _PILEUP_PROCESSES
    energy = "" if sample.energy == _LHC_ENERGY else f"-{sample.energy:g}gev"
    return sample.process + ("-ue" if with_underlying else "") + energy


def _import_pythia() -> Any:
    if "pythia8mc" in sys.modules:
        return sys.modules["pythia8mc"]
    # On import, pythia8mc 8.317 runs every file that it finds in ./python as a plugin.
    with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):
        try:
            return importlib.import_module("pythia8mc")
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                "generating events needs Pythia: pip install --only-binary :all: pythia8mc",
                name="pythia8mc",
            ) from error


def _start_pythia(sample: Sample) -> Any:
    interactions = sample.underlying_event or sample.process in _PILEUP_PROCESSES
    pythia = _import_pythia().Pythia("", False)
    for setting in (
        "Print:quiet = on",
        f"Beams:eCM = {sample.energy}",
        "Tune:ee = 3",
        "Tune:pp = 5",
        "Random:setSeed = on",
        f"Random:seed = {sample.seed}",
        f"PartonLevel:MPI = {'on' if interactions else 'off'}",
        *_SETTINGS[sample.process],
    ):
        if not pythia.readString(setting):
            raise RuntimeError(f"this release of Pythia does not accept {setting!r}")
    if not pythia.init():
        raise RuntimeError(f"Pythia could not initialise the process {sample.process!r}")
    return pythia


def _next_event(pythia: Any, with_positions: bool) -> npt.NDArray[np.float64]:
    if not any(pythia.next() for _ in range(_MAX_FAILURES_IN_A_ROW)):
        raise RuntimeError(f"Pythia failed {_MAX_FAILURES_IN_A_ROW} times in a row")
    seen = [
        p
        for p in pythia.event.particles()
        if p.isFinal() and p.isVisible() and abs(p.eta()) < _MAX_ABS_ETA
    ]
    rows = np.reshape([(p.px(), p.py(), p.pz(), p.m(), p.id()) for p in seen], (-1, 5))
    if not with_positions:
        return rows
    millimetres = np.reshape([(p.xProd(), p.yProd(), p.zProd()) for p in seen], (-1, 3))
    return np.hstack([rows, millimetres / 10])


def _show_progress(sample: Sample, done: int) -> None:
    """Count in place on a terminal; write only the last count to a log."""
    finished = done == sample.n_events
    line = f"Pythia {_label(sample)}: {done}/{sample.n_events} events"
    if sys.stderr.isatty():
        if finished or done % 50 == 0:
            print(f"\r{line}", end="\n" if finished else "", file=sys.stderr, flush=True)
    elif finished:
        print(line, file=sys.stderr)


def generate(
    sample: Sample, *, progress: bool = False, with_positions: bool = False
) -> Iterator[npt.NDArray[np.float64]]:
    """Yield the sample's events, each of shape (particles, 5): px, py, pz, mass, PDG id.

    `with_positions` adds the x, y and z at which each was made, in cm from the collision.
    """
    pythia = _start_pythia(sample)
    for done in range(1, sample.n_events + 1):
        event = _next_event(pythia, with_positions)
        if progress:
            _show_progress(sample, done)
        yield event


def default_cache() -> Path:
    """Return ``$PUPPI_EVENT_CACHE``, or else ``puppi/events`` in the user's cache folder."""
    if folder := os.environ.get("PUPPI_EVENT_CACHE"):
        return Path(folder)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "puppi" / "events"


def _cache_path(sample: Sample, cache: str | os.PathLike[str] | None, suffix: str) -> Path:
    folder = default_cache() if cache is None else Path(cache)
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{_label(sample)}-seed{sample.seed}-n{sample.n_events}-v{_CACHE_VERSION}"
    return folder / (name + suffix)


def cached_file(
    sample: Sample, cache: str | os.PathLike[str] | None = None, *, progress: bool = True
) -> Path:
    """Return a gzipped PU14 file of the sample, generating it unless the cache has it.

    The file appears only once it is complete, so an interrupted run spoils nothing.
    """
    path = _cache_path(sample, cache, ".pu14.gz")
    if path.exists():
        return path

    with writing(path) as raw, gzip.open(raw, "wt", compresslevel=1, encoding="ascii") as file:
        file.write(f"# Pythia 8, pp, tune 4C: {sample}\n")
        file.write("# columns: px py pz m (GeV) pdg_id\n")
        for event in generate(sample, progress=progress):
            rows = "%.6g %.6g %.6g %.4g %d\n" * len(event)
            file.write(rows % tuple(event.ravel().tolist()) + "end\n")
    return path

"""The Pythia collisions of the default training, with the places at which particles were made."""

from __future__ import annotations

import dataclasses
import io
import math
import os
import zipfile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from puppi import pythia
from puppi._base.files import write_whole
from puppi.pythia import Sample

Collision = NDArray[Any]
"""Records of pt, eta, phi, mass and pdg_id. `flight` is how far from the beam a particle was made,
along its own direction, and `dz` how far from its collision it points back to, both in cm."""

_FIELDS = ("pt", "eta", "phi", "mass", "pdg_id", "flight", "dz")
_FUTURE_ENERGY = 100_000

# The study tests on seeds below 1000: keep those out of here.
_SAMPLES = (
    Sample("inelastic", 30000, 1001),
    Sample("dijet", 2000, 1002),
    Sample("soft_dijet", 5000, 1003),
    Sample("ttbar", 4000, 1004),
    Sample("w_jet", 1000, 1005),
    Sample("photon_jet", 1000, 1006),
    Sample("vbf_higgs", 1000, 1007),
    Sample("ttbar", 5000, 1008, underlying_event=True),
    Sample("soft_dijet", 3500, 1009, underlying_event=True),
    Sample("photon_jet", 1000, 1010, underlying_event=True),
    Sample("w_jet", 800, 1011, underlying_event=True),
    Sample("dijet", 1200, 1012, underlying_event=True),
    Sample("vbf_higgs", 1000, 1013, underlying_event=True),
    Sample("boosted_ww", 500, 1014, underlying_event=True),
    Sample("ttbar", 4000, 1018, underlying_event=True),
    Sample("soft_dijet", 4000, 1019, underlying_event=True),
    Sample("inelastic", 2000, 1015, energy=_FUTURE_ENERGY),
    Sample("ttbar", 600, 1016, underlying_event=True, energy=_FUTURE_ENERGY),
    Sample("soft_dijet", 400, 1017, underlying_event=True, energy=_FUTURE_ENERGY),
)
_HARD_COLLISIONS = sum(sample.n_events for sample in _SAMPLES if sample.process != "inelastic")


class Pool(NamedTuple):
    hard: list[tuple[Sample, Collision]]
    pileup: dict[float, list[Collision]]  # By energy.


def _generated(sample: Sample, progress: bool) -> tuple[NDArray[Any], NDArray[Any]]:
    events = list(pythia.generate(sample, progress=progress, with_positions=True))
    px, py, pz, mass, pdg_id, x, y, z = np.concatenate(events).T
    pt = np.hypot(px, py)
    flight = (x * px + y * py) / pt
    columns = (
        pt,
        np.arcsinh(pz / pt),
        np.arctan2(py, px),
        mass,
        pdg_id,
        flight,
        z - flight * pz / pt,
    )
    records = np.empty(len(pt), [(name, "i4" if name == "pdg_id" else "f4") for name in _FIELDS])
    for name, column in zip(_FIELDS, columns, strict=True):
        records[name] = column
    return records, np.cumsum([len(event) for event in events])


def _cached(
    sample: Sample, cache: str | os.PathLike[str] | None, progress: bool
) -> list[Collision]:
    path = pythia._cache_path(sample, cache, ".npz")
    try:
        with np.load(path) as stored:
            records, ends = stored["records"], stored["ends"]
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        records, ends = _generated(sample, progress)
        contents = io.BytesIO()
        np.savez(contents, records=records, ends=ends)
        write_whole(path, contents.getvalue())
    return np.split(records, ends[:-1])


def make_pool(n_events: int, cache: str | os.PathLike[str] | None, progress: bool) -> Pool:
    """Return each sample's share of a training with `n_events` events."""
    pool = Pool([], {})
    for sample in _SAMPLES:
        share = math.ceil(sample.n_events * min(n_events / _HARD_COLLISIONS, 1))
        collisions = _cached(dataclasses.replace(sample, n_events=share), cache, progress)
        if sample.process == "inelastic":
            pool.pileup[sample.energy] = collisions
        else:
            pool.hard.extend((sample, collision) for collision in collisions)
    return pool

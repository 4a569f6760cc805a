"""The methods by name, each rival at the setting that does best on the tuning events."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from .bench import Bench
from .setting import Method
from .statistics import JetCuts, Measurement
from .tuner import Tune, tune

LABELS = {
    "no_pileup": "no pileup",
    "all": "all particles",
    "chs": "CHS",
    "softkiller": "SoftKiller",
    "softkiller_zeroing": "SoftKiller + zeroing",
    "paper": "paper",
    "tuned": "paper, tuned",
    "cms_run3": "cms_run3",
    "cms_phase2": "cms_phase2",
    "delphes_phase2": "delphes_phase2",
    "learned": "learned",
}

_RHO_PATCHES = (0.55, 0.9, 1.3)
_SOFT_KILLER_PATCHES = (0.28, 0.36, 0.46, 0.58, 0.72, 0.9, 1.15, 1.5, 2.0)
# These presets want a count of reconstructed vertices, which is some share of the collisions.
_VERTEX_SHARES = (0.35, 0.55, 0.8, 1.1, 1.5)
_LARGEST_VERTEX_SHARE = 3
# The one pileup at which the settings that do not depend on it are chosen.
_TYPICAL_PILEUP = 140


def best_value(scan: Sequence[float], results: Iterable[Measurement], jets: JetCuts) -> float:
    """Where offset and RMS of jet pT are least in quadrature, interpolating along the scan."""
    errors = [result.pt_error(jets).numbers for result in results]
    points = [(x, e.mean(), e.std()) for x, e in zip(scan, errors, strict=True) if len(e) > 1]
    if not points:
        return scan[len(scan) // 2]
    values, offsets, widths = np.transpose(points)
    fine = np.linspace(values[0], values[-1], 200)
    cost = np.hypot(np.interp(fine, values, offsets), np.interp(fine, values, widths))
    return round(float(fine[np.argmin(cost)]), 3)


class Methods:
    def __init__(self, bench: Bench, model: Path | None = None):
        self.bench = bench
        self._model = model

    @cached_property
    def tuned(self) -> Tune:
        return tune(self.bench)

    def at(self, n_pileup: int, names: Iterable[str] = LABELS) -> dict[str, Method]:
        return {name: self._method(name, n_pileup) for name in names}

    def _method(self, name: str, n_pileup: int) -> Method:
        bench = self.bench
        if name == "no_pileup":
            return (name,)
        if name == "learned":
            return (name,) if self._model is None else (name, self._model)
        if name == "paper":
            return ("puppi", bench.engine.config_file("paper", bench.detector), 1)
        if name == "tuned":
            return ("puppi", self.tuned.file, 1)
        if name in ("all", "chs"):
            results = self._scan([(name, size) for size in _RHO_PATCHES], _TYPICAL_PILEUP, 0.05)
            return (name, best_value(_RHO_PATCHES, results, bench.central))
        if name.startswith("softkiller"):
            sizes = _SOFT_KILLER_PATCHES
            results = self._scan([(name, size, size) for size in sizes], n_pileup, 0.2)
            return (name, *(best_value(sizes, results, j) for j in (bench.central, bench.forward)))
        return ("puppi", name, self._vertex_share(name))

    def _vertex_share(self, preset: str) -> float:
        """The scan goes on upwards while its last value is the best, as a noisy detector needs."""
        shares = list(_VERTEX_SHARES)
        while True:
            results = self._scan([("puppi", preset, s) for s in shares], _TYPICAL_PILEUP, 0.1)
            best = best_value(shares, results, self.bench.central)
            if best < shares[-1] or best > _LARGEST_VERTEX_SHARE:
                return best
            shares.append(round(1.35 * shares[-1], 2))

    def _scan(self, candidates: Sequence[Method], n_pileup: int, share: float) -> list[Measurement]:
        engine, numbered = self.bench.engine, list(enumerate(candidates))
        setting = self.bench.tuning(n_pileup).share(share)
        parts = [dict(numbered[i :: engine.jobs]) for i in range(engine.jobs)]
        results = engine.measure_all([(setting, part) for part in parts])
        merged = {number: result for part in results for number, result in part.items()}
        return [merged[number] for number, _ in numbered]

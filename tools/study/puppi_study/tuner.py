"""Fits each region's pT cut, and its slope in pileup, so that the jets' mean response is one."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from .bench import Bench
from .setting import StudyError
from .statistics import Array, JetCuts

PILEUP_RANGE = (20, 200)

# Each round scans factors on the cuts so far, with a share of the events. The regions are scanned
# together, and affect each other only through jets on their borders, which the next round sees.
_ROUNDS = (((0.5, 1.0, 2.0, 4.0), 0.1), ((0.6, 1.0, 1.5), 0.2), ((0.87, 1.15), 1.0))

_FEWEST_JETS = 2

Cut = tuple[float, float]
"""GeV, and GeV per pileup collision."""


@dataclass(frozen=True)
class TunedRegion:
    jets: JetCuts
    cut: Cut
    # False if the region had too few jets, and kept the cut that it came with.
    fitted: bool = False


@dataclass(frozen=True)
class Tune:
    file: Path
    regions: tuple[TunedRegion, ...]


def fit_cut(n_pileup: Array, cuts: Array, offsets: Array, start: Cut) -> Cut:
    """The line in n_pileup that brings the offsets nearest to zero, in the least-squares sense.

    offsets[i, j] was measured at n_pileup[i] with the cut cuts[i, j], which rises with j.
    """
    curves = [PchipInterpolator(x, y) for x, y in zip(cuts, offsets, strict=True)]
    chords = (offsets[:, -1] - offsets[:, 0]) / (cuts[:, -1] - cuts[:, 0])

    def predicted_offsets(line: Array) -> Array:
        wanted = line[0] + line[1] * n_pileup
        scanned = np.clip(wanted, cuts[:, 0], cuts[:, -1])
        within = np.array([curve(x) for curve, x in zip(curves, scanned, strict=True)])
        return np.asarray(within + chords * (wanted - scanned))

    # A flat scan must not send the cuts off to infinity.
    highest = 2 * cuts[:, -1].max()
    upper = np.array([highest, highest / n_pileup.max()])
    fit = least_squares(
        predicted_offsets, np.minimum(start, upper), bounds=((0, 0), upper), x_scale=upper
    )
    return round(float(fit.x[0]), 3), round(float(fit.x[1]), 5)


def _starting_regions(bench: Bench, base: Path) -> list[TunedRegion]:
    regions = []
    for region in tomllib.loads(base.read_text())["regions"]:
        low, high = region["min_abs_eta"], min(region["max_abs_eta"], bench.reach[1])
        jets = bench.central if low < bench.central.max_abs_eta else bench.forward
        cut = region["pt_cut"], region["pt_cut_per_pileup"]
        regions.append(TunedRegion(replace(jets, min_abs_eta=low, max_abs_eta=high), cut))
    return regions


def _scan(region: TunedRegion, factors: Sequence[float]) -> list[Cut]:
    # Factors on a cut of zero would explore nothing.
    cut, slope = max(region.cut[0], 0.05), region.cut[1]
    return [(factor * cut, factor * slope) for factor in factors]


def tune(
    bench: Bench, base: str | Path = "paper", pileup_range: tuple[int, int] = PILEUP_RANGE
) -> Tune:
    engine, detector = bench.engine, bench.detector
    start = engine.config_file(base, detector)
    regions = _starting_regions(bench, start)
    counts = np.unique(np.linspace(*pileup_range, 4).round().astype(int))

    for factors, share in _ROUNDS:
        scans = [_scan(region, factors) for region in regions]
        methods = {
            j: ("puppi", engine.config_file(start, detector, [scan[j] for scan in scans]), 1)
            for j in range(len(factors))
        }
        results = engine.measure_all([(bench.tuning(int(n)).share(share), methods) for n in counts])
        for i, (region, scan) in enumerate(zip(regions, scans, strict=True)):
            errors = [[m.pt_error(region.jets) for m in result.values()] for result in results]
            if any(len(e.numbers) < _FEWEST_JETS for row in errors for e in row):
                continue
            offsets = np.array([[e.numbers.mean() for e in row] for row in errors])
            cuts = np.array([[cut + slope * n for cut, slope in scan] for n in counts])
            regions[i] = TunedRegion(region.jets, fit_cut(counts, cuts, offsets, region.cut), True)

    if not any(region.fitted for region in regions):
        raise StudyError(
            f"the events have too few jets to tune on, among {bench.central} and "
            f"{bench.forward}: give more events, or --central-pt and --forward-pt"
        )
    return Tune(engine.config_file(start, detector, [r.cut for r in regions]), tuple(regions))
